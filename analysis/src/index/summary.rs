//! What is kept of every file: its outline, its items, and the words in each. It depends on that file's text alone.

use super::names::NameTable;
use super::words;
use crate::syntax::{SyntaxError, Tree, lacks_signature, lex, parse_outline};
use crate::{Edition, FileId, Node, Problem, Span, limits};
use ra_ap_parser::SyntaxKind::*;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemId {
    pub file: FileId,
    /// In the order of the source. The file itself is module 0.
    pub(crate) index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Module,
    Function,
    /// A union too.
    Struct,
    Enum,
    Variant,
    Field,
    Trait,
    Impl,
    Alias,
    Const,
    Static,
    /// One name, or one glob, of a `use` or `extern crate`.
    Import,
    MacroRules,
    /// A macro call in place of an item, whose arguments are not items.
    MacroCall,
}

pub(super) struct ItemData {
    pub kind: ItemKind,
    pub test: bool,
    pub lacks_signature: bool,
    pub node: u32,
    pub parent: u32,
    /// The first item after those nested in this one.
    pub next: u32,
    name: Range<u32>,
}

pub(super) struct Summary {
    pub tree: Tree,
    pub edition: Edition,
    pub items: Vec<ItemData>,
    names: NameTable,
    /// Hash of a word, and the innermost item that holds it.
    pub words: Box<[(u32, u32)]>,
    pub problem: Option<Problem>,
}

impl Summary {
    pub fn new(file: FileId, text: &Arc<str>, edition: Edition, every_body: bool) -> Summary {
        let problem = |error: SyntaxError, fatal| {
            let what = if fatal { "not checked" } else { "syntax error" };
            let message = format!("{what}: {}", error.message);
            Problem { span: Span { file, start: error.offset, end: error.offset }, message, fatal }
        };
        let without_items = |error, fatal| Summary {
            problem: Some(problem(error, fatal)),
            ..Summary::new(file, &"".into(), edition, false)
        };
        if text.len() > limits::FILE_BYTES {
            let message = format!("the file is larger than {} MB, which is the limit", limits::FILE_BYTES >> 20);
            return without_items(SyntaxError { offset: 0, message }, true);
        }
        let lexed = lex(text, 0..text.len(), edition);
        let parsed = std::panic::catch_unwind(|| parse_outline(file, text, &lexed, edition, every_body));
        let crashed = |_| Err(SyntaxError { offset: 0, message: "the parser panicked".into() });
        let (tree, error) = match parsed.unwrap_or_else(crashed) {
            Ok(outline) => outline,
            // Stray characters and unclosed brackets: some other text in a `.rs` file, not code that is too deep.
            Err(_) if let Some(stray) = lexed.tokens.iter().find(|token| token.kind == ERROR && !lexed.balanced) => {
                return without_items(SyntaxError { offset: stray.start, message: "this is not Rust".into() }, false);
            }
            Err(error) => return without_items(error, true),
        };
        let mut items = Vec::new();
        collect(tree.node(0), 0, &mut items);
        items.shrink_to_fit();
        let words = words::of_items(&tree, &items, &lexed.tokens);
        let problem = error.map(|error| problem(error, false));
        let mut summary = Summary { tree, edition, items, names: NameTable::default(), words, problem };
        summary.names =
            NameTable::new(summary.items.len(), |item| (summary.items[item as usize].parent, summary.name(item)));
        summary
    }

    pub fn name(&self, item: u32) -> &str {
        let Range { start, end } = self.items[item as usize].name;
        let name = &self.tree.node(0).file_text()[start as usize..end as usize];
        name.strip_prefix("r#").unwrap_or(name)
    }

    pub fn children_named(&self, parent: u32, name: &str) -> impl Iterator<Item = u32> {
        let is_it = move |item: &u32| self.items[*item as usize].parent == parent && self.name(*item) == name;
        self.names.candidates(parent, name).filter(is_it)
    }

    /// Whether the two differ only inside function bodies, which nothing in another file depends on.
    pub fn has_same_interface(&self, other: &Summary) -> bool {
        self.items.len() == other.items.len()
            && self.problem.is_some() == other.problem.is_some()
            && self.interface().eq(other.interface())
    }

    fn interface(&self) -> impl Iterator<Item = &str> {
        let root = self.tree.node(0);
        let is_plain_body = |block: &Node<'_>| {
            block.children().next().is_none() && block.parent().is_some_and(|parent| parent.kind() == FN)
        };
        let text = root.file_text();
        let bodies = root.descendants_of(BLOCK_EXPR).filter(is_plain_body).map(|block| block.span().range());
        let mut start = 0;
        bodies
            .chain(std::iter::once(text.len()..text.len()))
            .map(move |body| &text[std::mem::replace(&mut start, body.end)..body.start])
    }
}

fn collect(node: Node<'_>, parent: u32, items: &mut Vec<ItemData>) {
    let kind = match node.kind() {
        SOURCE_FILE | MODULE => ItemKind::Module,
        FN => ItemKind::Function,
        STRUCT | UNION => ItemKind::Struct,
        ENUM => ItemKind::Enum,
        VARIANT => ItemKind::Variant,
        RECORD_FIELD | TUPLE_FIELD => ItemKind::Field,
        TRAIT => ItemKind::Trait,
        IMPL => ItemKind::Impl,
        TYPE_ALIAS => ItemKind::Alias,
        CONST => ItemKind::Const,
        STATIC => ItemKind::Static,
        EXTERN_CRATE => ItemKind::Import,
        USE_TREE if !node.has(USE_TREE_LIST) => ItemKind::Import,
        MACRO_RULES | MACRO_DEF => ItemKind::MacroRules,
        MACRO_CALL if node.child(TOKEN_TREE).is_none_or(|group| group.children().next().is_none()) => {
            ItemKind::MacroCall
        }
        PATH | PARAM_LIST | RET_TYPE | GENERIC_PARAM_LIST | WHERE_CLAUSE | MACRO_TYPE | MACRO_PAT => return,
        _ => return node.children().for_each(|child| collect(child, parent, items)),
    };
    let index = items.len();
    let name = declared_name(node, kind).map_or(0..0, |name| name.span().start..name.span().end);
    let is_in_use = |node: &Node<'_>| matches!(node.kind(), USE | USE_TREE | USE_TREE_LIST);
    let marked = node.ancestors().take_while(is_in_use).last().unwrap_or(node).is_marked_as_test();
    let test = marked || items.get(parent as usize).is_some_and(|parent| parent.test);
    let lacks_signature = kind == ItemKind::Function && lacks_signature(node);
    items.push(ItemData { kind, test, lacks_signature, node: node.id, parent, next: 0, name });
    node.children().for_each(|child| collect(child, index as u32, items));
    items[index].next = items.len() as u32; // unerase: allow(lossy-cast) the limit on a file's size bounds its items
}

fn declared_name(node: Node<'_>, kind: ItemKind) -> Option<Node<'_>> {
    if kind != ItemKind::Import {
        return node.child(NAME);
    }
    if let Some(rename) = node.child(RENAME) {
        return rename.child(NAME).or(Some(rename));
    }
    let of_list = || node.ancestors().nth(1)?.name_node();
    node.child(STAR)
        .or_else(|| node.name_node().and_then(|name| if name.text() == "self" { of_list() } else { Some(name) }))
}
