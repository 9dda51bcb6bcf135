//! The values that an integer expression can have.

mod bounds;
mod calls;
mod formatting;
mod interval;
mod locals;

pub use interval::IntRange;

use super::{Guard, Test};
use crate::{ItemKind, Literal, Node, Primitive, Program, Ty};
use interval::ALL;
use ra_ap_parser::SyntaxKind::{self, *};

/// The most expressions that one answer is worked out from.
const FUEL: u32 = 200;

impl Program {
    /// The values of an integer, `bool`, `char` or fieldless enum in a body, given its type, its arithmetic and the
    /// guards around it. Overflow is taken to panic.
    pub fn range_of<'p>(&'p self, node: Node<'p>) -> IntRange {
        Evaluation { program: self, fuel: FUEL }.range(node)
    }

    /// The values in a range expression.
    #[doc(hidden)]
    pub fn elements_of<'p>(&'p self, range: Node<'p>) -> IntRange {
        Evaluation { program: self, fuel: FUEL }.elements(range)
    }

    /// Each variant of a fieldless enum with its discriminant, if all are known.
    pub fn discriminants<'p>(&'p self, item: crate::Item<'p>) -> Option<Vec<(crate::Item<'p>, i128)>> {
        let mut next = 0;
        let variants = item.children().filter(|_| item.kind() == ItemKind::Enum).map(|variant| {
            let written = variant.node().child(CONST_ARG).and_then(Node::expression);
            let evaluated = |value: Node<'p>| {
                let computed = Evaluation { program: self, fuel: FUEL }.computed(value).single();
                computed.or_else(|| variant.length(value, 8).map(i128::from))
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
            return self.local(local, node).meet(self.of_enum(node.ty()));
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
            // An impl may override a trait's constant.
            (.., Some(item))
                if item.kind() == ItemKind::Const
                    && item.container().is_none_or(|owner| owner.kind() == ItemKind::Impl) =>
            {
                item.body().and_then(Node::expression).map_or(ALL, |value| self.range(value))
            }
            (.., Some(item)) if item.kind() == ItemKind::Variant => {
                let variants = item.parent().and_then(|parent| self.program.discriminants(parent));
                let value = variants.into_iter().flatten().find(|(variant, _)| *variant == item);
                value.map_or(ALL, |(_, value)| IntRange::exactly(value))
            }
            _ => self.of_enum(node.ty()),
        }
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
}
