//! Writes a planned move: the key, and the method or function that takes it.

use super::Adding;
use super::moves::{Move, Way};
use crate::fixing::precedence::Precedence;
use crate::fixing::{FixBuilder, layout, names};
use crate::patterns::downcast::Form;
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::homes::{is_optional_in, is_under_cfg};
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Node, Ty};

pub(super) const DOWNCASTS: &str = "DowncastByKey";
pub(super) const OWNED_DOWNCAST: &str = "DowncastOwnedByKey";

/// The trait and the method that do a downcast of this form by a key.
pub(super) fn by_key(form: Form) -> (&'static str, &'static str) {
    match form {
        Form::Owned => (OWNED_DOWNCAST, "downcast_by"),
        Form::Mut => (DOWNCASTS, "downcast_mut_by"),
        Form::Ref | Form::Test => (DOWNCASTS, "downcast_ref_by"),
    }
}

impl<'a, 'p> Adding<'a, 'p> {
    /// `key` is an expression that gives the `Key`.
    pub(super) fn make_move(&mut self, planned: Move<'a, 'p>, key: Code) -> Outcome {
        let Move { used, way, draft, .. } = planned;
        self.draft.append(draft);
        self.form.moved.push(used);
        let name_of = |call: Call<'p>| call.callee.name_node().unwrap_or(call.callee).span();
        match way {
            Way::Counterpart(counterpart, call) => {
                let mut fix = std::mem::replace(&mut self.fix, FixBuilder::new(self.program));
                let path = self.counterpart_path(&mut fix, counterpart, call);
                self.fix = fix;
                let (span, text, reexport) = path?;
                self.draft.replace(span, text);
                self.draft.replace(used.key.span(), code!["&", key]);
                self.form.reexports.extend(reexport.map(Item::id));
                let is_optional = is_optional_in(counterpart.function, used.user) || is_under_cfg(used.key);
                *self.form.wanted.entry(counterpart.function.id()).or_insert(true) &= is_optional;
                self.kept.extend(call.def().and_then(|def| self.program.item_of(def)));
            }
            Way::Extension(method, call) => {
                let extension = self.form.extension.map_or("", |extension| &extension.name);
                self.import_trait(extension, used.key)?;
                self.draft.replace(name_of(call), method);
                self.draft.replace(used.key.span(), code!["&", key]);
            }
            Way::InPlace(values, downcasts) => {
                self.give_name(used.key, used.core, key.clone());
                for value in values {
                    let checked = code![key.clone(), ".checked(", value, ")"];
                    self.draft.replace_expression(value, checked, Precedence::Postfix);
                }
                for downcast in downcasts {
                    let (declaring, method) = by_key(downcast.form);
                    self.import_trait(declaring, downcast.node())?;
                    let rest = name_of(downcast.call).to(downcast.node().span());
                    self.draft.replace(rest, code![method, "(&", key.clone(), ")"]);
                }
            }
        }
        Ok(())
    }

    /// Puts the name of `key` in the place of `core`, which is the text within the argument `whole`.
    fn give_name(&mut self, whole: Node<'p>, core: Node<'p>, key: Code) {
        let takes_str = whole.passed_to().is_some_and(|(call, position)| {
            let callee = call.def().filter(|def| def.is_own()).and_then(|def| self.program.item_of(def));
            let taken = callee.and_then(|callee| callee.signature().parameters.get(position));
            taken.is_none_or(|ty| ty.without_refs().primitive().is_some())
        });
        match core.ty() {
            Ty::Ref(..) => self.draft.replace_expression(core, code![key, ".name()"], Precedence::Postfix),
            _ if takes_str && whole != core && whole.without_borrows() == core => {
                self.draft.replace(whole.span(), code![key, ".name()"]);
            }
            _ => self.draft.replace_expression(core, code![key, ".name().to_owned()"], Precedence::Postfix),
        }
    }

    /// Brings one of the module's traits into scope at `node`.
    fn import_trait(&mut self, name: &'a str, node: Node<'p>) -> Outcome {
        let (user, module) = (self.program.owner(node), self.form.module);
        self.form.traits.insert(name);
        if module.existing.and_then(|it| it.child(name)).is_some_and(|known| user.sees_trait(&known.def())) {
            return Ok(());
        }
        let path = format!("{}::{name}", module.path(&self.fix, user)?);
        let is_free = !is_under_cfg(node) && !names::is_in_use(user, name);
        if is_free && self.fix.import(&path, user) == name || !self.form.local_imports.insert((user.id(), name)) {
            return Ok(());
        }
        let block =
            node.ancestors().filter(|outer| outer.kind() == BLOCK_EXPR && user.span().contains(outer.span())).last();
        let first = block.and_then(|block| block.statements().next().or(block.tail()));
        let first = first.ok_or_else(|| obstacle(node.span(), format!("`{name}` cannot be imported here")))?;
        let (at, indentation) =
            (layout::above_comments(self.program, first.span()), layout::indentation(self.program, first.span()));
        let attribute =
            if is_under_cfg(node) { format!("{indentation}#[allow(unused_imports)]\n") } else { String::new() };
        self.fix.replace(at, format!("{attribute}{indentation}use {path} as _;\n"));
        Ok(())
    }
}
