//! Unerase on disk: finding files, Cargo manifests, settings, baselines and writing fixes.
//!
//! [`discover`] turns paths into [`Workspace`]s, and [`Workspace::load`] reads one into the analysis's input.

mod baseline;
mod build_folder;
mod cargo;
mod checked;
mod discover;
mod fixing;
mod git;
mod identity;
mod interrupt;
mod modules;
pub mod paths;
mod problem;
mod renames;
mod requested;
mod settings;
mod text;
mod threads;
mod unchecked;
mod verify;
mod walk;
mod workspace;
mod write;

pub use baseline::Baseline;
pub use checked::Checked;
pub use discover::{Discovery, Request, discover, workspace_root};
#[doc(hidden)]
pub use fixing::fix_verified_aloud;
pub use fixing::{Choose, Fixed, Refused, fix, fix_verified};
pub use git::{ChangedLines, Revision};
pub use identity::{Identifier, Identity};
pub use problem::{Error, FileProblem};
pub use settings::{RuleLevel, SETTINGS_FILE, Settings, nearest, settings_schema, unknown_rule};
pub use text::{Decoded, check_size, decode};
pub use threads::{one_pool_of, thread_pool};
#[doc(hidden)]
pub use verify::Step;
pub use workspace::{FileStatus, Loaded, Overlay, ReadOnly, Workspace};
pub use write::{Change, write_changes, write_file};

/// The names of the files, other than `*.rs`, whose change calls for a new [`discover`].
pub const WATCHED_NAMES: &[&str] = &[cargo::MANIFEST, cargo::LOCK_FILE, SETTINGS_FILE, ".gitignore", ".ignore"];
