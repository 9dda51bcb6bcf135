//! Whether a cast disagrees with what is known of a data type.

use super::cast::{Cast, Spelling};
use super::data_type::{Alternative, matched_value, variant};
use super::kinds::Kinds;
use super::knowledge::{Claim, Knowledge, Subject};
use crate::patterns::fate::Fate;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Guard, Node, Program, Span};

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
    /// The data type may be another array's; but this cast, in another arm, agrees with it.
    Indirect(Span),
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

    fn judge(&self, cast: &Cast<'p>, known: &Knowledge<'p>) -> Option<Conflict<'p>> {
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
        let doubt = match handed_on {
            Some(used) if scope.contains(used) => return None,
            _ if !is_proven => Some(Doubt::Careless),
            used => used.map(|_| Doubt::Fallback),
        };
        Some(Conflict { extent: Extent::Sometimes, failing, tests, doubt })
    }

    fn near(&self, cast: &Cast<'p>) -> impl Iterator<Item = &Cast<'p>> {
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

    /// A conflict with a `match` on some other data type, whose other arms show that it is this array's.
    fn indirect(&self, cast: &Cast<'p>, guards: &[Guard<'p>]) -> Option<Conflict<'p>> {
        let arms = cast.node.ancestors().filter(|node| node.kind() == MATCH_ARM);
        let mut tested = Vec::new();
        for arm in arms.take(4) {
            let named = arm.pattern()?.descendants().filter(|node| variant(*node).is_some());
            for value in named.filter_map(matched_value) {
                if !tested.contains(&(arm, value)) {
                    tested.push((arm, value));
                }
            }
        }
        let mut conflicts = Vec::new();
        for (arm, value) in tested {
            let known = Subject::of_value(self.program, value, cast.node).knowledge(guards);
            match self.judge(cast, &known).filter(|conflict| conflict.extent != Extent::Excluded) {
                Some(conflict) => conflicts.push((arm, value, conflict)),
                // It agrees with one data type, so the others are not its array's.
                None if !known.claims.is_empty() => return None,
                None => {}
            }
        }
        conflicts.into_iter().find_map(|(arm, value, conflict)| {
            let witness = self.witness(cast, arm, value, conflict.extent)?;
            Some(Conflict { doubt: Some(Doubt::Indirect(witness)), ..conflict })
        })
    }

    /// A cast of the same array in another arm, if the other arms show that the array's type follows `value`.
    fn witness(&self, cast: &Cast<'p>, arm: Node<'p>, value: Node<'p>, extent: Extent) -> Option<Span> {
        let list = arm.parent()?;
        let in_other_arm = |other: &&Cast<'p>| list.contains(other.node) && !arm.contains(other.node);
        let (mut agreeing, mut disagreeing) = (Vec::<&Cast<'p>>::new(), 0);
        for other in self.near(cast).filter(in_other_arm).filter(|other| other.has_operand_of(cast)) {
            let guards = self.program.guards(other.node);
            let known = Subject::of_value(self.program, value, other.node).knowledge(&guards);
            match known.possible.overlaps(other.kinds) {
                _ if known.claims.is_empty() => {}
                true if agreeing.iter().any(|seen| seen.kinds == other.kinds) => {}
                true => agreeing.push(other),
                false => disagreeing += 1,
            }
        }
        // An array that is always cast to one type does not follow anything.
        let varies = agreeing.iter().any(|other| other.kinds != cast.kinds);
        let is_shown = varies && disagreeing * 4 < agreeing.len() && !is_plain_operand(cast, value, extent, arm);
        agreeing.first().filter(|_| is_shown).map(|other| other.span)
    }
}

/// The code in which a claim holds, as far as it is near the cast.
fn scope<'p>(cast: &Cast<'p>, claim: &Claim<'p>) -> Node<'p> {
    let test = claim.alternatives.first().map_or(claim.at, |first| first.node);
    let holding = |inner: Node<'p>| cast.node.ancestors().find(|outer| outer.contains(inner));
    holding(test).or_else(|| holding(claim.at)).unwrap_or(cast.node)
}

/// Functions of a view array often take their other operands as plain arrays.
fn is_plain_operand(cast: &Cast<'_>, value: Node<'_>, extent: Extent, arm: Node<'_>) -> bool {
    let is_view = |node: Node<'_>| variant(node).is_some_and(|def| def.name().ends_with("View"));
    let holder = value.without_borrows().origin().call().and_then(|call| call.receiver());
    extent == Extent::Always
        && cast.kinds.overlaps(Kinds::of_variants(&["Utf8", "Binary"]))
        && arm.pattern().is_some_and(|pattern| pattern.descendants().any(is_view))
        && holder
            .is_some_and(|holder| holder.kind() == INDEX_EXPR || holder.ty().any(&mut |it| it.dyn_trait().is_some()))
}
