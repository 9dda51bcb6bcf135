//@ fix: unchecked-transmute,unchecked-conversion,lossy-cast,narrowing-cast
//@ gone: unsafe
//@ gone: wide as
#[derive(Debug)]
#[repr(u8)]
enum Mode {
    Off,
    On,
}

pub fn nested(wide: u64, signed: Vec<i32>) -> Option<String> {
    let mode: Mode = unsafe { std::mem::transmute(wide as u8) }; //~ unchecked-transmute:warning //~ lossy-cast:warning
    let letter = unsafe { char::from_u32_unchecked(wide as u32 + 64) }; //~ lossy-cast:warning
    let unsigned: Vec<u32> = unsafe { std::mem::transmute(signed) }; //~ unchecked-transmute:warning
    Some(format!("{mode:?} {letter} {unsigned:?}"))
}

fn main() {
    println!("{:?} {:?}", nested(1, vec![-1]), [Mode::Off, Mode::On]);
}
