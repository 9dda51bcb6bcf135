//! Writes a planned move: the key, and the method or function that takes it.

use super::Adding;
use super::counterparts::{Counterpart, in_all_builds};
use super::moves::{Move, Way};
use crate::fixing::precedence::Precedence;
use crate::fixing::{FixBuilder, layout, names};
use crate::patterns::downcast::Form;
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::homes::{Home, is_optional_in, is_under_cfg};
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Node, Span, Ty};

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

    /// What to write in the place of which part of the callee, and the `pub use` of the wrapper that this relies on.
    pub(super) fn counterpart_path(
        &self,
        fix: &mut FixBuilder<'p>,
        counterpart: &Counterpart<'a, 'p>,
        call: Call<'p>,
    ) -> Outcome<(Span, String, Option<Item<'p>>)> {
        let (function, user) = (counterpart.function, self.program.owner(call.node));
        let name = call.callee.name_node().unwrap_or(call.callee).span();
        if function.parent().is_none_or(|parent| parent.kind() != ItemKind::Module) {
            return Ok((name, counterpart.name.clone(), None));
        }
        let sources =
            [(function.module(), None)].into_iter().chain(reexports(function).map(|it| (it.module(), Some(it))));
        let reached: Vec<_> =
            sources.filter(|(it, _)| *it == user.module() || fix.module_path(*it, user).is_some()).collect();
        let qualifier = call.callee.segments().take(call.callee.segments().count() - 1).last().map(Node::name);
        let is_qualifier = |module: Item<'p>| {
            let path = fix.module_path(module, user).unwrap_or_default();
            qualifier.is_some() && path.rsplit("::").next() == qualifier
        };
        if let Some((_, reexport)) = reached.iter().find(|(module, _)| is_qualifier(*module)) {
            return Ok((name, counterpart.name.clone(), *reexport));
        }
        let (module, reexport) =
            *reached.first().ok_or_else(|| obstacle(name, "the counterpart cannot be named here"))?;
        let is_optional = is_under_cfg(call.node) || names::is_in_use(user, &counterpart.name) && !counterpart.exists;
        let is_imported = sees_counterpart(counterpart, user);
        let path = if is_imported {
            counterpart.name.clone()
        } else {
            Home::at(module).refer(fix, &counterpart.name, user, is_optional)?
        };
        Ok((call.callee.span().before().to(name), path, reexport))
    }

    pub(super) fn can_write(&self, counterpart: &Counterpart<'a, 'p>) -> bool {
        let (module, mut scratch) = (self.form.module, FixBuilder::new(self.program));
        let can_write = |function| {
            module.is_reached_from(function) && counterpart.source(&mut scratch, module, function, false).is_ok()
        };
        counterpart.exists || in_all_builds(counterpart.function).into_iter().all(can_write)
    }

    /// Adds the counterparts that the moves call, and makes each as easy to reach as its wrapper.
    pub(super) fn write_counterparts(&mut self) -> Outcome {
        for (id, is_optional) in &self.form.wanted {
            let counterpart = &self.form.counterparts.by_wrapper[id];
            let is_exported = counterpart.function.is_exported();
            for function in in_all_builds(counterpart.function).into_iter().filter(|_| !counterpart.exists) {
                let text =
                    counterpart.source(&mut self.fix, self.form.module, function, *is_optional && !is_exported)?;
                self.fix.insert_after(function.span(), text);
            }
            self.kept.extend([counterpart.function].into_iter().chain(counterpart.passing.maker));
            self.kept.extend(
                counterpart.passing.maker.and_then(Item::container).and_then(|it| self.program.item_of(it.ty().def()?)),
            );
            let is_needed = |import: &Item<'p>| {
                (self.form.reexports.contains(&import.id()) || is_exported && import.is_exported())
                    && import.module().child(&counterpart.name).is_none()
            };
            for import in reexports(counterpart.function).filter(is_needed) {
                let Some(statement) = import.node().ancestors().find(|outer| outer.kind() == USE) else { continue };
                let line = format!("\n{}", layout::indentation(self.program, statement.span()));
                let keywords = statement.children().filter(|part| matches!(part.kind(), ATTR | VISIBILITY));
                let start: String = keywords
                    .map(|it| format!("{}{}", it.text(), if it.kind() == ATTR { &line } else { " " }))
                    .collect();
                let module = self.fix.module_path(counterpart.function.module(), import.module());
                let module = module.ok_or_else(|| obstacle(import.span(), "the counterpart cannot be named here"))?;
                self.fix.insert_after(statement.span(), format!("{line}{start}use {module}::{};", counterpart.name));
            }
        }
        self.allow_idle_reexports();
        Ok(())
    }

    /// A `pub use` of a wrapper that is not exported may have served only the calls that moved.
    fn allow_idle_reexports(&mut self) {
        let moved: FxHashSet<Node<'p>> =
            self.form.moved.iter().filter_map(|used| Some(used.wrapper_call()?.0.callee)).collect();
        let is_idle = |import: &Item<'p>, function: Item<'p>| {
            let may_need_it = |used: Node<'p>| {
                let qualifier = used.segments().take(used.segments().count() - 1).last();
                let user = self.program.owner(used);
                !moved.contains(&used)
                    && !user.is_test()
                    && user.module() != function.module()
                    && qualifier.is_none_or(|it| it.name() != function.module().name())
            };
            !import.is_exported() && !function.references().into_iter().any(may_need_it)
        };
        let wrappers = self.form.wanted.keys().map(|id| self.program.item(*id));
        let idle = wrappers.flat_map(|function| reexports(function).filter(move |import| is_idle(import, function)));
        let statements = idle.filter_map(|import| import.node().ancestors().find(|outer| outer.kind() == USE));
        for span in
            statements.filter(|it| !it.text().contains("unused_imports")).map(Node::span).collect::<BTreeSet<_>>()
        {
            let indentation = layout::indentation(self.program, span);
            self.fix.insert_before(span, format!("#[allow(unused_imports)]\n{indentation}"));
        }
    }
}

/// Whether `user` sees a counterpart that exists already, by its plain name.
fn sees_counterpart(counterpart: &Counterpart<'_, '_>, user: Item<'_>) -> bool {
    let known = counterpart.function.module().child(&counterpart.name).map(Item::def);
    known.is_some() && user.resolve_value_name(&counterpart.name) == known
}

/// The `pub use`s that name a free function, from places that can reach its module.
fn reexports<'p>(function: Item<'p>) -> impl Iterator<Item = Item<'p>> {
    let program = function.program();
    let is_reexport = move |import: &Item<'p>| {
        import.kind() == ItemKind::Import
            && import.name() == function.name()
            && import.parent() == Some(import.module())
            && import.imported() == Some(function.def())
            && import.node().ancestors().any(|outer| outer.kind() == USE && outer.has(VISIBILITY))
            && FixBuilder::new(program).module_path(function.module(), import.module()).is_some()
    };
    let is_free = function.container().is_none();
    program.mentioning(is_free.then(|| function.name())).into_iter().filter(is_reexport)
}
