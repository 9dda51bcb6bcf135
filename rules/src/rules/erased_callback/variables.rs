//! Declares the variable that a closure captures, and puts the closure in its place.

use super::capture::{Capturing, Data, Site};
use crate::Blocked;
use crate::fixing::layout;
use crate::fixing::moving::captures::{is_constant, is_untyped_number, leading_statement};
use crate::fixing::moving::{block_of, statement_of};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Span};

impl<'p> Capturing<'_, 'p> {
    /// The `let` of the variable to capture, unless the data is that variable already.
    pub fn variable(&mut self, data: Data<'p>, name: &str, is_mutable: bool) -> Result<Option<String>, Blocked> {
        let is_vague = |it: Node<'p>| it.written_type().is_none() && it.expression().is_some_and(is_untyped_number);
        match data.value.local().filter(|local| local.name() == name && !local.statement().is_some_and(is_vague)) {
            Some(local) if !is_mutable || local.declaration.has(MUT_KW) => Ok(None),
            Some(local) if local.uses().len() == 1 && local.statement().is_some() => {
                self.change.patch.replace(local.declaration.span().before(), "mut ");
                Ok(None)
            }
            _ => self.declaration(data, &format!("{}{name}", if is_mutable { "mut " } else { "" })).map(Some),
        }
    }

    fn declaration(&mut self, data: Data<'p>, pattern: &str) -> Result<String, Blocked> {
        let annotation = match data.ty.filter(|_| is_untyped_number(data.value.origin())) {
            Some(ty) => format!(": {}", self.change.fix.spell(ty, self.change.program.owner(data.value))?),
            None => String::new(),
        };
        let value = data.value.expression().filter(|_| data.value.kind() == PAREN_EXPR).unwrap_or(data.value);
        let indentation = layout::indentation(self.change.program, statement_of(value).span());
        Ok(format!(
            "let {pattern}{annotation} = {};",
            self.change.patch.render(self.change.program, value.span(), indentation)
        ))
    }

    /// Puts `closure` in place of the callback, and the `let` of a variable before its statement or right before it.
    pub fn put(
        &mut self,
        site: Site<'p>,
        closure: String,
        declaration: Option<(String, String)>,
    ) -> Result<(), Blocked> {
        let (program, owner) = (self.change.program, self.change.program.owner(site.callback));
        let mut text = match site.is_stored {
            true => format!("{}::new({closure})", self.change.fix.std_name(self.pair.pointer(), owner)?),
            false => closure,
        };
        if let Some((name, declaration)) = declaration {
            let first = if site.data.span() < site.callback.span() { site.data } else { site.callback };
            let is_moved_past = |call: Node<'p>| {
                let between = first.span().end..site.data.span().start.max(site.callback.span().start);
                between.contains(&call.span().start) && between.contains(&(call.span().end - 1))
            };
            if !is_constant(site.data)
                && owner.body().into_iter().flat_map(Node::calls).any(|it| is_moved_past(it.node))
            {
                return Err(self.change.blocked("the data would be made in another order", site.data.span()));
            }
            let statement = leading_statement(first, site.data)
                .filter(|it| !self.declared.contains(&(*it, name.clone())) && !hides(owner, *it, site, &name));
            match statement {
                Some(statement) => {
                    self.change.patch.insert_statement(program, statement, &declaration);
                    self.declared.push((statement, name));
                }
                None => text = block_of(program, site.callback.span(), &declaration, &text),
            }
        }
        self.change.patch.replace_value(site.callback, text);
        Ok(())
    }
}

/// Whether a new variable before `statement` would hide something that is still used.
fn hides(function: Item<'_>, statement: Span, site: Site<'_>, name: &str) -> bool {
    let mut outer =
        site.data.body_locals().filter(|it| it.name() == name && it.declaration.span().end <= statement.start);
    let is_later = |used: Node<'_>| used.span().start >= statement.start && !site.data.contains(used);
    function.resolve_value_name(name).is_some() || outer.any(|local| local.uses().any(is_later))
}
