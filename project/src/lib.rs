//! Unerase on disk: finding files, Cargo manifests, settings, baselines and writing fixes.
//!
//! [`discover`] turns paths into [`Workspace`]s, and [`Workspace::load`] reads one into the analysis's input.

mod cargo;
mod discover;
mod modules;
pub mod paths;
mod problem;
mod settings;
mod text;
mod threads;
mod walk;
mod workspace;

pub use discover::{Discovery, Request, discover};
pub use problem::{Error, FileProblem};
pub use settings::{RuleLevel, SETTINGS_FILE, Settings, nearest, settings_schema, unknown_rule};
pub use text::{Decoded, decode};
pub use threads::thread_pool;
pub use workspace::{FileStatus, Loaded, Overlay, ReadOnly, Workspace};

/// The names of the files, other than `*.rs`, whose change calls for a new [`discover`].
pub const WATCHED_NAMES: &[&str] = &[cargo::MANIFEST, SETTINGS_FILE, ".gitignore", ".ignore"];
