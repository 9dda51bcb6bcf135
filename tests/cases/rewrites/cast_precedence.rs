//@ fix: lossy-cast
//@ fix: narrowing-cast
//@ has: i8::try_from(-signed).ok()?.abs()
//@ has: u8::try_from(wide).ok()? < 9
//@ has: u8::try_from(wide).ok()? << 1
//@ has: u8::try_from(twice!(wide) + wide).ok()?
//@ has: let borrowed = &u8::try_from(wide).ok()?;
macro_rules! twice {
    ($value:expr) => {
        $value * 2
    };
}

pub fn operands(wide: u64, signed: i32, shift: u8) -> Option<String> {
    let negated = (-signed as i8).abs();
    let unsuffixed = ((1 << shift) as u8).pow(2);
    let compared = (wide as u8) < 9; //~ lossy-cast:warning
    let shifted = (wide as u8) << 1; //~ lossy-cast:warning
    let expanded = (twice!(wide) + wide) as u8; //~ lossy-cast:warning
    let borrowed = &(wide as u8); //~ lossy-cast:warning
    let nested = (u64::from(wide as u16) + wide) as u8; //~ lossy-cast:warning
    let prefixed = -(wide as i8); //~ lossy-cast:warning
    let branched = if compared { wide } else { 0 } as u8; //~ lossy-cast:warning
    let literal = (-1 as i8).abs();
    Some(format!("{negated} {unsuffixed} {compared} {shifted} {expanded} {borrowed} {nested} {prefixed} {branched} {literal}"))
}

fn main() {
    println!("{:?}", operands(3, 4, 2));
}
