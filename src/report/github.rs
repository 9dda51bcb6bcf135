//! The `github` format: workflow commands, which GitHub Actions turns into annotations.

use super::{Diagnostic, Problem, Report};
use crate::terminal;
use unerase_rules::Level;

pub fn render(report: &Report) -> String {
    report.diagnostics.iter().map(annotation).chain(report.problems.iter().map(problem)).collect()
}

fn annotation(diagnostic: &Diagnostic) -> String {
    let Diagnostic { place, rule, .. } = diagnostic;
    let command = match diagnostic.level {
        Level::Error => "error",
        Level::Warning => "warning",
        Level::Hint => "notice",
    };
    let mut range = format!("line={},endLine={}", place.start.line, place.end.line);
    // GitHub rejects columns on an annotation of several lines.
    if place.start.line == place.end.line {
        range += &format!(",col={},endColumn={}", place.start.column, place.end.column);
    }
    // The job's log shows only the message, and holds the findings past the ten that are annotated.
    let text = data(&format!("{place}: {}", diagnostic.full_text().join("\n")));
    format!("::{command} file={},{range},title=unerase ({rule})::{text}\n", property(place.path()))
}

fn problem(problem: &Problem) -> String {
    let text = data(&format!("{}: {}", problem.path, problem.message));
    format!("::{} file={},title=unerase::{text}\n", problem.level(), property(&problem.path))
}

fn data(text: &str) -> String {
    terminal::visible(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
