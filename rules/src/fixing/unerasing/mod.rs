//! Gives a parameter, a result or a callback its type back: the declaration, the values it is given, and its reads.

mod declarations;
pub(crate) mod reads;
mod supplies;

use super::moving::{Patch, orphans};
use super::{FixBuilder, layout};
use crate::patterns::wording::location;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Local, Node, Program, Span};

pub(crate) struct Unerasing<'p> {
    pub program: &'p Program,
    pub fix: FixBuilder<'p>,
    pub patch: Patch,
    pub safety: Safety,
    /// Variables whose uses go, and which the fix itself removes or renames.
    pub settled: Vec<Local<'p>>,
    /// The written types that go, each with the item it is in.
    retired: Vec<(Item<'p>, Node<'p>)>,
}

impl<'p> Unerasing<'p> {
    pub fn new(program: &'p Program) -> Unerasing<'p> {
        let (fix, patch) = (FixBuilder::new(program), Patch::default());
        Unerasing { program, fix, patch, safety: Safety::Safe, settled: Vec::new(), retired: Vec::new() }
    }

    /// Says that the declaration of `item` changes.
    pub fn changes(&mut self, item: Item<'p>) -> Result<(), Blocked> {
        if item.is_exported() {
            self.safety = Safety::Unsafe;
        }
        if item.is_conditional() && item.parent().is_some_and(|parent| parent.children_named(item.name()).count() > 1) {
            return Err(format!("`{}` has another definition under `cfg`", item.name()).into());
        }
        Ok(())
    }

    /// The calls of a function whose signature changes.
    pub fn calls_of(&mut self, function: Item<'p>) -> Result<Vec<Call<'p>>, Blocked> {
        self.changes(function)?;
        let unseen =
            |span: Span| self.blocked(&format!("not every use of `{}` can be followed", function.name()), span);
        let calls = function.visible_calls().map_err(unseen)?;
        let is_complete = |call: &Call<'_>| call.inputs().count() == function.signature().parameters.len();
        match calls.iter().find(|call| !is_complete(call) || call.node.enclosing_unknown_macro().is_some()) {
            Some(call) => Err(unseen(call.node.span())),
            None => Ok(calls),
        }
    }

    pub fn blocked(&self, reason: &str, span: Span) -> Blocked {
        format!("{reason}, at {}", location(self.program, span)).into()
    }

    /// The text of `node`, with the edits that were made in it.
    pub fn take_text(&mut self, node: Node<'_>) -> String {
        self.patch.render(self.program, node.span(), layout::indentation(self.program, node.span()))
    }

    pub fn finish(mut self, title: impl Into<String>) -> Result<Fix, Blocked> {
        self.remove_unused_aliases()?;
        let dropped = self.patch.commit(&mut self.fix);
        orphans::remove(&mut self.fix, dropped, &self.settled)?;
        self.fix.finish(title, self.safety)
    }
}

impl Patch {
    /// Removes a statement or item with its lines, and the blank line that would be left at the top of a block or
    /// beside another.
    pub fn remove_statement(&mut self, program: &Program, statement: Node<'_>) {
        let lines = layout::with_own_lines(program, statement.span());
        if lines == statement.span() {
            let after = program.text(lines.after().until(layout::next_line_start(program, lines)));
            let spaces = after.len() - after.trim_start_matches(' ').len();
            return self.replace(Span { end: lines.end + spaces as u32, ..lines }, "");
        }
        let next = lines.after().until(layout::next_line_start(program, lines));
        let before = statement.file_text()[..lines.start as usize].trim_end_matches('\n').trim_end_matches('\r');
        let follows_gap =
            before.ends_with(['{', '\n']) || statement.file_text()[..lines.start as usize].ends_with("\n\n");
        self.replace(if follows_gap && program.text(next).trim().is_empty() { lines.to(next) } else { lines }, "");
    }

    /// Replaces an expression, which may be the shorthand of a field.
    pub fn replace_value(&mut self, node: Node<'_>, text: String) {
        let is_shorthand =
            node.parent().is_some_and(|parent| parent.kind() == RECORD_EXPR_FIELD && !parent.has(NAME_REF));
        let needs_name = is_shorthand && text != node.text();
        self.replace(node.span(), if needs_name { format!("{}: {text}", node.text()) } else { text });
    }
}
