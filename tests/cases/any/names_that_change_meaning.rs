//@ dep: tokio = "1"
// A value seems to be a `u8`, and in each `good_` function is a `u16` by the time that it is read.
use std::any::Any;

type Word = u16;

struct Holder {
    value: Box<dyn Any>,
}

fn wide() -> Box<dyn Any> {
    Box::new(1_u16)
}

#[allow(unused_assignments)]
fn good_destructuring_assignments() {
    let mut first: Box<dyn Any> = Box::new(1_u8);
    [first] = [wide()];
    first.downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    let mut second: Box<dyn Any> = Box::new(1_u8);
    (Holder { value: second }, _) = (Holder { value: wide() }, 0);
    second.downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
}

#[allow(unused_assignments)]
fn good_macro_that_names_a_local() {
    let (mut value, count): (Box<dyn Any>, _) = (Box::new(1_u8), 1);
    let mut other: Box<dyn Any> = Box::new(1_u8);
    macro_rules! widen {
        () => {
            (value, other) = (wide(), Box::new(u16::min(count, 9)))
        };
    }
    widen!();
    value.downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    other.downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    (&count as &dyn Any).downcast_ref::<u16>().unwrap();
}

macro_rules! widened {
    ($name:ident) => {
        let $name = u16::from($name);
    };
}

fn good_macro_that_binds_its_argument() {
    let size = 1_u8;
    widened!(size);
    (&size as &dyn Any).downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
}

fn good_arm_of_a_select() {
    let value: Box<dyn Any> = Box::new(1_u8);
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
        tokio::select! {
            value = async { wide() } => { value.downcast_ref::<u16>().unwrap(); } //~ unchecked-downcast:warning
        }
    });
    value.downcast_ref::<u8>().unwrap(); //~ quiet
}

fn bad_local_that_no_arm_binds() {
    let value: Box<dyn Any> = Box::new(1_u8);
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
        tokio::select! {
            _ = async {} => { value.downcast_ref::<u16>().unwrap(); } //~ downcast-mismatch:error
        }
    });
}

fn good_alias_in_an_inner_block() {
    {
        type Word = u8;
        let _: Word = 1;
    }
    wide().downcast_ref::<Word>().unwrap();
}

fn good_cell_that_is_refilled() {
    let cell: std::cell::RefCell<Box<dyn Any>> = std::cell::RefCell::new(Box::new(1_u8));
    if cell.borrow().is::<u8>() {
        cell.replace(wide());
        cell.borrow().downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    }
}

fn bad_cell_that_is_left_alone() {
    let cell: std::cell::RefCell<Box<dyn Any>> = std::cell::RefCell::new(Box::new(1_u8));
    if cell.borrow().is::<u8>() {
        cell.borrow().downcast_ref::<u16>().unwrap(); //~ downcast-mismatch:error
    }
}
