//@ fix: erased-callback
//@ has: |limit: &usize| *limit > 1
//@ gone: is_some_and
use std::any::Any;

fn add(filters: &mut Vec<Box<dyn Fn(&dyn Any) -> bool>>, filter: impl Fn(&dyn Any) -> bool + 'static) {
    filters.push(Box::new(filter));
}

fn main() {
    let mut filters = Vec::new();
    add(&mut filters, |value| value.downcast_ref::<usize>().map_or(false, |limit| *limit > 1));
    add(&mut filters, |value| value.downcast_ref::<String>().is_some_and(|text| text.is_empty()));
    println!("{:?}", filters.iter().map(|filter| filter(&2_usize)).collect::<Vec<bool>>());
}
