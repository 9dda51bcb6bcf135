//! Whether a cast disagrees with what is known of a data type.

use super::LIBRARY;
use super::cast::{Cast, Spelling};
use super::data_type::Alternative;
use super::kinds::Kinds;
use super::knowledge::{Claim, Knowledge, Subject};
use super::names::ROW_METHODS;
use crate::patterns::fate::Fate;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Node, Program, Span};

pub(super) struct Conflict<'p> {
    pub extent: Extent,
    /// The kinds that reach the cast and fail it.
    pub failing: Kinds,
    /// The tests that let them through, or that turn the right kind away.
    pub tests: Vec<Alternative<'p>>,
    pub doubt: Option<Doubt>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Always,
    /// For some of the alternatives that a test lists.
    Sometimes,
    /// The one kind that it takes was turned away.
    Excluded,
}

/// Why a conflict is no proof.
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    /// The program may never make the other units or key types.
    Careless,
    /// The failure is handled, and the array may be dealt with in some other way.
    Fallback,
    /// The arm's guard may keep the other alternatives away.
    Guarded(Span),
    /// The data type may be another array's; but it fits the cast in part, or fits this cast in another arm.
    Indirect(Option<Span>),
}

/// The casts of one body.
pub(super) struct Body<'a, 'p> {
    pub program: &'p Program,
    pub casts: &'a [Cast<'p>],
}

/// Farther casts are not compared with one, which keeps long bodies linear.
const NEAREST: usize = 96;

