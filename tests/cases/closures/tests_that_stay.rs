//@ fix: check-then-downcast
//@ left: 5
use std::any::Any;
use std::cell::RefCell;
use std::collections::HashMap;

struct Slot {
    value: Box<dyn Any>,
    edits: u32,
}

impl Slot {
    fn touch(&mut self) {
        self.edits += 1;
    }

    fn owner_is_used_between(&mut self) {
        if self.value.is::<u32>() {
            self.touch();
            *self.value.downcast_mut::<u32>().unwrap() += 1; //~ unchecked-downcast:warning
        }
    }

    fn owner_is_read_between(&mut self) {
        if self.value.is::<u32>() { //~ check-then-downcast:hint
            let edits = self.count();
            *self.value.downcast_mut::<u32>().unwrap() += edits;
        }
    }

    fn count(&self) -> u32 {
        self.edits
    }

    fn borrow_is_returned(&mut self) -> &mut u32 {
        if self.value.is::<u32>() {
            return self.value.downcast_mut::<u32>().unwrap();
        }
        self.value = Box::new(0_u32);
        &mut self.edits
    }
}

fn box_is_needed_afterwards(value: Box<dyn Any>, take: bool) -> Option<Box<dyn Any>> {
    if take && value.is::<u8>() { //~ check-then-downcast:hint
        println!("{}", value.downcast::<u8>().unwrap());
        return None;
    }
    Some(value)
}

fn rebound(value: &dyn Any, other: &dyn Any) -> u8 {
    if value.is::<u8>() { //~ silent
        let value = other;
        return *value.downcast_ref::<u8>().unwrap(); //~ unchecked-downcast:warning
    }
    0
}

fn names_are_taken(value: &dyn Any) -> String {
    let (number, value_number) = (1, 2);
    if value.is::<i32>() { format!("{number} {value_number} {}", value.downcast_ref::<i32>().unwrap()) } else { String::new() }
}

fn behind_a_guard(cell: &RefCell<Box<dyn Any>>) {
    if cell.borrow().is::<u8>() {
        let next = *cell.borrow().downcast_ref::<u8>().unwrap() + 1;
        *cell.borrow_mut() = Box::new(next);
    }
}

fn looked_up_twice(map: &HashMap<&str, Box<dyn Any>>) -> u8 { //~ erased-store:warning
    if map["a"].is::<u8>() { *map["a"].downcast_ref::<u8>().unwrap() } else { 0 }
}

fn comments_in_every_gap(value: &dyn Any) -> u8 {
    if /* keep: one */ value /* keep: two */ .is::<u8>( /* keep: three */ ) { // keep: four
        *value // keep: five
            .downcast_ref::<u8>() // keep: six
            .unwrap()
    } else {
        0
    }
}

fn asserted(value: &dyn Any) -> u8 {
    assert!(value.is::<u8>()); //~ silent
    *value.downcast_ref::<u8>().unwrap()
}

fn main() {
    let mut slot = Slot { value: Box::new(1_u32), edits: 0 };
    slot.owner_is_used_between();
    slot.owner_is_read_between();
    println!("{} {}", slot.borrow_is_returned(), box_is_needed_afterwards(Box::new(1_u8), false).is_some());
    behind_a_guard(&RefCell::new(Box::new(1_u8)));
    println!("{} {} {}", rebound(&1_u8, &2_u8), names_are_taken(&3), comments_in_every_gap(&4_u8));
    println!("{} {}", looked_up_twice(&HashMap::from([("a", Box::new(5_u8) as Box<dyn Any>)])), asserted(&6_u8));
}
