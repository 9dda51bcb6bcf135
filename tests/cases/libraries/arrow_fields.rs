//@ dep: arrow-array = "56"
//@ dep: arrow-schema = "56"
use arrow_array::{cast::AsArray, *};
use arrow_schema::{DataType, Field};
use std::sync::Arc;

fn words(batch: &RecordBatch) -> usize {
    let mut count = 0;
    for (field, column) in batch.schema().fields().iter().zip(batch.columns()) {
        if matches!(field.data_type(), DataType::Utf8 | DataType::LargeUtf8) {
            if let Some(texts) = column.as_any().downcast_ref::<StringArray>() { //~ downcast-mismatch:warning
                count += texts.len();
            }
        }
    }
    count
}

fn size(column: &dyn Array) -> usize {
    downcast_primitive_array! {
        column => column.len(),
        DataType::Boolean => {
            column.as_any().downcast_ref::<BooleanArray>().unwrap().len() //~ quiet
        }
        DataType::Null => {
            let column: &NullArray = column.as_any().downcast_ref().unwrap(); //~ quiet
            column.len()
        }
        DataType::Utf8 | DataType::LargeUtf8 => column.as_string::<i32>().len(), //~ downcast-mismatch:error
        DataType::Binary => column.as_binary::<i64>().len(), //~ downcast-mismatch:error
        _ => 0,
    }
}

fn made(kind: DataType) -> ArrayRef {
    new_null_array(&kind, 1)
}

fn converted(field: &Field, pattern: &ArrayRef, other: &ArrayRef) -> usize {
    let by_field = match field.data_type() {
        DataType::Utf8 | DataType::LargeUtf8 => {
            made(DataType::Utf8).as_any().downcast_ref::<StringArray>().unwrap().len() //~ quiet
        }
        _ => 0,
    };
    match other.data_type() {
        DataType::Utf8 | DataType::LargeUtf8 => by_field + pattern.as_string::<i32>().len(), //~ quiet
        _ => 0,
    }
}

fn large() -> ArrayRef {
    Arc::new(LargeStringArray::from(vec!["a"]))
}

fn bad_described_by_its_field() {
    assert_eq!(words(&RecordBatch::try_from_iter([("a", large())]).unwrap()), 1);
}

fn bad_alternative_in_a_macro() {
    size(&large());
}

fn bad_arm_in_a_macro() {
    size(&made(DataType::Binary));
}

fn good_other_arrays() {
    assert_eq!(size(&made(DataType::Boolean)), 1);
    assert_eq!(converted(&Field::new("a", DataType::LargeUtf8, true), &made(DataType::Utf8), &large()), 2);
}

trait Widen {
    fn widened(&self) -> ListArray;
}

impl Widen for ListArray {
    fn widened(&self) -> ListArray {
        ListArray::from_iter_primitive::<types::Float32Type, _, _>([Some([Some(1.0)])])
    }
}

fn good_converted_in_one_arm() {
    let list = &ListArray::from_iter_primitive::<types::Int8Type, _, _>([Some([Some(1)])]);
    let values = list.values();
    let _count = match values.data_type() {
        DataType::Float64 => values.as_primitive::<types::Float64Type>().len(),
        DataType::UInt8 => values.as_primitive::<types::UInt8Type>().len(),
        DataType::Int8 => {
            let list = list.widened();
            list.values().as_primitive::<types::Float32Type>().len() //~ quiet
        }
        _ => 0,
    };
}
