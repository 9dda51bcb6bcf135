//@ fix: string-dispatch
use std::any::Any;

#[derive(Debug, Default)]
struct Row {
    low: i32,
    name: String,
}

fn is_number(value: &dyn Any) -> bool {
    value.is::<i32>()
}

impl Row {
    fn field(&self, field: &str) -> Box<dyn Any> {
        match field { //~ string-dispatch:warning
            "low" => Box::new(self.low),
            "name" => Box::new(self.name.clone()),
            _ => panic!(),
        }
    }

    fn set(&mut self, field: &str, value: Box<dyn Any>) {
        match field { //~ string-dispatch:warning
            "low" => self.low = *value.downcast::<i32>().unwrap(),
            "name" => self.name = *value.downcast::<String>().unwrap(),
            _ => panic!(),
        }
    }
}

fn main() {
    let mut row = Row::default();
    let boxed: Box<dyn Any> = Box::new(4_i32);
    row.set("low", boxed);
    row.set("name", Box::new("x".to_string()));
    println!("{row:?} {} {}", is_number(&*row.field("low")), is_number(row.field("name").as_ref()));
}
