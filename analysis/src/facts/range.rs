//! The values that an integer expression can have.

use super::{Call, Guard, Local, Test};
use crate::{ItemKind, Literal, Node, Primitive, Program, Ty};
use ra_ap_parser::SyntaxKind::{self, *};

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntRange {
    pub low: i128,
    pub high: i128,
}

const ALL: IntRange = IntRange { low: i128::MIN, high: i128::MAX };
/// The most expressions that one answer is worked out from.
const FUEL: u32 = 200;

impl IntRange {
    pub fn new(low: i128, high: i128) -> IntRange {
        IntRange { low, high }
    }

    pub fn exactly(value: i128) -> IntRange {
        IntRange::new(value, value)
    }

    pub fn single(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn contains(self, other: IntRange) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    fn meet(self, other: IntRange) -> IntRange {
        IntRange::new(self.low.max(other.low), self.high.min(other.high))
    }

    fn join(self, other: IntRange) -> IntRange {
        IntRange::new(self.low.min(other.low), self.high.max(other.high))
    }

    fn corners(self, other: IntRange, operation: impl Fn(i128, i128) -> i128) -> IntRange {
        let values = [self.low, self.high].map(|a| [other.low, other.high].map(|b| operation(a, b)));
        values.into_iter().flatten().map(IntRange::exactly).reduce(IntRange::join).unwrap_or(ALL)
    }

    fn magnitude(self) -> i128 {
        self.low.saturating_abs().max(self.high.saturating_abs())
    }

    fn apply(self, operator: SyntaxKind, other: IntRange) -> IntRange {
        let shift = other.meet(IntRange::new(0, 126));
        let all_bits = |value: i128| i128::MAX >> value.leading_zeros().saturating_sub(1);
        match operator {
            PLUS => self.corners(other, i128::saturating_add),
            MINUS => self.corners(other, i128::saturating_sub),
            STAR => self.corners(other, i128::saturating_mul),
            SLASH if other.low >= 0 && other.high > 0 => {
                self.corners(other.meet(IntRange::new(1, i128::MAX)), |a, b| a / b)
            }
            PERCENT => {
                let most = other.magnitude().saturating_sub(1).min(self.magnitude());
                IntRange::new(if self.low < 0 { -most } else { 0 }, most)
            }
            AMP if self.low >= 0 && other.low >= 0 => IntRange::new(0, self.high.min(other.high)),
            AMP if self.low >= 0 || other.low >= 0 => {
                IntRange::new(0, if self.low >= 0 { self.high } else { other.high })
            }
            PIPE | CARET if self.low >= 0 && other.low >= 0 => IntRange::new(0, all_bits(self.high.max(other.high))),
            SHR if shift.low <= shift.high => self.corners(shift, |a, b| a >> b),
            SHL if shift.low <= shift.high => self.corners(shift, |a, b| a.saturating_mul(1 << b)),
            _ => ALL,
        }
    }
}

impl Program {
    /// The values of an integer, `bool`, `char` or fieldless enum in a body, given its type, its arithmetic and the
    /// guards around it. Overflow is taken to panic.
    pub fn range_of<'p>(&'p self, node: Node<'p>) -> IntRange {
        Evaluation { program: self, fuel: FUEL }.range(node)
    }

    /// Each variant of a fieldless enum with its discriminant, if all are known.
    pub fn discriminants<'p>(&'p self, item: crate::Item<'p>) -> Option<Vec<(crate::Item<'p>, i128)>> {
        let mut next = 0;
        let variants = item.children().filter(|_| item.kind() == ItemKind::Enum).map(|variant| {
            let written = variant.node().child(CONST_ARG).and_then(Node::expression);
            let evaluated = |value: Node<'p>| {
                Evaluation { program: self, fuel: FUEL }
                    .computed(value)
                    .single()
                    .or_else(|| variant.length(value, 8).map(i128::from))
            };
            let value = written.map_or(Some(next), evaluated)?;
            next = value.saturating_add(1);
            (variant.fields().next().is_none() && !variant.is_conditional()).then_some((variant, value))
        });
        variants.collect::<Option<Vec<_>>>().filter(|variants| !variants.is_empty())
    }
}

struct Evaluation<'p> {
    program: &'p Program,
    fuel: u32,
}

fn of_type(ty: &Ty) -> IntRange {
    ty.without_refs().primitive().and_then(Primitive::range).unwrap_or(ALL)
}

