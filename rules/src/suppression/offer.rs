//! Writes suppression comments.

use crate::fixing::{FixBuilder, layout};
use crate::{Finding, Fix, Safety};
use unerase_analysis::SyntaxKind::LITERAL;
use unerase_analysis::{Program, Span, preamble_length};

/// The fixes that suppress a finding with a comment: "allow here", then "allow in this file".
pub fn allow_fixes(program: &Program, finding: &Finding) -> Vec<Fix> {
    let name = finding.rule.name;
    let line = line_outside_strings(program, finding.span);
    let here = (
        line,
        format!("{}// unerase: allow({name})\n", layout::indentation(program, line)),
        format!("Allow `{name}` here"),
    );
    let in_file = (
        top_of_file(program, finding.span),
        format!("// unerase: allow-file({name})\n"),
        format!("Allow `{name}` in this file"),
    );
    let fix = |(place, comment, title): (Span, String, String)| {
        let mut fix = FixBuilder::new(program);
        fix.insert_before(place, comment);
        fix.finish(title, Safety::Safe).ok()
    };
    [here, in_file].into_iter().filter_map(fix).collect()
}

/// The start of the line of `span`, or of the statement around it if that line starts inside a string.
fn line_outside_strings(program: &Program, span: Span) -> Span {
    let line = layout::line_start(program, span);
    let node = program.node_at(line);
    if node.kind() != LITERAL || node.span().start == line.start {
        return line;
    }
    let shared = node.ancestors().find(|outer| outer.span().contains(span)).unwrap_or(node);
    line_outside_strings(program, shared.span())
}

/// Past a byte-order mark, a shebang and a frontmatter.
fn top_of_file(program: &Program, span: Span) -> Span {
    let start = preamble_length(&program.files()[span.file.index()].text);
    Span::new(span.file, start..start)
}
