//! A look at a function's body that is far cheaper than parsing it: which items it declares, and whether two
//! neighbouring tokens betray a syntax error.

use super::Token;
use super::feed::{function_body, macro_group};
use ra_ap_parser::SyntaxKind::{self, *};
use std::ops::Range;

/// The tokens of each item in the brackets that `open` begins. `None` if only the parser can tell.
pub(super) fn nested_items(text: &str, tokens: &[Token], open: usize) -> Option<Vec<Range<usize>>> {
    let close = tokens[open].closer as usize;
    let (mut at, mut items) = (open, Vec::new());
    while at < close {
        let (token, next) = (tokens[at], tokens[at + 1]);
        let group = if token.kind == IDENT && next.kind == BANG { macro_group(text, tokens, at) } else { None };
        let is_item = match group {
            Some(_) if matches!(&text[token.range()], "thread_local" | "lazy_static") => return None,
            Some(_) => &text[token.range()] == "macro_rules",
            None => declares_item(token.kind, next.kind) && tokens[at - 1].kind != STAR,
        };
        if is_item {
            let item = item_start(tokens, at)?..item_end(tokens, at, group).filter(|end| *end <= close)?;
            at = item.end - 1;
            items.push(item);
        } else if let Some(group) = group {
            at = tokens[group].closer as usize;
        } else if cannot_follow(token.kind, next.kind) {
            return None;
        } else {
            at += 1;
        }
    }
    Some(items)
}

/// Whether the tokens between a function's name and its body show no sign of an error, and hold no item.
pub(super) fn is_plain_signature(tokens: &[Token]) -> bool {
    matches!(tokens[0].kind, L_PAREN | L_ANGLE)
        && tokens.windows(2).all(|pair| pair[0].kind != L_CURLY && !cannot_follow(pair[0].kind, pair[1].kind))
}

/// Goes back from an item's keyword, over its qualifiers and attributes, to the start of a statement.
fn item_start(tokens: &[Token], keyword: usize) -> Option<usize> {
    let mut start = keyword;
    loop {
        start = match tokens[start - 1].kind {
            SEMICOLON | L_CURLY | R_CURLY => return Some(start),
            ASYNC_KW | UNSAFE_KW | CONST_KW => start - 1,
            R_BRACK => {
                let open = tokens[..start].iter().rposition(|token| token.closer as usize == start - 1)?;
                (tokens[open - 1].kind == POUND).then_some(open - 1)?
            }
            _ => return None,
        };
    }
}

fn item_end(tokens: &[Token], keyword: usize, macro_group: Option<usize>) -> Option<usize> {
    let after = |open: usize| tokens[open].closer as usize + 1;
    let semicolon = || {
        let mut top_level =
            std::iter::successors(Some(keyword), |at| Some(after(*at).max(at + 1)).filter(|at| *at < tokens.len()));
        let end = top_level.find(|at| matches!(tokens[*at].kind, SEMICOLON | R_CURLY | R_PAREN | R_BRACK))?;
        (tokens[end].kind == SEMICOLON).then_some(end + 1)
    };
    match tokens[keyword].kind {
        IDENT => macro_group.filter(|group| tokens[*group].kind == L_CURLY).map(after),
        USE_KW | TYPE_KW | STATIC_KW | CONST_KW => semicolon(),
        STRUCT_KW => function_body(tokens, keyword).map(after).or_else(semicolon),
        EXTERN_KW => None,
        _ => function_body(tokens, keyword).map(after),
    }
}

fn declares_item(kind: SyntaxKind, next: SyntaxKind) -> bool {
    match kind {
        USE_KW | STRUCT_KW | ENUM_KW | TYPE_KW | IMPL_KW | TRAIT_KW | MOD_KW | STATIC_KW | EXTERN_KW => true,
        FN_KW | CONST_KW => matches!(next, IDENT | UNDERSCORE),
        _ => false,
    }
}

#[inline(always)]
fn cannot_follow(kind: SyntaxKind, next: SyntaxKind) -> bool {
    let is_word = |kind: SyntaxKind| kind == IDENT || kind == SELF_KW || kind.is_literal();
    let ends_list = matches!(next, SEMICOLON | COMMA | R_PAREN | R_BRACK | R_CURLY);
    match kind {
        ERROR | DOLLAR | TILDE | PUB_KW => true,
        EQ | MINUS | STAR | SLASH | PERCENT | CARET | AMP | PLUS | COLON | L_ANGLE | POUND | AT => {
            ends_list || next == LET_KW && kind != AMP
        }
        LET_KW | IF_KW | MATCH_KW | WHILE_KW | FOR_KW | IN_KW | AS_KW | MUT_KW => ends_list || next == EQ,
        ELSE_KW => !matches!(next, L_CURLY | IF_KW),
        COMMA | L_PAREN | L_BRACK | L_CURLY => matches!(next, COMMA | EQ) || next == SEMICOLON && kind != L_CURLY,
        SEMICOLON => matches!(next, COMMA | R_PAREN | EQ | ELSE_KW | QUESTION),
        DOT => matches!(next, LET_KW | QUESTION | SEMICOLON),
        _ if is_word(kind) || matches!(kind, R_PAREN | QUESTION) => {
            is_word(next) || matches!(next, LET_KW | RETURN_KW | MATCH_KW | FOR_KW | WHILE_KW | LOOP_KW)
        }
        _ => false,
    }
}
