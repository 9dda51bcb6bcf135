//@ fix: string-dispatch
//@ has: impl std::str::FromStr for Column
//@ has: Column::UnitPrice
mod table;

use table::{Row, heading, pick};

fn main() {
    let row = Row::new();
    let asked = std::env::args().nth(9).unwrap_or("qty".to_string());
    println!("{} {}", pick(&row, "unit_price"), pick(&row, &asked));
    for part in ["left", "right"] {
        println!("{}", heading(&row, part));
    }
}
//- src/table.rs
pub type Result<T> = std::result::Result<T, ()>;

pub struct Row {
    unit_price: i32,
    quantity: i32,
}

impl Row {
    pub fn new() -> Row {
        Row { unit_price: 3, quantity: 4 }
    }
}

/// One cell.
pub fn pick(row: &Row, column: &str) -> i32 {
    match column { //~ string-dispatch:warning
        // keep: in cents
        "unit_price" => row.unit_price,
        "quantity" | "qty" => row.quantity, // keep: whole items
        // keep: the caller has checked
        _ => panic!("no such column"),
    }
}

pub fn heading(row: &Row, side: &str) -> String {
    let value: Result<i32> = if side == "left" { //~ string-dispatch:warning
        Ok(row.unit_price)
    } else if side == "right" {
        // keep: doubled
        Ok(row.quantity * 2)
    } else {
        panic!("no side {side}")
    };
    format!("{side:>8} {} {value:?}", side.len())
}
