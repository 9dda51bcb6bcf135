//@ dep: arrow-array = "56"
//@ dep: arrow-schema = "56"
use arrow_array::*;
use arrow_schema::{DataType, DataType::*, Field, FieldRef, IntervalUnit::*, TimeUnit::*, UnionMode};

fn length(column: &dyn Array) -> usize {
    match column.data_type() {
        Null => column.as_any().downcast_ref::<NullArray>().unwrap().len(), //~ quiet
        Boolean => column.as_any().downcast_ref::<BooleanArray>().unwrap().len(), //~ quiet
        Int8 => column.as_any().downcast_ref::<Int8Array>().unwrap().len(), //~ quiet
        Int16 => column.as_any().downcast_ref::<Int16Array>().unwrap().len(), //~ quiet
        Int32 => column.as_any().downcast_ref::<Int32Array>().unwrap().len(), //~ quiet
        Int64 => column.as_any().downcast_ref::<Int64Array>().unwrap().len(), //~ quiet
        UInt8 => column.as_any().downcast_ref::<UInt8Array>().unwrap().len(), //~ quiet
        UInt16 => column.as_any().downcast_ref::<UInt16Array>().unwrap().len(), //~ quiet
        UInt32 => column.as_any().downcast_ref::<UInt32Array>().unwrap().len(), //~ quiet
        UInt64 => column.as_any().downcast_ref::<UInt64Array>().unwrap().len(), //~ quiet
        Float16 => column.as_any().downcast_ref::<Float16Array>().unwrap().len(), //~ quiet
        Float32 => column.as_any().downcast_ref::<Float32Array>().unwrap().len(), //~ quiet
        Float64 => column.as_any().downcast_ref::<Float64Array>().unwrap().len(), //~ quiet
        Date32 => column.as_any().downcast_ref::<Date32Array>().unwrap().len(), //~ quiet
        Date64 => column.as_any().downcast_ref::<Date64Array>().unwrap().len(), //~ quiet
        Binary => column.as_any().downcast_ref::<BinaryArray>().unwrap().len(), //~ quiet
        LargeBinary => column.as_any().downcast_ref::<LargeBinaryArray>().unwrap().len(), //~ quiet
        BinaryView => column.as_any().downcast_ref::<BinaryViewArray>().unwrap().len(), //~ quiet
        Utf8 => column.as_any().downcast_ref::<StringArray>().unwrap().len(), //~ quiet
        LargeUtf8 => column.as_any().downcast_ref::<LargeStringArray>().unwrap().len(), //~ quiet
        Utf8View => column.as_any().downcast_ref::<StringViewArray>().unwrap().len(), //~ quiet
        Decimal32(..) => column.as_any().downcast_ref::<Decimal32Array>().unwrap().len(), //~ quiet
        Decimal64(..) => column.as_any().downcast_ref::<Decimal64Array>().unwrap().len(), //~ quiet
        Decimal128(..) => column.as_any().downcast_ref::<Decimal128Array>().unwrap().len(), //~ quiet
        Decimal256(..) => column.as_any().downcast_ref::<Decimal256Array>().unwrap().len(), //~ quiet
        Time32(Second) => column.as_any().downcast_ref::<Time32SecondArray>().unwrap().len(), //~ quiet
        Time32(Millisecond) => column.as_any().downcast_ref::<Time32MillisecondArray>().unwrap().len(), //~ quiet
        Time64(Microsecond) => column.as_any().downcast_ref::<Time64MicrosecondArray>().unwrap().len(), //~ quiet
        Time64(Nanosecond) => column.as_any().downcast_ref::<Time64NanosecondArray>().unwrap().len(), //~ quiet
        Duration(Second) => column.as_any().downcast_ref::<DurationSecondArray>().unwrap().len(), //~ quiet
        Duration(Millisecond) => column.as_any().downcast_ref::<DurationMillisecondArray>().unwrap().len(), //~ quiet
        Duration(Microsecond) => column.as_any().downcast_ref::<DurationMicrosecondArray>().unwrap().len(), //~ quiet
        Duration(Nanosecond) => column.as_any().downcast_ref::<DurationNanosecondArray>().unwrap().len(), //~ quiet
        Interval(YearMonth) => column.as_any().downcast_ref::<IntervalYearMonthArray>().unwrap().len(), //~ quiet
        Interval(DayTime) => column.as_any().downcast_ref::<IntervalDayTimeArray>().unwrap().len(), //~ quiet
        Interval(MonthDayNano) => column.as_any().downcast_ref::<IntervalMonthDayNanoArray>().unwrap().len(), //~ quiet
        Timestamp(Second, _) => column.as_any().downcast_ref::<TimestampSecondArray>().unwrap().len(), //~ quiet
        Timestamp(Millisecond, _) => column.as_any().downcast_ref::<TimestampMillisecondArray>().unwrap().len(), //~ quiet
        Timestamp(Microsecond, _) => column.as_any().downcast_ref::<TimestampMicrosecondArray>().unwrap().len(), //~ quiet
        Timestamp(Nanosecond, _) => column.as_any().downcast_ref::<TimestampNanosecondArray>().unwrap().len(), //~ quiet
        List(_) => column.as_any().downcast_ref::<ListArray>().unwrap().len(), //~ quiet
        LargeList(_) => column.as_any().downcast_ref::<LargeListArray>().unwrap().len(), //~ quiet
        ListView(_) => column.as_any().downcast_ref::<ListViewArray>().unwrap().len(), //~ quiet
        LargeListView(_) => column.as_any().downcast_ref::<LargeListViewArray>().unwrap().len(), //~ quiet
        FixedSizeList(..) => column.as_any().downcast_ref::<FixedSizeListArray>().unwrap().len(), //~ quiet
        FixedSizeBinary(_) => column.as_any().downcast_ref::<FixedSizeBinaryArray>().unwrap().len(), //~ quiet
        Struct(_) => column.as_any().downcast_ref::<StructArray>().unwrap().len(), //~ quiet
        Map(..) => column.as_any().downcast_ref::<MapArray>().unwrap().len(), //~ quiet
        Union(..) => column.as_any().downcast_ref::<UnionArray>().unwrap().len(), //~ quiet
        Dictionary(key, _) if **key == Int8 => column.as_any().downcast_ref::<Int8DictionaryArray>().unwrap().len(), //~ quiet
        Dictionary(key, _) if **key == Int16 => column.as_any().downcast_ref::<Int16DictionaryArray>().unwrap().len(), //~ quiet
        Dictionary(key, _) if **key == Int32 => column.as_any().downcast_ref::<Int32DictionaryArray>().unwrap().len(), //~ quiet
        Dictionary(key, _) if **key == Int64 => column.as_any().downcast_ref::<Int64DictionaryArray>().unwrap().len(), //~ quiet
        Dictionary(key, _) if **key == UInt8 => column.as_any().downcast_ref::<UInt8DictionaryArray>().unwrap().len(), //~ quiet
        Dictionary(key, _) if **key == UInt16 => column.as_any().downcast_ref::<UInt16DictionaryArray>().unwrap().len(), //~ quiet
        Dictionary(key, _) if **key == UInt32 => column.as_any().downcast_ref::<UInt32DictionaryArray>().unwrap().len(), //~ quiet
        Dictionary(key, _) if **key == UInt64 => column.as_any().downcast_ref::<UInt64DictionaryArray>().unwrap().len(), //~ quiet
        RunEndEncoded(ends, _) if ends.data_type() == &Int32 => column.as_any().downcast_ref::<Int32RunArray>().unwrap().len(), //~ quiet
        other => panic!("{other}"),
    }
}

