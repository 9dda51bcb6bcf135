//@ not-built: its dependencies are not among the built libraries
//@ dep: bytes = "1"
//@ dep: byteorder = "1"
//@ dep: libc = "0.2"
//@ dep: prost = "0.13"
//@ dep: smallvec = "1"
use byteorder::{BigEndian, ReadBytesExt, WriteBytesExt};
use bytes::{Buf, BufMut, Bytes, BytesMut};
use std::io::{self, Cursor, Read, Seek, Write};
use std::os::raw::{c_int, c_ulong};

const HEADER: usize = 4;
const MAX_FRAME: usize = 1 << 24;

extern "C" {
    fn bind_blob(data: *const u8, length: c_int) -> c_int;
    fn checksum(data: *const u8, length: c_ulong) -> c_int;
}

pub struct Topic(String);

pub struct Publish {
    pub topic: Topic,
    pub payload: Bytes,
    pub options: smallvec::SmallVec<[u8; 8]>,
    pub columns: Vec<Topic>,
}

pub enum Packet {
    Text(String),
    Blob { data: Bytes },
    Many(Vec<Packet>),
}

pub trait Encode {
    fn encoded_size(&self) -> usize;
    fn encode(&self, out: &mut Vec<u8>);
}

pub fn foreign_buffers(publish: &Publish, out: &mut BytesMut, body: impl Buf, message: impl prost::Message) {
    out.put_u16(publish.topic.0.len() as u16); //~ lossy-cast:warning
    out.put_u32(publish.payload.len() as u32); //~ lossy-cast:warning
    out.put_u8(publish.options.len() as u8); //~ lossy-cast:warning
    out.put_i32((publish.payload.len() + HEADER) as i32); //~ lossy-cast:warning
    out.put_u32(publish.columns.len() as _); //~ lossy-cast:warning
    out.put_u32(body.remaining() as u32); //~ lossy-cast:warning
    out.put_u32(message.encoded_len() as u32); //~ lossy-cast:warning
}

pub fn variants<W: Write>(packet: &Packet, out: &mut W) -> io::Result<()> {
    match packet {
        Packet::Text(text) => out.write_u16::<BigEndian>(text.as_bytes().len() as u16), //~ lossy-cast:warning
        Packet::Blob { data } => out.write_u32::<BigEndian>(data.len() as u32), //~ lossy-cast:warning
        Packet::Many(packets) => out.write_all(&[packets.len() as u8]), //~ lossy-cast:warning
    }
}

pub fn generic<T: AsRef<[u8]>, I: ExactSizeIterator, E: Encode>(value: T, items: I, item: &E, out: &mut Vec<u8>) {
    out.extend((value.as_ref().len() as u16).to_le_bytes()); //~ lossy-cast:warning
    out.extend((items.len() as i16).to_be_bytes()); //~ lossy-cast:warning
    out.extend((item.encoded_size() as u16).to_be_bytes()); //~ lossy-cast:warning
}

pub fn patched_afterwards(out: &mut Vec<u8>, item: &dyn Encode) {
    let start = out.len();
    out.extend([0; HEADER]);
    item.encode(out);
    let size = (out.len() - start - HEADER) as i32; //~ lossy-cast:warning
    out[start..start + HEADER].copy_from_slice(&size.to_be_bytes());
}

pub fn summed(parts: &[&str], out: &mut Vec<u8>) {
    let mut total = 0;
    for part in parts {
        total += part.len() + 1;
    }
    out.extend((total as u16).to_be_bytes()); //~ lossy-cast:warning
    let folded = parts.iter().fold(0, |sum, part| sum + part.len());
    out.extend((folded as u16).to_be_bytes()); //~ lossy-cast:warning
    let (first, second) = (parts[0].len(), 2_usize);
    out.extend([first as u8]); //~ lossy-cast:warning
    out.extend([second as u8]); //~ quiet
}

