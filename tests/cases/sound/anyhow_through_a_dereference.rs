//@ dep: anyhow = "1"
// Whatever dereferences to a report is only a holder of it.
use std::fmt::Error as Missing;
use std::ops::Deref;
use std::sync::{Arc, Mutex};

struct Failure(anyhow::Error);

impl Deref for Failure {
    type Target = anyhow::Error;
    fn deref(&self) -> &anyhow::Error {
        &self.0
    }
}

struct Hidden(anyhow::Error);

macro_rules! forward {
    ($outer:ty) => {
        impl Deref for $outer {
            type Target = anyhow::Error;
            fn deref(&self) -> &anyhow::Error {
                &self.0
            }
        }
    };
}
forward!(Hidden);

fn missing() -> anyhow::Error {
    anyhow::Error::new(Missing)
}

fn good_holders() {
    let shared = Arc::new(missing());
    assert!((*shared).is::<Missing>()); //~ quiet
    let coerced: &anyhow::Error = &shared;
    assert!(coerced.is::<Missing>()); //~ quiet
    assert!(Failure(missing()).is::<Missing>()); //~ quiet
    assert!(Mutex::new(missing()).lock().unwrap().is::<Missing>()); //~ quiet
    let hidden = Hidden(missing());
    let coerced: &anyhow::Error = &hidden;
    assert!(coerced.is::<Missing>()); //~ quiet
}

fn good_message() {
    let failed: anyhow::Result<()> = Err(missing());
    let outer = failed.map_err(anyhow::Error::msg).unwrap_err();
    outer.downcast_ref::<anyhow::Error>().unwrap(); //~ quiet
}

fn bad_behind_a_pointer() {
    let shared = Arc::new(missing());
    shared.downcast_ref::<std::io::Error>().unwrap(); //~ downcast-mismatch:error
}

fn bad_pointer_as_a_message() {
    let outer = anyhow::anyhow!(Arc::new(missing()));
    outer.downcast_ref::<Missing>().unwrap(); //~ downcast-mismatch:error
}
