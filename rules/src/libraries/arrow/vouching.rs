//! Whether a test of a data type stands before a downcast. This takes the author's word: it proves nothing.

use super::cast::Cast;
use super::data_type::{Role, alternatives, is_about_data_types, tested_nodes};
use super::kinds::Kinds;
use super::knowledge::requested_type;
use super::{LIBRARY, macros};
use crate::patterns::downcast::Downcast;
use crate::patterns::upstream::upstream;
use unerase_analysis::{Guard, Item, ItemKind, Node, Place, Program, Test, Ty};

/// Callers of callers are followed this far.
const DEPTH: u32 = 3;
/// Only the first uses of a function are looked at.
const CALLERS: usize = 8;

pub(super) fn is_guarded<'p>(program: &'p Program, downcast: Downcast<'p>) -> bool {
    let cast = Cast::of(program, downcast.node());
    let is_of_arrow = downcast.target.defs().iter().any(|def| def.origin() == LIBRARY)
        || downcast.operand.origin().call().is_some_and(|call| call.is_from(LIBRARY));
    if cast.is_none() && !is_of_arrow {
        return false;
    }
    let (kinds, array) = (cast.map_or(Kinds::ALL, |cast| cast.kinds), program.place(downcast.operand));
    let is_given = |array: &Place<'p>| array.locals().iter().any(|local| local.parameter().is_some());
    array.as_ref().and_then(requested_type).is_some()
        || is_made_as(program, downcast.operand, kinds)
        || is_under_test(program, downcast.node(), kinds)
        || (downcast.target.is_generic() || array.as_ref().is_some_and(is_given))
            && is_chosen_by_test(program.owner(downcast.node()), kinds, DEPTH)
}

/// Whether the array comes from a call that is told to make one of `kinds`.
fn is_made_as<'p>(program: &'p Program, array: Node<'p>, kinds: Kinds) -> bool {
    upstream(array).flat_map(Node::arguments).any(|argument| names_one_of(program, argument, kinds))
}

fn names_one_of<'p>(program: &'p Program, node: Node<'p>, kinds: Kinds) -> bool {
    alternatives(program, node, Role::Whole).is_some_and(|named| named.iter().any(|it| it.kinds.overlaps(kinds)))
}

/// Whether a test of some data type allows for one of `kinds`.
fn is_under_test<'p>(program: &'p Program, node: Node<'p>, kinds: Kinds) -> bool {
    program.guards(node).iter().any(|guard| is_about_data_types(guard) && allows(program, guard, kinds))
        || macros::arm_around(node).is_some_and(|(_, pattern)| names_one_of(program, pattern, kinds))
}

fn allows<'p>(program: &'p Program, guard: &Guard<'p>, kinds: Kinds) -> bool {
    let has_failed = matches!(guard.test, Test::Matches { holds: false, .. })
        || matches!(guard.test, Test::Compare(_, operator, _) if operator == unerase_analysis::SyntaxKind::NEQ);
    let named = tested_nodes(guard).flat_map(Node::descendants).filter_map(|it| alternatives(program, it, Role::Whole));
    let named: Kinds = named.flatten().map(|alternative| alternative.kinds).collect();
    // The arrays inside a nested one have types that its pattern seldom spells out.
    let is_nested = named.iter().any(|kind| kind.value == "ArrayRef" || kind.value.is_empty() && !kind.is_primitive());
    !has_failed && (named.is_empty() || named.overlaps(kinds) || is_nested)
}

/// Whether every use of a function, outside tests, is under a test of a data type.
fn is_chosen_by_test(function: Item<'_>, kinds: Kinds, depth: u32) -> bool {
    let program = function.program();
    let takes_a_type = function.signature().parameters.iter().any(|ty: &Ty| ty.without_refs().is(LIBRARY, "DataType"));
    if takes_a_type && !function.signature().generics.is_empty() {
        return true;
    }
    let Some(depth) = depth.checked_sub(1).filter(|_| !function.belongs_to_trait()) else { return false };
    let (def, mut users) = (function.def(), program.mentioning([function.name()]));
    users.retain(|user| !user.is_test() && *user != function);
    let is_a_dispatch =
        |user: &Item<'_>| user.kind() == ItemKind::MacroRules && program.mentioning(["DataType"]).contains(user);
    if !users.is_empty() && users.iter().all(is_a_dispatch) {
        return true;
    }
    let bodies = users.into_iter().take(CALLERS).filter_map(Item::body);
    let mut uses = bodies.flat_map(Node::descendants).filter(|node| node.def() == Some(&def)).take(CALLERS).peekable();
    uses.peek().is_some()
        && uses.all(|used| is_under_test(program, used, kinds) || is_chosen_by_test(program.owner(used), kinds, depth))
}
