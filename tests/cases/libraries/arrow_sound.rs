//@ dep: arrow-array = "56"
//@ dep: arrow-schema = "56"
use arrow_array::{cast::AsArray, types::*, *};
use arrow_schema::{DataType, TimeUnit};
use std::sync::Arc;

fn narrowed_again(column: &dyn Array) -> usize {
    match column.data_type() {
        kind @ (DataType::Utf8 | DataType::LargeUtf8) => match kind {
            DataType::Utf8 => column.as_string::<i32>().len(), //~ quiet
            _ => column.as_string::<i64>().len(), //~ quiet
        },
        _ => 0,
    }
}

fn tried_in_turn(column: &dyn Array) -> Option<usize> {
    match column.data_type() {
        DataType::Utf8 | DataType::LargeUtf8 => {
            let small = column.as_any().downcast_ref::<StringArray>().map(|it| it.len()); //~ quiet
            small.or_else(|| Some(column.as_any().downcast_ref::<LargeStringArray>()?.len())) //~ quiet
        }
        _ => None,
    }
}

fn slowly(column: &dyn Array) -> usize {
    column.len()
}

fn with_a_fast_path(column: &dyn Array) -> usize {
    match column.data_type() {
        DataType::Utf8 | DataType::LargeUtf8 => match column.as_string_opt::<i32>() { //~ quiet
            Some(texts) => texts.len(),
            None => slowly(column),
        },
        _ => 0,
    }
}

fn converted(mut column: ArrayRef) -> usize {
    if column.data_type() == &DataType::LargeUtf8 {
        column = Arc::new(column.as_string::<i64>().iter().collect::<StringArray>()); //~ quiet
        return column.as_string::<i32>().len(); //~ quiet
    }
    0
}

fn shadowed(column: &ArrayRef) -> usize {
    match column.data_type() {
        DataType::LargeUtf8 => {
            let column: ArrayRef = Arc::new(column.as_string::<i64>().iter().collect::<StringArray>());
            column.as_string::<i32>().len() //~ quiet
        }
        DataType::Utf8 => column.as_string::<i32>().len(),
        DataType::Utf8View => column.as_string_view().len(),
        _ => 0,
    }
}

fn taken_by_an_earlier_arm(left: &dyn Array, right: &dyn Array) -> usize {
    match (left.data_type(), right.data_type()) {
        (DataType::Utf8, DataType::LargeUtf8) => 0,
        (DataType::Utf8 | DataType::LargeUtf8, DataType::LargeUtf8) => left.as_string::<i64>().len(), //~ quiet
        _ => 0,
    }
}

fn picked_by_width(column: &dyn Array) -> usize {
    match column.data_type() {
        DataType::Int32 | DataType::Int64 if column.data_type().primitive_width() == Some(4) => {
            column.as_primitive::<Int32Type>().len() //~ quiet
        }
        _ => 0,
    }
}

fn generic<O: OffsetSizeTrait>(column: &dyn Array) -> usize {
    match column.data_type() {
        DataType::Utf8 | DataType::LargeUtf8 => column.as_any().downcast_ref::<GenericStringArray<O>>().unwrap().len(), //~ quiet
        _ => 0,
    }
}

fn always_one_type(column: &dyn Array, wanted: &DataType) -> usize {
    match wanted {
        DataType::Int32 => column.as_primitive::<Int32Type>().len(),
        DataType::Date32 => column.as_primitive::<Int32Type>().len(), //~ quiet
        DataType::Time32(TimeUnit::Second) => column.as_primitive::<Int32Type>().len(), //~ quiet
        _ => 0,
    }
}

fn total(column: &dyn Array) -> i64 {
    column.as_any().downcast_ref::<Int64Array>().unwrap().value(0) //~ quiet
}

fn guarded_by_its_caller(column: &dyn Array) -> i64 {
    if column.data_type() == &DataType::Int64 { total(column) } else { 0 } //~ quiet
}

fn unguarded(values: &dyn Array, flags: &dyn Array) -> bool {
    matches!(values.data_type(), DataType::Int64)
        && flags.as_any().downcast_ref::<BooleanArray>().unwrap().value(0) //~ unchecked-downcast:warning
}

fn good_all() {
    let large: ArrayRef = Arc::new(LargeStringArray::from(vec!["a"]));
    let (small, wide) = (Int32Array::from(vec![1]), Int64Array::from(vec![1]));
    let lengths = [
        narrowed_again(&large),
        tried_in_turn(&large).unwrap(),
        with_a_fast_path(&large),
        converted(large.clone()),
        shadowed(&large),
        taken_by_an_earlier_arm(&large, &large),
        picked_by_width(&small) + picked_by_width(&wide),
        generic::<i64>(&large),
        always_one_type(&small, &DataType::Date32),
    ];
    assert_eq!(lengths, [1; 9]);
    assert_eq!(guarded_by_its_caller(&wide), 1);
    assert!(unguarded(&wide, &BooleanArray::from(vec![true])));
    if large.data_type() == &DataType::LargeUtf8 {
        assert!(large.as_any().downcast_ref::<StringArray>().is_none()); //~ quiet
    }
}
