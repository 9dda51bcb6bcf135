// rustc tries `self` before `&self`, and that before `&mut self`. Only then does an inherent method beat a trait's.
use std::any::Any;

struct Samples(Vec<u8>);

impl Samples {
    fn last(&self) -> u16 {
        1
    }
    fn label(&mut self) -> u32 {
        1
    }
}

impl Iterator for Samples {
    type Item = u8;
    fn next(&mut self) -> Option<u8> {
        self.0.pop()
    }
}

trait Labelled {
    fn label(&self) -> char {
        'a'
    }
}

impl Labelled for Samples {}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Level(u8);

impl Level {
    fn max(&self, other: Level) -> u8 {
        self.0.max(other.0)
    }
}

fn good_trait_first() {
    let held: Box<dyn Any> = Box::new(Samples(vec![]).last());
    assert!(held.is::<Option<u8>>()); //~ quiet
    let held: Box<dyn Any> = Box::new((&mut Samples(vec![])).last());
    assert!(held.is::<Option<u8>>()); //~ quiet
    let held: Box<dyn Any> = Box::new(Samples(vec![]).label());
    assert!(held.is::<char>()); //~ quiet
    let held: Box<dyn Any> = Box::new(Level(1).max(Level(2)));
    assert!(held.is::<Level>()); //~ quiet
}

fn bad_inherent_first() {
    let held: Box<dyn Any> = Box::new((&Samples(vec![])).last());
    held.downcast_ref::<Option<u8>>().unwrap(); //~ downcast-mismatch:error
    let held: Box<dyn Any> = Box::new((&mut Samples(vec![])).label());
    held.downcast_ref::<char>().unwrap(); //~ downcast-mismatch:error
    let held: Box<dyn Any> = Box::new((&Level(1)).max(Level(2)));
    held.downcast_ref::<Level>().unwrap(); //~ downcast-mismatch:error
}

struct Connection;

static OPEN: Vec<Connection> = Vec::new();
static LEVELS: Vec<Level> = Vec::new();

fn good_copy_of_the_reference() {
    let held: Box<dyn Any> = Box::new((&OPEN).clone());
    assert!(held.is::<&Vec<Connection>>()); //~ quiet
}

fn bad_copy_of_the_list() {
    let held: Box<dyn Any> = Box::new((&LEVELS).clone());
    held.downcast_ref::<&Vec<Level>>().unwrap(); //~ downcast-mismatch:error
}
