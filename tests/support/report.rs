//! The JSON report, as a user's script would read it.

use serde::Deserialize;
use std::fmt;

#[derive(Debug, Deserialize)]
pub struct Report {
    pub findings: Vec<Finding>,
    pub problems: Vec<Problem>,
}

#[derive(Debug, Deserialize)]
pub struct Finding {
    pub rule: String,
    pub level: String,
    pub message: String,
    pub path: String,
    pub start: Position,
    pub end: Position,
    pub label: Option<String>,
    pub help: Option<String>,
    #[serde(default)]
    pub notes: Vec<String>,
    pub related: Vec<Related>,
    pub fixes: Vec<Fix>,
}

#[derive(Debug, Deserialize)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Debug, Deserialize)]
pub struct Related {
    pub path: String,
    pub start: Position,
    pub message: String,
}

#[derive(Debug, Deserialize)]
pub struct Fix {
    pub title: String,
    pub safety: String,
}

#[derive(Debug, Deserialize)]
pub struct Problem {
    pub path: String,
    pub message: String,
}

impl Report {
    pub fn of_rule<'a>(&'a self, rule: &'a str) -> impl Iterator<Item = &'a Finding> {
        self.findings.iter().filter(move |finding| finding.rule == rule)
    }

    /// A line for each finding and problem.
    pub fn listing(&self) -> String {
        let findings = self.findings.iter().map(|finding| format!("  {finding}\n"));
        let problems = self.problems.iter().map(|problem| format!("  {}: {}\n", problem.path, problem.message));
        findings.chain(problems).collect()
    }
}

impl Finding {
    pub fn covers(&self, path: &str, line: usize) -> bool {
        self.path == path && (self.start.line..=self.end.line).contains(&line)
    }

    /// Every text of the finding that breaks the house style, with the reason.
    pub fn style_faults(&self) -> Vec<String> {
        let related = self.related.iter().map(|related| &related.message);
        let phrases = [&self.message].into_iter().chain(&self.label).chain(&self.help).chain(&self.notes);
        let phrases = phrases.chain(related).map(|text| (text, phrase_fault(text)));
        let titles = self.fixes.iter().map(|fix| (&fix.title, line_fault(&fix.title)));
        phrases.chain(titles).filter_map(|(text, fault)| Some(format!("{text:?} {}", fault?))).collect()
    }
}

/// Messages read like rustc's: lower case first, unless the first word is a name such as JSON or Arrow.
pub fn phrase_fault(text: &str) -> Option<&'static str> {
    const NAMES: [&str; 4] = ["Arrow", "Rocket", "Rust", "Tauri"];
    let word = text.split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default();
    let capitalised = word.starts_with(char::is_uppercase) && !word.chars().skip(1).any(char::is_uppercase);
    if capitalised && !NAMES.contains(&word) { Some("starts with a capital") } else { line_fault(text) }
}

fn line_fault(text: &str) -> Option<&'static str> {
    if text.is_empty() || text.trim() != text {
        Some("is empty or padded")
    } else if text.contains('\n') {
        Some("has more than one line")
    } else if text.ends_with(['.', '!']) {
        Some("ends with a stop")
    } else {
        (text.matches('`').count() % 2 == 1).then_some("has an unclosed backtick")
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Finding { path, start, level, rule, message, .. } = self;
        write!(formatter, "{path}:{}:{}: {level}[{rule}]: {message}", start.line, start.column)?;
        self.notes.iter().try_for_each(|note| write!(formatter, " ({note})"))
    }
}
