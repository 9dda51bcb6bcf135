// Each length has a small bound that is in sight.
fn encoded_width(letter: char) -> u8 {
    let mut room = [0u8; 8];
    let encoded = letter.encode_utf8(&mut room);
    encoded.len() as u8 //~ quiet
}

fn counter_width(done: u32, all: u32) -> u16 {
    let counter = format!("{done}/{all}");
    counter.len() as u16 //~ quiet
}

fn good_widths() {
    assert_eq!((encoded_width('é'), counter_width(1, 20)), (2, 4));
}

pub fn other_spellings(id: u64, letter: char, flag: bool, name: &str, width: usize) -> [u8; 10] {
    let unit = "ms";
    [
        format!("{id:#018x}{unit}").len() as u8, //~ silent
        format!("{{{}}} {1:>8} {shown}", id, letter, shown = flag).trim().len() as u8, //~ silent
        letter.encode_utf16(&mut [0; 2]).len() as u8, //~ silent
        letter.to_string().len() as u8, //~ silent
        format!("{id}: {name}").len() as u8, //~ lossy-cast:warning
        format!("{}", name).len() as u8, //~ lossy-cast:warning
        format!("{id:width$}").len() as u8, //~ lossy-cast:warning
        format!("{id:300}").len() as u8, //~ lossy-cast:warning
        format!("{id:b}{id:b}{id:b}{id:b}").len() as u8, //~ lossy-cast:warning
        format!("{}", id as f64 * 1e280).len() as u8, //~ lossy-cast:warning
    ]
}
