//! Drives the real `unerase server` over standard input and output.

mod actions;
mod client;
mod connection;
mod diagnostics;
mod disk;
mod keys;
mod lifecycle;
#[cfg(target_os = "linux")]
mod memory;
mod positions;
mod project;
mod random_edits;
mod settings;
