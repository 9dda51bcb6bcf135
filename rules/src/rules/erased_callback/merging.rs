//! The rewrite that stores one closure in place of a callback and its data.

use super::capture::{self, Site};
use super::openings;
use super::pair::{Member, Pair};
use super::spread::lost_derive;
use super::uses::{Parts, Uses, content, value_of};
use crate::fixing::precedence::{self, Precedence};
use crate::fixing::setting;
use crate::fixing::unerasing::Unerasing;
use crate::patterns::callable::{Callable, alias_named_by, given_function};
use crate::patterns::carrier::Carrier;
use crate::{Blocked, Fix};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Node, Ty};

struct Merging<'a, 'p> {
    pair: &'a Pair<'p>,
    change: Unerasing<'p>,
    /// The functions that took both, and now take the closure.
    registrars: Vec<Item<'p>>,
    sites: Vec<Site<'p>>,
}

pub(super) fn fix<'p>(pair: &Pair<'p>, uses: &Uses<'p>) -> Result<Fix, Blocked> {
    let change = Unerasing::new(pair.root.program());
    if let Some(span) = uses.stray {
        return Err(change.blocked("the callback or its data has another use", span));
    }
    let holders = uses.spread.iter().flat_map(|spread| spread.items.clone()).chain([pair.data.owner]);
    if let Some((holder, name)) = lost_derive(holders, pair.pointer() != "Box") {
        return Err(format!("`{}` derives `{name}`, which a closure lacks", holder.name()).into());
    }
    if pair.callable.result_may_borrow() {
        return Err("the callback's result may borrow from the data".into());
    }
    if pair.data.is_optional && !pair.callback.is_optional {
        return Err("the callback may be called without data".into());
    }
    let mut merging = Merging { pair, change, registrars: Vec::new(), sites: Vec::new() };
    for argument in uses.invocations.iter().filter_map(|call| call.arguments().nth(pair.position)) {
        merging.change.patch.remove_from_list(argument);
    }
    uses.patterns.iter().for_each(|parts| merging.merge_pattern(*parts));
    uses.projections.iter().for_each(|projection| merging.renumber(*projection, uses));
    openings::merge(&mut merging.change, pair, &uses.openings)?;
    uses.creations.iter().try_for_each(|parts| merging.merge_creation(*parts))?;
    capture::rewrite(&mut merging.change, pair, &merging.sites)?;
    merging.merge_declarations(uses)?;
    merging.change.finish("Store one closure that captures the data")
}

