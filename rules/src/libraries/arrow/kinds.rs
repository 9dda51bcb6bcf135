//! Arrow's array types, one for each `DataType` that a downcast can tell from the others, and sets of them.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

#[derive(Debug)]
pub(super) struct Kind {
    /// The variant of `DataType`.
    pub variant: &'static str,
    /// The variant in its first field, where that decides the array type: a unit, or the type of keys.
    pub detail: &'static str,
    /// What `value(index)` gives, where several kinds share that.
    pub value: &'static str,
}

const fn kind(variant: &'static str, detail: &'static str, value: &'static str) -> Kind {
    Kind { variant, detail, value }
}

/// The primitive arrays come first.
const PRIMITIVES: usize = 32;

#[rustfmt::skip]
static KINDS: [Kind; 60] = [
    kind("Int8", "", "i8"), kind("Int16", "", "i16"), kind("Int32", "", "i32"), kind("Int64", "", "i64"),
    kind("UInt8", "", "u8"), kind("UInt16", "", "u16"), kind("UInt32", "", "u32"), kind("UInt64", "", "u64"),
    kind("Float16", "", ""), kind("Float32", "", "f32"), kind("Float64", "", "f64"),
    kind("Date32", "", "i32"), kind("Date64", "", "i64"),
    kind("Decimal32", "", "i32"), kind("Decimal64", "", "i64"), kind("Decimal128", "", "i128"), kind("Decimal256", "", ""),
    kind("Time32", "Second", "i32"), kind("Time32", "Millisecond", "i32"),
    kind("Time64", "Microsecond", "i64"), kind("Time64", "Nanosecond", "i64"),
    kind("Timestamp", "Second", "i64"), kind("Timestamp", "Millisecond", "i64"),
    kind("Timestamp", "Microsecond", "i64"), kind("Timestamp", "Nanosecond", "i64"),
    kind("Duration", "Second", "i64"), kind("Duration", "Millisecond", "i64"),
    kind("Duration", "Microsecond", "i64"), kind("Duration", "Nanosecond", "i64"),
    kind("Interval", "YearMonth", "i32"), kind("Interval", "DayTime", ""), kind("Interval", "MonthDayNano", ""),
    kind("Null", "", ""), kind("Boolean", "", "bool"),
    kind("Utf8", "", "&str"), kind("LargeUtf8", "", "&str"), kind("Utf8View", "", "&str"),
    kind("Binary", "", "&[u8]"), kind("LargeBinary", "", "&[u8]"), kind("BinaryView", "", "&[u8]"),
    kind("FixedSizeBinary", "", "&[u8]"),
    kind("List", "", "ArrayRef"), kind("LargeList", "", "ArrayRef"), kind("FixedSizeList", "", "ArrayRef"),
    kind("ListView", "", "ArrayRef"), kind("LargeListView", "", "ArrayRef"),
    kind("Struct", "", ""), kind("Map", "", ""), kind("Union", "", ""),
    kind("Dictionary", "Int8", ""), kind("Dictionary", "Int16", ""), kind("Dictionary", "Int32", ""),
    kind("Dictionary", "Int64", ""), kind("Dictionary", "UInt8", ""), kind("Dictionary", "UInt16", ""),
    kind("Dictionary", "UInt32", ""), kind("Dictionary", "UInt64", ""),
    kind("RunEndEncoded", "Int16", ""), kind("RunEndEncoded", "Int32", ""), kind("RunEndEncoded", "Int64", ""),
];

impl Kind {
    /// The name of its array without `Array`, and of a primitive's type without `Type`.
    pub fn stem(&self) -> String {
        match self.variant {
            "Dictionary" => format!("{}Dictionary", self.detail),
            "RunEndEncoded" => format!("{}Run", self.detail),
            variant => variant.replace("Utf8", "String") + self.detail,
        }
    }

    pub fn is_primitive(&self) -> bool {
        Kinds::PRIMITIVE.iter().any(|kind| std::ptr::eq(kind, self))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kinds(u64);

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    pub const ALL: Kinds = Kinds((1 << KINDS.len()) - 1);
    pub const PRIMITIVE: Kinds = Kinds((1 << PRIMITIVES) - 1);

    pub fn such_that(test: impl Fn(&Kind) -> bool) -> Kinds {
        Kinds(KINDS.iter().enumerate().filter(|(_, kind)| test(kind)).fold(0, |set, (position, _)| set | 1 << position))
    }

    pub fn of_variants(variants: &[&str]) -> Kinds {
        Kinds::such_that(|kind| variants.contains(&kind.variant))
    }

    pub fn is_empty(self) -> bool {
        self == Kinds::NONE
    }

    pub fn overlaps(self, other: Kinds) -> bool {
        !(self & other).is_empty()
    }

    pub fn iter(self) -> impl Iterator<Item = &'static Kind> {
        KINDS.iter().enumerate().filter(move |(position, _)| self.0 & 1 << position != 0).map(|(_, kind)| kind)
    }

    pub fn only(self) -> Option<&'static Kind> {
        self.iter().next().filter(|_| self.0.is_power_of_two())
    }

    /// The array type, or the family of them, with an article.
    pub fn array(self) -> String {
        match self.only() {
            Some(kind) => format!("`{}Array`", kind.stem()),
            None if self == Kinds::PRIMITIVE => "a primitive array".into(),
            None => format!("an array of {self}"),
        }
    }
}

/// The data types, such as "`Utf8` or `Timestamp(Second)`".
impl fmt::Display for Kinds {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |kind: &Kind| match (Kinds::of_variants(&[kind.variant]) - *self).is_empty() {
            true => format!("`{}`", kind.variant),
            false => format!("`{}({})`", kind.variant, kind.detail),
        };
        let mut names: Vec<String> = self.iter().map(name).collect();
        names.dedup();
        match &names[..] {
            [first, second, _, _, _, ..] => write!(formatter, "{first}, {second} or one of {} more", names.len() - 2),
            [most @ .., last] if !most.is_empty() => write!(formatter, "{} or {last}", most.join(", ")),
            _ => formatter.write_str(&names.concat()),
        }
    }
}

impl BitAnd for Kinds {
    type Output = Kinds;

    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

impl Sub for Kinds {
    type Output = Kinds;

    fn sub(self, other: Kinds) -> Kinds {
        Kinds(self.0 & !other.0)
    }
}

impl FromIterator<Kinds> for Kinds {
    fn from_iter<I: IntoIterator<Item = Kinds>>(sets: I) -> Kinds {
        sets.into_iter().fold(Kinds::NONE, BitOr::bitor)
    }
}
