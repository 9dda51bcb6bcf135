//! Gives a parameter, a result or a callback its type back: the declaration, the values it is given, and its reads.

mod declarations;
pub(crate) mod destructuring;
pub(crate) mod naming;
pub(crate) mod reads;
pub(crate) mod results;
mod supplies;
mod tidying;

use super::moving::{Patch, orphans};
use super::{FixBuilder, layout};
use crate::patterns::wording::location;
use crate::{Blocked, Fix, Safety};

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
    /// The statements whose downcasts are gone, and that may now say nothing.
    untidy: Vec<Node<'p>>,
}

impl<'p> Unerasing<'p> {
    pub fn new(program: &'p Program) -> Unerasing<'p> {
        let (fix, patch) = (FixBuilder::new(program), Patch::default());
        Unerasing {
            program,
            fix,
            patch,
            safety: Safety::Safe,
            settled: Vec::new(),
            retired: Vec::new(),
            untidy: Vec::new(),
        }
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
        self.tidy(Some(node.span()));
        self.patch.render(self.program, node.span(), layout::indentation(self.program, node.span()))
    }

    pub fn finish(mut self, title: impl Into<String>) -> Result<Fix, Blocked> {
        self.remove_unused_aliases()?;
        self.tidy(None);
        let dropped = self.patch.commit(&mut self.fix);
        orphans::remove(&mut self.fix, dropped, &self.settled)?;
        self.fix.finish(title, self.safety)
    }
}
