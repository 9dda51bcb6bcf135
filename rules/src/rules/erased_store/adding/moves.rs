//! How one use can take a `Key`: through a counterpart, through the map's extension trait, or in place.

use super::Adding;
use super::calls::by_key;
use super::counterparts::Counterpart;
use super::merging::fails_alike;
use super::passing::keeps_name;
use super::role::Role;
use super::uses::{Name, Use};
use crate::fixing::{FixBuilder, setting};
use crate::patterns::downcast::{Downcast, Form};
use crate::rules::erased_store::draft::Draft;
use crate::rules::erased_store::reads::{Held, copies_pointer};
use crate::stores::maps::access::Action;
use crate::stores::maps::keys::key_core;
use crate::stores::maps::slot::Slot;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Node, Ty};

pub(super) struct Move<'a, 'p> {
    pub used: &'a Use<'a, 'p>,
    pub way: Way<'a, 'p>,
    /// The edits to the value and to what is done with it.
    pub draft: Draft,
    /// The key must outlive the statement.
    pub keeps_key: bool,
}

pub(super) enum Way<'a, 'p> {
    Counterpart(&'a Counterpart<'a, 'p>, Call<'p>),
    Extension(&'static str, Call<'p>),
    /// The key gives its name, and checks these values and downcasts.
    InPlace(Vec<Node<'p>>, Vec<Downcast<'p>>),
}

impl Move<'_, '_> {
    /// Whether the compiler checks a type for it afterwards.
    pub fn checks_a_type(&self) -> bool {
        !matches!(&self.way, Way::InPlace(values, downcasts) if values.is_empty() && downcasts.is_empty())
    }
}

impl<'a, 'p> Adding<'a, 'p> {
    pub(super) fn plan(&mut self, used: &'a Use<'a, 'p>) -> Result<Move<'a, 'p>, String> {
        let key = used.key;
        setting::ensure_plain_code(key).map_err(|blocked| blocked.0)?;
        if !self.form.module.is_reached_from(used.user) {
            return Err("its crate cannot name the module of the keys".into());
        }
        if self.form.pinned.range(key.span().before()..key.span().after()).next().is_some() {
            return Err("the code that makes its name would be left unused".into());
        }
        let wrapper = used.wrapper_call().and_then(|(call, at)| Some((call, at, self.program.item_of(call.def()?)?)));
        if wrapper.is_none() && !used.is_direct() {
            return Err("the callers choose the type of the value".into());
        }
        let mut planned = None;
        if used.ty().is_ok_and(|ty| ty.is_some()) {
            let outer = std::mem::take(&mut self.draft);
            let way = match wrapper {
                Some((call, _, function)) => self.through_counterpart(used, call, function),
                None => self.through_extension(used),
            };
            let draft = std::mem::replace(&mut self.draft, outer);
            planned = way.map(|way| (way, draft));
        }
        let wrapper_keeps_name = wrapper.is_some_and(|(call, at, function)| keeps_name(function, at, call.node));
        let (way, draft) = match planned {
            Some(planned) => planned,
            None => (in_place(used, wrapper.map(|(.., function)| function))?, Draft::default()),
        };
        if let Way::InPlace(values, downcasts) = &way {
            let lacks = |name: &str| !self.form.module.offers(name);
            if !values.is_empty() && lacks("checked") || downcasts.iter().any(|it| lacks(by_key(it.form).0)) {
                return Err("the module of the keys has nothing for it".into());
            }
        }
        let keeps_key = match way {
            Way::Counterpart(counterpart, _) => wrapper_keeps_name || !counterpart.passing.lifetime.is_empty(),
            Way::Extension(..) => false,
            Way::InPlace(..) => wrapper_keeps_name || self.may_keep_name(used),
        };
        if keeps_key && !matches!(used.name, Name::Fixed(_)) {
            return Err("its name is kept for longer than a computed key lives".into());
        }
        Ok(Move { used, way, draft, keeps_key })
    }

