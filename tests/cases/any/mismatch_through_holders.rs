use std::any::Any;

trait Shape {
    fn as_any(&self) -> &dyn Any;
}
struct Circle;
struct Square;
struct Framed(Square);
impl Shape for Circle {
    fn as_any(&self) -> &dyn Any { self }
}
impl Shape for Framed {
    fn as_any(&self) -> &dyn Any { &self.0 }
}

fn find() -> Option<Box<dyn Any>> {
    Some(Box::new(1_u8))
}

fn bad_trait_object() {
    let shape: Box<dyn Shape> = Box::new(Circle);
    shape.as_any().downcast_ref::<Square>().unwrap(); //~ downcast-mismatch:error
}

fn good_trait_objects() {
    let (circle, framed): (Box<dyn Shape>, Box<dyn Shape>) = (Box::new(Circle), Box::new(Framed(Square)));
    circle.as_any().downcast_ref::<Circle>().unwrap(); //~ quiet
    framed.as_any().downcast_ref::<Square>().unwrap(); //~ unchecked-downcast:warning
    let other: Box<dyn Shape> = Box::new(Circle);
    println!("{}", other.as_any().is::<Square>()); //~ quiet
}

fn bad_optional() {
    if let Some(value) = find() {
        value.downcast_ref::<u16>().unwrap(); //~ downcast-mismatch:error
    }
}

fn bad_elements() {
    let mut items: Vec<Box<dyn Any>> = vec![Box::new(1)];
    items.push(Box::new(2));
    let _: i64 = items.iter().map(|item| item.downcast_ref::<i64>().unwrap()).sum(); //~ downcast-mismatch:error
}

fn good_elements() {
    let items: Vec<Box<dyn Any>> = vec![Box::new(1), Box::new("a")];
    println!("{}", items.iter().filter_map(|item| item.downcast_ref::<f64>()).count()); //~ quiet
    let mut replaced: Vec<Box<dyn Any>> = vec![Box::new(1)];
    replaced.iter_mut().for_each(|item| *item = Box::new('c'));
    replaced[0].downcast_ref::<char>().unwrap(); //~ unchecked-downcast:warning
}

fn good_right_type_first() {
    let value: Box<dyn Any> = Box::new(1_u8);
    let narrow = value.downcast_ref::<u8>().map(|number| u16::from(*number));
    println!("{:?}", narrow.or(value.downcast_ref::<u16>().copied()));
    println!("{}", narrow.unwrap_or_else(|| *value.downcast_ref::<u16>().unwrap())); //~ unchecked-downcast:warning
    if value.is::<u8>() {
        return;
    }
    value.downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
}

fn good_caught() {
    let caught = std::panic::catch_unwind(|| {
        let value: Box<dyn Any> = Box::new(1_u8);
        value.downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    });
    assert!(caught.is_err());
}

pub fn thrown_again(payload: Box<dyn Any + Send>) {
    std::panic::panic_any(payload) //~ container-as-any:error
}
