//! Builds a [`Tree`] from the parser's events.

use super::feed::{self, Fed, Skip};
use super::lexer::{reserve_for_whole, tokens_in_edition};
use super::tree::{NO_PARENT, NodeData};
use super::{Lexed, Token, Tree, is_item, lex, nesting, old_forms};
use crate::{Edition, FileId, Node, Span};
use ra_ap_parser::SyntaxKind::{self, *};
use ra_ap_parser::{Output, Step, TopEntryPoint};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct SyntaxError {
    pub offset: u32,
    pub message: String,
}

/// A file's items with empty bodies, and its first syntax error. Fails when the file is past a limit.
pub(crate) fn parse_outline(
    file: FileId,
    text: &Arc<str>,
    lexed: &Lexed,
    edition: Edition,
    every_body: bool,
) -> Result<(Tree, Option<SyntaxError>), SyntaxError> {
    nesting::check(&lexed.tokens)?;
    let mut builder = Builder::new(text, &lexed.tokens, edition, Detail::Outline);
    builder.is_excerpt = false;
    if lexed.balanced && !every_body {
        builder.skip = Skip::BodiesAndSignatures;
    }
    builder.whole();
    let unterminated = |offset| SyntaxError { offset, message: "this string or comment never ends".into() };
    let error = lexed.unterminated.map(unterminated).or(builder.error.take());
    Ok((Tree::new(file, text, builder.nodes), error))
}

/// Whether a file's text is within the limits, and has no syntax error in any function.
#[doc(hidden)]
pub fn is_well_formed(text: &str, edition: Edition) -> bool {
    let lexed = lex(text, 0..text.len(), edition);
    let mut builder = Builder::new(text, &lexed.tokens, edition, Detail::Outline);
    (builder.is_excerpt, builder.nodes) = (false, Vec::new());
    let parses = |section| builder.parse_strictly(TopEntryPoint::SourceFile, builder.select(section)).is_some();
    lexed.unterminated.is_none() && nesting::check(&lexed.tokens).is_ok() && feed::sections(&lexed.tokens).all(parses)
}

/// Whether the outline has left out the signature of this function.
pub(crate) fn lacks_signature(function: Node<'_>) -> bool {
    let name = function.child(NAME);
    name.is_some_and(|name| name.later_siblings().next().is_some_and(|next| next.span() == name.span()))
}

/// The outline of a function that [`lacks_signature`], with its signature.
pub(crate) fn parse_signature(text: &Arc<str>, function: Node<'_>, edition: Edition) -> Tree {
    let (span, body) = (function.span(), function.children().last().unwrap_or(function).span());
    let mut tokens = tokens_in_edition(text, span.start as usize..body.start as usize, edition);
    tokens.push(Token { kind: L_CURLY, start: body.start, end: body.start + 1, closer: tokens.len() as u32 + 1 });
    tokens.push(Token { kind: R_CURLY, start: body.end - 1, end: body.end, closer: 0 });
    let mut builder = Builder::new(text, &tokens, edition, Detail::Outline);
    builder.nodes.reserve(tokens.len() * 2);
    builder.whole();
    Tree::new(span.file, text, builder.nodes)
}

/// One item in full, macro arguments included. Items nested in it stay empty.
pub(crate) fn parse_item(text: &Arc<str>, span: Span, edition: Edition) -> Tree {
    let tokens = tokens_in_edition(text, span.range(), edition);
    let mut builder = Builder::new(text, &tokens, edition, Detail::Full);
    builder.whole();
    Tree::new(span.file, text, builder.nodes)
}

/// What stands in a pair of brackets, as the arguments of a macro.
pub(crate) fn parse_arguments(text: &Arc<str>, brackets: Span, edition: Edition) -> Tree {
    let tokens = tokens_in_edition(text, brackets.range(), edition);
    let mut builder = Builder::new(text, &tokens, edition, Detail::Full);
    builder.open(TOKEN_TREE, brackets.start);
    if tokens.first().is_some_and(|open| open.closer != 0) {
        builder.macro_expressions(0, "");
    }
    builder.close(brackets.end);
    Tree::new(brackets.file, text, builder.nodes)
}

#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Outline,
    Full,
}

/// A node of the parser's that is open.
#[derive(Clone, Copy)]
struct Frame {
    kept: bool,
    /// What it holds is left out.
    muted: bool,
}