impl<'p> Evaluation<'p> {
    fn range(&mut self, node: Node<'p>) -> IntRange {
        let (node, limits) = (node.peeled(), of_type(node.ty()));
        let Some(fuel) = self.fuel.checked_sub(1) else { return limits };
        self.fuel = fuel;
        let computed = self.computed(node);
        // Shifting out bits wraps, where other overflow panics.
        let wraps = node.operator() == Some(SHL) || node.kind() == CAST_EXPR;
        let range = if wraps && !limits.contains(computed) { limits } else { computed.meet(limits) };
        if range.low > range.high {
            return limits;
        }
        if range.single().is_some() { range } else { self.guarded(node, range) }
    }

    fn union(&mut self, nodes: Vec<Node<'p>>) -> IntRange {
        nodes
            .into_iter()
            .filter(|node| !node.diverges())
            .map(|node| self.range(node))
            .reduce(IntRange::join)
            .unwrap_or(ALL)
    }

    fn computed(&mut self, node: Node<'p>) -> IntRange {
        let inner = |this: &mut Self| node.expression().map_or(ALL, |inner| this.range(inner));
        match (node.kind(), node.operator()) {
            (LITERAL, _) => match node.literal() {
                Some(Literal::Integer(value, _)) => IntRange::exactly(value.try_into().unwrap_or(i128::MAX)),
                Some(Literal::Byte(value)) => IntRange::exactly(value.into()),
                Some(Literal::Char(value)) => IntRange::exactly(u32::from(value).into()),
                _ => ALL,
            },
            (PATH_EXPR | PATH_PAT | IDENT_PAT, _) => self.named(node),
            (PREFIX_EXPR, Some(MINUS)) => IntRange::exactly(0).apply(MINUS, inner(self)),
            (PREFIX_EXPR, Some(STAR)) | (REF_EXPR | TRY_EXPR, _) => inner(self),
            (CAST_EXPR, _) => match node.expression().map(Node::ty) {
                Some(Ty::Primitive(source)) if source.is_float() => ALL,
                _ => inner(self),
            },
            (BIN_EXPR, Some(operator)) => {
                node.operands().map_or(ALL, |(left, right)| self.binary(node, left, operator, right))
            }
            (IF_EXPR | MATCH_EXPR | BLOCK_EXPR, _) if node.branch_values() != [node] => {
                self.union(node.branch_values())
            }
            (CALL_EXPR | METHOD_CALL_EXPR, _) => node.call().map_or(ALL, |call| self.call(call)),
            _ => self.of_enum(node.ty()),
        }
    }

