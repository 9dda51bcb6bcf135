//! A project in a temporary folder.

use super::{Outcome, Report};
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};
use tempfile::TempDir;

/// The text of each file, by its path from the project's root, with `/`.
pub type Sources = BTreeMap<String, String>;

pub struct Project {
    folder: TempDir,
}

/// The manifest of a package named `case`, from the lines of its `[dependencies]`.
pub fn manifest(edition: &str, dependencies: &[impl AsRef<str>]) -> String {
    let dependencies: String = dependencies.iter().map(|line| format!("{}\n", line.as_ref())).collect();
    format!(
        "[package]\nname = \"case\"\nversion = \"0.0.0\"\nedition = \"{edition}\"\n\n[dependencies]\n{dependencies}"
    )
}

impl Project {
    pub fn new(files: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>) -> Project {
        let keep = env::var_os("UNERASE_KEEP").is_some();
        let folder = tempfile::Builder::new().prefix("unerase-").disable_cleanup(keep).tempdir();
        let project = Project { folder: folder.expect("a temporary folder can be made") };
        for (path, text) in files {
            project.write(path.as_ref(), text.as_ref());
        }
        project
    }

    /// A package with no dependencies, whose `src/main.rs` is `main`.
    pub fn program(main: &str) -> Project {
        Project::new([("Cargo.toml", manifest("2021", &[""]).as_str()), ("src/main.rs", main)])
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn write(&self, path: &str, text: &str) {
        let path = self.root().join(path);
        fs::create_dir_all(path.parent().expect("a file has a folder")).expect("the folder can be made");
        fs::write(path, text).expect("the file can be written");
    }

    /// Every file, as it is now.
    pub fn sources(&self) -> Sources {
        read_sources(self.root())
    }

    /// Runs `unerase lint --format json` in the project. `UNERASE_BINARY` names another binary to test.
    pub fn lint(&self, flags: &[&str]) -> Outcome<Report> {
        report_of(&mut self.lint_command(flags))
    }

    /// The report's findings in full, with their edits, as indented JSON.
    pub fn findings_on_threads(&self, threads: usize, flags: &[&str]) -> Outcome<String> {
        let report: Value = report_of(self.lint_command(flags).env("RAYON_NUM_THREADS", threads.to_string()))?;
        Ok(format!("{:#}", report["findings"]))
    }

    fn lint_command(&self, flags: &[&str]) -> Command {
        let binary = env::var_os("UNERASE_BINARY").unwrap_or_else(|| env!("CARGO_BIN_EXE_unerase").into());
        let mut command = Command::new(binary);
        command.args(["lint", "--format", "json"]).args(flags).current_dir(self.root()).stdin(Stdio::null());
        command
    }
}

fn report_of<T: DeserializeOwned>(command: &mut Command) -> Outcome<T> {
    let output = command.output().map_err(|error| format!("cannot run unerase: {error}"))?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    if !matches!(output.status.code(), Some(0 | 1)) {
        return Err(format!("unerase ended with {}\n{stderr}", output.status));
    }
    serde_json::from_slice(&output.stdout).map_err(|error| format!("unreadable report: {error}\n{stderr}"))
}

/// Every file below a folder.
pub fn read_sources(folder: &Path) -> Sources {
    let mut sources = Sources::new();
    read_folder(folder, "", &mut sources);
    sources
}

fn read_folder(folder: &Path, prefix: &str, sources: &mut Sources) {
    for entry in fs::read_dir(folder).expect("the folder can be listed") {
        let entry = entry.expect("the folder can be listed");
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            read_folder(&entry.path(), &format!("{name}/"), sources);
        } else {
            sources.insert(name, fs::read_to_string(entry.path()).expect("the file is text"));
        }
    }
}