fn field(kind: DataType) -> FieldRef {
    Field::new("item", kind, false).into()
}

fn pair() -> DataType {
    Struct([field(Utf8), field(Int8)].into())
}

fn good_each_data_type_has_its_array() {
    let kinds = [
        Null, Boolean, Int8, Int16, Int32, Int64, UInt8, UInt16, UInt32, UInt64, Float16, Float32, Float64,
        Date32, Date64, Binary, LargeBinary, BinaryView, Utf8, LargeUtf8, Utf8View, Decimal32(5, 1),
        Decimal64(5, 1), Decimal128(5, 1), Decimal256(5, 1), Time32(Second), Time32(Millisecond),
        Time64(Microsecond), Time64(Nanosecond), Duration(Second), Duration(Millisecond), Duration(Microsecond),
        Duration(Nanosecond), Interval(YearMonth), Interval(DayTime), Interval(MonthDayNano),
        Timestamp(Second, Some("+01:00".into())), Timestamp(Millisecond, Some("+01:00".into())),
        Timestamp(Microsecond, Some("+01:00".into())), Timestamp(Nanosecond, Some("+01:00".into())),
        List(field(Int8)), LargeList(field(Int8)),
        FixedSizeList(field(Int8), 1), FixedSizeBinary(1), pair(), Map(field(pair()), false),
        Union([(0, field(Int8))].into_iter().collect(), UnionMode::Sparse),
        Dictionary(Box::new(Int8), Box::new(Utf8)), Dictionary(Box::new(Int16), Box::new(Utf8)),
        Dictionary(Box::new(Int32), Box::new(Utf8)), Dictionary(Box::new(Int64), Box::new(Utf8)),
        Dictionary(Box::new(UInt8), Box::new(Utf8)), Dictionary(Box::new(UInt16), Box::new(Utf8)),
        Dictionary(Box::new(UInt32), Box::new(Utf8)), Dictionary(Box::new(UInt64), Box::new(Utf8)),
        RunEndEncoded(field(Int32), field(Utf8)),
    ];
    assert!(kinds.iter().all(|kind| length(&new_empty_array(kind)) == 0));
    assert_eq!(length(&ListViewArray::new_null(field(Int8), 0)), 0);
    assert_eq!(length(&LargeListViewArray::new_null(field(Int8), 0)), 0);
}
