//! The methods, functions and macros of Arrow and DataFusion that hide a downcast.

use super::kinds::Kinds;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// The methods of `AsArray`, each of which has an `_opt` form too, and their arrays.
pub(super) const METHODS: [(&str, &str); 18] = [
    ("as_any_dictionary", "DictionaryArray"),
    ("as_binary", "GenericBinaryArray"),
    ("as_binary_view", "BinaryViewArray"),
    ("as_boolean", "BooleanArray"),
    ("as_byte_view", "GenericByteViewArray"),
    ("as_bytes", "GenericByteArray"),
    ("as_dictionary", "DictionaryArray"),
    ("as_fixed_size_binary", "FixedSizeBinaryArray"),
    ("as_fixed_size_list", "FixedSizeListArray"),
    ("as_list", "GenericListArray"),
    ("as_list_view", "GenericListViewArray"),
    ("as_map", "MapArray"),
    ("as_primitive", "PrimitiveArray"),
    ("as_run", "RunArray"),
    ("as_string", "GenericStringArray"),
    ("as_string_view", "StringViewArray"),
    ("as_struct", "StructArray"),
    ("as_union", "UnionArray"),
];

/// The functions whose names do not follow from their arrays'.
const IRREGULAR_FUNCTIONS: [(&str, &str); 10] = [
    ("as_dictionary_array", "DictionaryArray"),
    ("as_generic_binary_array", "GenericBinaryArray"),
    ("as_generic_list_array", "GenericListArray"),
    ("as_generic_string_array", "GenericStringArray"),
    ("as_interval_dt_array", "IntervalDayTimeArray"),
    ("as_interval_mdn_array", "IntervalMonthDayNanoArray"),
    ("as_interval_ym_array", "IntervalYearMonthArray"),
    ("as_largestring_array", "LargeStringArray"),
    ("as_primitive_array", "PrimitiveArray"),
    ("as_run_array", "RunArray"),
];

/// DataFusion's macros, which take the array first and its type last.
pub(super) const MACROS: [&str; 3] = ["downcast_value", "downcast_arg", "downcast_named_arg"];

/// The free functions, and their arrays.
pub(super) static FUNCTIONS: LazyLock<FxHashMap<String, String>> = LazyLock::new(|| {
    let regular = Kinds::ALL.iter().map(|kind| format!("{}Array", kind.stem())).map(|array| (function(&array), array));
    regular.chain(IRREGULAR_FUNCTIONS.map(|(name, array)| (name.into(), array.into()))).collect()
});

/// `as_uint8_array` for `UInt8Array`.
fn function(array: &str) -> String {
    let words = array.replace("UInt", "Uint");
    let letters = words.chars().flat_map(|letter| letter.is_uppercase().then_some('_').into_iter().chain([letter]));
    format!("as{}", letters.collect::<String>().to_lowercase())
}

/// What every array answers in the same way, whatever its type.
pub(super) const ROW_METHODS: [&str; 5] = ["len", "is_empty", "is_null", "is_valid", "null_count"];

/// What gives an array's `ArrayData`.
pub(super) const DATA_METHODS: [&str; 2] = ["to_data", "into_data"];

/// A body that casts an array holds one of these.
pub(super) fn words() -> Vec<String> {
    let methods = METHODS.iter().flat_map(|(name, _)| [name.to_string(), format!("{name}_opt")]);
    let others = MACROS.into_iter().chain(DATA_METHODS).chain(["downcast_ref", "downcast_array"]).map(str::to_owned);
    methods.chain(others).chain(FUNCTIONS.keys().cloned()).collect()
}