impl<'p> Merging<'_, 'p> {
    /// `Fn(..) -> R + Send`, for `place`.
    fn bound(&mut self, place: Item<'p>) -> Result<String, Blocked> {
        let Pair { callable, position, .. } = *self.pair;
        let without_data = |index| (index == position).then_some(None);
        Ok(self.change.signature_text(callable, self.pair.closure_kind(), place, without_data)?
            + &self.pair.auto_traits())
    }

    fn stored_type(&mut self, place: Item<'p>) -> Result<String, Blocked> {
        Ok(format!("{}<dyn {}>", self.change.fix.std_name(self.pair.pointer(), place)?, self.bound(place)?))
    }

    /// Leaves the callback's entry, and takes the data's away.
    fn remove_data(&mut self, Parts { whole, callback, data }: Parts<'p>) {
        if self.pair.collapses() {
            self.change.patch.strip(whole.span(), callback.span());
        } else {
            self.change.patch.remove_entry(self.change.program, data, callback);
        }
    }

    fn merge_pattern(&mut self, parts: Parts<'p>) {
        let (callback, data) = (content(parts.callback), content(parts.data));
        let modifiers =
            |pattern: Node<'p>| pattern.text().strip_suffix(pattern.name()).filter(|_| pattern.kind() == IDENT_PAT);
        let needed = match (self.pair.closure_kind(), modifiers(data).unwrap_or_default()) {
            ("FnOnce", _) => "",
            (_, of_data) if of_data.contains("mut") || modifiers(callback) == Some("") => of_data,
            _ => modifiers(callback).unwrap_or_default(),
        };
        let borrow =
            parts.whole.parent().filter(|it| it.kind() == REF_PAT && self.pair.collapses() && needed.contains("ref"));
        if let Some(borrow) = borrow {
            return self.change.patch.replace(borrow.span(), callback.name());
        }
        if modifiers(callback).is_some_and(|own| own != needed) {
            self.change.patch.replace(callback.span(), format!("{needed}{}", callback.name()));
        }
        self.remove_data(parts);
    }

    /// Makes `.1` and `.2` count without the data.
    fn renumber(&mut self, projection: Node<'p>, uses: &Uses<'p>) {
        let (Some(base), Some(name)) = (projection.expression(), projection.child(NAME_REF)) else { return };
        let index: usize = name.text().parse().unwrap_or_default();
        let is_data =
            |call: &Node<'p>| call.arguments().nth(self.pair.position).is_some_and(|it| it.contains(projection));
        if uses.invocations.iter().any(is_data) {
            return;
        }
        if self.pair.collapses() {
            let (span, text) = precedence::in_place_of(projection, base.text().to_owned(), Precedence::Postfix);
            self.change.patch.replace(span, text);
        } else if index > self.pair.data.index {
            self.change.patch.replace(name.span(), (index - 1).to_string());
        }
    }

    fn merge_creation(&mut self, parts: Parts<'p>) -> Result<(), Blocked> {
        let is_none = |entry: Node<'p>| content(entry).def().is_some_and(|def| def.is_std("Option::None"));
        let values = value_of(parts.callback, &self.pair.callback).zip(value_of(parts.data, &self.pair.data));
        self.remove_data(parts);
        match values {
            Some((callback, data)) => self.supply(Site { callback, data, is_bare: false, is_stored: true }),
            None if is_none(parts.callback) && content(parts.data).calls().all(|call| call.is_from("std")) => Ok(()),
            None => Err(self.change.blocked("the callback and its data are not set together", parts.whole.span())),
        }
    }

    /// Makes the place that gave a callback and data give a closure: its own, or that of its callers.
    fn supply(&mut self, site: Site<'p>) -> Result<(), Blocked> {
        setting::ensure_plain_code(site.callback)?;
        let given = given_function(site.callback);
        let (Some(callback), Some(data)) = (only_parameter(given), only_parameter(given_function(site.data))) else {
            self.sites.push(site);
            return Ok(());
        };
        let (function, is_bare) = (self.change.program.owner(given), Carrier::of(data.0.ty()).is_none());
        let is_open = matches!(data.0.ty(), Ty::Parameter(_) | Ty::Opaque(_));
        let is_boxed_twice = !is_bare && given_function(site.data) != site.data.peeled();
        if is_bare && !is_open || is_boxed_twice || Callable::of_parameter(function, callback.1).is_none() {
            self.sites.push(site);
            return Ok(());
        }
        let name = callback.0.name();
        let text = match site.is_stored {
            true => format!("{}::new({name})", self.change.fix.std_name(self.pair.pointer(), function)?),
            false => name.to_owned(),
        };
        self.change.patch.replace_value(site.callback, text);
        if self.registrars.contains(&function) {
            return Err(self.change.blocked("the callback is passed in a circle", given.span()));
        }
        self.registrars.push(function);
        self.merge_parameters(function, callback.0, data.0)?;
        for call in self.change.calls_of(function)? {
            let (Some(callback), Some(data)) = (call.inputs().nth(callback.1), call.inputs().nth(data.1)) else {
                continue;
            };
            if call.callee.generic_arguments().next().is_some() {
                return Err(self.change.blocked("a call names its type arguments", call.node.span()));
            }
            self.change.patch.remove_entry(self.change.program, data, callback);
            self.supply(Site { callback, data, is_bare, is_stored: false })?;
        }
        Ok(())
    }

    fn merge_parameters(&mut self, function: Item<'p>, callback: Local<'p>, data: Local<'p>) -> Result<(), Blocked> {
        let parameters = callback.declaration.parent().zip(data.declaration.parent());
        let (callback, data) = parameters.ok_or("the callback is not a parameter")?;
        let (written, of_data) = callback.written_type().zip(data.written_type()).ok_or("a parameter has no type")?;
        let bound = self.bound(function)?;
        self.change.replace_type(function, written, format!("impl {bound} + 'static"));
        self.change.retire(function, of_data);
        self.change.patch.remove_entry(self.change.program, data, callback);
        self.change.remove_generics(function, &[written, of_data])
    }

    fn merge_declarations(&mut self, uses: &Uses<'p>) -> Result<(), Blocked> {
        let pair = self.pair;
        let mut declarations: Vec<(Member<'p>, Parts<'p>)> = Vec::new();
        for (item, whole) in uses.spread.iter().flat_map(|spread| spread.written(TUPLE_TYPE)) {
            let parts = [&pair.callback, &pair.data].map(|member| whole.written_types().nth(member.index));
            if let ([Some(callback), Some(data)], true) = (parts, pair.is(&item.lower(whole))) {
                declarations.push((Member::new(item, 0, "", callback), Parts { whole, callback, data }));
            }
        }
        if !pair.is_tuple() {
            let (callback, data) = (pair.callback.owner.node(), pair.data.owner.node());
            declarations.push((pair.callback.clone(), Parts { whole: pair.root.node(), callback, data }));
        }
        for (member, parts) in &declarations {
            self.change.changes(member.owner)?;
            self.change.retire(member.owner, parts.data);
            self.remove_data(*parts);
        }
        let written: Vec<Node<'p>> = declarations.iter().map(|(member, _)| member.written).collect();
        let alias = alias_named_by(pair.callback.owner, pair.callback.written);
        match alias.filter(|alias| self.change.is_only_named_in(*alias, &written)) {
            Some(alias) => {
                self.change.changes(alias)?;
                self.retype(alias, alias.node().written_type().ok_or("the alias has no type")?)?;
                let mut others =
                    declarations.iter().filter(|(it, _)| alias_named_by(it.owner, it.written) != Some(alias));
                others.try_for_each(|(member, _)| self.retype(member.owner, member.written))
            }
            None => declarations.iter().try_for_each(|(member, _)| self.retype(member.owner, member.written)),
        }
    }

    fn retype(&mut self, owner: Item<'p>, written: Node<'p>) -> Result<(), Blocked> {
        let text = self.stored_type(owner)?;
        self.change.replace_type(owner, written, text);
        Ok(())
    }
}

/// The parameter of a function that `node` is the only use of, and its position.
fn only_parameter(node: Node<'_>) -> Option<(Local<'_>, usize)> {
    let local = node.local().filter(|local| local.uses().len() == 1)?;
    local.parameter().filter(|(function, _)| function.kind() == FN).map(|(_, position)| (local, position))
}
