//@ dep: serde_json = "1"
use serde_json::Value;
use std::any::Any;
use std::collections::HashMap;

type Port = u16;

pub struct Frame {
    pub body: Vec<u8>,
    pub names: Vec<String>,
    pub fields: HashMap<String, String>,
}

impl Frame {
    fn size(&self) -> usize {
        self.body.len() + 2
    }

    pub fn lengths(&self, out: &mut Vec<u8>, text: &str) {
        out.push(self.body.len() as u8); //~ lossy-cast:warning
        out.push(Vec::len(&self.body) as _); //~ lossy-cast:warning
        out.push(self.size() as u8); //~ lossy-cast:warning
        out.push(text.chars().count() as u8); //~ lossy-cast:warning
        out.extend((self.fields.len() as u32).to_be_bytes()); //~ lossy-cast:warning
        println!("{}", self.names.len() as Port); //~ lossy-cast:warning
        let total: usize = self.names.iter().map(String::len).sum();
        out.push(total as u8); //~ lossy-cast:warning
        let mut running = self.body.len();
        running += 4;
        out.push(running as u8); //~ lossy-cast:warning
        out.extend(self.names.iter().map(|name| name.len() as u8)); //~ lossy-cast:warning
    }

    pub fn next_id(&self) -> u32 {
        self.names.len() as u32 //~ narrowing-cast:hint //~ quiet
    }
}

pub fn parsed(text: &str) -> Option<[u16; 5]> {
    let annotated: u32 = text.trim().parse().ok()?;
    let Ok(bound) = text.parse::<i64>() else { return None };
    Some([
        annotated as u16, //~ lossy-cast:warning
        bound as u16, //~ lossy-cast:warning
        u64::from_str_radix(text, 16).unwrap_or(0) as u16, //~ lossy-cast:warning
        text.parse::<usize>().map(|number| number as u16).ok()?, //~ lossy-cast:warning
        match text.parse::<u32>() {
            Ok(number) => number as u16, //~ lossy-cast:warning
            Err(_) => 0,
        },
    ])
}

pub fn negative(text: &str) -> Option<usize> {
    Some(text.parse::<i64>().ok()? as usize) //~ lossy-cast:warning
}

pub fn dynamic(settings: &Value, erased: &dyn Any) -> Option<[u8; 3]> {
    Some([
        settings.get("a").and_then(Value::as_u64)? as u8, //~ lossy-cast:warning
        settings.get("b").and_then(|value| value.as_i64()).unwrap_or(1) as u8, //~ lossy-cast:warning
        *erased.downcast_ref::<u32>()? as u8, //~ lossy-cast:warning
    ])
}

pub async fn parameters(by_reference: &u64, optional: Option<u32>, seconds: u64) -> (u8, u8, u32) {
    (
        *by_reference as u8, //~ lossy-cast:warning
        optional.unwrap_or(1) as u8, //~ lossy-cast:warning
        (seconds * 1000) as u32, //~ lossy-cast:warning
    )
}

pub fn only_possible(signed: i32, wide: u64, ratio: f64, letter: char) -> (u32, usize, u8, u8) {
    (
        signed as u32, //~ narrowing-cast:hint //~ quiet
        wide as usize, //~ narrowing-cast:hint //~ quiet
        ratio as u8, //~ narrowing-cast:hint //~ quiet
        letter as u8, //~ narrowing-cast:hint //~ quiet
    )
}

fn slot(level: u64) -> u8 {
    level as u8 //~ narrowing-cast:hint //~ quiet
}

fn unbounded_by_caller(length: usize) -> u8 {
    length as u8 //~ lossy-cast:warning
}

fn short(text: &str) -> u8 {
    text.len() as u8 //~ quiet
}

pub fn callers(level: u64, text: &str) -> [u8; 3] {
    [slot(level % 64), unbounded_by_caller(text.len()), if text.len() < 16 { short(text) } else { 0 }]
}

fn bad_length_wraps() {
    assert_eq!(usize::from(unbounded_by_caller("x".repeat(300).len())), 300);
}

pub struct RowId(pub u32);

pub struct Header {
    pub length: u32,
}

pub fn out_of_reach(index: usize, text: &str, rows: &[Frame], names: &[Option<String>]) -> (RowId, i64) {
    let id = RowId(index as u32); //~ quiet
    let indent = (text.len() - text.trim_start().len()) as u32; //~ quiet
    let scale = 10_i64.pow(text.len() as u32); //~ quiet
    let last = rows.len() as i32 - 1; //~ quiet
    let longest = names.iter().flatten().map(|name| name.len() as i32).max(); //~ quiet
    (id, scale + i64::from(indent) + i64::from(last.max(longest.unwrap_or(0))))
}

pub fn within_reach(rows: &[Frame], count: usize, settings: &Value) -> (Header, u32, u32) {
    let text = settings.to_string();
    let length = text.len() as u32; //~ lossy-cast:warning
    (
        Header { length },
        rows.len() as u32, //~ lossy-cast:warning
        count as u32, //~ lossy-cast:warning
    )
}

pub fn zero_stands_for_256(width: u32) -> Option<u8> {
    (1..=256).contains(&width).then(|| width as u8) //~ quiet
}

pub fn low_half(word: u64) -> u32 {
    word as u32 //~ silent
}

pub fn high_half(word: u64) -> u32 {
    (word >> 32) as u32 //~ silent
}

pub fn lower_bound(limit: u32) -> u16 {
    limit as u16 //~ lossy-cast:warning
}

pub fn pieces(body: &[u8]) -> u8 {
    assert!(body.len() <= 255 * 1024);
    let pieces = body.chunks(1024);
    pieces.len() as u8 //~ quiet
}

#[cfg(any(test, debug_assertions))]
pub fn fixture(body: &[u8]) -> u16 {
    body.len() as u16 //~ quiet
}
