//! Turns the operations on a map into writes and reads, and lifts them through wrappers to the calls that give their
//! keys and types.

use super::flow::Flow;
use super::graph::Vertex;
use super::guesses;
use super::keys::{KeySource, is_variant_with_fields};
use super::outcome::Failure;
use super::slot::{Slot, lends_entry};
use super::stored::Stored;
use super::usage::{Usage, family};
use crate::patterns::downcast::Downcast;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Node, Program, Span, Ty};

#[derive(Clone, Debug)]
pub(crate) struct Access<'p> {
    /// The operation on the map, or the call of a wrapper.
    pub site: Node<'p>,
    /// The store that it acts on.
    pub holder: Vertex<'p>,
    pub key: Node<'p>,
    pub action: Action<'p>,
    /// It is made by a wrapper that `site` calls.
    pub is_lifted: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Action<'p> {
    Write(Stored<'p>),
    /// `site` gives the erased value.
    Lookup(Failure<'p>),
    Read(Reading<'p>),
}

#[derive(Clone, Debug)]
pub(crate) struct Reading<'p> {
    /// `None` where only the key's presence is asked.
    pub ty: Option<Ty>,
    /// The call that chooses the type.
    pub chooser: Option<Call<'p>>,
    pub downcast: Option<Downcast<'p>>,
    pub missing: Failure<'p>,
    pub mistyped: Failure<'p>,
    /// It is one of several types that the code tries on one value.
    pub is_one_of_several: bool,
}

impl<'p> Reading<'p> {
    pub fn presence(missing: Failure<'p>) -> Reading<'p> {
        Reading { ty: None, chooser: None, downcast: None, missing, mistyped: missing, is_one_of_several: false }
    }
}

impl Access<'_> {
    /// Whether the callers of its function decide the type.
    pub(super) fn is_open(&self) -> bool {
        self.ty().is_some_and(Ty::is_generic)
            || matches!(&self.action, Action::Write(stored) if stored.parameter.is_some())
    }

    pub fn ty(&self) -> Option<&Ty> {
        match &self.action {
            Action::Write(stored) => Some(&stored.ty),
            Action::Read(reading) => reading.ty.as_ref(),
            Action::Lookup(_) => None,
        }
    }
}

#[derive(Default)]
pub(crate) struct Accesses<'p> {
    /// Those whose key and type are as known as they will be.
    pub settled: Vec<(crate::stores::model::Key, Access<'p>)>,
    /// Those inside wrappers, which leave the key or the type to their callers.
    pub forwarded: Vec<Access<'p>>,
    /// Those whose key is made at run time.
    pub computed: Vec<Access<'p>>,
    /// Those with a fixed name that go through one of the [`guesses`]. They are not paired.
    pub guessed: Vec<(crate::stores::model::Key, Access<'p>)>,
    /// Each expression that gives an erased value, and what becomes of it.
    pub slots: Vec<(Node<'p>, Slot<'p>)>,
    /// The downcasts that also serve keys which are not known.
    pub unproven: FxHashSet<Span>,
}

impl<'p> Accesses<'p> {
    /// Those that are made with a key of their own.
    pub fn made(&self) -> impl Iterator<Item = &Access<'p>> {
        self.settled.iter().chain(&self.guessed).map(|(_, access)| access).chain(&self.computed)
    }

    pub fn all(&self) -> impl Iterator<Item = &Access<'p>> {
        self.made().chain(&self.forwarded)
    }
}

/// The site, holder, key, type and origin of an access.
type Identity<'p> = (Node<'p>, Vertex<'p>, Node<'p>, Option<Ty>, Option<Span>);

pub(super) struct Lifter<'a, 'p> {
    pub program: &'p Program,
    pub flow: &'a mut Flow<'p>,
    /// The type of the map's values.
    pub erased: &'p Ty,
    usage: &'a mut Usage<'p>,
    pub pending: VecDeque<Access<'p>>,
    seen: FxHashSet<Identity<'p>>,
    followed: FxHashSet<Node<'p>>,
    found: Accesses<'p>,
}

