//@ fix: string-dispatch
use std::any::Any;

#[derive(Debug, Default)]
struct Row {
    low: i32,
    high: i32,
}

struct Column;
struct T;

fn scale(value: i32) -> i32 {
    value * 10
}

// The caller has a variable called `scale`.
fn pick(row: &Row, column: &str) -> i32 {
    match column { //~ string-dispatch:warning
        "low" => scale(row.low),
        "high" => row.high,
        _ => panic!(),
    }
}

fn with_offset(row: &Row, column: &str, get: i32) -> String {
    let row = Row { low: row.low + get, high: row.high };
    let width = 4_usize;
    match column { //~ string-dispatch:warning
        "low" => format!("{:width$} {get}", row.low),
        "high" => format!("{row:?} {}", row.high),
        _ => panic!(),
    }
}

impl Row {
    fn set(&mut self, field: &str, value: Box<dyn Any>) {
        match field { //~ string-dispatch:warning
            "low" => {
                let row = 2;
                self.low = *value.downcast::<i32>().unwrap() * row;
            }
            "high" => {
                println!("{self:?}");
                self.high = *value.downcast::<i32>().unwrap();
            }
            _ => panic!(),
        }
    }

    fn field(&self, field: &str) -> Box<dyn Any> {
        let _unit = T;
        match field { //~ string-dispatch:warning
            "low" => Box::new(self.low),
            "high" => Box::new(i64::from(self.high)),
            _ => panic!(),
        }
    }
}

fn main() {
    let (_column, scale, low) = (Column, 3, 8);
    let mut target = Row::default();
    let row = 5_i32;
    target.set("low", Box::new(row));
    target.set("high", Box::new(target.low + low));
    println!("{} {} {scale} {low}", pick(&target, "low"), pick(&target, "high"));
    println!("{} {}", with_offset(&target, "low", 1), with_offset(&target, "high", 2));
    println!("{} {}", target.field("low").downcast::<i32>().unwrap(), target.field("high").downcast::<i64>().unwrap());
}