/// The parser's events, and the tokens that they count.
pub(super) struct Parsed {
    output: Output,
    fed: Vec<Fed>,
}

/// One old form may hide the next from the parser. A bound on the rounds keeps the time linear.
const RETRIES: usize = 64;

pub(super) struct Builder<'t> {
    pub text: &'t str,
    pub tokens: &'t [Token],
    edition: Edition,
    detail: Detail,
    skip: Skip,
    /// The tokens are cut out of a file, so what they stand in is unknown.
    is_excerpt: bool,
    nodes: Vec<NodeData>,
    current: u32,
    error: Option<SyntaxError>,
}

impl<'t> Builder<'t> {
    fn new(text: &'t str, tokens: &'t [Token], edition: Edition, detail: Detail) -> Builder<'t> {
        let nodes = Vec::with_capacity(if detail == Detail::Full { tokens.len() * 2 } else { tokens.len() / 3 });
        let (skip, is_excerpt) = (Skip::Nothing, true);
        Builder { text, tokens, edition, detail, skip, is_excerpt, nodes, current: NO_PARENT, error: None }
    }

    fn whole(&mut self) {
        self.open(SOURCE_FILE, self.tokens.first().map_or(0, |first| first.start));
        for section in feed::sections(self.tokens) {
            reserve_for_whole(&mut self.nodes, section.start, self.tokens.len());
            let fed = feed::select(self.text, self.tokens, section, self.skip);
            self.append(&self.parse(&TopEntryPoint::SourceFile, fed), 1);
        }
        self.close(self.tokens.last().map_or(0, |last| last.end));
    }

    /// For a macro's arguments, whose signatures show whether they are Rust.
    pub fn select(&self, range: Range<usize>) -> Vec<Fed> {
        feed::select(self.text, self.tokens, range, self.skip.min(Skip::Bodies))
    }

    fn parse(&self, entry: &TopEntryPoint, mut fed: Vec<Fed>) -> Parsed {
        if self.edition == Edition::E2015 {
            old_forms::name_parameters(self.tokens, &mut fed, self.is_excerpt);
        }
        let mut retries = 0..RETRIES;
        loop {
            let output = entry.parse(&feed::input(self.text, self.tokens, &fed, self.edition));
            if retries.next().is_none() || !old_forms::mark_trait_objects(&output, &mut fed) {
                return Parsed { output, fed };
            }
        }
    }

    /// Appends `fed` if it parses without error, less its `outer` outermost nodes.
    pub fn try_append(&mut self, entry: TopEntryPoint, fed: Vec<Fed>, outer: usize) -> bool {
        let Some(parsed) = self.parse_strictly(entry, fed) else { return false };
        self.append(&parsed, outer);
        true
    }

    pub fn parse_strictly(&self, entry: TopEntryPoint, fed: Vec<Fed>) -> Option<Parsed> {
        let is_error = |step: Step<'_>| matches!(step, Step::Error { .. } | Step::Enter { kind: ERROR });
        (!fed.is_empty()).then(|| self.parse(&entry, fed)).filter(|parsed| !parsed.output.iter().any(is_error))
    }

    pub fn append(&mut self, Parsed { output, fed }: &Parsed, outer: usize) {
        let mut frames: Vec<Frame> = Vec::with_capacity(32);
        let (mut next, mut end) = (0, fed.first().map_or(0, |first| self.tokens[first.index].start));
        for step in output.iter() {
            let muted = frames.last().is_some_and(|frame| frame.muted);
            match step {
                Step::Enter { .. } if frames.len() < outer => frames.push(Frame { kept: false, muted }),
                Step::Enter { kind } => frames.push(self.enter(kind, muted, fed.get(next).map(|fed| fed.index), end)),
                Step::Exit => {
                    if frames.pop().is_some_and(|frame| frame.kept) {
                        self.close(end);
                    }
                }
                Step::Token { kind, n_input_tokens } => {
                    let start = self.tokens[fed[next].index].start;
                    next += usize::from(n_input_tokens);
                    end = if fed[next - 1].is_implied { start } else { self.tokens[fed[next - 1].index].end };
                    if !muted && says_something(kind, self.current_kind()) {
                        self.leaf(kind, start, end);
                    }
                }
                Step::Error { msg } if self.error.is_none() => {
                    self.error = Some(SyntaxError { offset: end, message: msg.to_owned() });
                }
                // The lexer splits `pair.0.1` itself, so a float is split only in broken code.
                Step::FloatSplit { ends_in_dot } => {
                    next += 1;
                    for _ in 0..1 + usize::from(!ends_in_dot) {
                        if frames.pop().is_some_and(|frame| frame.kept) {
                            self.close(end);
                        }
                    }
                }
                Step::Error { .. } => {}
            }
        }
    }

    fn enter(&mut self, kind: SyntaxKind, muted: bool, token: Option<usize>, end: u32) -> Frame {
        let outline = self.detail == Detail::Outline;
        let parent = self.current_kind();
        let is_nested_item =
            || is_item(kind) || kind == MACRO_CALL && token.is_some_and(|at| self.declares_statics(at));
        if muted && !(outline && parent == BLOCK_EXPR && is_nested_item()) {
            return Frame { kept: false, muted };
        }
        let is_wrapper = match kind {
            STMT_LIST | TYPE_ARG | TYPE_BOUND_LIST => true,
            PATH => parent == PATH,
            MACRO_CALL => parent == MACRO_EXPR,
            _ => false,
        };
        if is_wrapper {
            return Frame { kept: false, muted };
        }
        self.open(kind, token.map_or(end, |index| self.tokens[index].start));
        if let Some(open) = token.filter(|open| kind == TOKEN_TREE && *open >= 2 && self.tokens[*open].closer != 0) {
            let name = &self.text[self.tokens[open - 2].range()];
            match parent {
                MACRO_CALL if outline => self.macro_items(open, name),
                MACRO_CALL | MACRO_EXPR if !outline => self.macro_expressions(open, name),
                _ => {}
            }
        }
        let muted = match kind {
            NAME | NAME_REF | LIFETIME | LITERAL | ATTR | VISIBILITY | TOKEN_TREE | ABI => true,
            BLOCK_EXPR => outline,
            _ => !outline && is_item(kind) && parent != SOURCE_FILE,
        };
        Frame { kept: true, muted }
    }

    fn declares_statics(&self, path: usize) -> bool {
        let is_in_path = |token: &&Token| matches!(token.kind, IDENT | COLON | CRATE_KW | SELF_KW | SUPER_KW);
        let name = self.tokens[path..].iter().take_while(is_in_path).last();
        name.is_some_and(|name| matches!(&self.text[name.range()], "thread_local" | "lazy_static"))
    }

    fn current_kind(&self) -> SyntaxKind {
        self.nodes.get(self.current as usize).map_or(EOF, |node| node.kind)
    }

    pub fn open(&mut self, kind: SyntaxKind, start: u32) {
        self.nodes.push(NodeData { kind, start, end: start, parent: self.current, next: 0 });
        self.current = self.nodes.len() as u32 - 1;
    }

    pub fn close(&mut self, end: u32) {
        let next = self.nodes.len() as u32;
        let node = &mut self.nodes[self.current as usize];
        (node.start, node.end, node.next) = (node.start.min(end), end, next);
        self.current = node.parent;
    }

    pub fn leaf(&mut self, kind: SyntaxKind, start: u32, end: u32) {
        self.open(kind, start);
        self.close(end);
    }
}

/// Whether a token tells more than its parent's kind does. The others are not kept.
fn says_something(token: SyntaxKind, parent: SyntaxKind) -> bool {
    match parent {
        BIN_EXPR | PREFIX_EXPR | RANGE_EXPR | RANGE_PAT | LITERAL_PAT => true,
        ARRAY_EXPR | TOKEN_TREE => token == SEMICOLON,
        BLOCK_EXPR => !matches!(token, R_CURLY | SEMICOLON),
        SELF_PARAM => matches!(token, AMP | MUT_KW),
        USE_TREE => token == STAR,
        IMPL => matches!(token, BANG | UNSAFE_KW),
        TYPE_BOUND => token == QUESTION,
        RECORD_EXPR_FIELD_LIST => token == DOT2,
        PATH_SEGMENT => token == COLON2,
        CONST => false,
        _ => matches!(token, MUT_KW | REF_KW | UNSAFE_KW | ASYNC_KW | CONST_KW | MOVE_KW | RAW_KW),
    }
}
