//! The usage syntax of `arg!`.

use super::definition::{Action, Arg};
use super::value::{Gap, Id};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Literal, Node, Span, Token, tokens};

pub(super) fn arg(call: Node<'_>) -> Arg {
    let (text, span) = (call.file_text(), call.span());
    let all = call.child(TOKEN_TREE).map(|list| tokens(text, list.span().range())).unwrap_or_default();
    let mut rest = all.get(1..all.len().saturating_sub(1)).unwrap_or_default();
    let id = |token: &Token| {
        let written = &text[token.range()];
        let text = Literal::parse(written).and_then(Literal::into_string).unwrap_or(written.into());
        Id { text: text.into(), span: Span::new(span.file, token.range()) }
    };
    let mut arg = Arg { end: Some((span, span)), ..Arg::new(Err(Gap::computed(span)), span) };
    let mut action = Action::Store;
    loop {
        let kinds: Vec<_> = rest.iter().take(3).map(|token| token.kind).collect();
        let (name, length) = match kinds[..] {
            [_, COLON, ..] => (Some(0), 2),
            [MINUS, MINUS, _] | [MINUS, _, ..] => {
                (action, arg.has_flag) = (Action::Flag, true);
                if kinds[1] == MINUS { (Some(2), 3) } else { (None, 2) }
            }
            [L_ANGLE, _, R_ANGLE] | [L_BRACK, _, R_BRACK] => {
                (action, arg.expects_value) = (Action::Store, true);
                (Some(1), 3)
            }
            [DOT, DOT, DOT] => {
                action = if action == Action::Flag { Action::Count } else { action };
                (None, 3)
            }
            [] | [STRING] => break,
            _ => return Arg::new(Err(Gap::computed(span)), span),
        };
        match (&arg.id, name) {
            (Err(_), Some(name)) => arg.id = Ok(id(&rest[name])),
            (Ok(_), Some(name)) => arg.labels.push(id(&rest[name]).text),
            (_, None) => {}
        }
        rest = &rest[length..];
    }
    Arg { action: Some((action, span)), ..arg }
}
