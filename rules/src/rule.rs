//! What a rule declares about itself. `explain`, the rule pages and SARIF all come from this.

use crate::Finding;
use crate::context::Context;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// An erased design with a typed form on offer.
    Hint,
    /// It can fail, and nothing guards it.
    Warning,
    /// Proven from the source.
    Error,
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Level::Hint => "hint",
            Level::Warning => "warning",
            Level::Error => "error",
        }
    }
}

pub struct Rule {
    pub name: &'static str,
    pub level: Level,
    /// One line: what it finds.
    pub summary: &'static str,
    /// Markdown: why it matters, and what stays silent.
    pub explanation: &'static str,
    /// Markdown: what its fix does, and when that is safe.
    pub fix: &'static str,
    /// The items of a library crate that the rule reports.
    pub bad: &'static str,
    /// The same code in a form that it accepts.
    pub good: &'static str,
    /// The lines of `[dependencies]` that the two examples need.
    pub example_dependencies: &'static [&'static str],
    /// Clippy lints whose `#[allow]` or `#[expect]` also suppresses this rule.
    pub clippy: &'static [&'static str],
    pub(crate) check: fn(&Context<'_>) -> Vec<Finding>,
}

impl Rule {
    /// The rule's page, in Markdown.
    pub fn documentation(&self) -> String {
        let Rule { name, summary, explanation, fix, .. } = self;
        let (level, bad, good) = (self.level.name(), self.bad.trim(), self.good.trim());
        let mut page = format!(
            "# {name}\n\nLevel: {level}. Finds {summary}.\n\n{}\n\n## Example\n\n```rust\n{bad}\n```\n\n\
             Write instead:\n\n```rust\n{good}\n```\n\n## Fix\n\n{}\n",
            explanation.trim(),
            fix.trim(),
        );
        if !self.clippy.is_empty() {
            let lints: Vec<String> = self.clippy.iter().map(|lint| format!("`clippy::{lint}`")).collect();
            page += &format!("\nAn `#[allow]` or `#[expect]` of {} also suppresses this rule.\n", lints.join(" or "));
        }
        page
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Rule) -> bool {
        self.name == other.name
    }
}

impl Eq for Rule {}

impl fmt::Debug for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name)
    }
}
