//! Written types, generic parameters, and the aliases that a fix leaves unused.

use super::Unerasing;
use crate::Blocked;
use crate::fixing::layout;
use crate::patterns::callable::{Callable, alias_named_by};
use crate::patterns::carrier::{Carrier, may_borrow};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Node, TargetKind, Ty, Visibility, tokens};

impl<'p> Unerasing<'p> {
    pub fn replace_type(&mut self, owner: Item<'p>, written: Node<'p>, text: impl Into<String>) {
        self.retire(owner, written);
        self.patch.replace(written.span(), text);
    }

    /// Says that a written type goes, so that an alias in it may be left unused.
    pub fn retire(&mut self, owner: Item<'p>, written: Node<'p>) {
        self.retired.push((owner, written));
    }

    /// Writes `name` in place of the `dyn Any` in `written`, held as `carrier` says. A lifetime stays.
    pub fn retype(&mut self, owner: Item<'p>, written: Node<'p>, carrier: Carrier, name: &str) -> Result<(), Blocked> {
        let inner = match carrier {
            Carrier::Ref | Carrier::Mut => written
                .written_type()
                .filter(|_| written.kind() == REF_TYPE && written.has(MUT_KW) == (carrier == Carrier::Mut)),
            Carrier::Shared => written.generic_arguments().next().filter(|it| owner.lower(*it).is_dyn_any()),
            Carrier::Value => Some(written),
        };
        match inner {
            Some(inner) => self.replace_type(owner, inner, name),
            None => {
                let text = self.held_type(&owner.lower(written), carrier, name, owner)?;
                self.replace_type(owner, written, text);
            }
        }
        Ok(())
    }

    /// The type of a `name` that is held as it was in `erased`.
    pub fn held_type(&mut self, erased: &Ty, carrier: Carrier, name: &str, place: Item<'p>) -> Result<String, Blocked> {
        match erased.def().filter(|_| carrier == Carrier::Shared) {
            Some(pointer) => Ok(format!("{}<{name}>", self.fix.name(pointer, place)?)),
            None => Ok(format!("{}{name}", carrier.sigil())),
        }
    }

