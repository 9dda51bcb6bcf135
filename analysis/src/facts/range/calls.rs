//! What the results of calls can be, lengths among them.

use super::formatting::widest_text;
use super::{ALL, Evaluation, IntRange, of_type};
use crate::{Call, ItemKind, Node, Primitive, Ty};
use ra_ap_parser::SyntaxKind::*;

/// Nothing in memory is longer.
const ANY_LENGTH: IntRange = IntRange { low: 0, high: i64::MAX as i128 };

impl<'p> Evaluation<'p> {
    pub(super) fn call(&mut self, call: Call<'p>) -> IntRange {
        if let Some(function) = call.def().filter(|def| def.is_own()).and_then(|def| self.program.item_of(def)) {
            let is_fixed = function.container().is_none_or(|container| container.kind() == ItemKind::Impl);
            let body = (is_fixed && of_type(call.node.ty()) != ALL).then(|| function.small_body()).flatten();
            return body.map_or(ALL, |body| self.union(body.returned_values())).meet(self.of_enum(call.node.ty()));
        }
        let mut input = |position: usize| call.inputs().nth(position).map_or(ALL, |input| self.range(input));
        match call.foreign_name() {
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
            "saturating_mul" | "checked_mul" => input(0).apply(STAR, input(1)),
            "checked_sub" => input(0)
                .apply(MINUS, input(1))
                .corners(IntRange::exactly(of_type(call.node.ty().argument(0)).low), i128::max),
            "div_euclid" => {
                input(0).apply(SLASH, input(1)).apply(PLUS, IntRange::new(-i128::from(input(0).low < 0), 0))
            }
            "unwrap_or" if call.is_from("std") => input(0).join(input(1)),
            "gen_range" | "random_range" => call.argument(0).map_or(ALL, |range| self.elements(range)),
            "count" if call.is_from("std") => call.receiver().map_or(ALL, |iterator| self.count(iterator)),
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
            "len" => call.receiver().map_or(ALL, |receiver| self.length(receiver)),
            _ => self.of_enum(call.node.ty()),
        }
    }

    /// The length of a collection or text.
    pub(super) fn length(&mut self, value: Node<'p>) -> IntRange {
        let Some(fuel) = self.fuel.checked_sub(1) else { return ANY_LENGTH };
        self.fuel = fuel;
        let value = value.without_borrows();
        let of_text = || self.program.constant_text(value).and_then(|text| text.len().try_into().ok());
        if let Some(known) = array_length(value.ty()).or_else(of_text) {
            return IntRange::exactly(known);
        }
        let known = match value.kind() {
            _ if value.ty().without_refs().is_std("Metadata") => return ALL,
            PATH_EXPR => self.named_length(value),
            INDEX_EXPR => value.operands().map(|(whole, part)| self.slice_length(whole, part.origin())),
            MACRO_EXPR if value.is_std_macro(&["vec"]) => self.vec_length(value),
            MACRO_EXPR if value.is_std_macro(&["format"]) => self.formatted_length(value),
            _ => value.call().and_then(|call| self.made_length(call)),
        };
        known.map_or(ANY_LENGTH, |known| known.meet(ANY_LENGTH))
    }

    fn named_length(&mut self, path: Node<'p>) -> Option<IntRange> {
        let Some(local) = path.local() else {
            let item = self.program.item_of(path.def()?).filter(|item| !item.node().has(MUT_KW))?;
            return Some(self.length(item.body()?.expression()?));
        };
        if let Some(value) = local.value() {
            return Some(self.length(value));
        }
        let pieces = super::locals::source_of(local.declaration)?.origin().call();
        let pieces = pieces.filter(|call| call.def().is_none() || call.is_from("std"))?;
        let size = pieces.argument(0).filter(|_| pieces.name().contains("chunks") || pieces.name() == "windows")?;
        Some(IntRange::new(0, self.range(size).high))
    }

    fn slice_length(&mut self, whole: Node<'p>, part: Node<'p>) -> IntRange {
        if part.kind() != RANGE_EXPR {
            return ALL;
        }
        let indices = self.between(part, Self::range);
        IntRange::new(0, indices.high.saturating_add(1).saturating_sub(indices.low.max(0)).min(self.length(whole).high))
    }

    fn vec_length(&mut self, call: Node<'p>) -> Option<IntRange> {
        if call.child(TOKEN_TREE)?.has(SEMICOLON) {
            return Some(self.range(call.arguments().nth(1)?));
        }
        Some(IntRange::exactly(call.arguments().count().try_into().ok()?))
    }

    fn made_length(&mut self, call: Call<'p>) -> Option<IntRange> {
        let receiver = call.receiver()?;
        let may_be_char = matches!(receiver.ty().without_refs(), Ty::Primitive(Primitive::Char) | Ty::Unknown);
        match call.foreign_name() {
            "encode_utf8" | "encode_utf16" if call.arguments().count() == 1 && may_be_char => Some(IntRange::new(1, 4)),
            _ if !call.is_from("std") => None,
            "to_string" if !receiver.ty().is_text() => Some(IntRange::new(1, widest_text(receiver.ty(), "")?)),
            "trim" | "trim_start" | "trim_end" => Some(IntRange::new(0, self.length(receiver).high)),
            "to_be_bytes" | "to_le_bytes" | "to_ne_bytes" => Some(IntRange::new(1, 16)),
            "as_bytes" | "as_str" | "as_slice" | "to_vec" | "to_owned" | "to_string" | "clone" | "into_bytes" => {
                Some(self.length(receiver))
            }
            "collect" if !call.node.ty().is_text() => Some(self.count(receiver)),
            _ => None,
        }
    }

    /// How many items an iterator gives.
    pub(super) fn count(&mut self, iterator: Node<'p>) -> IntRange {
        let call = iterator.origin().call().filter(|call| call.is_from("std") && self.fuel > 0);
        let Some((call, receiver)) = call.and_then(|call| Some((call, call.receiver()?))) else { return ANY_LENGTH };
        self.fuel -= 1;
        let most = match call.name() {
            "take" => call.argument(0).map_or(ALL, |limit| self.range(limit)).high.min(self.count(receiver).high),
            "iter" | "iter_mut" | "into_iter" | "chars" | "bytes" => self.length(receiver).high,
            "map" | "filter" | "filter_map" | "take_while" | "skip_while" | "skip" | "rev" | "copied" | "cloned"
            | "enumerate" | "zip" => self.count(receiver).high,
            _ => ANY_LENGTH.high,
        };
        IntRange::new(0, most)
    }
}

fn array_length(ty: &Ty) -> Option<i128> {
    if let Ty::Array(_, length) = ty.without_refs() { length.map(i128::from) } else { None }
}
