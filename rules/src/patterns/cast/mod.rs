//! An `as` to an integer type that may change the value.

mod convention;
mod intent;
mod length;
mod reach;
mod source;
mod spelling;

pub(crate) use convention::{conventional_type, widest_c_type};
pub(crate) use source::{Source, SourceKind};

use crate::context::Context;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{IntRange, Node, Primitive, Program};

/// The clippy lints that vouch for a cast.
pub(crate) const CLIPPY: &[&str] = &["cast_possible_truncation", "cast_possible_wrap", "cast_sign_loss"];

#[derive(Clone, Copy)]
pub(crate) struct Cast<'p> {
    pub node: Node<'p>,
    pub operand: Node<'p>,
    pub from: Primitive,
    pub to: Primitive,
    /// One of the two types is not inferred, but taken from a convention.
    pub is_assumed: bool,
}

/// How a value can fail to survive a cast.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Loss {
    /// The target has fewer bits.
    Size,
    /// A negative value becomes a large one.
    Negative,
    /// A large value becomes a negative one.
    Sign,
    /// The target has fewer bits where pointers have 32.
    Platform,
    /// A float is clamped to the target's range.
    Saturation,
}

/// Whether it is a constant, a static or a variant, perhaps after `-`, `!` or `*`.
fn is_constant(operand: Node<'_>) -> bool {
    match operand.kind() {
        PREFIX_EXPR => operand.expression().is_some_and(is_constant),
        kind => kind == PATH_EXPR && operand.local().is_none(),
    }
}

fn holds_any_length(target: Primitive) -> bool {
    matches!(target, Primitive::U64 | Primitive::I64 | Primitive::U128 | Primitive::I128)
}

impl<'p> Cast<'p> {
    /// Visits each cast whose types allow a loss.
    pub fn each<T: Send>(cx: &Context<'p>, visit: impl Fn(Cast<'p>) -> Option<T> + Sync) -> Vec<T> {
        cx.each_item(cx.outside_tests(cx.mentioning(["as"])), |item| {
            let may_matter = cx.options.exhaustive || spelling::may_lose_a_value(item);
            let nodes = (may_matter && !reach::is_generated(item))
                .then(|| item.body())
                .flatten()
                .into_iter()
                .flat_map(Node::descendants);
            nodes.filter_map(|node| Cast::of(cx.program, node)).filter_map(&visit)
        })
    }

    fn of(program: &'p Program, node: Node<'p>) -> Option<Cast<'p>> {
        let operand = (node.kind() == CAST_EXPR).then(|| node.expression())??;
        let is_length = operand.peeled().call().is_some_and(|call| call.foreign_name() == "len");
        if is_constant(operand) || is_length && node.ty().integer().is_some_and(holds_any_length) {
            return None;
        }
        let (from, to) = (operand.ty().primitive(), node.ty().integer());
        let is_assumed = from.is_none() || to.is_none();
        let to = to.or_else(|| widest_c_type(node.ty())).or_else(|| convention::encoded_as(program, node))?;
        let from = from.or_else(|| conventional_type(program, operand))?;
        let cast = Cast { node, operand, from, to, is_assumed };
        (cast.from.is_float() || cast.loss_within(cast.from.range()?).is_some()).then_some(cast)
    }

    /// What can be lost, given the arithmetic and the guards. Nothing is, where the code means to keep only some bits.
    pub fn loss(self, program: &'p Program) -> Option<Loss> {
        if self.from.is_float() {
            return (!intent::is_clamped(self.operand)).then_some(Loss::Saturation);
        }
        let (range, limits) = (program.range_of(self.operand), self.from.range()?);
        let range = IntRange::new(range.low.max(limits.low), range.high.min(limits.high));
        self.loss_within(range).filter(|_| range.single().is_none() && !intent::is_deliberate(program, self))
    }

    fn loss_within(self, range: IntRange) -> Option<Loss> {
        let limits = self.to.range()?;
        // The range of `u128` is cut off where that of `i128` ends.
        let is_cut_off = self.from == Primitive::U128 && self.to == Primitive::I128 && range.high == i128::MAX;
        if limits.contains(range) && !is_cut_off {
            let narrowest = if self.to.is_signed() { Primitive::I32 } else { Primitive::U32 };
            let varies = self.to.is_pointer_sized() && !self.from.is_pointer_sized();
            return (varies && !narrowest.range()?.contains(range)).then_some(Loss::Platform);
        }
        let bits = self.to.bits()?;
        let overflows_bits = bits < 127 && (range.high >= 1 << bits || range.low < -(1 << (bits - 1)));
        Some(match () {
            () if self.from.bits().unwrap_or(32) > bits && (overflows_bits || range.high > limits.high) => Loss::Size,
            () if range.low < limits.low => Loss::Negative,
            () => Loss::Sign,
        })
    }

    /// Why a value that does not fit may be meant to wrap, so that a checked conversion would break working code.
    pub fn reason_to_wrap(self, program: &'p Program) -> Option<&'static str> {
        let (operand, range) = (self.operand.without_borrows(), program.range_of(self.operand));
        let is_computed = matches!(operand.origin().kind(), CALL_EXPR | METHOD_CALL_EXPR | BIN_EXPR | TRY_EXPR);
        let is_tested = self.from.range().is_some_and(|all| range.low > all.low && range.high < all.high);
        let is_byte = matches!((self.from, self.to), (Primitive::U8, Primitive::I8) | (Primitive::I8, Primitive::U8));
        match () {
            () if self.from == Primitive::U128 && self.to.bits() == Some(32) && !is_computed => {
                Some("the `u128` may be a pack of fields")
            }
            () if is_tested && self.is_reversible(program) && range.low > 0 => Some("the tests let it wrap"),
            () if reach::is_typed_by_tag(self) => Some("a tag gives the value its type, so it may be meant to wrap"),
            () if is_byte && operand.kind() == INDEX_EXPR => Some("the byte may be meant to change its sign"),
            () => None,
        }
    }

    /// What will happen, for a label.
    pub fn consequence(self, loss: Loss) -> String {
        let to = self.to.name();
        match loss {
            Loss::Size => format!("a value outside the range of `{to}` wraps around"),
            Loss::Negative => "a negative value becomes a large one".into(),
            Loss::Sign => format!("a value above `{to}::MAX` becomes negative"),
            Loss::Platform => "a large value wraps around on a 32-bit target".into(),
            Loss::Saturation => format!("a value outside the range of `{to}` is clamped, and NaN becomes 0"),
        }
    }

    /// "`u64` to `u16`"
    pub fn types(self) -> String {
        format!("`{}` to `{}`", self.from.name(), self.to.name())
    }
}
