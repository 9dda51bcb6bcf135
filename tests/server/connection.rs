//! The server's process, and framed messages to and from it.

use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

pub const UNERASE: &str = env!("CARGO_BIN_EXE_unerase");

/// Spent only by a test that fails.
const PATIENCE: Duration = Duration::from_secs(90);

/// In a debug build, the rules panic on a file of this name.
pub const UNLUCKY: &str = "unlucky.rs";

pub struct Connection {
    process: Child,
    input: Option<ChildStdin>,
    messages: Receiver<Value>,
    log: Option<JoinHandle<String>>,
}

impl Connection {
    pub fn open() -> Connection {
        Connection::to(Command::new(UNERASE).args(["server", "--stdio"]))
    }

    pub fn to(command: &mut Command) -> Connection {
        command.env("UNERASE_PANIC_IN", UNLUCKY).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut process = command.spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let errors = process.stderr.take().unwrap();
        // With no room in the channel, the server's output is read only while a test waits for it.
        let (sender, messages) = mpsc::sync_channel(0);
        thread::spawn(move || std::iter::from_fn(|| read(&mut output)).try_for_each(|message| sender.send(message)));
        let log = thread::spawn(move || std::io::read_to_string(errors).unwrap());
        Connection { input: process.stdin.take(), process, messages, log: Some(log) }
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_body(message.to_string().as_bytes());
    }

    pub fn send_body(&mut self, body: &[u8]) {
        self.send_bytes(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn receive(&mut self) -> Result<Value, RecvTimeoutError> {
        self.messages.recv_timeout(PATIENCE)
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// Waits for the server to end by itself, and returns its exit status and its log.
    pub fn end(&mut self) -> (Option<i32>, String) {
        let reason = std::iter::repeat_with(|| self.receive()).find_map(Result::err);
        assert_eq!(reason, Some(RecvTimeoutError::Disconnected), "the server is still running");
        (self.process.wait().unwrap().code(), self.log.take().unwrap().join().unwrap())
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let _ = (self.process.kill(), self.process.wait());
        if let Some(Ok(log)) = self.log.take().map(JoinHandle::join) {
            eprint!("{log}");
        }
    }
}

fn read(output: &mut BufReader<impl Read>) -> Option<Value> {
    let header: Vec<String> = output.lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let mut body = vec![0; header.first()?.strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}
