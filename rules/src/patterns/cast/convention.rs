//! Integer types that inference cannot see, but that the conventions of Rust and C fix.

use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Primitive, Program, Ty};

/// The type of a value that a dependency's `len`, or a reader's `read_u32`, gave.
pub(crate) fn conventional_type(program: &Program, value: Node<'_>) -> Option<Primitive> {
    within(program, value, &mut 16)
}

fn within(program: &Program, value: Node<'_>, fuel: &mut u32) -> Option<Primitive> {
    *fuel = fuel.checked_sub(1)?;
    let value = value.origin();
    match (value.kind(), value.operator()) {
        _ if !matches!(value.ty(), Ty::Unknown | Ty::Integer) => value.ty().integer(),
        (TRY_EXPR | AWAIT_EXPR, _) => within(program, value.expression()?, fuel),
        (BIN_EXPR, Some(SLASH)) => within(program, value.expression()?, fuel),
        (BIN_EXPR, Some(PLUS | MINUS | STAR)) => value.expressions().find_map(|side| within(program, side, fuel)),
        (METHOD_CALL_EXPR, _) => match (value.name(), value.arguments().count()) {
            ("unwrap", 0) | ("expect" | "map_err", 1) => within(program, value.expression()?, fuel),
            ("len", 0) => Some(Primitive::Usize),
            _ if program.may_have_named(value.call()?) => None,
            ("remaining" | "encoded_len", 0) => Some(Primitive::Usize),
            ("stream_position", 0) => Some(Primitive::U64),
            _ => decoded_by(value.call()?),
        },
        _ => None,
    }
}

/// The integer that `read_u32`, `get_i64_le` and the like take from a stream of bytes.
pub(super) fn decoded_by(call: Call<'_>) -> Option<Primitive> {
    let name = call.name().strip_prefix("read_").or_else(|| call.name().strip_prefix("get_"))?;
    let is_reader = call.receiver().is_some() && call.arguments().next().is_none();
    Primitive::named(name.split('_').next()?).filter(|integer| is_reader && integer.is_integer())
}

/// The integer that `put_u32`, `write_i16` and the like take, where `cast` is their argument.
pub(super) fn encoded_as(program: &Program, cast: Node<'_>) -> Option<Primitive> {
    let (call, _) = cast.passed_to().filter(|_| cast.written_type().is_some_and(|ty| ty.kind() == INFER_TYPE))?;
    let name = call.name().strip_prefix("write_").or_else(|| call.name().strip_prefix("put_"))?;
    let is_assumed = cast.ty().is_unknown() && !program.may_have_named(call);
    Primitive::named(name.split('_').next()?).filter(|integer| integer.is_integer() && is_assumed)
}

/// The widest that a C type is on any target, for those that are narrower than a pointer there.
pub(crate) fn widest_c_type(ty: &Ty) -> Option<Primitive> {
    Some(match ty.def().filter(|def| !def.is_own())?.name() {
        "c_schar" => Primitive::I8,
        "c_char" | "c_uchar" => Primitive::U8,
        "c_short" => Primitive::I16,
        "c_ushort" => Primitive::U16,
        "c_int" => Primitive::I32,
        "c_uint" => Primitive::U32,
        _ => return None,
    })
}
