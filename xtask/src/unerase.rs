//! Runs the binary under test, and reads its JSON report.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::fmt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Unerase(PathBuf);

#[derive(Deserialize)]
pub struct Report {
    pub findings: Vec<Finding>,
    pub problems: Vec<Problem>,
    pub summary: Summary,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
pub struct Finding {
    pub path: String,
    pub start: Position,
    pub end: Position,
    pub rule: String,
    pub level: String,
    pub message: String,
    pub related: Vec<Related>,
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
pub struct Related {
    pub path: String,
    pub start: Position,
    pub end: Position,
    pub message: String,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edit {
    pub path: String,
    pub start: Position,
    pub text: String,
}

#[derive(Deserialize)]
pub struct Problem {
    pub path: String,
    pub message: String,
}

#[derive(Deserialize)]
pub struct Summary {
    pub files: usize,
}

impl Unerase {
    pub fn at(path: &Path) -> Result<Unerase> {
        path.canonicalize().map(Unerase).with_context(|| format!("no binary at {}", path.display()))
    }

    pub fn command(&self, folder: &Path) -> Command {
        let mut command = Command::new(&self.0);
        command.args(["lint", "--format", "json"]).current_dir(folder).stdin(Stdio::null());
        command
    }

    /// A report counts whatever the exit status, since a file of the corpus that is not UTF-8 makes it 2.
    pub fn lint(&self, folder: &Path, flags: &[&str]) -> Result<Report> {
        let output = self.command(folder).args(flags).output().context("cannot run unerase")?;
        let (folder, stderr) = (folder.display(), String::from_utf8_lossy(&output.stderr));
        let (status, report) = (output.status, serde_json::from_slice::<Report>(&output.stdout));
        let report =
            report.with_context(|| format!("unerase ended with {status} and no report in {folder}\n{stderr}"))?;
        ensure!(report.summary.files > 0, "unerase found no files in {folder}");
        Ok(report)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Finding { path, start, level, rule, message, .. } = self;
        write!(formatter, "{path}:{}:{}: {level}[{rule}]: {message}", start.line, start.column)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.path, self.message)
    }
}
