//! The uses of a write function that are no call which can be read: in a macro, or as a value.

use super::access::called;
use super::callee::names;
use crate::Related;
use crate::stores::declared::ItemPath;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Node};

pub(super) fn write(user: Item<'_>, path: &ItemPath) -> Option<Related> {
    let reason =
        |node: Node<'_>, how: &str| Related { span: node.span(), message: format!("`{}` is used {how}", path.name()) };
    if user.is_test() {
        return None;
    }
    if user.kind() == ItemKind::MacroRules {
        return Some(reason(user.node().name_node()?, "in this macro")).filter(|_| is_called_in(user.node(), path));
    }
    user.body()?.descendants().find_map(|node| match node.kind() {
        IDENT if node.text() == path.name() && node.parent().is_some_and(|group| is_called_in(group, path)) => {
            Some(reason(node, "in a macro call that could not be parsed"))
        }
        PATH_EXPR if called(node).is_none() && node.def().is_some_and(|def| names(user.program(), def, path)) => {
            Some(reason(node, "as a value"))
        }
        _ => None,
    })
}

/// Whether the tokens of `code` hold `name(..)` with an argument, or `name::`; as a method if `path` is one.
fn is_called_in(code: Node<'_>, path: &ItemPath) -> bool {
    code.words().windows(4).any(|window| {
        let is_placed = path.owner().is_none() || matches!(window[0], "." | ":");
        is_placed && window[1] == path.name() && (window[2] == "(" && window[3] != ")" || window[2..] == [":", ":"])
    })
}
