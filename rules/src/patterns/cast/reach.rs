//! Losses that the types allow, but that a real program is unlikely to reach.

use super::Cast;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Node, Program, Ty};

/// Whether a length may well pass 32 bits, or is written out, where a wrong one corrupts the rest. Billions of bytes
/// come in easily; a program's own list of billions of structures would not fit in memory.
pub(super) fn can_be_billions<'p>(program: &'p Program, cast: Cast<'p>, collection: Node<'p>) -> bool {
    let collection = collection.without_borrows();
    let is_given = collection.local().is_some_and(|local| local.parameter().is_some());
    let item = program.owner(collection);
    let element = |ty: Ty| match &ty {
        Ty::Slice(element) | Ty::Array(element, _) => Some((**element).clone()),
        Ty::Opaque(bounds) => bounds.iter().find_map(|bound| bound.associated("Item")).cloned(),
        _ if ty.def().is_some_and(|def| def.origin() == "std" && def.name().ends_with("Map")) => Some(Ty::unit()),
        _ if ty.is_std("VecDeque") || ty.is_std("HashSet") || ty.is_std("BTreeSet") => Some(ty.argument(0).clone()),
        _ => None,
    };
    let is_structure = |ty: Ty| matches!(ty.without_refs(), Ty::Named(..) | Ty::Tuple(_));
    is_given
        || is_written_out(cast.node)
        || !item.autoderef(collection.ty()).find_map(element).is_some_and(is_structure)
}

pub(super) fn is_written_out(value: Node<'_>) -> bool {
    let writes = |user: Node<'_>| {
        let mut calls = user.ancestors().take_while(|outer| outer.kind() != BLOCK_EXPR).filter_map(Node::call);
        calls.any(|call| {
            let name = call.name();
            name.ends_with("_bytes")
                || ["put_", "write", "encode", "serialize"].iter().any(|start| name.starts_with(start))
        })
    };
    let statement =
        value.ancestors().take_while(|outer| outer.kind() != BLOCK_EXPR).find(|outer| outer.kind() == LET_STMT);
    let local = statement.and_then(Node::pattern).and_then(Node::local);
    writes(value) || local.is_some_and(|local| local.uses().take(8).any(writes))
}

/// Whether the place of a parameter's cast says that it is small: it is an exponent, or a tag has told its real type.
pub(super) fn is_implied_by_context(cast: Cast<'_>) -> bool {
    let is_exponent = cast.node.passed_to().is_some_and(|(call, position)| {
        position == 1 && cast.from.is_pointer_sized() && matches!(call.name(), "pow" | "powi" | "checked_pow")
    });
    let is_tagged = |arm: Node<'_>| {
        let is_variant = |pattern: &Node<'_>| {
            pattern.def().is_some_and(|def| def.origin() != "std") && pattern.ty().integer().is_none()
        };
        let owner =
            arm.parent().filter(|_| arm.pattern().is_some_and(|pattern| pattern.alternatives().iter().all(is_variant)));
        // Other arms take the same value as another type.
        let local = cast.operand.peeled().local();
        owner
            .zip(local)
            .is_some_and(|(arms, local)| local.uses().take(32).any(|used| arms.contains(used) && !arm.contains(used)))
    };
    is_exponent || cast.node.ancestors().filter(|outer| outer.kind() == MATCH_ARM).any(is_tagged)
}

/// Whether the file says at its top that a program wrote it.
pub(super) fn is_generated(node: Node<'_>) -> bool {
    let mut heading = node.file_text().lines().take(12).filter(|line| line.starts_with("//") || line.starts_with("/*"));
    heading.any(|line| line.contains("@generated") || line.contains("DO NOT EDIT"))
}
