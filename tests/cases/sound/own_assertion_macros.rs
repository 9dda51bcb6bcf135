// What one of the program's macros asserts is read from its rules.
use std::any::Any;

macro_rules! require {
    ($holds:expr) => { require!($holds, "wrong type") };
    ($holds:expr, $why:expr) => {
        if!$holds {
            eprintln!("{}", $why);
            return;
        }
    };
}

macro_rules! ensure {
    ($holds:expr) => { println!("{}", $holds) };
}

fn required(value: &dyn Any) {
    require!(value.is::<u8>());
    value.downcast_ref::<u8>().unwrap(); //~ quiet
}

fn only_printed(value: &dyn Any) {
    ensure!(value.is::<u8>());
    value.downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
}

fn good_macros() {
    required(&1_u16);
    only_printed(&1_u16);
}
