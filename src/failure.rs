//! Why the command could not do its job.

use crate::terminal;
use std::process::ExitCode;
use unerase_project::{Error, paths};

/// The exit status when it could not.
pub const FAILED: u8 = 2;

/// One message for each cause.
#[derive(Debug)]
pub struct Failure(Vec<String>);

impl Failure {
    pub fn new(message: impl Into<String>) -> Failure {
        Failure(vec![message.into()])
    }

    pub fn exit(self) -> ExitCode {
        self.0.iter().for_each(|message| terminal::error(message));
        ExitCode::from(FAILED)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::from_iter([error])
    }
}

impl FromIterator<Error> for Failure {
    fn from_iter<I: IntoIterator<Item = Error>>(errors: I) -> Failure {
        let here = std::env::current_dir().unwrap_or_default();
        let describe = |error: Error| Error { path: paths::relative(&here, &error.path).into(), ..error }.to_string();
        Failure(errors.into_iter().map(describe).collect())
    }
}