    /// A newtype, a `Cow` or a map of `&str` may hold on to the text that it is given.
    fn may_keep_name(&self, used: &Use<'a, 'p>) -> bool {
        let is_owned = |ty: &Ty| ty.is_std("String") || ty.boxed().is_some();
        let taken = used
            .wrapper_call()
            .and_then(|(call, position)| self.program.item_of(call.def()?)?.signature().parameters.get(position));
        let is_brief = match taken {
            Some(ty) => is_owned(ty) || matches!(ty, Ty::Ref(..)) && ty.is_text(),
            None => is_owned(self.map.declarations[0].map.argument(0)),
        };
        !used.core.ty().is_std("String") && (!is_brief || key_core(used.key) != used.core)
    }

    fn through_counterpart(&mut self, used: &Use<'a, 'p>, call: Call<'p>, function: Item<'p>) -> Option<Way<'a, 'p>> {
        let counterpart =
            self.form.counterparts.of_wrapper(function).filter(|counterpart| self.can_write(counterpart))?;
        let is_object = matches!(call.self_type().without_refs(), Ty::Dyn(_) | Ty::Parameter(_));
        if counterpart.needs_sized() && is_object
            || self.counterpart_path(&mut FixBuilder::new(self.program), counterpart, call).is_err()
        {
            return None;
        }
        self.turbofish(counterpart, call)?;
        match counterpart.role {
            Role::Typed(_) => {}
            Role::Writer(position) => {
                let (value, taken) =
                    (call.inputs().nth(position)?, &counterpart.function.signature().parameters[position]);
                if let Some(object) = taken.boxed() {
                    let keeps_pointer = !taken.is_std("Box") || !matches!(object, Ty::Dyn(_));
                    self.unerase_value(value, keeps_pointer).ok()?.is_empty().then_some(())?;
                }
            }
            Role::Reader(held) => self.retype_lookup(used, call.node, held)?,
        }
        Some(Way::Counterpart(counterpart, call))
    }

    /// Drops the generic arguments that the key gives.
    fn turbofish(&mut self, counterpart: &Counterpart<'a, 'p>, call: Call<'p>) -> Option<()> {
        let Some(list) = call.callee.last_segment().unwrap_or(call.callee).child(GENERIC_ARG_LIST) else {
            return Some(());
        };
        let Role::Typed(value) = counterpart.role else { return None };
        let signature = counterpart.function.signature();
        let has =
            |ty: &Ty, name: &unerase_analysis::Name| ty.any(&mut |it| matches!(it, Ty::Parameter(own) if own == name));
        // An argument before the key is checked first, and might be coerced no longer.
        let is_given =
            |name| has(value, name) && !signature.parameters[..counterpart.position].iter().any(|ty| has(ty, name));
        if list.children().count() != signature.generics.len() {
            return None;
        }
        let arguments = signature.generics.iter().zip(list.children());
        let kept: Vec<_> = arguments.filter(|(name, _)| Some(*name) != counterpart.passing.generic).collect();
        if kept.iter().all(|(name, argument)| argument.kind() == INFER_TYPE || is_given(name)) {
            self.draft.replace(list.span(), "");
        } else if counterpart.passing.generic.is_some() {
            let texts = Vec::from_iter(kept.iter().map(|(_, argument)| argument.text()));
            self.draft.replace(list.span(), format!("::<{}>", texts.join(", ")));
        }
        Some(())
    }

    fn through_extension(&mut self, used: &'a Use<'a, 'p>) -> Option<Way<'a, 'p>> {
        let (extension, (call, _)) = (self.form.extension?, used.key.passed_to()?);
        let is_plain = call.node == call.callee && call.callee.generic_arguments().next().is_none();
        if !is_plain || !extension.serves(call.self_type()) || used.accesses.iter().any(|it| it.site != call.node) {
            return None;
        }
        let is_shared = extension.flavour.is_shared();
        let (method, held) = match call.name() {
            "insert" => {
                let would_leak = !extension.flavour.owns_names && matches!(used.name, Name::Family(_));
                let value = call.argument(1).filter(|_| is_dropped(call.node) && !would_leak)?;
                let is_typed = self.unerase_value(value, is_shared).ok()?.is_empty();
                return is_typed.then_some(Way::Extension("insert_typed", call));
            }
            "get" if is_shared && copies_pointer(self.slot(call.node)?) => ("get_shared_typed", Held::Shared),
            "get" => ("get_typed", Held::Ref),
            "get_mut" if !is_shared => ("get_mut_typed", Held::Mut),
            "remove" => ("remove_typed", if is_shared { Held::Shared } else { Held::Owned }),
            _ => return None,
        };
        self.retype_lookup(used, call.node, held)?;
        Some(Way::Extension(method, call))
    }

