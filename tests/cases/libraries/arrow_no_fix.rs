//@ dep: arrow-array = "56"
//@ dep: arrow-schema = "56"
//@ no-fix: downcast-mismatch
use arrow_array::{cast::AsArray, types::*, Array, Int64Array};
use arrow_schema::DataType;

fn first(column: &dyn Array) -> i32 {
    match column.data_type() {
        DataType::Int64 => column.as_primitive::<Int32Type>().value(0), //~ downcast-mismatch:error
        _ => 0,
    }
}

fn bad_element_is_needed_as_it_was() {
    first(&Int64Array::from(vec![1]));
}
