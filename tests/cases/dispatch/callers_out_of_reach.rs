//@ no-fix: string-dispatch
//- src/lib.rs
use std::any::Any;

pub struct Row {
    pub low: i32,
    pub high: i32,
}

pub fn exported(row: &Row, column: &str) -> i32 {
    match column { //~ string-dispatch:warning
        "low" => row.low,
        "high" => row.high,
        _ => panic!(),
    }
}

trait Fields {
    fn field(&self, name: &str) -> Option<&dyn Any>;
}

impl Fields for Row {
    fn field(&self, name: &str) -> Option<&dyn Any> {
        match name { //~ string-dispatch:warning
            "low" => Some(&self.low),
            "high" => Some(&self.high),
            _ => None,
        }
    }
}

fn as_a_value(row: &Row, column: &str) -> i32 {
    match column { //~ string-dispatch:warning
        "low" => row.low,
        "high" => row.high,
        _ => panic!(),
    }
}

fn in_a_macro(row: &Row, column: &str) -> i32 {
    match column { //~ string-dispatch:warning
        "low" => row.low,
        "high" => row.high,
        _ => panic!(),
    }
}

macro_rules! cell {
    ($row:expr, $column:ident) => {
        in_a_macro($row, stringify!($column))
    };
}

fn tolerant(row: &Row, column: &str) -> Option<Box<dyn Any>> {
    match column { //~ string-dispatch:warning
        "low" => Some(Box::new(row.low)),
        "high" => Some(Box::new(row.high)),
        _ => None,
    }
}

pub fn all(row: &Row, asked: &str) -> (i32, bool) {
    let pick: fn(&Row, &str) -> i32 = as_a_value;
    let sum = pick(row, "low") + as_a_value(row, "high") + cell!(row, low) + in_a_macro(row, "high");
    (sum, row.field("low").is_some() && tolerant(row, asked).is_some())
}
