//@ fix: check-then-downcast
//@ gone: unwrap
//@ gone: TypeId
//@ has: Err(value) => return Err(value),
//@ has: find_map(|item| item.downcast_mut::<u8>())
//@ gone: &mut *
use std::any::{Any, TypeId};

fn given_back(value: Box<dyn Any>) -> Result<u8, Box<dyn Any>> {
    if !value.is::<u8>() {
        return Err(value);
    }
    Ok(*value.downcast::<u8>().unwrap())
}

fn in_guards(value: &dyn Any) -> usize {
    match value {
        it if it.is::<u8>() => usize::from(*it.downcast_ref::<u8>().unwrap()),
        _ if value.is::<String>() => {
            let text = value.downcast_ref::<String>().unwrap();
            // keep: in bytes
            text.len()
        }
        _ => 0,
    }
}

fn by_kept_id(value: &dyn Any) -> String {
    let id = value.type_id();
    if id == TypeId::of::<u8>() {
        value.downcast_ref::<u8>().unwrap().to_string()
    } else if id == TypeId::of::<char>() {
        value.downcast_ref::<char>().unwrap().to_string()
    } else {
        String::new()
    }
}

fn first(items: &mut [Box<dyn Any>]) -> Option<&mut u8> {
    items.iter_mut().find(|item| item.is::<u8>()).map(|item| item.downcast_mut::<u8>().unwrap())
}

fn main() {
    println!("{:?} {:?}", given_back(Box::new(1_u8)).ok(), given_back(Box::new(1)).is_err());
    println!("{} {} {}", in_guards(&2_u8), in_guards(&String::from("abc")), in_guards(&()));
    println!("{} {:?}", by_kept_id(&'c'), first(&mut [Box::new(3_u8)]));
}
