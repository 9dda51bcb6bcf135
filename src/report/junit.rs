//! The `junit` format: a suite for each file, a failed case for each finding.

use super::{Diagnostic, Problem, Report};
use crate::terminal;
use std::collections::BTreeMap;
use std::fmt;

#[derive(Default)]
struct Cases {
    xml: String,
    tests: usize,
    failures: usize,
    errors: usize,
}

impl Cases {
    fn add(&mut self, xml: &str, failures: usize, errors: usize) {
        self.xml += xml;
        self.tests += 1;
        self.failures += failures;
        self.errors += errors;
    }
}

impl fmt::Display for Cases {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Cases { xml, tests, failures, errors } = self;
        write!(formatter, "tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\">\n{xml}")
    }
}

pub fn render(report: &Report) -> String {
    let mut suites: BTreeMap<&str, Cases> = BTreeMap::new();
    for diagnostic in &report.diagnostics {
        suites.entry(diagnostic.place.path()).or_default().add(&finding_case(diagnostic), 1, 0);
    }
    for problem in &report.problems {
        suites.entry(&problem.path).or_default().add(&problem_case(problem), 0, usize::from(problem.fatal));
    }
    // Some readers fail a report that has no case.
    if suites.is_empty() {
        suites.entry("unerase").or_default().add("    <testcase name=\"no findings\" classname=\"unerase\"/>\n", 0, 0);
    }
    let total = |count: fn(&Cases) -> usize| suites.values().map(count).sum();
    let suite =
        |(name, cases): (&&str, &Cases)| format!("  <testsuite name=\"{}\" {cases}  </testsuite>\n", escape(name));
    let all = Cases {
        xml: suites.iter().map(suite).collect(),
        tests: total(|cases| cases.tests),
        failures: total(|cases| cases.failures),
        errors: total(|cases| cases.errors),
    };
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"unerase\" {all}</testsuites>\n")
}

fn finding_case(diagnostic: &Diagnostic) -> String {
    let Diagnostic { rule, level, place, message, .. } = diagnostic;
    let text: Vec<String> = diagnostic.full_text().iter().map(|line| escape(line)).collect();
    let outcome =
        format!("<failure type=\"{}\" message=\"{}\">{}</failure>", level.name(), escape(message), text.join("\n"));
    case(&format!("{rule} at {place}"), place.path(), place.start.line, &outcome)
}

fn problem_case(problem: &Problem) -> String {
    let message = escape(&problem.message);
    let outcome = if problem.fatal {
        format!("<error message=\"{message}\"/>")
    } else {
        format!("<system-err>{message}</system-err>")
    };
    case(&format!("problem in {}", problem.path), &problem.path, 1, &outcome)
}

fn case(name: &str, path: &str, line: u32, outcome: &str) -> String {
    let (name, path) = (escape(name), escape(path));
    format!(
        "    <testcase name=\"{name}\" classname=\"{path}\" file=\"{path}\" line=\"{line}\">\n      {outcome}\n    </testcase>\n"
    )
}

/// XML 1.0 has no way at all to write most control characters, so they are spelled as in Rust.
fn escape(text: &str) -> String {
    let text = terminal::escape(text, |character| {
        terminal::is_active(character) || matches!(character, '\u{fffe}' | '\u{ffff}')
    });
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
