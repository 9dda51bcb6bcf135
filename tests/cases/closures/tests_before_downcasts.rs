//@ fix: check-then-downcast
//@ gone: .is::<
//@ gone: unwrap
use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::error::Error;
use std::rc::Rc;

trait Shape {
    fn as_any(&self) -> &dyn Any;
    fn as_any_mut(&mut self) -> &mut dyn Any;
}

#[derive(Clone, Debug, PartialEq)]
struct Circle {
    radius: f64,
}

impl Shape for Circle {
    fn as_any(&self) -> &dyn Any {
        self
    }

    fn as_any_mut(&mut self) -> &mut dyn Any {
        self
    }
}

fn early_exit(value: &dyn Any) -> usize {
    if !value.is::<String>() {
        // keep: nothing to measure
        return 0;
    }
    let text = value.downcast_ref::<String>().unwrap();
    text.len()
}

fn in_a_loop(shapes: &mut [Box<dyn Shape>]) -> f64 {
    let mut total = 0.0;
    for shape in shapes.iter_mut() {
        if shape.as_any().is::<Circle>() {
            let circle = shape.as_any_mut().downcast_mut::<Circle>().unwrap();
            circle.radius *= 2.0;
        }
        if !shape.as_any().is::<Circle>() {
            continue;
        }
        total += shape.as_any().downcast_ref::<Circle>().expect("a circle").radius;
    }
    total
}

fn in_conditions(value: &dyn Any, strict: bool) -> [bool; 4] {
    let positive = value.is::<i32>() && *value.downcast_ref::<i32>().unwrap() > 0;
    let not_zero = !value.is::<i32>() || *value.downcast_ref::<i32>().unwrap() != 0;
    let mut large = false;
    if value.is::<i32>() && *value.downcast_ref::<i32>().unwrap() > 3 {
        large = value.downcast_ref::<i32>().unwrap().pow(2) > 20;
    }
    let mut odd = false;
    if strict && value.is::<i32>() {
        odd = value.downcast_ref::<i32>().unwrap() % 2 == 1;
    }
    [positive, not_zero, large, odd]
}

fn both(left: &dyn Any, right: &dyn Any) -> bool {
    if left.is::<Circle>() && right.is::<Circle>() {
        return left.downcast_ref::<Circle>().unwrap() == right.downcast_ref::<Circle>().unwrap();
    }
    false
}

fn by_type_id(value: &dyn Any) -> Option<u8> {
    if value.type_id() == TypeId::of::<u8>() { Some(*value.downcast_ref::<u8>().unwrap()) } else { None }
}

fn consumed(value: Box<dyn Any>) -> String {
    if value.is::<String>() {
        *value.downcast::<String>().unwrap()
    } else if value.is::<i32>() {
        value.downcast::<i32>().unwrap().to_string()
    } else {
        String::from("other")
    }
}

fn given_back(value: Box<dyn Any>, rest: &mut Vec<Box<dyn Any>>) {
    if value.is::<u8>() {
        let number = *value.downcast::<u8>().unwrap();
        println!("{number}");
    } else {
        rest.push(value);
    }
}

fn shared(value: Rc<dyn Any>) -> Option<Rc<u8>> {
    if value.is::<u8>() { Some(value.downcast::<u8>().unwrap()) } else { None }
}

fn of_an_error(error: &(dyn Error + 'static)) -> String {
    if error.is::<std::fmt::Error>() {
        return format!("{:?}", error.downcast_ref::<std::fmt::Error>().unwrap());
    }
    error.to_string()
}

fn in_arms(value: &dyn Any, wide: bool) -> i64 {
    match wide {
        true => 1,
        _ => value.is::<i32>().then(|| *value.downcast_ref::<i32>().unwrap()).map_or(0, i64::from),
    }
}

fn adapters(items: Vec<Box<dyn Any>>, named: &HashMap<String, Box<dyn Any>>) { //~ erased-store:warning
    let texts: Vec<String> = items
        .iter()
        .filter(|item| item.is::<String>())
        .map(|item| item.downcast_ref::<String>().unwrap().clone())
        .collect();
    let first = items.iter().find(|it| it.is::<i32>()).map(|it| *it.downcast_ref::<i32>().unwrap() + 1);
    for item in items.iter().filter(|item| item.is::<i32>()) {
        println!("{}", item.downcast_ref::<i32>().unwrap());
    }
    let pairs: Vec<_> = named.iter().filter(|(_, v)| v.is::<u8>()).map(|(k, v)| (k, *v.downcast_ref::<u8>().unwrap())).collect();
    let owned: Vec<i32> = items.into_iter().filter(|b| b.is::<i32>()).map(|b| *b.downcast::<i32>().unwrap()).collect();
    println!("{texts:?} {first:?} {pairs:?} {owned:?}");
}

struct Slot {
    value: Box<dyn Any>,
    edits: u32,
}

impl Slot {
    fn bump(&mut self) {
        if self.value.is::<u32>() {
            self.edits += 1;
            *self.value.downcast_mut::<u32>().unwrap() += self.edits;
        }
    }

    fn get<T: 'static>(&self) -> Option<&T> {
        if self.value.is::<T>() { Some(self.value.downcast_ref::<T>().unwrap()) } else { None }
    }
}

fn through_a_flag(value: &dyn Any) -> u8 {
    let is_byte = value.is::<u8>();
    if is_byte { *value.downcast_ref::<u8>().unwrap() } else { 0 }
}

fn main() {
    let circle = Circle { radius: 1.0 };
    println!("{} {}", early_exit(&String::from("ab")), in_a_loop(&mut [Box::new(circle.clone())]));
    println!("{:?} {:?} {}", in_conditions(&5, true), in_conditions(&(), true), both(&circle, &circle));
    println!("{:?} {} {}", by_type_id(&1_u8), consumed(Box::new(3)), consumed(Box::new(())));
    given_back(Box::new(1_u8), &mut Vec::new());
    println!("{:?} {} {}", shared(Rc::new(2_u8)), of_an_error(&std::fmt::Error), in_arms(&4, false));
    adapters(vec![Box::new(1), Box::new(String::from("a"))], &HashMap::from([("k".into(), Box::new(1_u8) as Box<dyn Any>)]));
    let mut slot = Slot { value: Box::new(1_u32), edits: 0 };
    slot.bump();
    println!("{:?} {}", slot.get::<u32>(), through_a_flag(&3_u8));
}
