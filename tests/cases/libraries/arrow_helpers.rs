//@ dep: arrow-array = "56"
//@ dep: arrow-schema = "56"
use arrow_array::{cast::AsArray, types::*, *};
use arrow_schema::DataType;
use std::sync::Arc;

macro_rules! first {
    ($column:expr, $array:ty) => {
        $column.as_any().downcast_ref::<$array>().unwrap().value(0).to_string()
    };
}

fn typed<T: Array + 'static>(column: &ArrayRef) -> Result<&T, String> {
    column.as_any().downcast_ref::<T>().ok_or_else(|| "wrong type".to_string())
}

fn texts(column: &dyn Array) -> &StringArray {
    column.as_string()
}

fn lengths<O: OffsetSizeTrait>(arguments: &[ArrayRef]) -> usize {
    arguments[0].as_string::<O>().len()
}

fn either(column: &dyn Array, is_large: bool) -> usize {
    if is_large {
        return column.len();
    }
    column.as_string::<i32>().len()
}

fn describe(column: &ArrayRef) -> Result<String, String> {
    Ok(match column.data_type() {
        DataType::Int32 => first!(column, Int32Array), //~ quiet
        DataType::Date32 => first!(column, Int32Array), //~ downcast-mismatch:error
        DataType::Int64 => typed::<Int64Array>(column)?.value(0).to_string(), //~ quiet
        DataType::UInt64 => typed::<Int64Array>(column)?.value(0).to_string(), //~ downcast-mismatch:error
        DataType::Utf8 | DataType::LargeUtf8 => texts(column).value(0).to_string(), //~ downcast-mismatch:error
        _ => String::new(),
    })
}

fn measure(arguments: &[ArrayRef]) -> usize {
    match arguments[0].data_type() {
        DataType::Utf8 => lengths::<i64>(arguments), //~ downcast-mismatch:error
        DataType::LargeUtf8 => lengths::<i64>(arguments) + either(&arguments[0], true), //~ quiet
        _ => 0,
    }
}

fn by_given_type(column: &dyn Array, kind: &DataType) -> usize {
    match kind {
        DataType::Int8 => column.as_any().downcast_ref::<Int8Array>().unwrap().len(), //~ quiet
        DataType::Int16 => column.as_primitive::<Int16Type>().len(), //~ quiet
        DataType::Int32 => column.as_any().downcast_ref::<Int16Array>().unwrap().len(), //~ downcast-mismatch:warning
        DataType::Utf8 | DataType::LargeUtf8 => column.as_string::<i32>().len(), //~ downcast-mismatch:warning
        _ => 0,
    }
}

fn bad_macro() {
    describe(&(Arc::new(Date32Array::from(vec![1])) as ArrayRef)).unwrap();
}

fn bad_generic_helper() {
    describe(&(Arc::new(UInt64Array::from(vec![1])) as ArrayRef)).unwrap();
}

fn bad_plain_helper() {
    describe(&(Arc::new(LargeStringArray::from(vec!["a"])) as ArrayRef)).unwrap();
}

fn bad_offsets() {
    measure(&[Arc::new(StringArray::from(vec!["a"]))]);
}

fn bad_given_type() {
    by_given_type(&Int32Array::from(vec![1]), &DataType::Int32);
}

fn good_calls() {
    assert_eq!(measure(&[Arc::new(LargeStringArray::from(vec!["a"]))]), 2);
    assert_eq!(describe(&(Arc::new(Int64Array::from(vec![1])) as ArrayRef)).unwrap(), "1");
}
