//@ fix: type-dispatch
//@ gone: TypeId
//@ gone: downcast
//@ has: impl Describe for String
//@ rejects: describe(&7_i32) => describe(&7_u8)
use std::any::{Any, TypeId};

fn describe<T: Any>(value: &T) -> String {
    let any = value as &dyn Any;
    if TypeId::of::<T>() == TypeId::of::<i32>() {
        // keep: signed
        format!("int {}", any.downcast_ref::<i32>().unwrap().abs())
    } else if TypeId::of::<String>() == TypeId::of::<T>() {
        any.downcast_ref::<String>().unwrap().to_uppercase()
    } else {
        panic!("unsupported")
    }
}

fn encode<T>(value: T, out: &mut Vec<u8>)
where
    T: 'static,
{
    let id = TypeId::of::<T>();
    if id == TypeId::of::<u8>() {
        out.push(*(&value as &dyn Any).downcast_ref::<u8>().unwrap());
    } else if id == TypeId::of::<bool>() {
        let flag = (&value as &dyn Any).downcast_ref::<bool>().unwrap();
        out.push(u8::from(*flag));
    } else {
        unimplemented!()
    }
    out.push(0);
}

fn twice<U: Any + Clone>(value: U) -> String {
    describe(&value) + &describe(&value.clone())
}

fn main() {
    let mut out = Vec::new();
    encode(3_u8, &mut out);
    encode(true, &mut out);
    println!("{} {} {out:?}", describe(&7_i32), twice("a".to_string()));
}
