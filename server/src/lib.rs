//! The language server. It translates between LSP and the engine, and knows no single rule.

use std::process::ExitCode;

/// Serves LSP on standard input and output, until the client exits.
pub fn run() -> ExitCode {
    ExitCode::FAILURE
}
