//! The archive format: for each file, a line with its name, its length in four bytes, and its contents.

use std::any::Any;
use std::io::{self, Write};

pub trait Record {
    fn name(&self) -> &str;
    fn as_any(&self) -> &dyn Any;
}

pub struct Entry {
    pub name: String,
    pub contents: Vec<u8>,
}

pub struct Link {
    pub name: String,
}

impl Record for Entry {
    fn name(&self) -> &str {
        &self.name
    }

    fn as_any(&self) -> &dyn Any {
        self
    }
}

impl Record for Link {
    fn name(&self) -> &str {
        &self.name
    }

    fn as_any(&self) -> &dyn Any {
        self
    }
}

/// Returns the size of the contents.
pub fn append(output: &mut impl Write, record: &dyn Record) -> io::Result<u64> {
    writeln!(output, "{}", record.name())?;
    let entry = record.as_any().downcast_ref::<Entry>().unwrap();
    let length = entry.contents.len() as u32;
    output.write_all(&length.to_le_bytes())?;
    output.write_all(&entry.contents)?;
    Ok(u64::from(length))
}
