//@ dep: borsh = "1"
//@ not-built: borsh is not among the built libraries
// The test is there, on a cast of a value whose type is unknown.
use borsh::BorshDeserialize;

#[repr(u8)]
#[derive(Debug, PartialEq)]
#[allow(dead_code)]
enum Gear {
    Low = 0,
    Middle,
    High,
}

const TOP: usize = Gear::High as usize;

fn gear(mut bytes: &[u8]) -> Option<Gear> {
    let number = u32::deserialize_reader(&mut bytes).ok()?;
    if (number as usize) <= TOP {
        Some(unsafe { std::mem::transmute::<u8, Gear>(number as u8) }) //~ quiet
    } else {
        None
    }
}

fn good_gears() {
    assert_eq!((gear(&[2, 0, 0, 0]), gear(&[3, 0, 0, 0])), (Some(Gear::High), None));
}

pub fn other_spellings(mut bytes: &[u8], signed: i32, wide: u64) -> Option<[Gear; 5]> {
    let (first, second) = (u32::deserialize_reader(&mut bytes).ok()?, u32::deserialize_reader(&mut bytes).ok()?);
    let index = first as usize;
    if index > TOP || second as usize > TOP + 1 || signed as usize > TOP || wide as u8 > 2 {
        return None;
    }
    Some(unsafe {
        [
            std::mem::transmute::<u8, Gear>(first as u8), //~ quiet
            std::mem::transmute::<u8, Gear>(second as u8), //~ unchecked-transmute:warning
            std::mem::transmute::<u8, Gear>(signed as u8), //~ quiet
            std::mem::transmute::<u8, Gear>(wide as u8), //~ quiet
            std::mem::transmute::<u8, Gear>((wide >> 8) as u8), //~ unchecked-transmute:warning
        ]
    })
}
