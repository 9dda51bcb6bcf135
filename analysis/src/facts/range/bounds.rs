//! How guards narrow a range.

use super::{ALL, Evaluation, FUEL, IntRange, of_type};
use crate::{Constant, Guard, Node, Place, Program, Test};
use ra_ap_parser::SyntaxKind::{self, *};

impl Program {
    /// Like [`Program::range_of`], in pieces where a test lists the values, as `matches!(byte, 1 | 4..=6)` does.
    pub fn ranges_of<'p>(&'p self, node: Node<'p>) -> Vec<IntRange> {
        let (whole, mut evaluation) = (self.range_of(node), Evaluation { program: self, fuel: FUEL });
        let bound =
            node.local().and_then(|local| local.declaration.pattern()).map(|pattern| evaluation.pieces(pattern));
        let listed = |guard: &Guard<'p>| match guard.test {
            Test::Matches { value, pattern, holds: true } if guard.is_about(value, node) => {
                Some(evaluation.pieces(pattern))
            }
            _ => Some(guard.alternatives().iter().map(|way| evaluation.narrowed(way, node, whole)).collect()),
        };
        let guards = self.guards(node);
        let mut pieces: Vec<Vec<IntRange>> = guards.iter().filter_map(listed).chain(bound).collect();
        pieces.retain(|pieces| !pieces.is_empty() && pieces.iter().all(|piece| !piece.contains(whole)));
        let pieces = pieces.into_iter().next().unwrap_or_else(|| vec![whole]);
        pieces.into_iter().map(|piece| piece.meet(whole)).filter(|piece| piece.low <= piece.high).collect()
    }

    /// Whether the value passed a test that may bound it, but whose limit is not known.
    pub fn has_unknown_bound<'p>(&'p self, node: Node<'p>) -> bool {
        let Some(place) = self.place(node) else { return false };
        let is_unknown = |guard: &Guard<'p>| {
            let is_it = |tested: Node<'p>| guard.is_about_place(tested, &place, node);
            let holds_it = |tested: Node<'p>| {
                is_it(tested)
                    || tested.kind() == BIN_EXPR && guard.place(tested).is_some_and(|whole| whole.involves(&place))
            };
            let is_limit =
                |other: Node<'p>| Evaluation { program: self, fuel: FUEL }.bound(guard, other).single().is_none();
            match guard.test {
                Test::Compare(left, EQ2, right) => is_it(left) && is_limit(right) || is_it(right) && is_limit(left),
                Test::Compare(low, L_ANGLE | LTEQ, high) | Test::Compare(high, R_ANGLE | GTEQ, low) => {
                    holds_it(low) && (is_limit(high) || !is_it(low) && low.operator() != Some(PLUS))
                }
                Test::Holds(condition, _) => {
                    let checked = if condition.kind() == TRY_EXPR { condition.expression() } else { Some(condition) };
                    checked.and_then(|checked| checked.peeled().call()).is_some_and(|call| {
                        let is_range = call.receiver().is_some_and(|receiver| receiver.origin().kind() == RANGE_EXPR);
                        let is_seen = call.def().is_some_and(|def| def.item().is_some());
                        call.arguments().any(is_it) && (!is_seen || call.foreign_name() == "contains" && !is_range)
                    })
                }
                _ => false,
            }
        };
        self.guards(node).iter().any(is_unknown)
    }
}

impl<'p> Evaluation<'p> {
    pub(super) fn guarded(&mut self, node: Node<'p>, range: IntRange) -> IntRange {
        let can_be_tested = matches!(
            node.kind(),
            PATH_EXPR | FIELD_EXPR | INDEX_EXPR | BIN_EXPR | METHOD_CALL_EXPR | CALL_EXPR | PREFIX_EXPR | TRY_EXPR
        );
        // A cast that keeps its value was narrowed as its operand.
        let is_own_place = || node.kind() == CAST_EXPR && !crate::facts::place::keeps_value(node);
        if can_be_tested || is_own_place() { self.narrowed(&self.program.guards(node), node, range) } else { range }
    }

