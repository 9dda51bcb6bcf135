//! What a rule reports, as plain data.

use crate::{Level, Rule};
use std::path::PathBuf;
use unerase_analysis::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub rule: &'static Rule,
    /// The rule's level, or a lower one where this occurrence is not proven.
    pub level: Level,
    /// What is wrong: lower case, with no final stop.
    pub message: String,
    pub span: Span,
    /// What will happen at `span`.
    pub label: Option<String>,
    /// The other places that show it, such as the write that a read disagrees with.
    pub related: Vec<Related>,
    /// What to do.
    pub help: Option<String>,
    /// Further facts, such as what blocks a fix.
    pub notes: Vec<String>,
    /// The preferred fix comes first.
    pub fixes: Vec<Fix>,
    /// The spans of findings that would only repeat this one. They are dropped, unless their level is higher.
    pub(crate) supersedes: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub span: Span,
    pub message: String,
}

/// Edits that are applied together or not at all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub safety: Safety,
    /// Sorted, and none overlaps another.
    pub edits: Vec<Edit>,
    pub new_files: Vec<NewFile>,
    /// It picks names and removes items by what the rest of the code uses, so no other fix may be made with it.
    pub goes_alone: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Safety {
    /// Behaviour and the public API stay as they are.
    Safe,
    Unsafe,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewFile {
    pub path: PathBuf,
    pub text: String,
}

impl Finding {
    pub fn new(rule: &'static Rule, span: Span, message: impl Into<String>) -> Finding {
        Finding {
            rule,
            level: rule.level,
            message: message.into(),
            span,
            label: None,
            related: Vec::new(),
            help: None,
            notes: Vec::new(),
            fixes: Vec::new(),
            supersedes: Vec::new(),
        }
    }

    pub fn level(mut self, level: Level) -> Finding {
        self.level = level;
        self
    }

    pub fn label(mut self, label: impl Into<String>) -> Finding {
        self.label = Some(label.into());
        self
    }

    pub fn related(mut self, span: Span, message: impl Into<String>) -> Finding {
        self.related.push(Related { span, message: message.into() });
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Finding {
        self.help = Some(help.into());
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Finding {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn supersedes(mut self, spans: impl IntoIterator<Item = Span>) -> Finding {
        self.supersedes.extend(spans);
        self
    }

    /// Adds a fix, or a note that says what blocks it.
    pub fn fix(mut self, fix: Result<Fix, Blocked>) -> Finding {
        match fix {
            Ok(fix) => self.fixes.push(fix),
            Err(Blocked(reason)) => self.notes.push(format!("no automatic fix: {reason}")),
        }
        self
    }
}

/// Why no correct fix is certain, in words for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blocked(pub String);

impl<T: Into<String>> From<T> for Blocked {
    fn from(reason: T) -> Blocked {
        Blocked(reason.into())
    }
}
