//! Conflicts with a data type that is not surely the array's own: a field's, or one that is passed beside it.

use super::LIBRARY;
use super::cast::Cast;
use super::conflict::{Body, Conflict, Doubt, Extent};
use super::data_type::{matched_value, variant};
use super::kinds::Kinds;
use super::knowledge::Subject;
use crate::patterns::upstream::upstream;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Guard, Node, Span, Test, Ty};

/// Tests farther out than this are not taken to be about the array.
const NEAREST: usize = 4;

/// What the other arms of a `match` do with an array.
#[derive(Default)]
struct Testimony {
    /// A cast that agrees with its arm, if the casts vary with the arms.
    witness: Option<Span>,
    /// An arm for another data type casts it in the same way.
    is_constant: bool,
}

impl<'p> Body<'_, 'p> {
    pub fn indirect(&self, cast: &Cast<'p>, guards: &[Guard<'p>]) -> Option<Conflict<'p>> {
        let mut conflicts = Vec::new();
        for (pattern, value) in tested_values(cast, guards) {
            let known = Subject::of_value(self.program, value, cast.node).knowledge(guards);
            match self.judge(cast, &known).filter(|conflict| conflict.extent != Extent::Excluded) {
                Some(conflict) => conflicts.push((pattern, value, conflict)),
                // It agrees with one data type, so the others are not its array's.
                None if !known.claims.is_empty() && known.possible.overlaps(cast.kinds) => return None,
                None => {}
            }
        }
        conflicts.into_iter().find_map(|(pattern, value, conflict)| {
            let arm = pattern.ancestors().find(|arm| arm.kind() == MATCH_ARM).filter(|arm| arm.contains(cast.node));
            let arm = arm.filter(|arm| arm.pattern().is_some_and(|own| own.contains(pattern)));
            let others = arm.map(|arm| self.testimony(cast, arm, value)).unwrap_or_default();
            let witness = others.witness.filter(|_| !is_plain_operand(cast, value, conflict.extent, pattern));
            let fits_in_part = conflict.extent == Extent::Sometimes && conflict.doubt.is_none() && !others.is_constant;
            (witness.is_some() || fits_in_part && self.may_describe(value, cast))
                .then_some(Conflict { doubt: Some(Doubt::Indirect(witness)), ..conflict })
        })
    }

    fn testimony(&self, cast: &Cast<'p>, arm: Node<'p>, value: Node<'p>) -> Testimony {
        let in_other_arm =
            |other: &&Cast<'p>| arm.parent().is_some_and(|it| it.contains(other.node)) && !arm.contains(other.node);
        let (mut agreeing, mut disagreeing) = (Vec::<&Cast<'p>>::new(), Vec::new());
        for other in self.near(cast).filter(in_other_arm).filter(|other| other.has_operand_of(cast)) {
            let guards = self.program.guards(other.node);
            let known = Subject::of_value(self.program, value, other.node).knowledge(&guards);
            match known.possible.overlaps(other.kinds) {
                _ if known.claims.is_empty() => {}
                true if agreeing.iter().any(|seen| seen.kinds == other.kinds) => {}
                true => agreeing.push(other),
                false => disagreeing.push(other.kinds),
            }
        }
        // An array that is always cast to one type does not follow anything.
        let varies = agreeing.iter().any(|other| other.kinds != cast.kinds);
        let witness = agreeing.first().filter(|_| varies && disagreeing.len() * 4 < agreeing.len());
        Testimony { witness: witness.map(|other| other.span), is_constant: disagreeing.contains(&cast.kinds) }
    }

    /// Whether `value` is no other array's data type, and the array has not been converted.
    fn may_describe(&self, value: Node<'p>, cast: &Cast<'p>) -> bool {
        let asked = upstream(value).filter_map(Node::call).find(|call| call.name() == "data_type");
        let is_an_array = |holder: Node<'p>| {
            let is_cast = |other: &Cast<'p>| other.array.is_some() && other.array == self.program.place(holder);
            holder.ty().any(&mut |part| part.dyn_trait().is_some())
                || holder.without_borrows().origin().kind() == INDEX_EXPR
                    && !holder.origin().calls().any(|it| it.name() == "fields")
                || self.near(cast).any(is_cast)
        };
        let is_a_type = |ty: &Ty| ty.without_refs().is(LIBRARY, "DataType");
        let converts = |call: Call<'p>| {
            let is_a_function = call.receiver().is_none() && Cast::of(self.program, call.node).is_none();
            is_a_function || call.arguments().any(|argument| is_a_type(argument.ty()))
        };
        !asked.and_then(Call::receiver).is_some_and(is_an_array)
            && !upstream(cast.operand).filter_map(Node::call).any(converts)
    }
}

/// The data types that have matched a pattern on the way to the cast, each with that pattern.
fn tested_values<'p>(cast: &Cast<'p>, guards: &[Guard<'p>]) -> Vec<(Node<'p>, Node<'p>)> {
    let is_in_this_body = |pattern: &Node<'p>| cast.node.ancestors().any(|outer| outer.contains(*pattern));
    let patterns = guards.iter().filter_map(|guard| match guard.test {
        Test::Matches { pattern, holds: true, .. } => Some(pattern).filter(is_in_this_body),
        _ => None,
    });
    let mut tested: Vec<(Node<'p>, Node<'p>)> = Vec::new();
    for pattern in patterns {
        for value in pattern.descendants().filter(|node| variant(*node).is_some()).filter_map(matched_value) {
            if tested.len() < NEAREST && !tested.contains(&(pattern, value)) {
                tested.push((pattern, value));
            }
        }
    }
    tested
}

/// Functions of a view array often take their other operands as plain arrays.
fn is_plain_operand(cast: &Cast<'_>, value: Node<'_>, extent: Extent, pattern: Node<'_>) -> bool {
    let is_view = |node: Node<'_>| variant(node).is_some_and(|def| def.name().ends_with("View"));
    let holder = value.without_borrows().origin().call().and_then(|call| call.receiver());
    extent == Extent::Always
        && cast.kinds.overlaps(Kinds::of_variants(&["Utf8", "Binary"]))
        && pattern.descendants().any(is_view)
        && holder
            .is_some_and(|holder| holder.kind() == INDEX_EXPR || holder.ty().any(&mut |it| it.dyn_trait().is_some()))
}
