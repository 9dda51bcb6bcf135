//! Makes the names in an arm mean, in a caller, what they meant in the dispatch.

use crate::Blocked;
use crate::fixing::FixBuilder;
use crate::fixing::moving::Patch;
use crate::patterns::wording::location;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Node, Ty};

/// An arm of `home` on its way to the call `site` in `caller`.
pub(super) struct Relocation<'p> {
    pub home: Item<'p>,
    pub caller: Item<'p>,
    pub site: Node<'p>,
}

impl<'p> Relocation<'p> {
    /// Call it after the edits that drop parts of `body`.
    pub fn adapt(&self, fix: &mut FixBuilder<'p>, body: Node<'p>, patch: &mut Patch) -> Result<(), Blocked> {
        let dropped = patch.dropped.clone();
        let stays =
            |node: &Node<'_>| !dropped.iter().any(|span| span.contains(node.child(NAME_REF).unwrap_or(*node).span()));
        for node in body.descendants().filter(stays) {
            let is_usable = match node.kind() {
                PATH => self.respell(fix, node, patch),
                MACRO_EXPR => self.sees_macro(node),
                METHOD_CALL_EXPR => self.sees_method(node),
                FIELD_EXPR | RECORD_EXPR_FIELD if node.def().is_none() => {
                    self.is_near() || node.name().parse::<u8>().is_ok()
                }
                IDENT_PAT => {
                    node.def().is_none_or(|def| self.caller.resolve_value_name(node.name()).as_ref() == Some(def))
                }
                LITERAL => self.is_near() || !captures_constant(node.text()),
                LIFETIME => node.text() == "'static" || node.text() == "'_",
                _ => true,
            };
            let item = node.def().and_then(|def| self.home.program().item_of(def));
            if !is_usable
                || item.is_some_and(|item| item.kind() != ItemKind::MacroRules && !item.is_visible_from(self.caller))
            {
                let name = Some(node.name()).filter(|name| !name.is_empty()).unwrap_or(node.text());
                let place = location(fix.program, self.site.span());
                return Err(format!("an arm uses `{name}`, which the call at {place} cannot").into());
            }
        }
        Ok(())
    }

    /// Whether both see the same imports and private items.
    fn is_near(&self) -> bool {
        self.home.module() == self.caller.module() && self.home.children().next().is_none()
    }

    fn is_in_one_crate(&self) -> bool {
        self.home.krate().map(|krate| krate.index) == self.caller.krate().map(|krate| krate.index)
    }

    fn sees_macro(&self, call: Node<'p>) -> bool {
        match call.def().map(|def| (def, self.home.program().item_of(def))) {
            Some((def, _)) if def.origin() == "std" => {
                !matches!(def.name(), "line" | "file" | "module_path" | "column")
            }
            Some((def, Some(item))) if def.is_own() => self.is_near() && item.span().end <= self.caller.span().start,
            _ => self.is_near() || call.segments().count() > 1 && self.is_in_one_crate(),
        }
    }

    fn sees_method(&self, call: Node<'p>) -> bool {
        let receiver = call.expression().map_or(&Ty::Unknown, |receiver| receiver.ty().without_refs());
        // An iterator of `std` is known only by its bounds, but is one type wherever it is written.
        let is_from_std = call.expression().and_then(Node::call).is_some_and(|maker| maker.is_from("std"));
        if matches!(receiver, Ty::Parameter(_) | Ty::Associated(_)) || matches!(receiver, Ty::Opaque(_)) && !is_from_std
        {
            return false;
        }
        let Some(method) = call.def().and_then(|def| self.home.program().item_of(def)) else {
            let may_be_trait = |import: Item<'_>| {
                let target = import.imported().and_then(|def| self.home.program().item_of(&def).map(Item::kind));
                import.kind() == ItemKind::Import && target.is_none_or(|kind| kind == ItemKind::Trait)
            };
            return self.is_near() || !receiver.is_unknown() && !self.home.module().children().any(may_be_trait);
        };
        let owner = method
            .container()
            .and_then(|it| if it.kind() == ItemKind::Trait { Some(it) } else { it.implemented_trait() });
        let needs_import = |owner: &Item<'_>| self.home.sees_trait(&owner.def());
        owner.filter(needs_import).is_none_or(|owner| self.caller.sees_trait(&owner.def()))
    }

    /// For a name that resolves to nothing known: repeats its import from `std`, if it has one.
    fn import_unknown(&self, fix: &mut FixBuilder<'p>, written: Node<'p>, patch: &mut Patch) -> bool {
        let path_in = |user: Item<'p>| {
            let import = user.module().children_named(written.text()).next()?;
            Some(import.import_path().iter().map(|segment| segment.text()).collect::<Vec<_>>().join("::"))
        };
        let Some(path) = path_in(self.home) else {
            let is_qualified = written.ancestors().nth(1).is_some_and(|path| path.segments().count() > 1);
            return !written.text().starts_with(char::is_uppercase) && is_qualified && self.is_in_one_crate()
                || self.home.module().children_named("*").next().is_none() && self.home.children().next().is_none();
        };
        let is_standard = path.starts_with("std::") || path.starts_with("core::");
        if is_standard && path_in(self.caller).as_ref() != Some(&path) {
            patch.replace(written.span(), fix.import(&path, self.caller));
        }
        is_standard
    }

    /// Writes the first segment of a path so that the caller finds the same item by it.
    fn respell(&self, fix: &mut FixBuilder<'p>, path: Node<'p>, patch: &mut Patch) -> bool {
        let (Some(first), Some(holder)) = (path.segments().next(), path.parent()) else { return true };
        let Some(written) = first.child(NAME_REF).filter(|_| holder.local().is_none() && holder.kind() != MACRO_EXPR)
        else {
            return true;
        };
        let name = first.name();
        let is_generic = |owner: Item<'_>| owner.signature().generics.iter().any(|generic| generic == name);
        let own_type = |item: Item<'p>| item.container().map(Item::ty);
        let is_value = path.segments().count() == 1 && holder.kind() == PATH_EXPR;
        let resolve =
            |item: Item<'p>| if is_value { item.resolve_value_name(name) } else { item.resolve_type_name(name) };
        let is_hidden = is_value && self.site.body_locals().any(|local| local.name() == name);
        let def = match name {
            "Self" if own_type(self.home) == own_type(self.caller) => return true,
            "Self" => own_type(self.home).filter(|ty| ty.arguments().is_empty()).and_then(Ty::def).cloned(),
            "crate" => return self.is_in_one_crate(),
            "self" | "super" => return self.is_near(),
            _ if is_hidden || [Some(self.home), self.home.container()].into_iter().flatten().any(is_generic) => None,
            _ if resolve(self.home).is_none() && !self.is_near() => return self.import_unknown(fix, written, patch),
            _ if resolve(self.home) == resolve(self.caller) => return true,
            _ => resolve(self.home),
        };
        def.and_then(|def| fix.name(&def, self.caller).ok()).map(|text| patch.replace(written.span(), text)).is_some()
    }
}

/// Whether a format string may name a constant.
fn captures_constant(literal: &str) -> bool {
    literal.split('{').skip(1).any(|rest| rest.starts_with(char::is_uppercase))
}
