//! The `Content-Length` frames around messages.

use serde_json::Value;
use std::io::{self, BufRead, Read, Write};

/// The next message's body, or `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        match length {
            Some(length) if line.trim_ascii().is_empty() => {
                let mut body = Vec::new();
                let complete = input.take(length).read_to_end(&mut body)? as u64 == length;
                return Ok(complete.then_some(body));
            }
            _ => length = content_length(&line).or(length),
        }
    }
}

/// The header may follow the rest of a badly framed body on its line. Finding it there gets the stream back in step.
fn content_length(line: &[u8]) -> Option<u64> {
    let line = String::from_utf8_lossy(line).to_ascii_lowercase();
    line.rsplit_once("content-length:")?.1.trim().parse().ok()
}

pub fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
