//@ fix: string-dispatch
//@ gone: "weight"
//@ gone: WEIGHT
//@ has: impl Fn(&Parcel) -> f64
mod depot;
mod report;

use depot::{Depot, Parcel};

const WEIGHT: &str = "weight";

fn main() {
    let depot = Depot { parcels: vec![Parcel { weight: 2.0, side: 3.0 }] };
    let column = "volume";
    println!("{} {}", depot.total(WEIGHT), Depot::total(&depot, column));
    report::print(&depot);
}
//- src/depot.rs
use std::f64::consts::PI;

pub struct Parcel {
    pub weight: f64,
    pub side: f64,
}

pub struct Depot {
    pub parcels: Vec<Parcel>,
}

pub fn cube(side: f64) -> f64 {
    side * side * side
}

impl Depot {
    pub const TARE: f64 = 0.5;

    pub fn total(&self, column: &str) -> f64 {
        let mut sum = 0.0;
        for parcel in &self.parcels {
            sum += match column { //~ string-dispatch:warning
                "weight" => parcel.weight + Self::TARE,
                "volume" => cube(parcel.side),
                "girth" => parcel.side * PI,
                _ => panic!("unknown column"),
            };
        }
        sum
    }
}
//- src/report.rs
use crate::depot::Depot;

fn twice(depot: &Depot, column: &str) -> f64 {
    depot.total(column) + depot.total(column)
}

pub fn print(depot: &Depot) {
    println!("{} {}", twice(depot, "weight"), twice(depot, "girth"));
}
