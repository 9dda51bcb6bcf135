//@ fix: unchecked-transmute
//@ gone: unsafe
//@ gone: transmute
//@ has: 0x10 => Self::Far,
//@ has: 255 => Sign::Minus,
//@ has: raw.into_iter().map(Metres).collect()
use std::collections::HashMap;
use std::mem::transmute;

#[derive(Debug)]
#[repr(u8)]
enum Reach {
    Near = 0x01,
    Far = 0x10,
}

impl From<u8> for Reach {
    fn from(byte: u8) -> Self {
        unsafe { transmute(byte) } //~ unchecked-transmute:warning
    }
}

#[derive(Debug)]
#[repr(i8)]
enum Sign {
    Minus = -1,
    Zero,
}

#[derive(Debug)]
struct Metres(u32);

#[derive(Debug)]
struct Named {
    value: u32,
}

const fn sign(byte: u8) -> Sign {
    unsafe { transmute(byte) } //~ unchecked-transmute:warning
}

fn fallible(bytes: &[u8]) -> Result<String, String> {
    // keep: the first byte is the reach
    let reach: Reach = unsafe { transmute(bytes[0]) }; //~ unchecked-transmute:warning
    let (flag, other) = unsafe { (transmute::<u8, bool>(bytes[1]), !transmute::<u8, bool>(bytes[1] + 1)) }; //~ unchecked-transmute:warning
    let letter = unsafe {
        // keep: a letter
        transmute::<u32, char>(u32::from_be_bytes([0, 0, bytes[1], bytes[2]])) //~ unchecked-transmute:warning
    };
    Ok(format!("{reach:?} {flag} {other} {letter} {}", unsafe { transmute::<u8, bool>(bytes[1]) } == flag)) //~ unchecked-transmute:warning
}

fn wrapped(raw: Vec<u32>) -> Vec<Metres> {
    unsafe { transmute(raw) } //~ unchecked-transmute:warning
}

fn main() {
    println!("{:?} {:?} {:?} {:?}", Reach::from(16), sign(255), fallible(&[1, 0, 65]), [Sign::Minus, Sign::Zero]);
    let plain = unsafe { transmute::<Vec<Metres>, Vec<u32>>(wrapped(vec![1, 2])) }; //~ unchecked-transmute:warning
    let named: Vec<Named> = unsafe { transmute(plain.clone()) }; //~ unchecked-transmute:warning
    let signed: Vec<i32> = unsafe { transmute(vec![u32::MAX]) }; //~ unchecked-transmute:warning
    let reaches: Vec<Reach> = unsafe { transmute(vec![1_u8, 16]) }; //~ unchecked-transmute:warning
    let array: [Metres; 2] = unsafe { transmute([1_u32, 2]) }; //~ unchecked-transmute:warning
    let map: HashMap<u8, Metres> = unsafe { transmute(HashMap::from([(1_u8, 2_u32)])) }; //~ unchecked-transmute:warning
    println!("{plain:?} {} {signed:?} {reaches:?} {:?} {} {}", named[0].value, [Reach::Near, Reach::Far], array[1].0, map.len());
}
