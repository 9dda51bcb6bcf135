//! A look at a function's body that is far cheaper than parsing it: whether it declares items, and whether two
//! neighbouring tokens betray a syntax error. Either one gets the body parsed with its file.

use super::Token;
use super::feed::macro_group;
use ra_ap_parser::SyntaxKind::{self, *};

/// `open` is the position of the body's opening bracket.
pub(super) fn needs_parsing(text: &str, tokens: &[Token], open: usize) -> bool {
    let close = tokens[open].closer as usize;
    let mut at = open;
    while at < close {
        let (token, next) = (tokens[at], tokens[at + 1]);
        if token.kind == IDENT && next.kind == BANG {
            if matches!(&text[token.range()], "macro_rules" | "thread_local" | "lazy_static") {
                return true;
            }
            if let Some(group) = macro_group(text, tokens, at) {
                at = tokens[group].closer as usize;
                continue;
            }
        }
        if declares_item(token.kind, next.kind) && tokens[at - 1].kind != STAR || cannot_follow(token.kind, next.kind) {
            return true;
        }
        at += 1;
    }
    false
}

fn declares_item(kind: SyntaxKind, next: SyntaxKind) -> bool {
    match kind {
        USE_KW | STRUCT_KW | ENUM_KW | TYPE_KW | IMPL_KW | TRAIT_KW | MOD_KW | STATIC_KW | EXTERN_KW => true,
        FN_KW | CONST_KW => next == IDENT,
        _ => false,
    }
}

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
