//! Findings and fixes. Given a [`Program`], it returns plain data, and never touches the disk.

mod context;
mod finding;
mod fixing;
mod libraries;
mod patterns;
mod rule;
mod rules;
mod stores;
mod suppression;

pub use finding::{Blocked, Edit, Finding, Fix, NewFile, Related, Safety};
pub use fixing::apply::{Applied, apply_fixes};
pub use libraries::LIBRARIES;
#[doc(hidden)]
pub use libraries::clap::version::skipped_checks;
pub use rule::{Level, Rule};
pub use rules::RULES;
pub use stores::declared::DeclaredStore;
pub use stores::table::{KeyRow, KeyUse, StoreTable};
pub use suppression::allow_fixes;

use context::Context;
use rustc_hash::FxHashMap;
use std::collections::HashSet;
use unerase_analysis::{Problem, Program, Span};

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
pub fn check(program: &Program, options: &Options) -> Outcome {
    check_while(program, options, || true).unwrap_or_default()
}

/// Like [`check`], but gives up between two rules once the outcome is no longer wanted.
pub fn check_while(program: &Program, options: &Options, is_wanted: impl Fn() -> bool + Sync) -> Option<Outcome> {
    let cx = is_wanted().then(|| Context::new(program, options))?;
    // A large program parses a body only when it is asked for, so only now are the errors in the stores' code known.
    if let Some(reparsed) = program.with_overlooked_syntax_errors() {
        return check_while(&reparsed, options, is_wanted);
    }
    let stores = cx.stores().iter().map(stores::model::Store::table).collect();
    let mut findings = Vec::new();
    for rule in RULES {
        findings.extend(is_wanted().then(|| cx.contained(rule.name, || (rule.check)(&cx)))?);
    }
    findings.sort_by(|a, b| (a.span, a.rule.name, &a.message).cmp(&(b.span, b.rule.name, &b.message)));
    findings.dedup_by(|a, b| (a.span, a.rule) == (b.span, b.rule));
    keep_strongest(&mut findings);
    findings.retain(|finding| finding.level == Level::Error || cx.reports_warnings_in(program.item_at(finding.span)));
    let mut findings = suppression::apply(&cx, findings);
    findings.sort_by_key(|finding| (finding.span, finding.rule.name));
    let mut problems = program.problems();
    problems.extend(libraries::state::problems(&cx));
    problems.extend(cx.panics());
    Some(Outcome { findings, stores, problems })
}

/// The fix that gives a type to the key at `cursor` alone, if that is a key of a hand-written store and can move.
pub fn type_key(program: &Program, cursor: Span) -> Option<Fix> {
    let options = Options::default();
    let cx = Context::with_maps(program, &options);
    cx.contained("erased-store", || rules::erased_store::type_key(&cx, cursor))
}

/// The spans of each [`KeyUse`] that has no type, rather than an unknown one.
#[doc(hidden)]
pub fn key_only_uses(program: &Program, options: &Options) -> HashSet<Span> {
    Context::new(program, options).stores().iter().flat_map(stores::model::Store::key_only_uses).collect()
}

/// One mistake gets one finding.
fn keep_strongest(findings: &mut Vec<Finding>) {
    let mut strongest: FxHashMap<Span, (Level, bool)> = FxHashMap::default();
    for finding in findings.iter() {
        for (span, is_named) in finding.supersedes.iter().map(|span| (*span, true)).chain([(finding.span, false)]) {
            let known = strongest.entry(span).or_insert((finding.level, is_named));
            *known = (finding.level, is_named).max(*known);
        }
    }
    findings.retain(|finding| strongest[&finding.span] <= (finding.level, finding.supersedes.contains(&finding.span)));
}

pub fn rule_named(name: &str) -> Option<&'static Rule> {
    RULES.iter().copied().find(|rule| rule.name == name)
}
