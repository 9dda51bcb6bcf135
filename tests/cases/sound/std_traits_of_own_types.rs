//@ dep: anyhow = "1"
// The project's own impls, in sight or not, decide what a method of `std` gives.
use std::any::Any;
use std::ops::Deref;

struct Shared(String);

macro_rules! forward {
    ($outer:ty) => {
        impl Deref for $outer {
            type Target = String;
            fn deref(&self) -> &String {
                &self.0
            }
        }
    };
}
forward!(Shared);

fn good_clone_through_an_unseen_deref() {
    let held: Box<dyn Any> = Box::new(Shared(String::new()).clone());
    assert!(held.is::<String>()); //~ quiet
}

struct Level;

impl TryFrom<Level> for u8 {
    type Error = std::fmt::Error;
    fn try_from(_: Level) -> Result<u8, std::fmt::Error> {
        Err(std::fmt::Error)
    }
}

fn number(level: Level) -> anyhow::Result<u8> {
    Ok(u8::try_from(level)?)
}

fn good_own_conversion() {
    assert!(number(Level).unwrap_err().is::<std::fmt::Error>()); //~ quiet
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank(u8);

static LOW: Rank = Rank(1);

fn good_greatest_reference() {
    let held: Box<dyn Any> = Box::new((&LOW).max(&LOW));
    assert!(held.is::<&Rank>()); //~ quiet
}

fn bad_greatest_reference() {
    let held: Box<dyn Any> = Box::new((&LOW).max(&LOW));
    held.downcast_ref::<Rank>().unwrap(); //~ downcast-mismatch:error
}
