//! Writes a project to a temporary folder, lints it with the real binary, and compiles and runs it.

#![allow(dead_code, unused_imports, reason = "each test binary uses a part of this module")]

mod build;
mod case;
mod libraries;
mod project;
mod report;

pub use build::{Build, Run, toolchain_identity};
pub use case::{Case, Expectation, Mark};
pub use project::{Project, Sources, manifest, read_sources};
pub use report::{Finding, Report, phrase_fault};

/// The error is a message for whoever reads the failed test.
pub type Outcome<T = ()> = Result<T, String>;

pub fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Outcome {
    if holds { Ok(()) } else { Err(fault()) }
}
