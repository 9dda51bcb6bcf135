//@ fix: string-dispatch
//@ has: core::str::FromStr
//- src/lib.rs
#![cfg_attr(not(test), no_std)]

mod table;

pub fn cell(column: &str) -> i32 {
    table::pick(&table::ROW, column) + table::pick(&table::ROW, "low")
}
//- src/table.rs
pub struct Row {
    low: i32,
    high: i32,
}

pub const ROW: Row = Row { low: 1, high: 2 };

pub fn pick(row: &Row, column: &str) -> i32 {
    match column { //~ string-dispatch:warning
        "low" => row.low,
        "high" => row.high,
        _ => panic!("no column {column}"),
    }
}
