//! The command, through the real binary.

#[path = "../support/mod.rs"]
mod support;

mod baseline;
mod changed_since;
mod command;
mod declared;
mod dependencies;
mod discovery;
mod encodings;
mod fixing;
mod formats;
mod harness;
mod integrations;
mod limits;
mod sarif;
mod settings;
mod spliced;
mod stores;
mod summary;
mod unchecked;
#[cfg(unix)]
mod unix;
