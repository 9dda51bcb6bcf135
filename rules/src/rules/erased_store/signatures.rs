//! Edits to the signature of a function that passes values to or from the store.

use super::draft::{Code, code};
use super::reads::erased_part;
use super::rewrite::{Outcome, Rewrite, obstacle};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node};

impl<'p, F> Rewrite<'_, 'p, F> {
    /// Puts `ty` in the place of what is erased in the type of a parameter or result.
    pub(super) fn unerase_type(&mut self, function: Item<'p>, written: Node<'p>, ty: &str) -> Outcome {
        let part = if written.kind() == IMPL_TRAIT_TYPE { Some(written) } else { erased_part(function, written) };
        let part = part.ok_or_else(|| obstacle(written.span(), "the erased type is not written out"))?;
        let is_borrowed = part.parent().is_some_and(|parent| parent.kind() == REF_TYPE);
        let text = match function.lower(part).def().filter(|pointer| !pointer.is_std("Box") && !is_borrowed) {
            Some(pointer) => format!("{}<{ty}>", self.fix.name(pointer, function)?),
            None => ty.to_owned(),
        };
        self.draft.replace(part.span(), text);
        Ok(())
    }

    /// Adds and removes generic parameters. Returns the uses that the removed ones still have.
    pub(super) fn generics(&mut self, function: Item<'p>, added: Vec<Code>, removed: &[&str]) -> Vec<Node<'p>> {
        let node = function.body().unwrap_or(function.node());
        let (list, clause) = (node.child(GENERIC_PARAM_LIST), node.child(WHERE_CLAUSE));
        let is_removed = |part: &Node<'p>| {
            let subject = if part.kind() == WHERE_PRED { part.written_type() } else { Some(*part) };
            subject.is_some_and(|subject| removed.contains(&subject.name()))
        };
        let (gone, kept): (Vec<_>, Vec<_>) =
            list.into_iter().chain(clause).flat_map(Node::children).partition(is_removed);
        let is_use = |path: &Node<'p>| removed.contains(&path.name()) && !gone.iter().any(|it| it.contains(*path));
        let uses = node.descendants_of(PATH_SEGMENT).filter(is_use).collect();
        let joined = |parts: Vec<Code>| parts.into_iter().reduce(|all, part| code![all, ", ", part]);
        let of =
            |parent: Option<Node<'p>>| kept.iter().filter(move |it| it.parent() == parent).map(|it| Code::from(*it));
        let parameters = joined(of(list).chain(added).collect()).map(|all| code!["<", all, ">"]).unwrap_or_default();
        match (list, node.name_node()) {
            (Some(list), _) => self.draft.replace(list.span(), parameters),
            (None, name) => {
                name.into_iter().for_each(|name| self.draft.replace(name.span(), code![name, parameters.clone()]))
            }
        }
        for predicate in gone.iter().filter(|part| part.kind() == WHERE_PRED) {
            self.remove_predicate(*predicate, of(clause).count() == 0);
        }
        uses
    }

    fn remove_predicate(&mut self, predicate: Node<'p>, is_last: bool) {
        let Some(clause) = predicate.parent() else { return };
        let before = |node: Node<'p>| node.parent()?.children().take_while(|other| *other != node).last();
        match (is_last, before(predicate), predicate.later_siblings().next()) {
            (true, ..) => {
                let start = before(clause).unwrap_or(clause).span().after();
                let body = clause.later_siblings().next().filter(|next| next.kind() == BLOCK_EXPR);
                self.draft
                    .replace(start.until(body.map_or(clause.span().after(), Node::span)), body.map_or("", |_| " "));
            }
            (_, _, Some(next)) => self.draft.replace(predicate.span().until(next.span()), ""),
            (_, previous, None) => {
                self.draft.replace(previous.unwrap_or(clause).span().after().to(predicate.span()), "")
            }
        }
    }
}