impl<'p> Body<'_, 'p> {
    pub fn conflict(&self, cast: &Cast<'p>) -> Option<Conflict<'p>> {
        let guards = self.program.guards(cast.node);
        let known = Subject::of_array(self.program, cast, &guards).knowledge(&guards);
        let conflict = match self.judge(cast, &known) {
            None if known.claims.is_empty() => self.indirect(cast, &guards),
            direct => direct,
        };
        conflict.filter(|_| cast.fate(self.program) != Fate::Expected)
    }

    pub fn judge(&self, cast: &Cast<'p>, known: &Knowledge<'p>) -> Option<Conflict<'p>> {
        let is_probe = || cast.may_be_a_probe(self.program);
        let is_lenient = matches!(cast.spelling, Spelling::Helper { fate: Fate::Handled, .. });
        let doubt = is_lenient.then_some(Doubt::Fallback);
        if known.possible.is_empty() {
            return None;
        }
        if known.possible.overlaps(cast.kinds) {
            let conflict = known.claims.iter().find_map(|claim| self.partly_wrong(cast, known, claim))?;
            return Some(Conflict { doubt: conflict.doubt.or(doubt), ..conflict });
        }
        let Some(claim) = known.claims.first() else {
            let tests = known.excluded.iter().filter(|it| it.kinds.overlaps(cast.kinds)).copied().collect();
            return (!is_probe()).then_some(Conflict { extent: Extent::Excluded, failing: cast.kinds, tests, doubt });
        };
        if is_probe() && self.tries(cast, known.possible, scope(cast, claim)) {
            return None;
        }
        let tests = claim.alternatives.iter().filter(|it| it.kinds.overlaps(known.possible)).copied().collect();
        Some(Conflict { extent: Extent::Always, failing: known.possible, tests, doubt })
    }

    fn partly_wrong(&self, cast: &Cast<'p>, known: &Knowledge<'p>, claim: &Claim<'p>) -> Option<Conflict<'p>> {
        let (scope, unwelcome) = (scope(cast, claim), known.possible - known.doubtful - cast.kinds);
        let is_wrong = |it: &Alternative<'p>| !(it.kinds & known.possible).overlaps(cast.kinds);
        let mut tests = claim.alternatives.clone();
        tests.retain(|it| !claim.is_narrowed && it.kinds.overlaps(unwelcome) && (is_wrong(it) || it.is_careless));
        tests.retain(|it| !self.tries(cast, it.kinds & unwelcome, scope));
        let is_proven = tests.iter().any(is_wrong);
        tests.retain(|it| is_wrong(it) == is_proven);
        let failing = tests.iter().map(|it| it.kinds & unwelcome).collect::<Kinds>();
        if failing.is_empty() || self.is_type_tested(cast) {
            return None;
        }
        let handed_on = self.handed_on(cast).filter(|_| cast.may_be_a_probe(self.program));
        let arm = Some(scope).filter(|arm| arm.kind() == MATCH_ARM);
        let arm_guard = arm.and_then(Node::guard).filter(|guard| !is_about_rows(*guard));
        let doubt = match handed_on {
            Some(used) if scope.contains(used) => return None,
            // The cast picks the unit or key type, and tells its caller of any other.
            _ if !is_proven && cast.fate(self.program) == Fate::Passed && cast.may_be_a_probe(self.program) => {
                return None;
            }
            _ if !is_proven => Some(Doubt::Careless),
            used => used.map(|_| Doubt::Fallback).or(arm_guard.map(|guard| Doubt::Guarded(guard.span()))),
        };
        Some(Conflict { extent: Extent::Sometimes, failing, tests, doubt })
    }

    pub fn near(&self, cast: &Cast<'p>) -> impl Iterator<Item = &Cast<'p>> {
        let position = self.casts.partition_point(|other| other.node.span().start < cast.node.span().start);
        let (node, start) = (cast.node, position.saturating_sub(NEAREST));
        self.casts[start..].iter().take(2 * NEAREST).filter(move |other| other.node != node)
    }

    /// Whether another cast in `scope` takes the array as one of `kinds`.
    fn tries(&self, cast: &Cast<'p>, kinds: Kinds, scope: Node<'p>) -> bool {
        self.near(cast)
            .any(|other| scope.contains(other.node) && other.kinds.overlaps(kinds) && other.has_operand_of(cast))
    }

    /// Whether an `is::<T>()` or another downcast stands before the cast, and so picks among the alternatives.
    fn is_type_tested(&self, cast: &Cast<'p>) -> bool {
        let is_test = |node: Node<'p>| match Cast::of(self.program, node) {
            Some(other) => other.array == cast.array && other.kinds.overlaps(cast.kinds),
            None => node.call().is_some_and(|call| call.name() == "is"),
        };
        let guards = self.program.guards(cast.node);
        guards.iter().flat_map(super::data_type::tested_nodes).flat_map(|it| it.origin().descendants()).any(is_test)
    }

    /// The first place after the cast where the array is given to other code.
    fn handed_on(&self, cast: &Cast<'p>) -> Option<Node<'p>> {
        let root = cast.operand.descendants().find_map(Node::local)?;
        let is_argument = |node: &Node<'p>| {
            node.parent().is_some_and(|list| list.kind() == ARG_LIST)
                && self.program.place(*node) == cast.array
                && node.passed_to().is_some_and(|(call, _)| Cast::of(self.program, call.node).is_none())
        };
        let later = root.uses().filter(|used| used.span().start >= cast.node.span().end).take(NEAREST);
        let is_in_other_arm = |used: &Node<'p>| {
            let arms = used.ancestors().filter(|arm| arm.kind() == MATCH_ARM && !arm.contains(cast.node));
            arms.filter_map(Node::parent).any(|list| list.contains(cast.node))
        };
        later
            .filter(|used| !is_in_other_arm(used))
            .find(|it| it.ancestors().take(3).chain([*it]).any(|it| is_argument(&it)))
    }
}

/// The code in which a claim holds, as far as it is near the cast.
fn scope<'p>(cast: &Cast<'p>, claim: &Claim<'p>) -> Node<'p> {
    let test = claim.alternatives.first().map_or(claim.at, |first| first.node);
    let holding = |inner: Node<'p>| cast.node.ancestors().find(|outer| outer.contains(inner));
    holding(test).or_else(|| holding(claim.at)).unwrap_or(cast.node)
}

/// Whether a condition only asks if an array has some row, which arrays of every type do.
fn is_about_rows(condition: Node<'_>) -> bool {
    let condition = condition.peeled();
    match condition.call() {
        Some(call) => call.is_from(LIBRARY) && ROW_METHODS.contains(&call.name()),
        None => condition.kind() == PREFIX_EXPR && condition.expression().is_some_and(is_about_rows),
    }
}
