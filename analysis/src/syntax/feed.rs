//! Chooses the tokens that the parser sees. It never sees the inside of a macro call or an attribute, and for a
//! file's outline it sees only a function's name and the items of its body, and no table of data.

use super::{Token, token_order};
use crate::Edition;
use ra_ap_parser::Input;
use ra_ap_parser::SyntaxKind::{self, *};
use std::ops::Range;

/// A token, and the kind that the parser takes it for.
#[derive(Clone, Copy)]
pub(super) struct Fed {
    pub index: usize,
    pub kind: SyntaxKind,
    /// It is not in the text, and takes no room before the token at `index`.
    pub is_implied: bool,
}

impl Fed {
    pub fn new(index: usize, kind: SyntaxKind) -> Fed {
        Fed { index, kind, is_implied: false }
    }

    pub fn implied(index: usize, kind: SyntaxKind) -> Fed {
        Fed { index, kind, is_implied: true }
    }
}

/// Stands for an attribute's contents: an identifier that is no contextual keyword.
const PLACEHOLDER: SyntaxKind = TOMBSTONE;

/// What is left out of functions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Skip {
    Nothing,
    Bodies,
    /// An empty parameter list, which lies on the function's name, stands for the signature.
    BodiesAndSignatures,
}

/// The parser's events take many times the room of their tokens, so it is given about this many at once.
const SECTION_TOKENS: usize = 1 << 16;

/// Splits a file's tokens into runs of whole items.
pub(super) fn sections(tokens: &[Token]) -> impl Iterator<Item = Range<usize>> {
    let from = |start: usize| (start < tokens.len()).then(|| start..section_end(tokens, start));
    std::iter::successors(from(0), move |section| from(section.end))
}

fn section_end(tokens: &[Token], start: usize) -> usize {
    let mut at = start;
    while tokens.len() - start > 2 * SECTION_TOKENS && at + 2 < tokens.len() {
        let Token { kind, closer, .. } = tokens[at];
        if closer == 0 && matches!(kind, L_PAREN | L_BRACK | L_CURLY) {
            break;
        }
        at = at.max(closer as usize) + 1;
        let starts_item = match tokens[at..] {
            [first, second, ..] if first.kind == POUND => second.kind == L_BRACK,
            #[rustfmt::skip]
            [first, ..] => matches!(
                first.kind,
                IDENT | PUB_KW | FN_KW | STRUCT_KW | ENUM_KW | IMPL_KW | TRAIT_KW | MOD_KW | USE_KW | TYPE_KW
                    | CONST_KW | STATIC_KW | EXTERN_KW | UNSAFE_KW | ASYNC_KW
            ),
            [] => false,
        };
        if at - start >= SECTION_TOKENS && (kind == SEMICOLON || kind == L_CURLY) && starts_item {
            return at;
        }
    }
    tokens.len()
}

pub(super) fn select(text: &str, tokens: &[Token], range: Range<usize>, skip: Skip) -> Vec<Fed> {
    let mut fed = Vec::with_capacity(if skip == Skip::Nothing { range.len() } else { range.len() / 4 });
    select_into(&mut fed, text, tokens, range, skip);
    fed
}

