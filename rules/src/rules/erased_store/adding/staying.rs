//! The uses that keep their strings, and why.

use super::uses::Use;
use crate::patterns::wording::location;
use std::collections::BTreeMap;
use unerase_analysis::{Program, Span};

#[derive(Clone, Default)]
pub(super) struct Staying {
    /// For each reason, the names, and for each of those its uses.
    by_reason: BTreeMap<String, BTreeMap<String, Vec<Span>>>,
    in_tests: usize,
}

impl Staying {
    pub fn add(&mut self, used: &Use<'_, '_>, reason: impl Into<String>) {
        match () {
            () if used.is_typed => {}
            () if used.user.is_test() => self.in_tests += 1,
            () => {
                let names = self.by_reason.entry(reason.into()).or_default();
                names.entry(used.name.to_string()).or_default().push(used.key.span());
            }
        }
    }

    /// One for each reason.
    pub fn notes(&self, program: &Program) -> Vec<String> {
        let name = |(name, uses): (&String, &Vec<Span>)| {
            let first = uses.iter().min().map(|first| location(program, *first)).unwrap_or_default();
            match uses.len() {
                1 => format!("{name} ({first})"),
                count => format!("{name} ({first}, and {} more)", count - 1),
            }
        };
        let note = |(reason, names): (&String, &BTreeMap<String, Vec<Span>>)| {
            let each = if names.len() > 1 { "each of " } else { "" };
            format!("{each}{} stays: {reason}", Vec::from_iter(names.iter().map(name)).join(", "))
        };
        let tests =
            (self.in_tests > 0).then(|| format!("tests keep their strings in {}", counted(self.in_tests, "use")));
        self.by_reason.iter().map(note).chain(tests).collect()
    }
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