    fn slot(&self, site: Node<'p>) -> Option<&'a Slot<'p>> {
        self.form.slots.get(&site).copied()
    }

    fn retype_lookup(&mut self, used: &Use<'a, 'p>, site: Node<'p>, held: Held) -> Option<()> {
        let slot = self.slot(site)?;
        let stays_erased = slot.is_returned || !slot.assigned.is_empty() || held == Held::Ref && copies_pointer(slot);
        let can_merge = self.form.is_closed || fails_alike(used, site, slot);
        let sure_results = self.sure_results;
        (!stays_erased && can_merge).then(|| self.retype_slot(slot, held).ok())??;
        // A downcast by the key reads better than `if let Some(..) = Some(value)`.
        (self.sure_results == sure_results).then_some(())
    }
}

/// Whether nothing looks at a value: it is a statement, also as the result of `STORE.with(|map| ..)`.
fn is_dropped(node: Node<'_>) -> bool {
    node.wrapped().parent().is_some_and(|parent| match parent.kind() {
        CLOSURE_EXPR => parent.passed_to().is_some_and(|(call, _)| {
            call.is_from("std")
                && call.name().starts_with("with")
                && parent.return_type().is_none()
                && is_dropped(call.node)
        }),
        kind => kind == EXPR_STMT,
    })
}

/// What is left where no typed method stands for the operation: the key checks each value, and each downcast.
fn in_place<'a, 'p>(used: &Use<'a, 'p>, wrapper: Option<Item<'p>>) -> Result<Way<'a, 'p>, String> {
    let refusal = || match wrapper {
        Some(function) => format!("`{}` has no typed form for it", function.name()),
        None => "the operation has no typed form".to_owned(),
    };
    let is_here = |node: Node<'p>| used.user.span().contains(node.span()) && setting::ensure_plain_code(node).is_ok();
    let (mut values, mut downcasts): (Vec<Node<'p>>, Vec<Downcast<'p>>) = Default::default();
    for access in used.accesses.iter().filter(|access| access.ty().is_some_and(Ty::is_fully_known)) {
        match &access.action {
            Action::Write(stored) => {
                let is_value = *stored.node.ty() == stored.ty && access.site.contains(stored.node);
                values.push(Some(stored.node).filter(|value| is_value && is_here(*value)).ok_or_else(refusal)?);
            }
            Action::Read(reading) => {
                let is_plain = |downcast: &Downcast<'p>| {
                    let is_method = downcast.call.node == downcast.call.callee;
                    let has_form = match downcast.form {
                        Form::Owned => !setting::is_no_std(used.user),
                        form => form != Form::Test,
                    };
                    is_method && has_form && downcast.is_of_any()
                };
                let downcast = reading.downcast.filter(|it| is_plain(it) && is_here(it.node()));
                downcasts.push(downcast.ok_or_else(refusal)?);
            }
            Action::Lookup(_) => {}
        }
    }
    values.dedup();
    downcasts.dedup_by_key(|downcast| downcast.node());
    let is_text = match used.core.ty() {
        Ty::Ref(_, text) => text.primitive().is_some(),
        owned => owned.is_std("String") && !setting::is_no_std(used.user),
    };
    // A computed key would be made once for its name, and again for each check.
    let is_made_once = match used.name {
        Name::Fixed(_) => true,
        Name::Family(_) => used.core.local().is_some() || values.is_empty() && downcasts.is_empty(),
        _ => false,
    };
    if is_text && is_made_once { Ok(Way::InPlace(values, downcasts)) } else { Err(refusal()) }
}
