//! What is known of real libraries. Each adds a source of writes and reads, or of facts about a downcast.

pub(crate) mod anyhow;
pub(crate) mod arrow;
pub(crate) mod clap;
mod interfaces;
pub(crate) mod json_literal;
pub(crate) mod state;

pub use interfaces::LIBRARIES;