    pub(super) fn narrowed(&mut self, guards: &[Guard<'p>], node: Node<'p>, mut range: IntRange) -> IntRange {
        let Some(place) = guards.first().and_then(|_| self.program.place(node)) else { return range };
        // Outermost first, so that `!= 0` can trim an end that an earlier test set.
        for guard in guards.iter().rev() {
            let is_it = |tested: Node<'p>| guard.is_about_place(tested, &place, node);
            let narrowed = match guard.test {
                Test::Compare(left, operator, right) => {
                    let range = self.compared(guard, range, (left, operator, right), &is_it);
                    self.compared(guard, range, (right, mirrored(operator), left), &is_it)
                }
                Test::Matches { value, pattern, holds: true } if is_it(value) => range.meet(self.pattern(pattern)),
                Test::Matches { value, pattern, holds: false } if is_it(value) => self.excluding(range, pattern),
                Test::Matches { value, pattern, holds: true } if pattern.name() == "Ok" => {
                    range.meet(converted(value, &is_it))
                }
                Test::Matches { value, pattern, holds: true } => match ordering(value, pattern) {
                    Some(comparison) => self.compared(guard, range, comparison, &is_it),
                    None => range,
                },
                Test::Matches { .. } => range,
                Test::Holds(condition, _) if condition.kind() == BIN_EXPR => {
                    let ways = guard.alternatives().into_iter().map(|way| self.narrowed(&way, node, range));
                    ways.reduce(IntRange::join).unwrap_or(range)
                }
                Test::Holds(condition, holds) => range.meet(self.accepted(condition, holds, &is_it)),
            };
            range = if narrowed.low <= narrowed.high { narrowed } else { range };
        }
        range
    }

    /// What a comparison says of the value, if that is its left side, or what makes the left side large.
    fn compared(
        &mut self,
        guard: &Guard<'p>,
        range: IntRange,
        (left, operator, right): (Node<'p>, SyntaxKind, Node<'p>),
        is_it: &dyn Fn(Node<'p>) -> bool,
    ) -> IntRange {
        if is_it(left) {
            let range = compared(range, operator, self.bound(guard, right));
            // A negative `x` would be huge in `(x as usize) < 10`.
            let limits = of_type(left.ty());
            return if limits.low == 0 && range.high <= limits.high / 2 { range.meet(limits) } else { range };
        }
        let left = left.origin();
        if !matches!(operator, L_ANGLE | LTEQ | EQ2) {
            return range;
        }
        if left.call().is_some_and(|call| {
            matches!(call.foreign_name(), "abs" | "unsigned_abs") && call.receiver().is_some_and(is_it)
        }) {
            let most = compared(ALL, operator, self.bound(guard, right)).high;
            return range.meet(IntRange::new(most.saturating_neg(), most));
        }
        let sides = left.operands().filter(|_| matches!(left.operator(), Some(PLUS | SHR | AMP)));
        let other =
            sides.and_then(
                |(a, b)| if is_it(a) { Some(b) } else { (left.operator() == Some(PLUS) && is_it(b)).then_some(a) },
            );
        let Some(other) = other.map(Node::origin) else { return range };
        let most = compared(ALL, operator, self.bound(guard, right)).high;
        let kept = match (left.operator(), other.operator()) {
            (Some(PLUS), _) => IntRange::new(i128::MIN, most.saturating_sub(self.range(other).low)),
            (Some(SHR), _) if most == 0 => {
                IntRange::new(i128::MIN, IntRange::exactly(1).apply(SHL, self.range(other)).high - 1)
            }
            (Some(AMP), Some(BANG)) if most == 0 => {
                IntRange::new(0, other.expression().map_or(ALL, |mask| self.range(mask)).high)
            }
            _ => ALL,
        };
        range.meet(kept)
    }

    fn pieces(&mut self, pattern: Node<'p>) -> Vec<IntRange> {
        let listed = pattern.pattern().filter(|_| pattern.kind() == IDENT_PAT).unwrap_or(pattern);
        listed.alternatives().into_iter().map(|alternative| self.pattern(alternative)).collect()
    }

    /// `range`, less the ends that `pattern` takes.
    pub(super) fn excluding(&mut self, range: IntRange, pattern: Node<'p>) -> IntRange {
        self.pieces(pattern).into_iter().fold(range, without)
    }

    /// The other side of a comparison, which a helper may have been given.
    fn bound(&mut self, guard: &Guard<'p>, node: Node<'p>) -> IntRange {
        if let Some(Place::Constant(Constant::Integer(value))) = guard.place(node) {
            IntRange::exactly(value)
        } else {
            self.range(node)
        }
    }

    /// What `(a..b).contains(&x)`, `u8::try_from(x).is_ok()`, `u8::try_from(x)?` and `x.is_ascii()` let through.
    fn accepted(&mut self, condition: Node<'p>, holds: bool, is_it: &dyn Fn(Node<'p>) -> bool) -> IntRange {
        let converted = |node: Node<'p>| converted(node, is_it);
        let Some((call, receiver)) = condition.call().and_then(|call| Some((call, call.receiver()?))) else {
            return condition.expression().filter(|_| condition.kind() == TRY_EXPR).map_or(ALL, converted);
        };
        match (call.foreign_name(), holds) {
            ("contains", true) if call.argument(0).is_some_and(is_it) => self.elements(receiver),
            ("is_ok", true) | ("is_err", false) => converted(receiver),
            ("is_negative", false) | ("is_positive", true) if is_it(receiver) => IntRange::new(0, i128::MAX),
            (name, true) if name.starts_with("is_ascii") && is_it(receiver) => IntRange::new(0, 127),
            _ => ALL,
        }
    }
}

/// What the value can be if `node`, a `try_from` of it, succeeded.
fn converted<'p>(node: Node<'p>, is_it: &dyn Fn(Node<'p>) -> bool) -> IntRange {
    let chain = std::iter::successors(node.peeled().call(), |call| {
        call.receiver()?.peeled().call().filter(|_| matches!(call.name(), "map_err" | "ok" | "context"))
    });
    let call = chain
        .last()
        .filter(|call| matches!(call.name(), "try_from" | "try_into") && call.inputs().next().is_some_and(is_it));
    call.map_or(ALL, |call| of_type(call.node.ty().argument(0)))
}

/// The comparison that holds in an arm of `match a.cmp(&b)`.
fn ordering<'p>(value: Node<'p>, pattern: Node<'p>) -> Option<(Node<'p>, SyntaxKind, Node<'p>)> {
    let call = value.peeled().call().filter(|call| call.name() == "cmp")?;
    let operator = match pattern.def().filter(|def| def.origin() == "std")?.name() {
        "Less" => L_ANGLE,
        "Equal" => EQ2,
        "Greater" => R_ANGLE,
        _ => return None,
    };
    Some((call.receiver()?, operator, call.argument(0)?))
}

fn mirrored(operator: SyntaxKind) -> SyntaxKind {
    match operator {
        L_ANGLE => R_ANGLE,
        R_ANGLE => L_ANGLE,
        LTEQ => GTEQ,
        GTEQ => LTEQ,
        same => same,
    }
}

fn compared(range: IntRange, operator: SyntaxKind, other: IntRange) -> IntRange {
    match operator {
        L_ANGLE | LTEQ => range.meet(IntRange::new(i128::MIN, other.high.saturating_sub((operator == L_ANGLE).into()))),
        R_ANGLE | GTEQ => range.meet(IntRange::new(other.low.saturating_add((operator == R_ANGLE).into()), i128::MAX)),
        EQ2 => range.meet(other),
        _ if other.single().is_some() => without(range, other),
        _ => range,
    }
}

/// `range` less `excluded`, where that takes off one end.
fn without(range: IntRange, excluded: IntRange) -> IntRange {
    match (excluded.low <= range.low, excluded.high >= range.high) {
        (true, false) => IntRange::new(range.low.max(excluded.high + 1), range.high),
        (false, true) => IntRange::new(range.low, range.high.min(excluded.low - 1)),
        _ => range,
    }
}
