//! Adds the counterparts, and makes each as easy to reach as its wrapper.

use super::Adding;
use super::counterparts::{Counterpart, in_all_builds};
use crate::fixing::{FixBuilder, layout, names};
use crate::rules::erased_store::homes::{Home, is_under_cfg};
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Node, Span};

impl<'a, 'p> Adding<'a, 'p> {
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
