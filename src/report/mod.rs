//! The report, and one file for each of its formats.

mod cargo;
mod diagnostic;
mod github;
mod gitlab;
mod human;
mod json;
mod junit;
mod line_hash;
mod sarif;
mod summary;

pub use diagnostic::{Describer, Diagnostic, Note};
pub use json::json_line;
pub use summary::{Summary, summary_lines};

use crate::arguments::Format;
use crate::terminal;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC};
use serde::Serialize;
use std::path::{Path, PathBuf};
use unerase_project::{FileProblem, paths};

pub struct Report {
    /// Sorted by place.
    pub diagnostics: Vec<Diagnostic>,
    pub problems: Vec<Problem>,
    pub summary: Summary,
    /// The findings make the exit status 1.
    pub fails: bool,
    pub lists_hints: bool,
    /// The fixes that the summary counts were not written.
    pub is_preview: bool,
    /// The folder from which paths are given.
    pub base: PathBuf,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Problem {
    pub path: String,
    pub message: String,
    pub fatal: bool,
}

impl Report {
    pub fn render(&self, format: Format, colour: bool) -> String {
        match format {
            Format::Human => human::render(self, colour),
            Format::Short => human::render_short(self, colour),
            Format::Json => json::render(self),
            Format::Cargo => cargo::render(self),
            Format::Sarif => sarif::render(self),
            Format::Github => github::render(self),
            Format::Gitlab => gitlab::render(self),
            Format::Junit => junit::render(self),
        }
    }

    /// Some file went unchecked or unwritten.
    pub fn is_incomplete(&self) -> bool {
        self.problems.iter().any(|problem| problem.fatal)
    }
}

impl Problem {
    pub fn list(problems: Vec<FileProblem>, base: &Path) -> Vec<Problem> {
        let shown =
            |FileProblem { path, message, fatal }| Problem { path: paths::relative(base, &path), message, fatal };
        let mut problems: Vec<Problem> = problems.into_iter().map(shown).collect();
        problems.sort();
        problems.dedup();
        problems
    }

    pub fn tell(&self) {
        let tell = if self.fatal { terminal::error } else { terminal::warning };
        tell(&format!("{}: {}", self.path, self.message));
    }

    fn level(&self) -> &'static str {
        if self.fatal { "error" } else { "warning" }
    }
}

/// The current folder, except that GitHub and GitLab want paths from the root of the checkout.
pub fn base_folder(format: Format, here: &Path) -> PathBuf {
    let variable = match format {
        Format::Github | Format::Sarif => "GITHUB_WORKSPACE",
        Format::Gitlab => "CI_PROJECT_DIR",
        _ => return here.to_path_buf(),
    };
    let checkout = std::env::var_os(variable).map(|checkout| paths::real(Path::new(&checkout)));
    checkout.filter(|checkout| checkout.is_absolute() && here.starts_with(checkout)).unwrap_or(here.to_path_buf())
}

/// A path with `/` as a URI reference.
fn uri(path: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    uri_without(RESERVED, path)
}

fn uri_without(reserved: &'static AsciiSet, path: &str) -> String {
    let encode = |path| percent_encoding::utf8_percent_encode(path, reserved);
    match path.split_once(":/") {
        _ if !Path::new(path).is_absolute() => encode(path).to_string(),
        Some((drive, rest)) if cfg!(windows) => format!("file:///{drive}:/{}", encode(rest)),
        _ => format!("file://{}", encode(path)),
    }
}
