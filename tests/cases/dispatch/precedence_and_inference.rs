//@ fix: string-dispatch
//@ gone: downcast
//@ has: double!(3)
use std::any::Any;

macro_rules! double {
    ($value:expr) => {
        $value * 2
    };
}

#[derive(Debug, Default)]
struct Gauge {
    level: i32,
    small: bool,
    wide: u64,
}

impl Gauge {
    fn set(&mut self, field: &str, value: Box<dyn Any>) {
        match field { //~ string-dispatch:warning
            "level" => self.level = value.downcast::<i32>().unwrap().pow(2),
            "small" => self.small = *value.downcast::<u16>().unwrap() < 9,
            "wide" => self.wide = (*value.downcast::<i32>().unwrap() << 30) as u64,
            _ => panic!(),
        }
    }

    fn field(&self, field: &str) -> Box<dyn Any> {
        match field { //~ string-dispatch:warning
            "level" => Box::new(-self.level + double!(3_i32) as i32),
            "wide" => Box::new(self.wide as u8),
            _ => panic!(),
        }
    }

    fn scaled(&self, field: &str) -> i64 {
        -(match field { //~ string-dispatch:warning
            "level" => self.level as i64 + double!(3),
            "wide" => self.wide as i64,
            _ => panic!(),
        })
        .abs()
    }
}

fn main() {
    let mut gauge = Gauge::default();
    gauge.set("level", Box::new(-3));
    gauge.set("small", Box::new(gauge.level as u16));
    gauge.set("wide", Box::new(3));
    println!("{gauge:?} {} {}", gauge.scaled("level"), gauge.scaled("wide"));
    let is_small = (*gauge.field("wide").downcast::<u8>().unwrap()) < 4;
    println!("{is_small} {}", -gauge.field("level").downcast::<i32>().unwrap().abs());
}
