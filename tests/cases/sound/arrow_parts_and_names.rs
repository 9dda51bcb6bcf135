//@ dep: arrow-array = "56"
//@ dep: arrow-schema = "56"
use arrow_array::types::Int32Type;
use arrow_array::{Array, DictionaryArray, Int32Array, Int64Array, Int8DictionaryArray, StringArray, cast::AsArray};
use arrow_schema::DataType;

type Numbers = Int32Array;

macro_rules! view {
    ($array:expr, $ty:ty) => {
        $array.as_any().downcast_ref::<$ty>().unwrap() // It calls downcast_ref once.
    };
}

// It has the name of one of DataFusion's macros, and casts nothing.
macro_rules! downcast_value {
    ($array:expr, $ty:ty) => {
        $array.len() * size_of::<$ty>()
    };
}

fn words(column: &dyn Array) -> usize {
    column.as_any_dictionary().values().as_string::<i32>().len()
}

fn keys(column: &dyn Array) -> usize {
    column.as_any().downcast_ref::<DictionaryArray<Int32Type>>().unwrap().len()
}

fn size(kind: &DataType, column: &dyn Array) -> usize {
    match kind {
        DataType::Dictionary(_, _) => words(column), //~ quiet
        DataType::Int32 => view!(column, Int32Array).len(),
        DataType::Int64 => view!(column, Int64Array).len(),
        _ => 0,
    }
}

fn count(column: &dyn Array) -> usize {
    match column.data_type() {
        DataType::Dictionary(_, _) => keys(column), //~ downcast-mismatch:warning
        DataType::Int64 => view!(column, Numbers).len(), //~ downcast-mismatch:error
        DataType::Utf8 => downcast_value!(column, Int64Array), //~ quiet
        _ => 0,
    }
}

fn good_sizes() {
    let coded: DictionaryArray<Int32Type> = ["a"].into_iter().collect();
    size(coded.data_type(), &coded);
    count(&StringArray::from(vec!["a"]));
}

fn bad_other_keys() {
    count(&["a"].into_iter().collect::<Int8DictionaryArray>());
}

fn bad_alias() {
    count(&Int64Array::from(vec![1]));
}
