//@ no-fix: lossy-cast
//@ no-fix: narrowing-cast
struct Wide(u64);

const WIDE: Wide = Wide(3);
const NARROW: u8 = WIDE.0 as u8; //~ narrowing-cast:hint
static ALSO: u8 = WIDE.0 as u8; //~ narrowing-cast:hint

pub const fn narrow(wide: u64) -> u8 {
    wide as u8 //~ lossy-cast:warning
}

impl Wide {
    const LOW: u8 = WIDE.0 as u8;

    const fn low(&self) -> u8 {
        self.0 as u8 //~ narrowing-cast:hint
    }
}

#[repr(u8)]
enum Level {
    High = WIDE.0 as u8,
}

fn main() {
    let array: [u8; WIDE.0 as u8 as usize] = [0; WIDE.0 as u16 as usize];
    let block = const { WIDE.0 as u8 };
    println!("{NARROW} {ALSO} {} {} {} {} {array:?} {block}", narrow(1), Wide::LOW, WIDE.low(), Level::High as u8);
}
