//! The built-in scalar types, and `str`.

use crate::IntRange;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Primitive {
    U8, U16, U32, U64, U128, Usize, I8, I16, I32, I64, I128, Isize, F32, F64, Bool, Char, Str,
}

use Primitive::*;

#[rustfmt::skip]
const NAMES: [(&str, Primitive); 17] = [
    ("u8", U8), ("u16", U16), ("u32", U32), ("u64", U64), ("u128", U128), ("usize", Usize),
    ("i8", I8), ("i16", I16), ("i32", I32), ("i64", I64), ("i128", I128), ("isize", Isize),
    ("f32", F32), ("f64", F64), ("bool", Bool), ("char", Char), ("str", Str),
];

impl Primitive {
    pub fn named(name: &str) -> Option<Primitive> {
        let could_be = name.len() <= 5 && name.starts_with(['u', 'i', 'f', 'b', 'c', 's']);
        could_be.then(|| NAMES.iter().find(|(known, _)| *known == name))?.map(|(_, primitive)| *primitive)
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].0
    }

    pub fn is_integer(self) -> bool {
        self as u8 <= Isize as u8
    }

    pub fn is_signed(self) -> bool {
        matches!(self, I8 | I16 | I32 | I64 | I128 | Isize)
    }

    pub fn is_float(self) -> bool {
        matches!(self, F32 | F64)
    }

    pub fn is_pointer_sized(self) -> bool {
        matches!(self, Usize | Isize)
    }

    /// An integer's width. For `usize` and `isize` that is the most they have on any target.
    pub fn bits(self) -> Option<u32> {
        Some(match self {
            U8 | I8 => 8,
            U16 | I16 => 16,
            U32 | I32 => 32,
            U64 | I64 | Usize | Isize => 64,
            U128 | I128 => 128,
            F32 | F64 | Bool | Char | Str => return None,
        })
    }

    /// The values that it can have, as an integer. That of `u128` is cut off at `i128::MAX`.
    pub fn range(self) -> Option<IntRange> {
        Some(match self {
            Bool => IntRange::new(0, 1),
            Char => IntRange::new(0, u32::from(char::MAX).into()),
            _ if self.is_signed() => {
                IntRange::new(i128::MIN >> (128 - self.bits()?), i128::MAX >> (128 - self.bits()?))
            }
            _ => IntRange::new(0, i128::MAX >> 127_u32.saturating_sub(self.bits()?)),
        })
    }
}
