use std::any::Any;
use std::cmp::Ordering;

type Value = Box<dyn Any>;
const LOW: &str = "low";
const HIGH: &str = "high";

#[derive(Default)]
pub struct Row {
    low: i32,
    high: i32,
}

impl Row {
    fn span(&self) -> i32 {
        self.high - self.low
    }

    fn middle(&self) -> i32 {
        (self.high + self.low) / 2
    }

    fn set_low(&mut self, low: i32) {
        self.low = low;
    }

    fn set_high(&mut self, high: i32) {
        self.high = high;
    }
}

pub fn by_constants(row: &Row, column: &str) -> i32 {
    match column { //~ string-dispatch:warning
        LOW => row.low,
        HIGH => row.high,
        _ => unimplemented!(),
    }
}

pub fn by_methods(row: &Row, statistic: String) -> i32 {
    if statistic == "span" { //~ string-dispatch:warning
        row.span()
    } else if "middle" == statistic.as_str() || statistic.eq("mid") {
        row.middle()
    } else {
        panic!("unknown {statistic}")
    }
}

pub fn by_returns(row: &Row, column: impl AsRef<str>) -> i32 {
    let column = column.as_ref();
    if column == "low" { //~ string-dispatch:warning
        return row.low;
    }
    if matches!(column, "high" | "top") {
        return row.high;
    }
    unreachable!()
}

pub fn in_any_case(row: &Row, column: &str) -> i32 {
    match column.to_lowercase().as_str() { //~ string-dispatch:warning
        "low" => row.low,
        "high" => row.high,
        _ => todo!(),
    }
}

pub fn behind_an_alias(row: &Row, column: &str) -> Option<Value> {
    Some(match column { //~ string-dispatch:warning
        "low" => Box::new(row.low),
        "high" => Box::new(row.high),
        _ => return None,
    })
}

pub fn by_setters(row: &mut Row, column: &str, value: i32) {
    match column { //~ string-dispatch:warning
        "low" => row.set_low(value),
        "high" => row.set_high(value),
        _ => panic!(),
    }
}

pub fn by_table(column: &str) -> fn(&Row) -> i32 {
    match column { //~ string-dispatch:warning
        "span" => Row::span,
        "low" => |row| row.low,
        _ => panic!(),
    }
}

pub struct View {
    order: String,
}

impl View {
    pub fn compare(&self, a: &Row, b: &Row) -> Ordering {
        match &self.order[..] { //~ string-dispatch:warning
            "low" => a.low.cmp(&b.low),
            "high" => a.high.cmp(&b.high),
            _ => panic!("bad order"),
        }
    }
}

fn main() {}
