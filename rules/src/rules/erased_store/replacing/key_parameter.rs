//! The uses of a parameter that was a string or a variant, and is now a `Key`.

use super::Replacing;
use crate::fixing::layout;
use crate::fixing::precedence::Precedence;
use crate::patterns::formatting::is_formatted;
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use crate::stores::maps::keys::{key_chain, key_core};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Node, Ty};

impl<'p> Replacing<'_, 'p> {
    /// `keys` are the expressions in which the parameter at `position` is given to the store.
    pub(super) fn key_parameter(&mut self, function: Item<'p>, position: usize, keys: &[Node<'p>]) -> Outcome {
        let mut locals: Vec<Local<'p>> = Vec::new();
        let mut passed: Vec<Node<'p>> = Vec::new();
        for &key in keys {
            for local in key_chain(key).filter_map(Node::local) {
                locals.extend((!locals.contains(&local)).then_some(local));
            }
            self.draft.replace(key.span(), key_core(key));
            passed.push(key_core(key));
        }
        for (local, value) in locals.iter().filter_map(|local| Some((local, local.value()?))) {
            let (core, statement) = (key_core(value), local.statement().unwrap_or(value));
            if core.name() == local.name() {
                self.draft.replace(layout::with_own_lines(self.program, statement.span()), "");
            } else {
                self.draft.remove_annotation(statement);
                self.draft.replace(value.span(), core);
            }
            passed.push(core);
        }
        let is_variant = function.signature().parameters[position].without_refs().def().is_some_and(|def| def.is_own());
        for local in locals {
            for used in local.uses().filter(|used| !passed.contains(used)) {
                let is_done = if is_variant { self.show_variant(local, used) } else { self.use_name(local, used) };
                if !is_done {
                    return Err(obstacle(used.span(), format!("the key `{}` has another use", local.name())));
                }
            }
        }
        Ok(())
    }

    /// A `Key` prints as its name does, and gives that name to other code.
    fn use_name(&mut self, local: Local<'p>, used: Node<'p>) -> bool {
        let around = |node: &Node<'p>| {
            let outer = node.passed_to().map(|(call, _)| call.node).or(node.parent());
            outer.filter(|outer| key_core(*outer) == used)
        };
        let whole = std::iter::successors(Some(used), around).last().unwrap_or(used);
        if used.kind() == LITERAL || is_formatted(whole) {
            if whole != used {
                self.draft.replace(whole.span(), used);
            }
            return true;
        }
        let as_type = |ty: &Ty| match ty {
            _ if used.kind() == IDENT || !ty.is_text() => None,
            Ty::Ref(_, text) if text.is_std("String") => Some((code!["&", used, ".to_string()"], Precedence::Prefix)),
            Ty::Ref(_, text) if text.primitive().is_some() => Some((code![used, ".name()"], Precedence::Postfix)),
            Ty::Ref(..) => None,
            _ => Some((code![used, ".to_string()"], Precedence::Postfix)),
        };
        let change = as_type(whole.ty()).map(|new| (whole, new)).or_else(|| Some((used, as_type(local.ty())?)));
        change.map(|(old, (code, precedence))| self.draft.replace_expression(old, code, precedence)).is_some()
    }

    /// A derived `Debug` prints the name of a variant, as the `Display` of its `Key` does.
    fn show_variant(&mut self, local: Local<'p>, used: Node<'p>) -> bool {
        let keys = local.ty().without_refs().def().and_then(|def| self.program.item_of(def));
        let name = local.name();
        match () {
            () if !keys.is_some_and(|keys| keys.derives("Debug") && keys.impls().next().is_none()) => return false,
            () if used.kind() == LITERAL => {
                self.draft.replace(used.span(), used.text().replace(&format!("{{{name}:?}}"), &format!("{{{name}}}")));
            }
            () if is_formatted(used) => self.draft.replace(used.span(), code!["format_args!(\"{}\", ", used, ")"]),
            () => return false,
        }
        true
    }
}
