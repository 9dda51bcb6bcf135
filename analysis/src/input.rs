//! What the analysis is given: texts, and the facts that manifests state about them.

mod versions;

use std::path::PathBuf;
use std::sync::Arc;

/// One Cargo workspace with its path dependencies, or one set of loose files.
#[derive(Clone, Debug, Default)]
pub struct ProgramInput {
    /// A file's position here is its [`FileId`](crate::FileId).
    pub files: Vec<SourceFile>,
    /// Empty for loose files.
    pub packages: Vec<Package>,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// Absolute, without `.` or `..`. It only links modules: nothing is read from it.
    pub path: PathBuf,
    /// As saved: a byte-order mark and `\r\n` stay, so that offsets are those of the file.
    pub text: Arc<str>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Package {
    pub name: String,
    /// The folder of the manifest.
    pub root: PathBuf,
    pub edition: Edition,
    /// `rust-version`, as major and minor.
    pub rust_version: Option<(u32, u32)>,
    /// False under `publish = false`: then no unseen crate uses its library.
    pub publish: bool,
    pub dependencies: Vec<Dependency>,
    pub targets: Vec<Target>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dependency {
    /// The name that code uses: the manifest's key, with `_` for `-`.
    pub name: String,
    /// The package's own name, which differs when the dependency is renamed.
    pub package: String,
    /// The best that is known of its version, as a requirement. It is the manifest's, such as `4.5`, unless that is
    /// absent or as wide as `>=3, <5`, and the package's own manifest, Cargo.lock or a git tag says more.
    pub version: Option<String>,
    /// Its position in [`ProgramInput::packages`], when its source is part of the program.
    pub local: Option<usize>,
    /// Listed only under `dev-dependencies` or `build-dependencies`.
    pub development: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    pub name: String,
    pub kind: TargetKind,
    pub root: PathBuf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TargetKind {
    Library,
    Binary,
    Example,
    BuildScript,
    Test,
    Bench,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    E2015,
    E2018,
    #[default]
    E2021,
    E2024,
}
