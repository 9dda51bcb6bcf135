//@ dep: arrow-array = "56"
//@ dep: arrow-schema = "56"
//@ fix: downcast-mismatch
//@ mends: bad_dates
//@ mends: bad_longs
//@ mends: bad_large
//@ mends: bad_views
//@ has: DataType::Utf8 => column.as_string::<i32>()
use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use arrow_array::{Array, Int16Array};
use arrow_schema::DataType;

fn first(column: &dyn Array) -> Option<String> {
    Some(match column.data_type() {
        DataType::Date32 => column.as_primitive::<Int32Type>().value(0).to_string(), //~ downcast-mismatch:error
        DataType::Int64 => {
            let numbers = column.as_any().downcast_ref::<Int16Array>()?; //~ downcast-mismatch:error
            // keep: only the first
            format!("{}", numbers.value(0))
        }
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View => column.as_string::<i32>().value(0).to_owned(), //~ downcast-mismatch:error
        _ => return None,
    })
}

fn bad_dates() {
    first(&arrow_array::Date32Array::from(vec![1])).unwrap();
}

fn bad_longs() {
    first(&arrow_array::Int64Array::from(vec![1])).unwrap();
}

fn bad_large() {
    first(&arrow_array::LargeStringArray::from(vec!["a"])).unwrap();
}

fn bad_views() {
    first(&arrow_array::StringViewArray::from(vec!["a"])).unwrap();
}

fn good_texts() {
    assert_eq!(first(&arrow_array::StringArray::from(vec!["a"])).unwrap(), "a");
}
