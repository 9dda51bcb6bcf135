//@ no-fix: narrowing-cast
pub enum Width {
    Narrow,
    Wide,
}

pub fn packed(views: &[u128]) -> u32 {
    views[0] as u32 //~ narrowing-cast:hint
}

pub fn side(pixels: u32) -> u8 {
    assert!((1..=256).contains(&pixels));
    pixels as u8 //~ narrowing-cast:hint
}

pub fn tagged(width: Width, raw: i32) -> u32 {
    match width {
        Width::Narrow => u32::from(raw as u8), //~ narrowing-cast:hint
        Width::Wide => raw as u32, //~ narrowing-cast:hint
    }
}

pub fn signed(bytes: &[u8]) -> i8 {
    bytes[0] as i8 //~ narrowing-cast:hint
}

pub fn as_bits(byte: u8, hash: u64, distance: i32) -> String {
    let is_continuation = (byte as i8) < -0x40; //~ silent
    let shifted = hash >> distance as u32; //~ silent
    format!("{:04X}", hash as u16) + &format!("{is_continuation} {shifted}") //~ silent
}

fn main() {}
