//! Casts that are meant to drop bits, or whose result is checked afterwards.

use super::{Cast, length};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Node, Primitive, Program};

/// The most uses of a local that are looked at, on each side of a cast.
const NEAREST: usize = 32;

pub(super) fn is_deliberate<'p>(program: &'p Program, cast: Cast<'p>) -> bool {
    is_bit_pattern(cast.operand.origin())
        || is_used_as_bits(cast)
        || is_split(program, cast)
        || is_taken_as_unsigned(cast)
        || is_cast_back(cast)
        || is_low_half(program, cast)
        || is_signed_view(program, cast)
        || is_printed_as_bits(cast)
        || is_tested_before_use(program, cast)
}

/// Whether the result is made early, and used only where the value is known to fit.
fn is_tested_before_use<'p>(program: &'p Program, cast: Cast<'p>) -> bool {
    let offered = cast.node.passed_to().filter(|(call, _)| call.is_std("bool::then_some"));
    if let Some((condition, place)) = offered.and_then(|(call, _)| call.receiver().zip(program.place(cast.operand))) {
        return condition.origin().descendants().any(|tested| program.place(tested).as_ref() == Some(&place));
    }
    let is_tested = |local: Local<'p>| {
        let place = program.place(cast.operand).filter(|_| (1..=NEAREST).contains(&local.uses().len()));
        place.is_some_and(|place| local.uses().all(|used| length::is_limited(program, cast, &place, used)))
    };
    !cast.from.is_signed() && result_local(cast).is_some_and(is_tested)
}

fn result_local(cast: Cast<'_>) -> Option<Local<'_>> {
    cast.node.wrapped().parent().filter(|parent| parent.kind() == LET_STMT)?.pattern()?.local()
}

/// Whether a float is given bounds before it is cast.
pub(super) fn is_clamped(operand: Node<'_>) -> bool {
    let parts = || operand.origin().descendants().take(64).map(Node::origin);
    let is_fixed = |part: Node<'_>| part.kind() != PATH_EXPR || part.local().is_none();
    parts().filter_map(Node::call).any(|call| matches!(call.foreign_name(), "clamp" | "min")) || parts().all(is_fixed)
}

fn is_bit_pattern(value: Node<'_>) -> bool {
    let is_bitwise = |name: &str| {
        name.starts_with("wrapping_")
            || name.starts_with("rotate_")
            || matches!(name, "swap_bytes" | "reverse_bits" | "to_bits" | "to_le" | "to_be" | "finish")
    };
    match value.operator() {
        Some(SHR | CARET | PIPE | BANG) => true,
        // `byte & 0xff` as `i8`.
        Some(AMP) => value.expressions().any(|side| is_bit_pattern(side.peeled()) || side.kind() == LITERAL),
        _ => value.call().is_some_and(|call| is_bitwise(call.foreign_name())),
    }
}

fn is_used_as_bits(cast: Cast<'_>) -> bool {
    let user = cast.node.wrapped().parent();
    let is_distance =
        |user: Node<'_>| matches!(user.operator(), Some(SHL | SHR)) && user.expression() != Some(cast.node.wrapped());
    user.is_some_and(|user| matches!(user.operator(), Some(AMP | AMPEQ | CARET | CARETEQ)) || is_distance(user))
        || cast.node.passed_to().is_some_and(|(call, _)| call.foreign_name().starts_with("wrapping_"))
}

/// Whether the bits that this cast drops are taken by a shift of the same value.
fn is_split<'p>(program: &'p Program, cast: Cast<'p>) -> bool {
    let value = cast.operand.without_borrows();
    let Some(local) = value.descendants().find_map(Node::local) else { return false };
    let is_shifted = |used: Node<'p>| {
        let mut around = used.ancestors().take(4).filter(|outer| matches!(outer.operator(), Some(SHR | SHREQ)));
        around.next().and_then(Node::expression).map(Node::without_borrows).is_some_and(|shifted| {
            let shape = |node: Node<'p>| node.descendants().map(Node::kind);
            shape(shifted).eq(shape(value)) && program.place(shifted) == program.place(value)
        })
    };
    // A value that is also taken as bytes is a pack of fields.
    let is_unpacked = |used: Node<'p>| {
        let is_wide = cast.from == Primitive::U128;
        is_wide && used.chained_call().is_some_and(|call| matches!(call.foreign_name(), "to_le_bytes" | "to_be_bytes"))
    };
    let position = local.uses().take(1 << 10).take_while(|used| used.span() < value.span()).count();
    local
        .uses()
        .skip(position.saturating_sub(NEAREST))
        .take(2 * NEAREST)
        .any(|used| is_shifted(used) || is_unpacked(used))
}

