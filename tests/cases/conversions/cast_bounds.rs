const LIMIT: usize = 200;
const NAMES: &[&str] = &["a", "b"];

fn fits(length: usize) -> bool {
    length <= usize::from(u8::MAX)
}

fn check(length: usize) -> Result<(), String> {
    if length > 255 {
        return Err("too long".into());
    }
    Ok(())
}

pub fn tested(body: &[u8], n: u64, signed: i64) -> Vec<u8> {
    let mut out = Vec::new();
    if body.len() <= LIMIT {
        out.push(body.len() as u8); //~ silent
    }
    if fits(body.len()) {
        out.push(body.len() as u8); //~ silent
    }
    if body.len() + 2 < 256 {
        out.push(body.len() as u8); //~ silent
    }
    if n == 1 || n == 200 {
        out.push(n as u8); //~ silent
    }
    if n >> 8 == 0 {
        out.push(n as u8); //~ silent
    }
    if u8::try_from(n).is_ok() {
        out.push(n as u8); //~ silent
    }
    if (0..=255).contains(&signed) {
        out.push(signed as u8); //~ silent
    }
    if signed.abs() < 100 {
        out.extend((signed as i8).to_be_bytes()); //~ silent
    }
    out.push(match signed {
        value if value < 0 => 0,
        value if value > 255 => 255,
        value => value as u8, //~ silent
    });
    out
}

pub fn by_helper(body: &[u8]) -> Result<u8, String> {
    check(body.len())?;
    Ok(body.len() as u8) //~ silent
}

pub fn asserted(body: &[u8]) -> u8 {
    assert!(body.len() < 256);
    body.len() as u8 //~ silent
}

pub fn assigned(mut level: u32, mut index: u64) -> (u8, u8) {
    if level > 100 {
        level = 100;
    }
    index %= 16;
    (level as u8, index as u8) //~ silent
}

pub fn short_by_construction(body: &[u8], number: u32, out: &mut Vec<u8>) {
    for chunk in body.chunks(255) {
        out.push(chunk.len() as u8); //~ silent
    }
    let head = &body[..body.len().min(63)];
    out.push(head.len() as u8); //~ silent
    out.push(NAMES.len() as u8); //~ silent
    out.push(number.to_string().len() as u8); //~ silent
    out.push(body.iter().take(10).count() as u8); //~ silent
    out.extend((body.len() as i64).to_be_bytes()); //~ silent
}

pub fn bytes(word: u32, mut varint: u64, out: &mut Vec<u8>) {
    out.extend([(word >> 16) as u8, (word >> 8) as u8, word as u8]); //~ silent
    while varint > 0 {
        out.push(varint as u8 | 0x80); //~ silent
        varint >>= 7;
    }
}

pub fn round_trip(wide: u64) -> Option<u16> {
    let narrow = wide as u16; //~ silent
    (u64::from(narrow) == wide).then_some(narrow)
}

pub fn limit_is_not_known(body: &[u8], limit: usize) -> Option<u16> {
    (body.len() <= limit).then(|| body.len() as u16) //~ quiet
}

pub fn wrong_tests(body: &[u8], other: &[u8], signed: i64) -> Vec<u8> {
    let mut out = Vec::new();
    if body.len() <= 256 {
        out.push(body.len() as u8); //~ lossy-cast:warning
    }
    if other.len() < 256 {
        out.push(body.len() as u8); //~ lossy-cast:warning
    }
    if body.len() > 3 {
        out.push(body.len() as u8); //~ lossy-cast:warning
    }
    if body.len() < 256 || other.is_empty() {
        out.push(body.len() as u8); //~ lossy-cast:warning
    }
    if signed < 256 {
        out.push(signed as u8); //~ lossy-cast:warning
    }
    out
}

pub fn grown_after_the_test(mut body: Vec<u8>, more: &[u8]) -> u8 {
    assert!(body.len() < 256);
    body.extend_from_slice(more);
    body.len() as u8 //~ lossy-cast:warning
}

fn good_edges() {
    assert_eq!(tested(&[0; 255], 200, 300), [255, 200, 200, 200, 255]);
    assert_eq!(assigned(900, 900), (100, 4));
}

pub fn signs(days: i32, hours: i32, tag: i8, table: &[u8; 256]) -> u64 {
    let entry = table[tag as u8 as usize]; //~ silent
    assert!((hours as usize) < table.len()); //~ silent
    let entry = entry + hours as u8; //~ silent
    match days.cmp(&0) {
        std::cmp::Ordering::Greater => days as u64, //~ silent
        std::cmp::Ordering::Less => days as u64, //~ narrowing-cast:hint
        std::cmp::Ordering::Equal => entry.into(),
    }
}

macro_rules! require {
    ($condition:expr, $error:expr) => {
        if !($condition) {
            return Err($error);
        }
    };
}

macro_rules! note_unless {
    ($condition:expr, $text:expr) => {
        if !$condition {
            eprintln!($text);
        }
    };
}

pub fn required(body: &[u8]) -> Result<u8, ()> {
    require!(body.len() <= LIMIT, ());
    Ok(body.len() as u8) //~ silent
}

pub fn only_noted(body: &[u8]) -> u8 {
    note_unless!(body.len() <= LIMIT, "long");
    body.len() as u8 //~ lossy-cast:warning
}
