//! The answers to requests, as plain functions of a report.

pub mod actions;
pub mod command;
pub mod diagnostics;
pub mod edits;
pub mod hover;
pub mod keys;
pub mod settings_file;

use tower_lsp_server::jsonrpc::{Error, ErrorCode};

/// A valid request that failed, with words for the user.
pub fn failure(message: impl Into<String>) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into().into(), data: None }
}
