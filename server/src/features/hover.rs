//! Hover: a key's stored type and its writes, and the rule behind a finding.

use super::keys::{self, Key};
use crate::report::{Report, View};
use tower_lsp_server::ls_types::*;
use unerase_analysis::Span;
use unerase_project::paths;
use unerase_rules::Rule;

const LISTED_WRITES: usize = 10;

pub fn at(view: &View, position: Position, markdown: bool) -> Option<Hover> {
    let writer = Writer { report: &view.report, markdown };
    let cursor = view.cursor(position);
    let keys = keys::at(view, position).into_iter().map(|key| (key.span, writer.key(&key)));
    let findings = view.findings().filter(|(_, finding)| finding.span.contains(cursor));
    let (spans, mut sections): (Vec<Span>, Vec<String>) =
        keys.chain(findings.map(|(_, finding)| (finding.span, writer.rule(finding.rule)))).unzip();
    sections.dedup();
    let range = view.report.range(*spans.first()?);
    let (kind, separator) =
        if markdown { (MarkupKind::Markdown, "\n\n---\n\n") } else { (MarkupKind::PlainText, "\n\n") };
    let contents = HoverContents::Markup(MarkupContent { kind, value: sections.join(separator) });
    Some(Hover { contents, range: Some(range) })
}

struct Writer<'r> {
    report: &'r Report,
    markdown: bool,
}

impl Writer<'_> {
    fn key(&self, Key { store, row, .. }: &Key) -> String {
        let types: Vec<String> = keys::stored_types(row).into_iter().map(|ty| self.code(ty)).collect();
        let holds = match (row.writes.is_empty(), &store.incomplete) {
            (true, None) => "is never written".to_owned(),
            (true, Some(_)) => "has no visible write".to_owned(),
            (false, _) if types.is_empty() => "holds a type that Unerase cannot infer".to_owned(),
            (false, _) => format!("holds {}", types.join(" or ")),
        };
        let mut text = format!("{} in {} {holds}.\n", self.code(&format!("{:?}", row.key)), self.code(&store.name));
        for write in row.writes.iter().take(LISTED_WRITES) {
            let ty = write.ty.as_ref().map(|ty| format!(" as {}", self.code(ty))).unwrap_or_default();
            text += &format!("\n- written{ty} at {}", self.place(write.span));
        }
        if row.writes.len() > LISTED_WRITES {
            text += &format!("\n- and at {} more places", row.writes.len() - LISTED_WRITES);
        }
        if let Some(unseen) = &store.incomplete {
            text += &format!("\n- other writes may be unseen: see {}", self.place(unseen.span));
        }
        text.trim_end().to_owned()
    }

    fn rule(&self, rule: &Rule) -> String {
        format!("Unerase's rule {} finds {}.\n\n{}", self.code(rule.name), rule.summary, rule.explanation.trim())
    }

    fn place(&self, span: Span) -> String {
        let file = self.report.file(span.file);
        let line = self.report.range(span).start.line + 1;
        let name = format!("{}:{line}", paths::relative(&self.report.root, &file.path));
        if self.markdown { format!("[{}](<{}#L{line}>)", self.code(&name), file.uri.as_str()) } else { name }
    }

    /// The fence is longer than any run of backticks inside, so that the user's text stays text.
    fn code(&self, text: &str) -> String {
        if !self.markdown {
            return text.to_owned();
        }
        let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
        let (fence, padding) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
        format!("{fence}{padding}{}{padding}{fence}", text.replace(['\n', '\r'], " "))
    }
}
