//! Functions that pass a key on to the store: their signatures, their other uses of the key, and their calls.

use super::Replacing;
use crate::fixing::names;
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::reads::erased_part;
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use crate::stores::maps::access::{Access, Action};
use crate::stores::maps::keys::KeySource;
use crate::stores::maps::usage::family;
use rustc_hash::FxHashSet;
use std::collections::btree_map::{BTreeMap, Entry};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemId, Node, Span, Ty};

/// What a function does with one of its parameters as a key.
#[derive(Default)]
struct Forwarding<'a, 'p> {
    accesses: Vec<&'a Access<'p>>,
    /// The type of the value, unless the function never names it.
    ty: Option<&'a Ty>,
    /// The positions of parameters that are stored, and are erased or `impl Any`.
    values: Vec<usize>,
}

/// The forwardings of a function, by the position of the key.
type Wrapper<'a, 'p> = BTreeMap<usize, Forwarding<'a, 'p>>;

impl<'a, 'p> Replacing<'a, 'p> {
    pub(super) fn wrappers(&mut self) -> Outcome {
        let (program, accesses) = (self.program, &self.map.accesses);
        let mut wrappers: BTreeMap<ItemId, Wrapper<'a, 'p>> = BTreeMap::new();
        for access in &accesses.forwarded {
            let KeySource::Parameter(position) = KeySource::of(program, access.key) else {
                return Err(obstacle(access.key.span(), "the callers choose the type of a key"));
            };
            wrappers.entry(program.owner(access.site).id()).or_default().entry(position).or_default().add(access)?;
        }
        let mut inferred: BTreeMap<ItemId, Option<bool>> = BTreeMap::new();
        for (id, wrapper) in &wrappers {
            let function = program.item(*id);
            for member in family(function) {
                let agrees = |other: &Wrapper<'a, 'p>| {
                    other.keys().eq(wrapper.keys())
                        && other.values().zip(wrapper.values()).all(|(one, other)| one.ty == other.ty)
                };
                let is_alike = member.signature().generics == function.signature().generics
                    && (member.body().is_none() || wrappers.get(&member.id()).is_some_and(agrees));
                if !is_alike {
                    return Err(obstacle(member.span(), format!("the implementations of `{}` differ", member.name())));
                }
                if let Entry::Vacant(free) = inferred.entry(member.id()) {
                    free.insert(self.signature(member, wrapper)?);
                }
            }
            for (position, forwarding) in wrapper {
                let keys: Vec<Node<'p>> = forwarding.accesses.iter().map(|access| access.key).collect();
                self.key_parameter(function, *position, &keys)?;
            }
        }
        let all = accesses.settled.iter().map(|(_, access)| access).chain(&accesses.forwarded);
        let mut seen = FxHashSet::default();
        for call in all.filter(|access| access.is_lifted && seen.insert(access.site)).filter_map(|it| it.site.call()) {
            let Some(callee) = call.def().and_then(|def| program.item_of(def)) else { continue };
            let list = call.callee.last_segment().unwrap_or(call.callee).child(GENERIC_ARG_LIST);
            match (list, inferred.get(&callee.id()).copied().flatten()) {
                (Some(list), Some(true)) => self.draft.replace(list.span(), ""),
                (Some(list), None) => return Err(obstacle(list.span(), "the generic arguments would change")),
                _ => {}
            }
            let wrapper = family(callee).iter().find_map(|member| wrappers.get(&member.id()));
            for position in wrapper.into_iter().flat_map(Wrapper::values).flat_map(|it| &it.values) {
                if callee.signature().parameters[*position].boxed().is_some() {
                    call.inputs().nth(*position).map_or(Ok(()), |value| self.store(value))?;
                }
            }
        }
        self.check_stored_parameters(&wrappers)
    }

    /// An erased parameter becomes typed only if it is stored under a key parameter, and has no other use.
    fn check_stored_parameters(&self, wrappers: &BTreeMap<ItemId, Wrapper<'a, 'p>>) -> Outcome {
        for (node, local) in self.form.stored_parameters.iter().filter_map(|node| Some((node, node.local()?))) {
            let mut forwardings = wrappers.get(&self.program.owner(*node).id()).into_iter().flat_map(Wrapper::values);
            let position = local.parameter().filter(|(function, _)| function.kind() == FN).map(|(_, at)| at);
            let other = local.uses().find(|used| !self.form.stored_parameters.contains(used));
            if other.is_some() || !forwardings.any(|it| position.is_some_and(|at| it.values.contains(&at))) {
                return Err(obstacle(other.unwrap_or(*node).span(), "a value is used in its erased form"));
            }
        }
        Ok(())
    }

