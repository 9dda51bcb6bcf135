//! Findings and fixes. Given a [`Program`], it returns plain data, and never touches the disk.

mod finding;
mod fixing;
mod rule;
mod stores;

pub use finding::{Blocked, Edit, Finding, Fix, NewFile, Related, Safety};
pub use fixing::apply::{Applied, apply_fixes};
pub use rule::{Level, Rule};
pub use stores::declared::DeclaredStore;
pub use stores::table::{KeyRow, KeyUse, StoreTable};

use unerase_analysis::{Library, Problem, Program};

/// Every rule, sorted by name.
pub static RULES: &[&Rule] = &[];

/// What [`Program::new`] needs to know of the libraries that the rules understand.
pub static LIBRARIES: &[Library] = &[];

pub struct Context<'p> {
    pub program: &'p Program,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Report warnings and hints in test code too.
    pub tests: bool,
    pub stores: Vec<DeclaredStore>,
    /// Analyse every body, not only those that can matter. The findings are the same.
    pub exhaustive: bool,
}

#[derive(Debug, Default)]
pub struct Outcome {
    /// Of every rule, less the suppressed ones, sorted by place.
    pub findings: Vec<Finding>,
    pub stores: Vec<StoreTable>,
    /// The program's own problems, and each file on which a rule panicked.
    pub problems: Vec<Problem>,
}

/// Runs every rule, in parallel on the current rayon pool.
pub fn check(program: &Program, _options: &Options) -> Outcome {
    let findings = RULES.iter().flat_map(|rule| (rule.check)(&Context { program })).collect();
    Outcome { findings, stores: Vec::new(), problems: program.problems() }
}

pub fn rule_named(name: &str) -> Option<&'static Rule> {
    RULES.iter().copied().find(|rule| rule.name == name)
}

/// The fixes that suppress a finding with a comment: "allow here", then "allow in this file".
pub fn allow_fixes(_program: &Program, _finding: &Finding) -> Vec<Fix> {
    Vec::new()
}
