//@ dep: arrow-array = "56"
//@ dep: arrow-schema = "56"
use arrow_array::cast::{as_boolean_array, as_primitive_array, as_string_array, AsArray};
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef, Int32Array, Int64Array, LargeStringArray, RecordBatch, StringArray as Texts};
use arrow_array::{DictionaryArray, GenericStringArray, TimestampMillisecondArray, TimestampSecondArray};
use arrow_schema::{DataType as Kind, TimeUnit};
use std::sync::Arc;

type Counts = Int32Array;
const WIDE: Kind = Kind::Int64;

fn longs() -> ArrayRef {
    Arc::new(Int64Array::from(vec![1]))
}

fn large() -> ArrayRef {
    Arc::new(LargeStringArray::from(vec!["a"]))
}

fn millis() -> ArrayRef {
    Arc::new(TimestampMillisecondArray::from(vec![1]))
}

fn bad_matches() {
    let column = large();
    if matches!(column.data_type(), Kind::Utf8 | Kind::LargeUtf8) {
        column.as_any().downcast_ref::<Texts>().unwrap(); //~ downcast-mismatch:error
    }
}

fn bad_if_let() {
    let column = longs();
    if let Kind::Int64 = column.data_type() {
        column.as_any().downcast_ref::<Counts>().unwrap(); //~ downcast-mismatch:error
    }
}

fn bad_equal_to_a_constant() {
    let column = longs();
    if &WIDE == column.data_type() {
        as_boolean_array(&column); //~ downcast-mismatch:error
    }
}

fn bad_either_comparison() {
    let column = large();
    let kind = column.data_type().clone();
    if kind == Kind::Utf8 || kind == Kind::LargeUtf8 {
        as_string_array(column.as_ref()); //~ downcast-mismatch:error
    }
}

fn bad_listed() {
    let column = large();
    if [Kind::Utf8, Kind::LargeUtf8].contains(column.data_type()) {
        column.as_string::<i32>(); //~ downcast-mismatch:error
    }
}

fn bad_early_exit() {
    let column = longs();
    if *column.data_type() != Kind::Int64 {
        return;
    }
    let _: &Int32Array = column.as_any().downcast_ref().unwrap(); //~ downcast-mismatch:error
}

fn bad_let_else() {
    let column = longs();
    let Kind::Int64 = column.data_type() else { return };
    let _: &Counts = column.as_primitive(); //~ downcast-mismatch:error
}

fn bad_reversed_test() {
    let column = longs();
    if column.data_type() != &Kind::Int32 {
        column.as_primitive::<Int32Type>(); //~ downcast-mismatch:error
    }
}

fn is_text(kind: &Kind) -> bool {
    matches!(kind, Kind::Utf8 | Kind::LargeUtf8)
}

fn bad_predicate() {
    let column = large();
    if is_text(column.data_type()) {
        column.as_any().downcast_ref::<GenericStringArray<i32>>().unwrap(); //~ downcast-mismatch:error
    }
}

fn bad_tuple() {
    use Kind::*;
    let arguments = [large(), longs()];
    match (arguments[0].data_type(), arguments[1].data_type()) {
        (Utf8, Int32) | (LargeUtf8, Int64) => {
            as_primitive_array::<Int32Type>(&arguments[1]); //~ downcast-mismatch:error
        }
        (Utf8, Int64) => {
            arguments[0].as_string::<i32>(); //~ quiet
            arguments[1].as_primitive::<Int64Type>(); //~ quiet
        }
        _ => {}
    }
}

fn bad_unit() {
    let column = millis();
    if let Kind::Timestamp(TimeUnit::Millisecond, _) = column.data_type() {
        column.as_any().downcast_ref::<TimestampSecondArray>().unwrap(); //~ downcast-mismatch:error
    }
}

fn bad_unit_matched_later() {
    let column = millis();
    if let Kind::Timestamp(unit, _) = column.data_type() {
        match unit {
            TimeUnit::Second => column.as_primitive::<TimestampSecondType>().len(), //~ quiet
            TimeUnit::Millisecond => column.as_primitive::<TimestampNanosecondType>().len(), //~ downcast-mismatch:error
            _ => 0,
        };
    }
}

fn bad_unit_ignored() {
    let column = millis();
    if let Kind::Timestamp(_, _) = column.data_type() {
        column.as_primitive::<TimestampSecondType>(); //~ downcast-mismatch:warning
    }
}

fn bad_dictionary_keys() {
    let column: ArrayRef = Arc::new(["a"].into_iter().collect::<DictionaryArray<Int8Type>>());
    match column.data_type() {
        Kind::Dictionary(key, _) if **key == Kind::Int8 => column.as_dictionary::<Int32Type>().len(), //~ downcast-mismatch:error
        Kind::Dictionary(key, _) if **key == Kind::Int16 => column.as_dictionary::<Int16Type>().len(), //~ quiet
        _ => 0,
    };
}

fn bad_field_of_the_schema() {
    let batch = RecordBatch::try_from_iter([("a", longs())]).unwrap();
    let schema = batch.schema();
    for index in 0..batch.num_columns() {
        if schema.field(index).data_type() == &Kind::Int64 {
            batch.column(index).as_primitive::<UInt64Type>(); //~ downcast-mismatch:error
        }
    }
}

fn bad_made_with_another_type() {
    let column = arrow_array::new_null_array(&Kind::Int64, 1);
    column.as_primitive::<Int32Type>(); //~ downcast-mismatch:error
}

fn bad_silently_lost() {
    let (column, mut texts) = (large(), Vec::new());
    match column.data_type() {
        Kind::Utf8 | Kind::LargeUtf8 if column.is_valid(0) => {
            if let Some(column) = column.as_string_opt::<i32>() { //~ downcast-mismatch:error
                texts.push(column.value(0));
            }
        }
        _ => {}
    }
    assert_eq!(texts, ["a"]);
}
