//@ fix: unchecked-pointer-downcast
//@ gone: unsafe
//@ has: (shape as &dyn Any).downcast_ref::<Square>()
use std::any::Any;
use std::rc::Rc;

trait Shape: Any {}

struct Square(u32);

impl Shape for Square {}

fn shared<T: Any>(value: &dyn Any) -> &T {
    unsafe { &*(value as *const dyn Any as *const T) } //~ unchecked-pointer-downcast:warning
}

fn unique<T: 'static>(value: &mut dyn Any) -> Option<&mut T> {
    unsafe { Some(&mut *(value as *mut dyn Any).cast::<T>()) } //~ unchecked-pointer-downcast:warning
}

fn owned<T: Any>(value: Box<dyn Any>) -> Box<T> {
    let raw = Box::into_raw(value);
    let thin = raw as *mut T; //~ unchecked-pointer-downcast:warning
    unsafe { Box::from_raw(thin) }
}

fn counted(shape: Rc<dyn Shape>) -> Result<Rc<Square>, String> {
    Ok(unsafe { Rc::from_raw(Rc::into_raw(shape) as *const Square) }) //~ unchecked-pointer-downcast:warning
}

fn side(shape: &dyn Shape) -> u32 {
    unsafe { (*(shape as *const dyn Shape as *const Square)).0 } //~ unchecked-pointer-downcast:warning
}

fn copied(boxed: &Box<dyn Any>) -> u32 {
    unsafe { *(&**boxed as *const dyn Any as *const u32) + 1 } //~ unchecked-pointer-downcast:warning
}

fn main() {
    println!("{} {:?} {}", shared::<u8>(&1_u8), unique::<u8>(&mut 2_u8), owned::<u8>(Box::new(3_u8)));
    println!("{} {} {}", counted(Rc::new(Square(4))).unwrap().0, side(&Square(5)), copied(&(Box::new(6_u32) as Box<dyn Any>)));
}