pub fn three_bytes(body: &[u8], out: &mut Vec<u8>) {
    let length = body.len() as u32; //~ lossy-cast:warning
    out.extend([(length >> 16) as u8, (length >> 8) as u8, length as u8]); //~ quiet
}

pub fn with_flag(name: &str, out: &mut Vec<u8>) {
    out.push(0x80 | name.len() as u8); //~ lossy-cast:warning
}

pub fn archive(file: &mut std::fs::File, cursor: &Cursor<Vec<u8>>, out: &mut Vec<u8>) -> io::Result<()> {
    out.extend((file.metadata()?.len() as u32).to_le_bytes()); //~ lossy-cast:warning
    out.extend((file.stream_position()? as u32).to_le_bytes()); //~ lossy-cast:warning
    out.extend((cursor.position() as u16).to_le_bytes()); //~ lossy-cast:warning
    out.extend((io::copy(file, &mut io::sink())? as u32).to_le_bytes()); //~ lossy-cast:warning
    Ok(())
}

pub fn decoded(input: &mut impl Read, buffer: &mut Bytes) -> io::Result<(u16, u32, usize, usize, usize)> {
    Ok((
        input.read_u32::<BigEndian>()? as u16, //~ lossy-cast:warning
        buffer.get_u64() as u32, //~ lossy-cast:warning
        buffer.get_u32() as usize, //~ quiet
        buffer.get_u64_le() as usize, //~ quiet
        buffer.get_u16() as i16 as usize, //~ quiet
    ))
}

pub fn to_c(data: &[u8]) {
    unsafe {
        bind_blob(data.as_ptr(), data.len() as c_int); //~ lossy-cast:warning
        bind_blob(data.as_ptr(), data.len() as libc::c_int); //~ lossy-cast:warning
        bind_blob(data.as_ptr(), data.len() as _); //~ lossy-cast:warning
        checksum(data.as_ptr(), data.len() as c_ulong); //~ silent
    }
}

pub fn to_c_checked(data: &[u8]) {
    assert!(data.len() <= c_int::MAX as usize); //~ silent
    unsafe { bind_blob(data.as_ptr(), data.len() as c_int) }; //~ silent
}

pub fn checked(publish: &Publish, out: &mut BytesMut) -> io::Result<()> {
    let size = publish.payload.len();
    if size > MAX_FRAME {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    out.put_u32(size as u32); //~ silent
    out.put_u32((publish.payload.len() + HEADER) as u32); //~ silent
    let topic = u16::try_from(publish.topic.0.len()).map_err(io::Error::other)?;
    out.put_u32(topic as u32); //~ silent
    match publish.options.len() {
        short @ 0..=125 => out.put_u8(short as u8), //~ silent
        medium if medium <= 0xffff => out.put_u16(medium as u16), //~ silent
        long => out.put_u64(long as u64), //~ silent
    }
    Ok(())
}

pub fn checked_by_conversion(name: &str, value: &[u8], out: &mut Vec<u8>) -> Result<(), std::num::TryFromIntError> {
    let _: u8 = name.len().try_into()?;
    out.push(name.len() as u8); //~ silent
    if value.len() as u64 > u64::from(u32::MAX) || name.is_empty() {
        return Ok(());
    }
    out.extend((value.len() as u32).to_be_bytes()); //~ silent
    Ok(())
}

pub fn checked_too_late(body: &[u8], out: &mut Vec<u8>) -> Option<()> {
    let length = body.len() as u16; //~ lossy-cast:warning
    if length > 512 {
        return None;
    }
    out.extend(length.to_be_bytes());
    Some(())
}

pub fn checked_before_use(body: &[u8], out: &mut Vec<u8>) -> Option<()> {
    let length = body.len() as u16; //~ quiet
    if body.len() > 512 {
        return None;
    }
    out.extend(length.to_be_bytes());
    Some(())
}

pub struct Label(Vec<u8>);

impl Label {
    pub fn new(bytes: Vec<u8>) -> Option<Label> {
        (bytes.len() < 64).then(|| Label(bytes))
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        out.push(self.0.len() as u8); //~ quiet
    }
}