    /// `ty` for a signature or body of `place`. `written` is how a body of `place` spells it.
    pub fn type_name(&mut self, ty: &Ty, written: Option<Node<'p>>, place: Item<'p>) -> Result<String, Blocked> {
        let is_portable = |written: &Node<'_>| {
            let is_inferred = written.descendants().any(|part| matches!(part.kind(), INFER_TYPE | REF_TYPE));
            let has_lifetime = |def: &_| {
                let list = self.program.item_of(def).and_then(|item| item.node().child(GENERIC_PARAM_LIST));
                list.is_some_and(|list| list.has(LIFETIME_PARAM)) || def.is_std("Cow")
            };
            !is_inferred && !ty.defs().iter().any(has_lifetime) && self.program.owner(*written) == place
        };
        match written.filter(is_portable) {
            Some(written) => Ok(written.text().to_owned()),
            None => self.fix.spell_static(ty, place),
        }
    }

    /// Fails unless the signature of `function` can name `ty` without an error or a warning.
    pub fn ensure_fits_signature(&self, ty: &Ty, written: Option<Node<'_>>, function: Item<'p>) -> Result<(), Blocked> {
        let names = written.into_iter().flat_map(|it| it.descendants_of(NAME_REF)).map(Node::text);
        let mut local_names = names.filter(|name| function.children_named(name).next().is_some());
        if let Some(name) = local_names.next() {
            return Err(format!("`{name}` is only known inside the function").into());
        }
        let in_library = function.krate().is_some_and(|krate| krate.kind == TargetKind::Library);
        let owner = function.container().and_then(|block| self.program.item_of(block.ty().def()?));
        let reaches = |item: Item<'p>, named: Item<'p>| match item.visibility() {
            Visibility::Within(module) => named.is_visible_from(self.program.item(module)),
            Visibility::Public if in_library => named.visibility() == Visibility::Public,
            Visibility::Public => item.ancestors().last().is_some_and(|root| named.is_visible_from(root)),
        };
        for named in ty.defs().iter().filter_map(|def| self.program.item_of(def)).filter(|item| item.is_own()) {
            let limits = [function]
                .into_iter()
                .chain(owner)
                .chain(function.ancestors().filter(|it| it.kind() == ItemKind::Module && it.parent().is_some()));
            if named.parent() == Some(function) || !limits.into_iter().any(|limit| reaches(limit, named)) {
                return Err(format!("`{}` is more private than `{}`", named.name(), function.name()).into());
            }
        }
        let has_reference = ty.any(&mut |part| matches!(part, Ty::Ref(..)));
        let elides = function.node().return_type().is_some()
            && may_borrow(self.program, function.ty())
            && function.ty().without_refs() != ty;
        if has_reference && elides && !function.signature().has_self && !function.ty().any(&mut Ty::is_dyn_any) {
            return Err("the lifetime of the result could no longer be elided".into());
        }
        Ok(())
    }

    /// Removes the type parameters that `going` are, which must have no other use.
    pub fn remove_generics(&mut self, function: Item<'p>, going: &[Node<'p>]) -> Result<(), Blocked> {
        let Some(body) = function.body() else { return Ok(()) };
        let is_going = |entry: &Node<'p>| {
            let name = entry.written_type().filter(|_| entry.kind() == WHERE_PRED).unwrap_or(*entry).name();
            going.iter().any(|written| written.kind() == PATH_TYPE && written.text() == name)
        };
        let lists = [GENERIC_PARAM_LIST, WHERE_CLAUSE].map(|kind| body.child(kind));
        let entries = |list: Node<'p>| list.children().filter(|it| !it.kind().is_punct() && it.kind() != WHERE_KW);
        let removed: Vec<Node<'p>> = lists.into_iter().flatten().flat_map(entries).filter(is_going).collect();
        let is_left = |node: &Node<'p>| !removed.iter().chain(going).any(|gone| gone.contains(*node));
        let is_removed = |name: &str| removed.iter().any(|it| it.kind() == TYPE_PARAM && it.name() == name);
        if let Some(used) = body.descendants_of(NAME_REF).filter(is_left).find(|node| is_removed(node.text())) {
            return Err(self.blocked(&format!("`{}` has another use", used.text()), used.span()));
        }
        for list in lists.into_iter().flatten().filter(|list| entries(*list).any(|entry| is_going(&entry))) {
            let kept: Vec<&str> = entries(list).filter(|entry| !is_going(entry)).map(Node::text).collect();
            let previous = body.children().take_while(|other| *other != list).last().zip(body.expression());
            match (list.kind(), previous) {
                (WHERE_CLAUSE, Some((previous, block))) if kept.is_empty() => {
                    self.patch.replace(previous.span().after().until(block.span()), " ");
                }
                (WHERE_CLAUSE, _) => self.patch.replace(list.span(), format!("where {}", kept.join(", "))),
                _ if kept.is_empty() => self.patch.replace(list.span(), ""),
                _ => self.patch.replace(list.span(), format!("<{}>", kept.join(", "))),
            }
        }
        removed.into_iter().for_each(|entry| self.retire(function, entry));
        Ok(())
    }

    /// `kind(parameters) -> result` for `place`. `change` gives the new text of a parameter, or `Some(None)` to leave it out.
    pub fn signature_text(
        &mut self,
        callable: Callable<'p>,
        kind: &str,
        place: Item<'p>,
        change: impl Fn(usize) -> Option<Option<String>>,
    ) -> Result<String, Blocked> {
        let mut parameters = Vec::new();
        for (position, written) in callable.parameters().into_iter().enumerate() {
            match change(position) {
                Some(changed) => parameters.extend(changed),
                None => parameters.push(self.moved_type(written, callable.home, place)?),
            }
        }
        let result =
            callable.core.return_type().map(|result| self.moved_type(result, callable.home, place)).transpose()?;
        Ok(format!(
            "{kind}({}){}",
            parameters.join(", "),
            result.map(|result| format!(" -> {result}")).unwrap_or_default()
        ))
    }

    /// A type that is written in `home`, for `place`.
    pub fn moved_type(&mut self, written: Node<'p>, home: Item<'p>, place: Item<'p>) -> Result<String, Blocked> {
        let mut heads = written.descendants_of(PATH).filter_map(|path| path.segments().next()).map(Node::name);
        if home.module() == place.module()
            || heads.all(|name| {
                name != "super" && name != "self" && home.resolve_type_name(name) == place.resolve_type_name(name)
            })
        {
            return Ok(written.text().to_owned());
        }
        if written.text().contains('\'') {
            return Err(format!("`{}` cannot be written in `{}`", written.text(), place.name()).into());
        }
        self.fix.spell(&home.lower(written), place)
    }

    /// Whether every mention of an alias is in a type that goes, or in one of `others`.
    pub fn is_only_named_in(&self, alias: Item<'p>, others: &[Node<'p>]) -> bool {
        let is_going = |file, start: u32| {
            let mut going = self.retired.iter().map(|(_, written)| written).chain(others).map(|it| it.span());
            going.any(|span| span.file == file && span.range().contains(&(start as usize)))
        };
        self.program.mentioning([alias.name()]).into_iter().filter(|user| *user != alias).all(|user| {
            if user.kind() == ItemKind::Import {
                return user.node().ancestors().all(|outer| !outer.has(VISIBILITY) || outer.kind() != USE)
                    && user.name() == alias.name();
            }
            let text = user.node().file_text();
            let mentions =
                tokens(text, user.span().range()).into_iter().filter(|token| &text[token.range()] == alias.name());
            mentions.into_iter().all(|token| is_going(user.span().file, token.start))
        })
    }

    pub(super) fn remove_unused_aliases(&mut self) -> Result<(), Blocked> {
        let mut removed: Vec<Item<'p>> = Vec::new();
        loop {
            let paths = self
                .retired
                .iter()
                .flat_map(|(owner, written)| written.descendants_of(PATH_TYPE).map(|path| (*owner, path)));
            let mut aliases = paths.filter_map(|(owner, path)| alias_named_by(owner, path));
            let is_unused = |alias: &Item<'p>| {
                !removed.contains(alias)
                    && alias.ty().any(&mut Ty::is_dyn_any)
                    && !alias.is_exported()
                    && self.is_only_named_in(*alias, &[])
            };
            let Some(alias) = aliases.find(is_unused) else { return Ok(()) };
            if layout::above_comments(self.program, alias.span()) != layout::line_start(self.program, alias.span()) {
                return Err(format!("the alias `{}` would be left unused, and has a comment", alias.name()).into());
            }
            self.patch.remove_statement(self.program, alias.node());
            self.retire(alias, alias.node());
            removed.push(alias);
        }
    }
}
