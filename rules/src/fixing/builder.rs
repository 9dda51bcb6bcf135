//! Collects the edits of one fix, and refuses the fix if it would lose a comment or its edits overlap.

use super::precedence::{self, Precedence};
use super::{imports, layout};
use crate::{Blocked, Edit, Fix, NewFile, Safety};
use std::collections::BTreeSet;
use std::path::PathBuf;
use unerase_analysis::{ItemId, Node, Program, Span, comments};

pub(crate) struct FixBuilder<'p> {
    pub program: &'p Program,
    edits: Vec<Edit>,
    new_files: Vec<NewFile>,
    /// The module, and the path to import there.
    pub(super) imports: BTreeSet<(ItemId, String)>,
}

impl<'p> FixBuilder<'p> {
    pub fn new(program: &'p Program) -> FixBuilder<'p> {
        FixBuilder { program, edits: Vec::new(), new_files: Vec::new(), imports: BTreeSet::new() }
    }

    /// Write line ends as `\n`: they become those of the place.
    pub fn replace(&mut self, span: Span, text: impl Into<String>) {
        self.edits.push(Edit { span, text: text.into() });
    }

    /// Insertions at one place keep their order.
    pub fn insert_before(&mut self, span: Span, text: impl Into<String>) {
        self.replace(span.before(), text);
    }

    pub fn insert_after(&mut self, span: Span, text: impl Into<String>) {
        self.replace(span.after(), text);
    }

    pub fn remove(&mut self, span: Span) {
        self.replace(span, "");
    }

    /// Removes a statement or item, and its lines if nothing else is on them.
    pub fn remove_lines(&mut self, span: Span) {
        self.remove(layout::with_own_lines(self.program, span));
    }

    /// Puts an expression that binds as tightly as `precedence` in place of `node`. It adds the parentheses that this
    /// needs, and removes those around `node` that it makes needless.
    pub fn replace_expression(&mut self, node: Node<'_>, text: impl Into<String>, precedence: Precedence) {
        let (span, text) = precedence::in_place_of(node, text.into(), precedence);
        self.replace(span, text);
    }

    pub fn add_file(&mut self, path: PathBuf, text: String) {
        self.new_files.push(NewFile { path, text });
    }

    /// Also adds the imports that were asked for, and removes those that the edits leave unused.
    pub fn finish(mut self, title: impl Into<String>, safety: Safety) -> Result<Fix, Blocked> {
        self.edits.sort_by_key(|edit| edit.span);
        if self.loses_a_comment() {
            return Err("it would drop a comment".into());
        }
        let mut removals = imports::made_unused(self.program, &self.edits);
        let additions = imports::added(self.program, &self.imports);
        removals.iter_mut().for_each(|removal| imports::stop_at_addition(removal, &additions));
        self.edits.splice(0..0, additions.into_iter().chain(removals));
        self.edits.sort_by_key(|edit| edit.span);
        let mut edits: Vec<Edit> = Vec::with_capacity(self.edits.len());
        for Edit { span, text } in self.edits {
            let text = layout::with_line_ends_of(self.program, span, text);
            match edits.last_mut().filter(|last| last.span.file == span.file && last.span.end >= span.start) {
                Some(last) if last.span.end > span.start => return Err("the code to change is nested in itself".into()),
                Some(last) => *last = Edit { span: last.span.to(span), text: std::mem::take(&mut last.text) + &text },
                None => edits.push(Edit { span, text }),
            }
        }
        Ok(Fix { title: title.into(), safety, edits, new_files: self.new_files, goes_alone: false })
    }

    fn loses_a_comment(&self) -> bool {
        let is_kept = |comment: &str| {
            let mut lines = comment.lines().map(|line| line.trim().trim_start_matches('/'));
            lines.all(|line| self.edits.iter().any(|edit| edit.text.contains(line)))
        };
        self.edits.iter().filter(|edit| self.program.text(edit.span).contains('/')).any(|edit| {
            let text = &self.program.files()[edit.span.file.index()].text;
            !comments(text, edit.span.range()).into_iter().all(|comment| is_kept(&text[comment]))
        })
    }
}
