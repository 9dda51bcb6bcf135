//@ dep: datafusion = "50"
//@ not-built: DataFusion takes minutes to build
use datafusion::arrow::array::{Array, ArrayRef, Float32Array, Float64Array, Int64Array};
use datafusion::arrow::compute::cast;
use datafusion::arrow::datatypes::DataType;
use datafusion::common::cast::{as_generic_string_array, as_int32_array, as_string_view_array, as_uint8_array};
use datafusion::common::{downcast_value, Result};

fn length(arguments: &[ArrayRef]) -> Result<usize> {
    Ok(match arguments[0].data_type() {
        DataType::Utf8 => as_generic_string_array::<i32>(&arguments[0])?.len(), //~ quiet
        DataType::LargeUtf8 => as_generic_string_array::<i32>(&arguments[0])?.len(), //~ downcast-mismatch:error
        DataType::Utf8View => as_string_view_array(&arguments[0])?.len(), //~ quiet
        DataType::UInt8 => as_uint8_array(&arguments[0])?.len() + as_int32_array(&arguments[1])?.len(), //~ quiet
        DataType::Int32 | DataType::Date32 => as_int32_array(&arguments[0])?.len(), //~ downcast-mismatch:error
        DataType::Float32 => downcast_value!(arguments[0], Float32Array).len(), //~ quiet
        DataType::Float16 => downcast_value!(arguments[0], Float64Array).len(), //~ downcast-mismatch:error
        _ => {
            let numbers = cast(&arguments[0], &DataType::Int64)?;
            numbers.as_any().downcast_ref::<Int64Array>().unwrap(); //~ quiet
            as_int32_array(&numbers)?.len() //~ downcast-mismatch:error
        }
    })
}

fn main() {}