fn select_into(fed: &mut Vec<Fed>, text: &str, tokens: &[Token], range: Range<usize>, skip: Skip) {
    let skip_bodies = skip != Skip::Nothing;
    let kind_at = |index: usize| tokens.get(index).map_or(EOF, |token| token.kind);
    // The next brackets whose inside is left out, but for these items.
    let mut emptied: Option<(usize, Vec<Range<usize>>)> = None;
    let mut at = range.start;
    while at < range.end {
        let Token { kind, closer, .. } = tokens[at];
        fed.push(Fed::new(at, kind));
        let is_attribute = kind == L_BRACK && closer as usize > at + 1 && follows_pound(tokens, at);
        if is_attribute {
            fed.push(Fed::new(at + 1, PLACEHOLDER));
        }
        let is_macro = at >= 2
            && closer != 0
            && (at.saturating_sub(3)..at - 1).any(|name| macro_group(text, tokens, name) == Some(at));
        let body = emptied.take_if(|(open, _)| *open == at);
        if is_attribute || is_macro || body.is_some() {
            let items = body.into_iter().flat_map(|(_, items)| items).filter(|_| !is_macro);
            items.for_each(|item| select_into(fed, text, tokens, item, skip));
            at = closer as usize;
            continue;
        }
        let with_items = |open: usize| Some((open, token_order::nested_items(text, tokens, open)?));
        match kind {
            FN_KW if skip_bodies && kind_at(at + 1) == IDENT => {
                emptied = function_body(tokens, at).and_then(with_items);
                if let Some((open, _)) = emptied
                    && skip == Skip::BodiesAndSignatures
                    && token_order::is_plain_signature(&tokens[at + 2..=open])
                {
                    fed.extend([PLACEHOLDER, L_PAREN, R_PAREN].map(|kind| Fed::new(at + 1, kind)));
                    at = open - 1;
                }
            }
            EQ if skip_bodies => {
                let open = at + 1 + usize::from(kind_at(at + 1) == AMP);
                let is_table = kind_at(open) == L_BRACK && tokens[open].closer as usize > open + 32;
                let table = Some(open).filter(|_| is_table).and_then(with_items);
                emptied = table.filter(|(_, items)| items.is_empty()).or(emptied);
            }
            // `static ref`, of `lazy_static!`.
            STATIC_KW if kind_at(at + 1) == REF_KW => at += 1,
            _ => {}
        }
        at += 1;
    }
}

pub(super) fn input(text: &str, tokens: &[Token], fed: &[Fed], edition: Edition) -> Input {
    let edition = edition.into();
    let mut input = Input::with_capacity(fed.len());
    for &Fed { index, kind, is_implied } in fed {
        let token = tokens[index];
        match kind {
            _ if kind == PLACEHOLDER => input.push_ident(IDENT, edition),
            IDENT => {
                let keyword = SyntaxKind::from_contextual_keyword(&text[token.range()], edition);
                input.push_ident(keyword.unwrap_or(IDENT), edition);
            }
            _ => {
                input.push(kind, edition);
                if !is_implied && tokens.get(index + 1).is_some_and(|next| next.start == token.end) {
                    input.was_joint();
                }
            }
        }
    }
    input
}

/// The opening bracket of the macro call, or the `macro_rules!` definition, whose name is at `name`.
pub(super) fn macro_group(text: &str, tokens: &[Token], name: usize) -> Option<usize> {
    let [word, bang, next, ..] = tokens.get(name..)? else { return None };
    if bang.kind != BANG || !matches!(word.kind, IDENT | TRY_KW) {
        return None;
    }
    let open = name + 2 + usize::from(next.kind == IDENT && &text[word.range()] == "macro_rules");
    (tokens.get(open)?.closer != 0).then_some(open)
}

fn follows_pound(tokens: &[Token], at: usize) -> bool {
    match tokens[..at] {
        [.., before, last] if last.kind == BANG => before.kind == POUND,
        [.., last] => last.kind == POUND,
        [] => false,
    }
}

/// The opening brace of the function, or other item, whose keyword is at `keyword`.
pub(super) fn function_body(tokens: &[Token], keyword: usize) -> Option<usize> {
    let mut angles = 0;
    let mut at = keyword + 1;
    loop {
        let token = tokens.get(at)?;
        match token.kind {
            L_CURLY if angles == 0 => return Some(at),
            SEMICOLON | R_CURLY | R_PAREN | R_BRACK => return None,
            FN_KW if tokens.get(at + 1)?.kind == IDENT => return None,
            L_ANGLE => angles += 1,
            R_ANGLE if tokens[at - 1].kind != MINUS => angles -= 1,
            _ => {}
        }
        at = at.max(token.closer as usize) + 1;
    }
}
