//! Macros that downcast one of their arguments to another, and Arrow's own that match on a data type.

use super::{LIBRARY, names};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Node, Program};

/// The array and the type that a macro call casts it to.
pub(super) fn cast_by<'p>(program: &'p Program, call: Node<'p>) -> Option<(Node<'p>, Node<'p>)> {
    let group = call.child(TOKEN_TREE).filter(|_| call.kind() == MACRO_EXPR)?;
    let is_a_type = |node: &Node<'p>| matches!(node.kind(), PATH_EXPR | PATH_TYPE) && node.local().is_none();
    group.children().find(is_a_type)?;
    let arguments: Vec<Node<'p>> = group.children().filter(|child| child.kind() != COMMA).collect();
    let (array, ty) = match call.def().and_then(|def| program.item_of(def)) {
        _ if names::MACROS.contains(&call.name()) && may_be_arrows(call) => (0, arguments.len().checked_sub(1)?),
        Some(definition) if definition.kind() == ItemKind::MacroRules => positions(definition, arguments.len())?,
        _ => return None,
    };
    Some((arguments[array], arguments[ty])).filter(|(_, ty)| is_a_type(ty))
}

/// A macro of the project's own may have any name, unless the project is Arrow or DataFusion.
fn may_be_arrows(call: Node<'_>) -> bool {
    call.def().is_none_or(|def| !def.is_own() || def.origin() == LIBRARY || def.origin().starts_with("datafusion"))
}

/// For a macro of one rule whose only cast is `$array.as_any().downcast_ref::<$ty>()`, the positions of those two.
fn positions(definition: Item<'_>, count: usize) -> Option<(usize, usize)> {
    let rule = definition
        .only_macro_rule()
        .filter(|it| it.body.iter().filter(|word| **word == "downcast_ref").count() == 1)?;
    let names = rule.parameters().filter(|names| names.len() == count && !rule.body.contains(&"data_type"))?;
    let (array, ty) = rule.body.windows(14).find_map(|window| match window {
        ["$", array, ".", "as_any", "(", ")", ".", "downcast_ref", ":", ":", "<", "$", ty, ">"] => Some((array, ty)),
        _ => None,
    })?;
    let position = |wanted: &str| names.iter().position(|name| *name == wanted);
    position(array).zip(position(ty))
}

/// The array and the pattern of the arm around `node` in `downcast_primitive_array! { array => .., Utf8 => .. }` or its kin.
pub(super) fn arm_around(node: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    let is_a_match =
        |call: Node<'_>| call.name().starts_with("downcast_") && call.name().ends_with("_array") && may_be_arrows(call);
    let group = node.ancestors().find(|group| group.kind() == TOKEN_TREE && group.parent().is_some_and(is_a_match))?;
    let pieces: Vec<Node<'_>> = group.children().collect();
    let before = &pieces[..pieces.iter().position(|piece| piece.contains(node))?];
    match *before {
        [array, .., pattern, arrow] if arrow.kind() == FAT_ARROW && array.local().is_some() => Some((array, pattern)),
        _ => None,
    }
}
