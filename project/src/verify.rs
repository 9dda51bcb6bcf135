//! Asks `cargo check` whether a state of the files has an error that the first state had not.

use crate::cargo::MANIFEST;
use crate::checked::changes;
use crate::interrupt::Deferred;
use crate::{Error, write_changes};
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use unerase_analysis::SourceFile;

/// How often each message occurs in each file. Lines are left out, since fixes move them.
type CompilerErrors = BTreeMap<(String, String), usize>;

pub enum Step<'a> {
    /// `cargo check` starts on the code as it was.
    CheckingBefore,
    /// It found errors there, among them this one.
    BrokenBefore { file: &'a str, message: &'a str },
    /// It starts on the code with fixes in this many files.
    CheckingFixes { files: usize },
}

pub(crate) struct Verifier<'t> {
    tell: &'t dyn Fn(Step<'_>),
    root: PathBuf,
    /// What the disk goes back to when this is dropped.
    settled: Vec<SourceFile>,
    on_disk: Vec<SourceFile>,
    errors_before: CompilerErrors,
    /// An interrupt waits until the unverified fixes are taken back.
    interrupt: Deferred,
}

impl<'t> Verifier<'t> {
    pub fn new(root: &Path, files: &[SourceFile], tell: &'t dyn Fn(Step<'_>)) -> Result<Verifier<'t>, Error> {
        if !root.join(MANIFEST).exists() {
            return Err(Error::new(root, "cannot verify fixes without a Cargo.toml"));
        }
        tell(Step::CheckingBefore);
        let errors_before = cargo_check(root)?;
        if let Some((file, message)) = errors_before.keys().next() {
            tell(Step::BrokenBefore { file, message });
        }
        let (settled, on_disk) = (files.to_vec(), files.to_vec());
        Ok(Verifier { tell, root: root.to_path_buf(), settled, on_disk, errors_before, interrupt: Deferred::new() })
    }

    /// Leaves `files` on the disk for good.
    pub fn settle(mut self, files: &[SourceFile]) -> Result<(), Error> {
        self.write(files).map(|()| self.settled = files.to_vec())
    }

    fn write(&mut self, files: &[SourceFile]) -> Result<(), Error> {
        write_changes(&changes(&self.on_disk, files))?;
        self.on_disk = files.to_vec();
        Ok(())
    }

    /// Writes `files`, and describes an error that they add.
    pub fn new_error(&mut self, files: &[SourceFile]) -> Result<Option<String>, Error> {
        self.write(files)?;
        (self.tell)(Step::CheckingFixes { files: changes(&self.settled, files).len() });
        let errors = cargo_check(&self.root)?;
        if self.interrupt.is_interrupted() {
            return Err(Error::new(&self.root, "interrupted"));
        }
        let added = errors.iter().find(|(error, count)| self.errors_before.get(*error) < Some(*count));
        Ok(added
            .map(|((file, message), _)| format!("it was taken back, as `cargo check` then said of {file}: {message}")))
    }
}

impl Drop for Verifier<'_> {
    /// File by file, so that one which someone has edited meanwhile is kept, and stops no other.
    fn drop(&mut self) {
        changes(&self.on_disk, &self.settled).into_iter().for_each(|change| drop(write_changes(&[change])));
    }
}

fn cargo_check(root: &Path) -> Result<CompilerErrors, Error> {
    let manifest = root.join(MANIFEST);
    let output = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
        .args([
            "check",
            "--workspace",
            "--all-targets",
            "--keep-going",
            "--quiet",
            "--color=never",
            "--message-format=json",
        ])
        .current_dir(root)
        .stdin(Stdio::null())
        .output()
        .map_err(|error| Error::io(&manifest, "run `cargo check`", &error))?;
    let mut errors = CompilerErrors::new();
    for line in String::from_utf8_lossy(&output.stdout).lines() {
        if let Some(error) = serde_json::from_str(line).ok().and_then(|line| compiler_error(&line)) {
            *errors.entry(error).or_default() += 1;
        }
    }
    if errors.is_empty() && !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr).split_whitespace().collect::<Vec<_>>().join(" ");
        return Err(Error::new(&manifest, format!("cannot verify fixes, as `cargo check` failed: {said}")));
    }
    Ok(errors)
}

fn compiler_error(line: &Value) -> Option<(String, String)> {
    let message = line.get("message").filter(|message| message["level"] == "error")?;
    let place = message["spans"].as_array()?.iter().find(|span| span["is_primary"] == true)?;
    Some((place["file_name"].as_str()?.to_string(), message["message"].as_str()?.to_string()))
}