impl<'a, 'p> Lifter<'a, 'p> {
    pub fn run(program: &'p Program, flow: &'a mut Flow<'p>, usage: &'a mut Usage<'p>) -> Accesses<'p> {
        let (pending, seen, followed, found) = Default::default();
        let erased = flow.value_type(program);
        let mut lifter = Lifter { program, flow, erased, usage, pending, seen, followed, found };
        lifter.read_operations();
        lifter.work();
        let settled = std::mem::take(&mut lifter.found.settled);
        for (access, position) in guesses::of(program, &lifter.found) {
            lifter.lift_from(&access, KeySource::Parameter(position));
        }
        lifter.work();
        lifter.found.guessed = std::mem::replace(&mut lifter.found.settled, settled);
        lifter.found
    }

    fn work(&mut self) {
        while let Some(access) = self.pending.pop_front() {
            let origin = match &access.action {
                Action::Write(stored) => Some(stored.node.span()),
                Action::Read(reading) => Some(reading.downcast.map_or(access.site.span().after(), Downcast::span)),
                Action::Lookup(_) => None,
            };
            if !self.seen.insert((access.site, access.holder, access.key, access.ty().cloned(), origin)) {
                continue;
            }
            match access.action {
                Action::Lookup(missing) => self.follow(&access, Slot::of(self.program, access.site), missing),
                _ => self.settle(access),
            }
        }
    }

    pub fn follow(&mut self, access: &Access<'p>, slot: Slot<'p>, missing: Failure<'p>) {
        let program = self.program;
        let first = slot.downcasts.first().map(|downcast| downcast.target);
        let is_one_of_several = slot.downcasts.iter().any(|downcast| Some(downcast.target) != first);
        let direct = slot.downcasts.iter().map(|downcast| Reading {
            ty: Some(downcast.target.clone()),
            chooser: Some(downcast.call),
            downcast: Some(*downcast),
            missing,
            mistyped: Failure::of_downcast(program, *downcast),
            is_one_of_several,
        });
        let delegated = slot.delegated.iter().map(|(downcast, call)| Reading {
            ty: Some(downcast.target.substitute(call.substitution())),
            chooser: Some(*call),
            downcast: None,
            missing,
            mistyped: Failure::of_downcast(program, *downcast).through(program, *call),
            is_one_of_several,
        });
        let mut actions: Vec<Action<'p>> = direct.chain(delegated).map(Action::Read).collect();
        if actions.is_empty() && !slot.is_returned {
            actions.push(Action::Read(Reading::presence(missing)));
        }
        let assigned = slot.assigned.iter().flat_map(|value| {
            let place = value.parent().and_then(Node::expression).map(Node::ty).filter(|ty| ty.is_fully_known());
            Stored::within(program, *value, place.unwrap_or(self.erased))
        });
        actions.extend(assigned.chain(slot.lost_mutably.map(Stored::unknown)).map(Action::Write));
        self.pending.extend(actions.into_iter().map(|action| Access { action, ..access.clone() }));
        if slot.is_returned {
            self.lift(&Access { action: Action::Lookup(missing), ..access.clone() });
        }
        if self.followed.insert(access.site) {
            self.found.slots.push((access.site, slot));
        }
    }

    fn settle(&mut self, access: Access<'p>) {
        match KeySource::of(self.program, access.key) {
            // A variant with fields is none of the fixed keys.
            KeySource::Computed if is_variant_with_fields(self.program, access.key) => {
                self.found.computed.push(access.clone());
                if let Action::Read(reading) = &access.action {
                    self.found.unproven.extend(reading.downcast.map(Downcast::span));
                }
            }
            KeySource::Computed => {
                self.found.computed.push(access.clone());
                self.give_up(&access, access.holder, access.key.span(), "this key is computed");
            }
            KeySource::Fixed(key) if !access.is_open() => self.found.settled.push((key, access)),
            _ => self.lift(&access),
        }
    }

    /// The access is also made with keys that are not known.
    fn give_up(&mut self, access: &Access<'p>, holder: Vertex<'p>, span: Span, reason: &str) {
        match &access.action {
            Action::Write(_) => self.flow.add_gap(holder, span, reason),
            Action::Read(reading) => self.found.unproven.extend(reading.downcast.map(Downcast::span)),
            Action::Lookup(_) if access.site.ty().any(&mut |part| lends_entry(self.program, part)) => {
                self.flow.add_gap(holder, span, reason);
            }
            Action::Lookup(_) => {}
        }
    }

    /// Repeats `access` at each call of the function that it is in.
    fn lift(&mut self, access: &Access<'p>) {
        self.lift_from(access, KeySource::of(self.program, access.key));
    }

    fn lift_from(&mut self, access: &Access<'p>, source: KeySource) {
        let function = self.program.owner(access.site);
        let uses = self.usage.of(function);
        let holder = self.holding_parameter(access.holder, function);
        if let Some(gap) =
            uses.gap().filter(|_| !matches!((&source, &access.action), (KeySource::Fixed(_), Action::Write(_))))
        {
            self.give_up(access, holder.map_or(access.holder, |_| Vertex::Elsewhere), gap.span, &gap.message);
        }
        uses.unseen.iter().for_each(|unseen| self.flow.obstruct(unseen.span, &unseen.message));
        self.flow.exported = self.flow.exported.take().or(uses.exported.clone());
        if let KeySource::Fixed(key) = &source
            && (uses.gap().is_some() || uses.nodes.is_empty())
        {
            let action = match &access.action {
                Action::Lookup(missing) => Action::Read(Reading::presence(*missing)),
                other => other.clone(),
            };
            self.found.settled.push((key.clone(), Access { action, ..access.clone() }));
        }
        // A call through a trait may run another implementation, so its reads prove nothing.
        let is_one_of_many = family(function).iter().filter(|member| member.node().expression().is_some()).count() > 1;
        for call in uses.calls() {
            let input = |position: usize| call.inputs().nth(position);
            let key = if let KeySource::Parameter(position) = source { input(position) } else { Some(access.key) };
            let Some(key) = key.filter(|_| !matches!(source, KeySource::Computed)) else { continue };
            let is_unsure = is_one_of_many && call.def() != Some(&function.def());
            let holder = holder.and_then(input).map_or(access.holder, Vertex::Value);
            let actions = self.at_call(&access.action, call, is_unsure);
            self.pending.extend(actions.into_iter().map(|action| Access {
                site: call.node,
                holder,
                key,
                action,
                is_lifted: true,
            }));
        }
        if matches!(source, KeySource::Computed) {
            self.give_up(access, access.holder, access.key.span(), "this key is computed");
            return self.found.computed.push(access.clone());
        }
        self.found.forwarded.push(access.clone());
    }

    /// The position of the parameter of `function` that `holder` surely is.
    fn holding_parameter(&self, holder: Vertex<'p>, function: Item<'p>) -> Option<usize> {
        let mut inside =
            self.flow.graph.lineage(holder).take_while(|step| matches!(step, Vertex::Value(_) | Vertex::Local(_)));
        let (owner, position) = inside.find_map(|step| match step {
            Vertex::Local(local) => local.parameter().filter(|(owner, _)| owner.kind() == FN),
            _ => None,
        })?;
        (self.program.owner(owner) == function).then_some(position)
    }

    fn at_call(&self, action: &Action<'p>, call: Call<'p>, is_unsure: bool) -> Vec<Action<'p>> {
        let program = self.program;
        let through =
            |failure: Failure<'p>| if is_unsure { Failure::expected() } else { failure.through(program, call) };
        match action {
            Action::Lookup(missing) => vec![Action::Lookup(through(*missing))],
            Action::Read(reading) => vec![Action::Read(Reading {
                ty: reading.ty.as_ref().map(|ty| substituted(ty, call)),
                chooser: Some(call),
                missing: through(reading.missing),
                mistyped: through(reading.mistyped),
                ..reading.clone()
            })],
            Action::Write(stored) => {
                let values = stored.at_call(program, call).unwrap_or_else(|| {
                    let (ty, shown) = (substituted(&stored.ty, call), shown_by(stored, call));
                    vec![if *shown.ty() == ty { Stored::plain(shown) } else { Stored { ty, ..Stored::unknown(shown) } }]
                });
                values.into_iter().map(Action::Write).collect()
            }
        }
    }
}

/// The argument that a wrapper stores as it is, or else the whole call.
fn shown_by<'p>(stored: &Stored<'p>, call: Call<'p>) -> Node<'p> {
    let argument = super::keys::parameter(stored.node.origin()).and_then(|(_, position)| call.inputs().nth(position));
    argument.unwrap_or(call.node)
}

/// A type of the callee as the caller sees it. A parameter that the call does not settle must not be taken for one of
/// the caller's, and recursion must not grow a type for ever.
fn substituted(ty: &Ty, call: Call<'_>) -> Ty {
    let mut parts = 0;
    let is_unsettled = ty.any(&mut |part| {
        parts += 1;
        parts > 48 || matches!(part, Ty::Parameter(name) if call.substitution().iter().all(|(known, _)| known != name))
    });
    if is_unsettled && ty.is_generic() { Ty::Unknown } else { ty.substitute(call.substitution()) }
}
