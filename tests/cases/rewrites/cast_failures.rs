//@ fix: lossy-cast
//@ has:     u8::try_from(wide).ok()
//@ has: Ok(u8::try_from(wide)?)
//@ has: u8::try_from(wide).map_err(|_| "wide does not fit in u8")?
//@ has: u8::try_from(name.len()).expect("length should fit in u8")
//@ gone: as u8
use std::io;
use std::num::TryFromIntError;

pub fn optional(wide: u64) -> Option<u8> {
    Some(wide as u8) //~ lossy-cast:warning
}

pub fn same_error(wide: u64) -> Result<u8, TryFromIntError> {
    Ok(wide as u8) //~ lossy-cast:warning
}

pub fn text_error(wide: u64) -> Result<u8, String> {
    Ok(wide as u8) //~ lossy-cast:warning
}

pub fn io_error(body: &[u8], out: &mut impl io::Write) -> io::Result<()> {
    out.write_all(&[body.len() as u8]) //~ lossy-cast:warning
}

pub fn in_a_closure(names: &[&str]) -> Option<Vec<u8>> {
    Some(names.iter().map(|name| name.len() as u8).collect()) //~ lossy-cast:warning
}

fn main() {
    println!("{:?} {:?} {:?} {:?}", optional(1), same_error(2), text_error(3), in_a_closure(&["abc"]));
    println!("{:?}", io_error(b"ab", &mut Vec::new()));
}
