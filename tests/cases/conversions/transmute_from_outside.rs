use std::convert::TryFrom;
use std::io::Read;
use std::mem;
use std::os::raw::{c_int, c_uint};

#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Opcode {
    Load,
    Store,
    Jump,
    Count,
}

#[repr(C)]
pub enum Status {
    Failed = -1,
    Done = 0,
    Busy = 1 << 2,
}

#[repr(u16)]
pub enum Feature {
    Base,
    #[cfg(unix)]
    Signals,
    Last,
}

#[repr(i32)]
pub enum Signal {
    Hangup = sys::HANGUP as i32,
    Other = sys::other(),
}

mod sys {
    pub const HANGUP: std::os::raw::c_int = 1;
    pub type Code = std::os::raw::c_uint;

    pub const fn other() -> i32 {
        i32::MAX.count_ones() as i32
    }
}

extern "C" {
    fn poll_device() -> c_int;
}

pub struct Header {
    pub kind: u8,
    pub bits: u16,
    pub code: sys::Code,
}

pub fn from_c(header: &Header, flag: c_uint) -> [Status; 3] {
    unsafe {
        [
            mem::transmute(poll_device()), //~ unchecked-transmute:warning
            mem::transmute(header.code), //~ unchecked-transmute:warning
            mem::transmute::<_, Status>(flag as i32), //~ unchecked-transmute:warning
        ]
    }
}

pub fn unknown_values(header: &Header, number: i32) -> (Feature, Signal) {
    (
        unsafe { mem::transmute(header.bits) }, //~ unchecked-transmute:warning
        unsafe { mem::transmute(number) }, //~ unchecked-transmute:warning
    )
}

pub fn unknown_values_tested(bits: u16) -> Option<Feature> {
    (bits <= Feature::Last as u16).then(|| unsafe { mem::transmute(bits) }) //~ silent
}

impl Header {
    pub fn opcode(&self) -> Opcode {
        unsafe { ::std::mem::transmute(self.kind) } //~ unchecked-transmute:warning
    }

    pub fn high(&self) -> Opcode {
        unsafe { core::mem::transmute(((self.bits >> 8) & 0xf) as u8) } //~ unchecked-transmute:warning
    }

    pub fn top(&self) -> Opcode {
        unsafe { core::mem::transmute((self.bits >> 14) as u8) } //~ silent
    }
}

pub fn read(input: &mut impl Read, code: &[u8]) -> std::io::Result<(Opcode, Vec<Opcode>, bool)> {
    let mut byte = [0];
    input.read_exact(&mut byte)?;
    let first = unsafe { mem::transmute::<u8, Opcode>(byte[0]) }; //~ unchecked-transmute:warning
    let all = code.iter().map(|&byte| unsafe { mem::transmute(byte) }).collect(); //~ unchecked-transmute:warning
    Ok((first, all, unsafe { mem::transmute(code[1]) })) //~ unchecked-transmute:warning
}

pub fn matched(byte: u8) -> u8 {
    match unsafe { mem::transmute(byte) } { //~ unchecked-transmute:warning
        Opcode::Load => 1,
        _ => 0,
    }
}

pub fn optional(byte: u8) -> Option<Opcode> {
    unsafe { mem::transmute(byte) } //~ unchecked-transmute:warning
}

pub fn eager(byte: u8) -> Option<Opcode> {
    (byte < 4).then_some(unsafe { mem::transmute(byte) }) //~ unchecked-transmute:warning
}

pub fn only_in_debug(byte: u8) -> Opcode {
    debug_assert!(byte < 4);
    unsafe { mem::transmute(byte) } //~ unchecked-transmute:warning
}

pub(crate) fn only_in_debug_and_private(byte: u8) -> Opcode {
    debug_assert!(byte < 4);
    unsafe { mem::transmute(byte) } //~ silent
}

impl TryFrom<i32> for Opcode {
    type Error = ();

    fn try_from(number: i32) -> Result<Self, ()> {
        if number > Opcode::Count as i32 {
            return Err(());
        }
        Ok(unsafe { mem::transmute(number as u8) }) //~ unchecked-transmute:warning //~ lossy-cast:warning
    }
}

impl TryFrom<u32> for Opcode {
    type Error = ();

    fn try_from(number: u32) -> Result<Self, Self::Error> {
        match number {
            0..=3 => Ok(unsafe { mem::transmute(number as u8) }), //~ silent
            _ => Err(()),
        }
    }
}

impl Opcode {
    pub fn next(self) -> Opcode {
        unsafe { mem::transmute(self as u8 + 1) } //~ unchecked-transmute:warning
    }

    pub fn cycle(self) -> Opcode {
        unsafe { mem::transmute((self as u8 + 1) % 4) } //~ silent
    }

    pub fn all() -> impl Iterator<Item = Opcode> {
        (0..Opcode::Count as u8).map(|number| unsafe { mem::transmute(number) }) //~ silent
    }
}

pub struct Id(pub u64);

pub fn reinterpreted<T>(bytes: Vec<u8>) -> Vec<T> {
    unsafe { mem::transmute(bytes) } //~ unchecked-transmute:warning
}

pub fn as_bytes<T: Copy>(values: &[T]) -> &[u8] {
    unsafe { mem::transmute(values) } //~ unchecked-transmute:warning
}

pub fn nested(ids: Option<Vec<u64>>, boxed: Box<[u8]>, pairs: Vec<(u32, u32)>) -> (Option<Vec<Id>>, Box<[u32]>, Vec<[u32; 2]>) {
    (
        unsafe { mem::transmute(ids) }, //~ unchecked-transmute:warning
        unsafe { mem::transmute(boxed) }, //~ unchecked-transmute:warning
        unsafe { mem::transmute(pairs) }, //~ unchecked-transmute:warning
    )
}

/// # Safety
/// Each number must be in use.
pub unsafe fn no_promise_gives_a_layout(numbers: Vec<u64>, byte: u8) -> Vec<Id> {
    let _: Opcode = mem::transmute(byte); //~ silent
    mem::transmute(numbers) //~ unchecked-transmute:warning
}

fn main() {}
