//! The `human` format, which looks like rustc's, and `short`, which is its first line.

use super::{Diagnostic, Report, summary_lines};
use crate::place::Place;
use crate::terminal::{self, visible};
use annotate_snippets::renderer::{DEFAULT_ERROR_STYLE, DEFAULT_INFO_STYLE, DEFAULT_WARNING_STYLE, Style};
use annotate_snippets::{AnnotationKind, Element, Level as Heading, Origin, Renderer, Snippet};
use rayon::prelude::*;
use std::sync::Arc;
use unerase_rules::{Level, Safety};

/// Places further apart than this get a snippet each.
const NEARBY_LINES: u32 = 200;
/// Quoting a generated line of megabytes for each of its findings would take quadratic time.
const LONGEST_QUOTED_LINE: usize = 4_000;

pub fn render(report: &Report, colour: bool) -> String {
    let findings: String =
        report.diagnostics.par_iter().map(|diagnostic| render_one(diagnostic, colour) + "\n\n").collect();
    findings + &summary_lines(report)
}

pub fn render_short(report: &Report, colour: bool) -> String {
    let line = |Diagnostic { place, level, rule, message, .. }: &Diagnostic| {
        let style = match level {
            _ if !colour => Style::new(),
            Level::Error => DEFAULT_ERROR_STYLE,
            Level::Warning => DEFAULT_WARNING_STYLE,
            Level::Hint => DEFAULT_INFO_STYLE,
        };
        format!("{}: {style}{}[{rule}]{style:#}: {}\n", visible(&place.to_string()), level.name(), visible(message))
    };
    report.diagnostics.iter().map(line).collect()
}

struct Mark<'a> {
    place: &'a Place,
    kind: AnnotationKind,
    label: Option<&'a str>,
}

pub fn render_one(diagnostic: &Diagnostic, colour: bool) -> String {
    let heading = match diagnostic.level {
        Level::Error => Heading::ERROR,
        Level::Warning => Heading::WARNING,
        Level::Hint => Heading::INFO.with_name("hint"),
    };
    let fix = diagnostic.fixes.first().map(|fix| {
        let name = if fix.safety == Safety::Safe { "fix" } else { "unsafe fix" };
        Heading::HELP.with_name(name).message(visible(&fix.title))
    });
    let group = heading
        .primary_title(visible(&diagnostic.message))
        .id(diagnostic.rule)
        .elements(clusters(diagnostic).iter().flat_map(|marks| quote(marks)))
        .elements(diagnostic.notes.iter().map(|note| Heading::NOTE.message(visible(note))))
        .elements(diagnostic.help.iter().map(|help| Heading::HELP.message(visible(help))))
        .elements(fix);
    if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}

/// The places that share a snippet. The finding's own comes first.
fn clusters(diagnostic: &Diagnostic) -> Vec<Vec<Mark<'_>>> {
    let primary = Mark { place: &diagnostic.place, kind: AnnotationKind::Primary, label: diagnostic.label.as_deref() };
    let mut clusters = vec![vec![primary]];
    for note in &diagnostic.related {
        let mark = Mark { place: &note.place, kind: AnnotationKind::Context, label: Some(&note.message) };
        let is_near = |first: &Place| {
            Arc::ptr_eq(&first.document, &note.place.document)
                && first.start.line.abs_diff(note.place.start.line) <= NEARBY_LINES
        };
        match clusters.iter_mut().find(|marks| is_near(marks[0].place)) {
            Some(marks) => marks.push(mark),
            None => clusters.push(vec![mark]),
        }
    }
    clusters
}

fn quote<'a>(marks: &[Mark<'a>]) -> Vec<Element<'a>> {
    let document = &marks[0].place.document;
    let is_long = |line| document.line(line).len() > LONGEST_QUOTED_LINE;
    if marks.iter().any(|mark| is_long(mark.place.start.line) || is_long(mark.place.end.line)) {
        return marks.iter().flat_map(name_only).collect();
    }
    let first_line = marks.iter().map(|mark| mark.place.start.line).min().unwrap_or(1);
    let start = document.line(first_line).start;
    let end = marks.iter().map(|mark| mark.place.lines().end).max().unwrap_or(start);
    let annotations = marks.iter().map(|mark| {
        let within = |offset: usize| offset.clamp(start, end) - start;
        mark.kind.span(within(mark.place.bytes.start)..within(mark.place.bytes.end)).label(mark.label.map(visible))
    });
    // The renderer replaces ASCII controls itself. The others give way to characters of as many bytes.
    let harmless = |character: char| match character.len_utf8() {
        2 if terminal::is_active(character) => '¿',
        3 if terminal::is_active(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    let source: String = document.text[start..end].chars().map(harmless).collect();
    let snippet = Snippet::source(source).path(visible(marks[0].place.path())).line_start(first_line as usize);
    vec![snippet.annotations(annotations).into()]
}

fn name_only<'a>(Mark { place, label, .. }: &Mark<'a>) -> Vec<Element<'a>> {
    let origin =
        Origin::path(visible(place.path())).line(place.start.line as usize).char_column(place.start.column as usize);
    [origin.into()].into_iter().chain(label.map(|label| Heading::NOTE.message(visible(label)).into())).collect()
}