    /// Returns whether a call's turbofish is needless now; `None` if it is needed and would change.
    fn signature(&mut self, function: Item<'p>, wrapper: &Wrapper<'a, 'p>) -> Outcome<Option<bool>> {
        let (node, signature) = (function.node(), function.signature());
        let written = |position: usize| {
            let ty = node.parameters().nth(position).and_then(Node::written_type);
            ty.ok_or_else(|| obstacle(function.span(), "a parameter has no type"))
        };
        let (mut added, mut removed): (Vec<Code>, Vec<&str>) = (Vec::new(), Vec::new());
        for (&position, forwarding) in wrapper {
            let ty = match forwarding.ty {
                Some(ty) => self.fix.spell_static(ty, function)?,
                None if function.belongs_to_trait() || !added.is_empty() => {
                    return Err(obstacle(
                        written(position)?.span(),
                        format!("`{}` cannot be made generic", function.name()),
                    ));
                }
                None => {
                    let name = names::fresh_in(function, "T");
                    let opaque = forwarding.values.first().map(|at| written(*at)).transpose()?;
                    added.push(code![name.as_str(), self.bounds(function, forwarding, opaque)?]);
                    name
                }
            };
            let key = self.form.module.key(&mut self.fix, function)?;
            self.draft.replace(written(position)?.span(), format!("{key}<{ty}>"));
            for value in &forwarding.values {
                self.unerase_type(function, written(*value)?, &ty)?;
            }
            if forwarding.accesses.iter().any(|access| matches!(access.action, Action::Lookup(_))) {
                node.return_type().map_or(Ok(()), |result| self.unerase_type(function, result, &ty))?;
            }
            if let Ty::Parameter(name) = signature.parameters[position].without_refs() {
                removed.push(name);
            }
        }
        let is_changed = !added.is_empty() || !removed.is_empty();
        let is_own = |name: &&str| signature.generics.iter().any(|own| own == name);
        if is_changed && self.generics(function, added, &removed).len() > wrapper.len() || !removed.iter().all(is_own) {
            return Err(obstacle(function.span(), "the type of a key has other uses"));
        }
        self.keep_lifetimes(function, wrapper)?;
        let given = signature.parameters.iter().chain(wrapper.values().filter_map(|forwarding| forwarding.ty));
        let is_given =
            |name| given.clone().any(|ty| ty.any(&mut |part| matches!(part, Ty::Parameter(it) if it == name)));
        let is_inferred = signature.generics.iter().all(is_given);
        Ok((is_inferred || !is_changed).then_some(is_inferred))
    }

    /// In `fn part<T>(name: &str) -> &T` the result takes its lifetime from the name, and a key's name is `'static`.
    fn keep_lifetimes(&mut self, function: Item<'p>, wrapper: &Wrapper<'a, 'p>) -> Outcome {
        let node = function.node();
        let borrows = |parameter: Node<'p>| {
            parameter.has(AMP) || parameter.descendants().any(|part| matches!(part.kind(), REF_TYPE | LIFETIME))
        };
        let mut borrowing = node.parameters().enumerate().filter(|(_, parameter)| borrows(*parameter)).peekable();
        let only_keys = borrowing.peek().is_some() && borrowing.all(|(position, _)| wrapper.contains_key(&position));
        let Some(result) = node.return_type().filter(|_| only_keys) else { return Ok(()) };
        for part in result.descendants() {
            let hides_one = || {
                let declared = function.lower(part).def().and_then(|def| self.program.item_of(def));
                let generics = declared.and_then(|item| item.node().child(GENERIC_PARAM_LIST));
                generics.is_some_and(|list| list.has(LIFETIME_PARAM)) && part.descendants_of(LIFETIME).next().is_none()
            };
            match part.kind() {
                REF_TYPE if !part.has(LIFETIME) => {
                    let ampersand = Span { end: part.span().start + 1, ..part.span() };
                    self.draft.replace(ampersand, "&'static ");
                }
                LIFETIME if part.text() == "'_" => self.draft.replace(part.span(), "'static"),
                PATH_TYPE if hides_one() => return Err(obstacle(part.span(), "the result borrows from the name")),
                _ => {}
            }
        }
        Ok(())
    }

    /// The bounds of a new type parameter, with their colon. `value` is the type of the parameter that is stored.
    fn bounds(
        &mut self,
        function: Item<'p>,
        forwarding: &Forwarding<'a, 'p>,
        value: Option<Node<'p>>,
    ) -> Outcome<Code> {
        let opaque = value.filter(|value| value.kind() == IMPL_TRAIT_TYPE);
        if let Some((first, whole)) = opaque.and_then(|whole| Some((whole.child(TYPE_BOUND)?, whole))) {
            return Ok(code![": ", first.span().to(whole.span())]);
        }
        let only_calls = |name: &str| forwarding.accesses.iter().all(|it| !it.is_lifted && it.site.name() == name);
        if only_calls("contains_key") {
            return Ok(Code::default());
        }
        let result = function.node().return_type().and_then(|result| erased_part(function, result));
        let only_borrows = result.and_then(Node::parent).is_some_and(|parent| parent.kind() == REF_TYPE);
        let needs_all = value.is_some() || self.form.map.flavour.is_shared() && !only_borrows;
        let auto_traits = if needs_all { self.form.map.flavour.auto_traits() } else { "" };
        Ok(code![": ", self.fix.std_name("Any", function)?, auto_traits])
    }
}

impl<'a, 'p> Forwarding<'a, 'p> {
    fn add(&mut self, access: &'a Access<'p>) -> Outcome {
        self.accesses.push(access);
        if let Action::Write(stored) = &access.action
            && let Some((position, _)) = stored.parameter
        {
            self.values.extend((!self.values.contains(&position)).then_some(position));
            return Ok(());
        }
        let Some(ty) = access.ty() else { return Ok(()) };
        match *self.ty.get_or_insert(ty) {
            _ if !ty.is_fully_known() => Err(obstacle(access.site.span(), "the type of a value is not known")),
            known if known != ty => Err(obstacle(access.site.span(), format!("one key is both `{known}` and `{ty}`"))),
            _ => Ok(()),
        }
    }
}