    fn binary(&mut self, node: Node<'p>, left: Node<'p>, operator: SyntaxKind, right: Node<'p>) -> IntRange {
        let range = self.range(left).apply(operator, self.range(right));
        // `b - a` is not negative where `a <= b` was tested.
        let is_ordered = |guard: &Guard<'p>| match guard.test {
            Test::Compare(a, L_ANGLE | LTEQ, b) | Test::Compare(b, R_ANGLE | GTEQ, a) => {
                guard.is_about(a, right) && guard.is_about(b, left)
            }
            _ => false,
        };
        let ordered = operator == MINUS && range.low < 0 && self.program.guards(node).iter().any(is_ordered);
        if ordered { range.meet(IntRange::new(0, i128::MAX)) } else { range }
    }

    fn of_enum(&mut self, ty: &Ty) -> IntRange {
        let variants = ty.without_refs().def().and_then(|def| self.program.discriminants(self.program.item_of(def)?));
        variants.into_iter().flatten().map(|(_, value)| IntRange::exactly(value)).reduce(IntRange::join).unwrap_or(ALL)
    }

    fn named(&mut self, node: Node<'p>) -> IntRange {
        if let Some(local) = node.local() {
            return self.local(local).meet(self.of_enum(node.ty()));
        }
        let Some(def) = node.def() else { return ALL };
        let owner = || node.instance()?.arguments.first()?.1.primitive().or(node.ty().primitive());
        let limits = node
            .ty()
            .primitive()
            .or_else(|| Primitive::named(node.segments().nth(1)?.name()))
            .and_then(Primitive::range)
            .unwrap_or(ALL);
        match (def.origin(), def.name(), self.program.item_of(def)) {
            ("std", "MAX", _) if limits != ALL => IntRange::exactly(limits.high),
            ("std", "MIN", _) if limits != ALL => IntRange::exactly(limits.low),
            ("std", "BITS", _) => owner().and_then(Primitive::bits).map_or(ALL, |bits| IntRange::exactly(bits.into())),
            (.., Some(item)) if item.kind() == ItemKind::Const => {
                item.body().and_then(Node::expression).map_or(ALL, |value| self.range(value))
            }
            _ => self.of_enum(node.ty()),
        }
    }

    fn local(&mut self, local: Local<'p>) -> IntRange {
        if local.changes().next().is_some() {
            return ALL;
        }
        let Some(binder) = local.declaration.parent() else { return ALL };
        let matched = local.declaration.pattern().map_or(ALL, |pattern| self.pattern(pattern));
        let source = match binder.kind() {
            LET_STMT => binder.expression().map(|value| self.range(value)),
            FOR_EXPR => binder.expression().map(|iterator| self.elements(iterator)),
            MATCH_ARM => binder.ancestors().nth(1).and_then(Node::expression).map(|value| self.range(value)),
            PARAM => {
                let given_to = binder
                    .ancestors()
                    .nth(1)
                    .filter(|closure| closure.parameters().count() == 1)
                    .and_then(Node::passed_to);
                given_to
                    .and_then(|(call, _)| call.receiver().filter(|_| call.is_from("std")))
                    .map(|iterator| self.elements(iterator))
            }
            // The position that `enumerate()` gives is less than the length of an array.
            TUPLE_PAT if binder.pattern() == Some(local.declaration) => {
                let iterator = binder.parent().filter(|parent| parent.kind() == FOR_EXPR).and_then(Node::expression);
                let counted = iterator
                    .and_then(Node::call)
                    .filter(|call| call.is_std("Iterator::enumerate"))
                    .and_then(Call::receiver);
                counted
                    .and_then(|iterator| {
                        array_length(iterator.call().filter(|call| call.name().contains("iter"))?.receiver()?.ty())
                    })
                    .map(|length| IntRange::new(0, length - 1))
            }
            _ => None,
        };
        source.unwrap_or(ALL).meet(matched)
    }

    /// The values in a range expression.
    fn elements(&mut self, iterator: Node<'p>) -> IntRange {
        let node = iterator.without_borrows().origin();
        match node.call() {
            Some(call)
                if call.is_from("std")
                    && matches!(call.name(), "rev" | "step_by" | "into_iter" | "skip" | "take" | "filter") =>
            {
                call.receiver().map_or(ALL, |inner| self.elements(inner))
            }
            _ if node.kind() == RANGE_EXPR => self.between(node, Self::range),
            _ => ALL,
        }
    }

    /// From the least that a range expression or pattern starts at, to the most that it ends at.
    fn between(&mut self, node: Node<'p>, end: impl Fn(&mut Self, Node<'p>) -> IntRange) -> IntRange {
        let (mut range, mut is_upper) = (ALL, false);
        for child in node.children() {
            match (child.kind().is_punct(), is_upper) {
                (true, _) => is_upper = true,
                (false, false) => range.low = end(self, child).low,
                (false, true) => {
                    range.high = end(self, child).high.saturating_sub((node.operator() == Some(DOT2)).into())
                }
            }
        }
        range
    }

    fn pattern(&mut self, pattern: Node<'p>) -> IntRange {
        match pattern.kind() {
            LITERAL_PAT => {
                let value = pattern.expression().map_or(ALL, |literal| self.computed(literal));
                if pattern.has(MINUS) { IntRange::exactly(0).apply(MINUS, value) } else { value }
            }
            RANGE_PAT => self.between(pattern, Self::pattern),
            PATH_PAT | IDENT_PAT if pattern.local().is_none() => self.named(pattern),
            _ => pattern
                .patterns()
                .filter(|_| matches!(pattern.kind(), OR_PAT | PAREN_PAT | REF_PAT | IDENT_PAT))
                .map(|inner| self.pattern(inner))
                .reduce(IntRange::join)
                .unwrap_or(ALL),
        }
    }

    fn call(&mut self, call: Call<'p>) -> IntRange {
        if let Some(function) = call.def().filter(|def| def.is_own()).and_then(|def| self.program.item_of(def)) {
            let is_small = function.span().range().len() < 1_000
                && function.container().is_none_or(|container| container.kind() == ItemKind::Impl);
            let body = is_small
                .then(|| function.body())
                .flatten()
                .filter(|body| body.kind() == FN && of_type(call.node.ty()) != ALL);
            return body.map_or(ALL, |body| self.union(body.returned_values())).meet(self.of_enum(call.node.ty()));
        }
        let mut input = |position: usize| call.inputs().nth(position).map_or(ALL, |input| self.range(input));
        match call.name() {
            "min" => input(0).corners(input(1), i128::min),
            "max" => input(0).corners(input(1), i128::max),
            "clamp" => IntRange::new(input(1).low, input(2).high),
            "rem_euclid" => IntRange::new(0, input(1).magnitude().saturating_sub(1)),
            "abs" | "unsigned_abs" => IntRange::new(0, input(0).magnitude()),
            "abs_diff" => IntRange::new(0, input(0).apply(MINUS, input(1)).magnitude()),
            "saturating_sub" => {
                input(0).apply(MINUS, input(1)).corners(IntRange::exactly(of_type(call.node.ty()).low), i128::max)
            }
            "saturating_add" | "checked_add" => input(0).apply(PLUS, input(1)),
            "div_ceil" => input(0).apply(SLASH, input(1)).apply(PLUS, IntRange::new(0, 1)),
            "signum" => IntRange::new(-1, 1),
            "len_utf8" | "len_utf16" => IntRange::new(1, 4),
            "to_digit" => IntRange::new(0, 35),
            "subsec_nanos" => IntRange::new(0, 999_999_999),
            "subsec_micros" => IntRange::new(0, 999_999),
            "subsec_millis" => IntRange::new(0, 999),
            "count_ones" | "count_zeros" | "leading_zeros" | "trailing_zeros" | "leading_ones" | "trailing_ones"
            | "ilog2" | "ilog10" => IntRange::new(0, 128),
            "size_of" | "align_of" => {
                IntRange::new(0, call.type_argument(0).primitive().map_or(i32::MAX.into(), |_| 16))
            }
            "from" | "into" | "clone" | "unwrap" | "expect" if call.is_from("std") => input(0),
            "len" => self.length(call),
            _ => self.of_enum(call.node.ty()),
        }
    }

    fn length(&mut self, call: Call<'p>) -> IntRange {
        let Some(receiver) = call.receiver() else { return ALL };
        let of_text = || self.program.constant_text(receiver).and_then(|text| text.len().try_into().ok());
        let known = array_length(receiver.ty()).or_else(of_text).map(IntRange::exactly);
        known.unwrap_or(if call.is_from("std") { IntRange::new(0, i64::MAX.into()) } else { ALL })
    }

    fn guarded(&mut self, node: Node<'p>, mut range: IntRange) -> IntRange {
        let Some(place) = self.program.place(node) else { return range };
        // Outermost first, so that `!= 0` can trim an end that an earlier test set.
        for guard in self.program.guards(node).iter().rev() {
            let is_it = |tested: Node<'p>| guard.is_about_place(tested, &place, node);
            let narrowed = match guard.test {
                Test::Compare(left, operator, right) if is_it(left) => {
                    compared(range, operator, self.bound(guard, right))
                }
                Test::Compare(left, operator, right) if is_it(right) => {
                    compared(range, mirrored(operator), self.bound(guard, left))
                }
                Test::Matches { value, pattern, holds: true } if is_it(value) => range.meet(self.pattern(pattern)),
                Test::Matches { value, pattern, holds: false } if pattern.kind() != OR_PAT && is_it(value) => {
                    without(range, self.pattern(pattern))
                }
                Test::Holds(condition, holds) => range.meet(self.accepted(condition, holds, &is_it)),
                _ => range,
            };
            range = if narrowed.low <= narrowed.high { narrowed } else { range };
        }
        range
    }

    /// The other side of a comparison, which a helper may have been given.
    fn bound(&mut self, guard: &Guard<'p>, node: Node<'p>) -> IntRange {
        if let Some(super::Place::Constant(super::Constant::Integer(value))) = guard.place(node) {
            IntRange::exactly(value)
        } else {
            self.range(node)
        }
    }

    /// What `(a..b).contains(&x)`, `u8::try_from(x).is_ok()`, `u8::try_from(x)?` and `x.is_ascii()` let through.
    fn accepted(&mut self, condition: Node<'p>, holds: bool, is_it: &dyn Fn(Node<'p>) -> bool) -> IntRange {
        let converted = |node: Node<'p>| {
            let chain = std::iter::successors(node.peeled().call(), |call| {
                call.receiver()?.peeled().call().filter(|_| matches!(call.name(), "map_err" | "ok" | "context"))
            });
            let call = chain.last().filter(|call| {
                matches!(call.name(), "try_from" | "try_into") && call.inputs().next().is_some_and(is_it)
            });
            call.map_or(ALL, |call| of_type(call.node.ty().argument(0)))
        };
        let Some((call, receiver)) = condition.call().and_then(|call| Some((call, call.receiver()?))) else {
            return condition.expression().filter(|_| condition.kind() == TRY_EXPR).map_or(ALL, converted);
        };
        match (call.name(), holds) {
            ("contains", true) if call.argument(0).is_some_and(is_it) => self.elements(receiver),
            ("is_ok", true) | ("is_err", false) => converted(receiver),
            ("is_negative", false) | ("is_positive", true) if is_it(receiver) => IntRange::new(0, i128::MAX),
            (name, true) if name.starts_with("is_ascii") && is_it(receiver) => IntRange::new(0, 127),
            _ => ALL,
        }
    }
}

fn array_length(ty: &Ty) -> Option<i128> {
    if let Ty::Array(_, length) = ty.without_refs() { length.map(i128::from) } else { None }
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
