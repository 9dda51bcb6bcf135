use crate::archive::{self, Entry, Link, Record};
use crate::context::Context;
use serde_json::{Value, json};
use std::fs::{self, File};
use std::io;
use std::path::PathBuf;

pub fn scan(context: &mut Context, max_files: usize) -> io::Result<()> {
    let source = context.get::<PathBuf>("source").ok_or(io::ErrorKind::InvalidInput)?;
    let mut files: Vec<PathBuf> = Vec::new();
    for entry in fs::read_dir(source)? {
        files.push(entry?.path());
    }
    files.retain(|path| path.is_file());
    files.sort();
    files.truncate(max_files);
    context.set("files", files);
    Ok(())
}

pub fn pack(context: &mut Context) -> io::Result<()> {
    let files = context.get::<Vec<PathBuf>>("files").ok_or(io::ErrorKind::InvalidInput)?;
    let output = context.get::<PathBuf>("output").ok_or(io::ErrorKind::InvalidInput)?;
    let mut output = File::create(output)?;
    let mut written: u64 = 0;
    for path in files {
        let name = path.display().to_string();
        let record: Box<dyn Record> = if path.is_symlink() {
            Box::new(Link { name })
        } else {
            Box::new(Entry { name, contents: fs::read(path)? })
        };
        written += archive::append(&mut output, record.as_ref())?;
    }
    context.set("bytes_written", written);
    Ok(())
}

pub fn summary(context: &Context) -> Value {
    let files = context.get::<Vec<PathBuf>>("files").map_or(0, Vec::len);
    let bytes = context.get::<u64>("bytes_writen").copied().unwrap_or(0);
    json!({ "files": files, "bytes": bytes })
}
