// Every impl decides what a trait's method gives. One that is not in sight keeps a warning away, and proves no error.
use std::any::Any;
use std::cell::Cell;

trait Shape {
    fn erased(&self) -> &dyn Any;
    fn erased_mut(&mut self) -> &mut dyn Any;
    fn label(&self) -> &dyn Any;
    fn label_mut(&mut self) -> &mut dyn Any;
    fn size(&self) -> &dyn Any;
}

struct Circle(String, u32);
struct Square(char, u32);

impl Shape for Circle {
    fn erased(&self) -> &dyn Any { self }
    fn erased_mut(&mut self) -> &mut dyn Any { self }
    fn label(&self) -> &dyn Any { &self.0 }
    fn label_mut(&mut self) -> &mut dyn Any { &mut self.0 }
    fn size(&self) -> &dyn Any { &self.1 }
}

impl Shape for Square {
    fn erased(&self) -> &dyn Any { self as &dyn Any }
    fn erased_mut(&mut self) -> &mut dyn Any { self }
    fn label(&self) -> &dyn Any { &self.0 }
    fn label_mut(&mut self) -> &mut dyn Any { &mut self.0 }
    fn size(&self) -> &dyn Any { &self.1 }
}

fn tested(shape: &mut dyn Shape) {
    if shape.erased().is::<Circle>() {
        shape.erased_mut().downcast_mut::<Circle>().unwrap(); //~ quiet
        shape.erased().downcast_ref::<Circle>().unwrap(); //~ quiet
    }
    if shape.label().is::<String>() {
        shape.label_mut().downcast_mut::<String>().unwrap(); //~ quiet
        shape.size().downcast_ref::<u32>().unwrap(); //~ unchecked-downcast:warning
    }
}

fn mistaken(shape: &mut dyn Shape) {
    if shape.erased().is::<Circle>() {
        shape.erased_mut().downcast_mut::<Square>().unwrap(); //~ downcast-mismatch:error
    }
    if shape.label().is::<char>() {
        shape.label().downcast_ref::<String>().unwrap(); //~ downcast-mismatch:error
    }
}

fn good_shapes() {
    tested(&mut Circle(String::new(), 1));
}

fn bad_receiver() {
    mistaken(&mut Circle(String::new(), 1));
}

fn bad_getter() {
    mistaken(&mut Square('s', 1));
}

trait Source {
    fn as_any(&self) -> &dyn Any;
    fn as_any_mut(&mut self) -> &mut dyn Any;
}

struct Fixed;
struct Turning(Cell<bool>, u8, u16);

impl Source for Fixed {
    fn as_any(&self) -> &dyn Any { self }
    fn as_any_mut(&mut self) -> &mut dyn Any { self }
}

macro_rules! by_turns {
    ($name:ty) => {
        impl Source for $name {
            fn as_any(&self) -> &dyn Any { if self.0.replace(true) { &self.2 } else { &self.1 } }
            fn as_any_mut(&mut self) -> &mut dyn Any { self }
        }
    };
}
by_turns!(Turning);

fn unseen(source: &mut dyn Source) {
    if source.as_any().is::<u8>() {
        source.as_any().downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    }
    if source.as_any().is::<Fixed>() {
        source.as_any_mut().downcast_mut::<Fixed>().unwrap(); //~ quiet
    }
}

fn good_unseen_impl() {
    unseen(&mut Turning(Cell::new(false), 1, 2));
    unseen(&mut Fixed);
}