/// `byte as u8 as usize` for a signed byte, or `(index as usize) < length`, which also rules out a negative index.
fn is_taken_as_unsigned(cast: Cast<'_>) -> bool {
    let (value, is_as_wide) = (cast.node.wrapped(), cast.from.bits() == cast.to.bits());
    let is_meant = |user: Node<'_>| match user.operator() {
        Some(L_ANGLE | GTEQ) => user.expression() == Some(value) && cast.from.bits() <= cast.to.bits(),
        _ => is_as_wide && user.kind() == CAST_EXPR && user.ty().integer().is_some(),
    };
    cast.from.is_signed() && !cast.to.is_signed() && value.parent().is_some_and(is_meant)
}

/// Whether the cast is all of a function, and one beside it gives the other half, as `(word >> 32) as u32` does.
fn is_low_half<'p>(program: &'p Program, cast: Cast<'p>) -> bool {
    let is_whole = cast.node.wrapped().parent().is_some_and(|parent| parent.kind() == FN);
    let half = cast.to.bits().filter(|bits| cast.from.bits() == Some(2 * bits));
    let Some(half) = half.filter(|_| is_whole && cast.operand.local().is_some()) else { return false };
    let function = program.owner(cast.node);
    let is_alike = |other: &Item<'p>| {
        other.ty() == function.ty() && other.signature().parameters == function.signature().parameters
    };
    let gives_high_half = |other: Item<'p>| {
        let shift = other.small_body().and_then(|body| Some(body.expression()?.peeled().expression()?.peeled()));
        let distance = shift.filter(|shift| shift.operator() == Some(SHR)).and_then(Node::operands);
        distance.is_some_and(|(_, distance)| program.range_of(distance).single() == Some(half.into()))
    };
    let siblings = || function.parent().into_iter().flat_map(Item::children);
    let position = siblings().take_while(|other| *other != function).count();
    siblings().skip(position.saturating_sub(NEAREST)).take(2 * NEAREST).filter(is_alike).any(gives_high_half)
}

/// `x as u8 as u64`, or a result that is widened again to be compared with what it was.
fn is_cast_back(cast: Cast<'_>) -> bool {
    let widened = |narrow: Node<'_>| {
        let outer = narrow.wrapped().parent().filter(|parent| parent.kind() == CAST_EXPR);
        let outer = outer.or_else(|| Some(narrow.passed_to().filter(|(call, _)| call.name() == "from")?.0.node));
        let user = outer.filter(|outer| outer.ty().integer() == Some(cast.from))?.wrapped().parent()?;
        Some(matches!(user.operator(), Some(EQ2 | NEQ)) || user.kind() == TOKEN_TREE)
    };
    widened(cast.node).is_some()
        || result_local(cast).is_some_and(|local| local.uses().take(NEAREST).any(|used| widened(used) == Some(true)))
}

/// `(byte as i8) < 0`, or two such casts compared: the top bit is meant as the sign.
fn is_signed_view(program: &Program, cast: Cast<'_>) -> bool {
    let value = cast.node.wrapped();
    let comparison = value.parent().filter(|user| matches!(user.operator(), Some(L_ANGLE | R_ANGLE | LTEQ | GTEQ)));
    let other = comparison.and_then(|user| user.expressions().find(|side| *side != value)).map(Node::peeled);
    let is_signed_too = |other: Node<'_>| {
        let is_byte = other.expression().is_some_and(|operand| operand.ty().integer() == Some(Primitive::U8));
        program.range_of(other).high <= 0 || other.kind() == CAST_EXPR && is_byte
    };
    cast.to.is_signed() && cast.from.bits() == cast.to.bits() && other.is_some_and(is_signed_too)
}

/// `format!("{:04x}", hash as u16)`
fn is_printed_as_bits(cast: Cast<'_>) -> bool {
    let arguments =
        cast.node.parent().filter(|parent| parent.kind() == TOKEN_TREE).into_iter().flat_map(Node::children);
    arguments.filter(|argument| argument.kind() == LITERAL).any(|format| {
        let placeholders: Vec<&str> =
            format.text().split('{').filter_map(|rest| Some(rest.split_once('}')?.0)).collect();
        !placeholders.is_empty() && placeholders.iter().all(|it| it.contains(':') && it.ends_with(['x', 'X', 'b']))
    })
}
