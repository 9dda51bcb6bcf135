//! What a local can hold, from where it is bound and assigned.

use super::{ALL, Evaluation, IntRange, of_type};
use crate::{Call, Local, Node};
use ra_ap_parser::SyntaxKind::*;

/// A local with more changes than this can hold anything.
const MOST_CHANGES: usize = 16;

impl<'p> Evaluation<'p> {
    /// What `local` can hold where it is `used`.
    pub(super) fn local(&mut self, local: Local<'p>, used: Node<'p>) -> IntRange {
        if local.changes().nth(MOST_CHANGES).is_some() {
            return ALL;
        }
        let is_loop = |node: &Node<'_>| matches!(node.kind(), LOOP_EXPR | WHILE_EXPR | FOR_EXPR | CLOSURE_EXPR);
        let repeated = used.ancestors().take_while(|outer| !outer.contains(local.declaration)).filter(is_loop);
        let is_before = |change: &Node<'_>| change.parent().is_some_and(|made| made.span().end <= used.span().start);
        let last = local.changes().rfind(is_before);
        let comes_round = repeated.filter(|outer| last.is_none_or(|last| !outer.contains(last))).last();
        if comes_round.is_some_and(|outer| local.changes().any(|change| outer.contains(change))) {
            return ALL;
        }
        match last {
            Some(change) => self.assigned(change, used).unwrap_or(ALL),
            None => self.bound_value(local),
        }
    }

    /// What the last change before `used` leaves, if it is a statement on the way there, or the whole of an `if`.
    fn assigned(&mut self, change: Node<'p>, used: Node<'p>) -> Option<IntRange> {
        let assignment = change.parent().filter(|parent| parent.is_assignment() && change.kind() == PATH_EXPR)?;
        let value = self.range(assignment.operands()?.1);
        let value = match assignment.operator()? {
            EQ => value,
            PERCENTEQ => of_type(change.ty()).apply(PERCENT, value),
            AMPEQ => of_type(change.ty()).apply(AMP, value),
            SHREQ => of_type(change.ty()).apply(SHR, value),
            _ => return None,
        };
        let block = assignment
            .ancestors()
            .find(|outer| outer.kind() != EXPR_STMT)
            .filter(|outer| outer.kind() == BLOCK_EXPR)?;
        if block.contains(used) {
            return Some(value);
        }
        let test = block.parent().filter(|parent| parent.kind() == IF_EXPR && parent.expressions().count() == 2)?;
        test.parent().filter(|statement| statement.later_siblings().any(|later| later.contains(used)))?;
        let (condition, local) = (test.expression()?, change.local()?);
        let tested = local.uses().find(|other| condition.contains(*other))?;
        let before = self.range(tested);
        Some(value.join(self.narrowed(&self.program.guards_from(condition, false), tested, before)))
    }

    fn bound_value(&mut self, local: Local<'p>) -> IntRange {
        let Some(binder) = local.declaration.parent() else { return ALL };
        let matched = local.declaration.pattern().map_or(ALL, |pattern| self.pattern(pattern));
        let source = match binder.kind() {
            LET_STMT => binder.expression().map(|value| self.range(value)),
            MATCH_ARM => self.in_arm(binder),
            TUPLE_PAT if binder.pattern() == Some(local.declaration) => {
                let counted = source_of(binder).and_then(Node::call).filter(|call| call.is_std("Iterator::enumerate"));
                counted.and_then(Call::receiver).map(|iterator| IntRange::new(0, self.count(iterator).high - 1))
            }
            _ => source_of(local.declaration).map(|iterator| self.elements(iterator)),
        };
        source.unwrap_or(ALL).meet(matched)
    }

    /// The scrutinee, less what earlier arms take.
    fn in_arm(&mut self, arm: Node<'p>) -> Option<IntRange> {
        let owner = arm.ancestors().nth(1)?;
        let mut range = self.range(owner.expression()?);
        for earlier in owner.arms().take(MOST_CHANGES).take_while(|earlier| *earlier != arm) {
            let pattern = earlier.pattern()?;
            let binding = pattern.local().filter(|_| pattern.pattern().is_none());
            match (earlier.guard(), binding.and_then(|binding| binding.uses().next())) {
                (Some(guard), Some(tested)) => {
                    range = self.narrowed(&self.program.guards_from(guard, false), tested, range)
                }
                (Some(_), None) => {}
                (None, _) => range = self.excluding(range, pattern),
            }
        }
        Some(range)
    }
}

/// The iterator whose items a pattern is given, by a `for` or as the parameter of a closure.
pub(super) fn source_of(pattern: Node<'_>) -> Option<Node<'_>> {
    let binder = pattern.parent()?;
    match binder.kind() {
        FOR_EXPR => binder.expression(),
        PARAM => {
            let closure = binder.ancestors().nth(1).filter(|closure| closure.parameters().count() == 1)?;
            closure.passed_to().filter(|(call, _)| call.def().is_none() || call.is_from("std"))?.0.receiver()
        }
        _ => None,
    }
}
