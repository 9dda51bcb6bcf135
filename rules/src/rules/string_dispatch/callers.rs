//! Every way by which a name reaches a dispatch.

use crate::Blocked;
use crate::fixing::moving::{self, inputs::variable_names};
use crate::fixing::names;
use crate::patterns::wording::location;
use crate::stores::dispatch::{Dispatch, as_parameter, same_text};
use rustc_hash::FxHashMap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Local, Node};

pub(super) struct Callers<'p> {
    /// The dispatch's own function, then those that pass a parameter on to an earlier one.
    pub carriers: Vec<Carrier<'p>>,
    pub sites: Vec<Site<'p>>,
}

/// A function with the name as a parameter.
pub(super) struct Carrier<'p> {
    pub function: Item<'p>,
    pub name: Local<'p>,
    pub position: usize,
}

pub(super) struct Site<'p> {
    pub call: Call<'p>,
    pub caller: Item<'p>,
    /// The carrier that is called.
    pub callee: usize,
    pub argument: Node<'p>,
    pub name: Name,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Name {
    /// A constant, and the position of its rung.
    Fixed(String, usize),
    /// The parameter of this carrier.
    Forwarded(usize),
    Computed,
}

/// Past this many, a function that passes the name on counts as computing it.
const MOST_CARRIERS: usize = 16;

impl<'p> Callers<'p> {
    pub fn of(dispatch: &Dispatch<'p>) -> Result<Callers<'p>, Blocked> {
        let (name, position) = dispatch.name.ok_or("the name is not simply a parameter")?;
        if dispatch.ladder.is_irregular {
            return Err("not every branch is a plain test of the name".into());
        }
        let keys = dispatch
            .ladder
            .rungs
            .iter()
            .enumerate()
            .flat_map(|(at, rung)| rung.keys.iter().map(move |key| (key.as_str(), at)));
        let rungs: FxHashMap<&str, usize> = keys.clone().collect();
        if rungs.len() != keys.count() {
            return Err("a name is tested twice".into());
        }
        let mut callers = Callers { carriers: Vec::new(), sites: Vec::new() };
        callers.add(Carrier { function: dispatch.function, name, position }, &rungs)?;
        Ok(callers)
    }

    fn add(&mut self, carrier: Carrier<'p>, rungs: &FxHashMap<&str, usize>) -> Result<(), Blocked> {
        let (function, position, callee) = (carrier.function, carrier.position, self.carriers.len());
        let program = function.program();
        let calls = calls_to_change(function)?;
        let written = carrier.name.declaration.parent().and_then(Node::written_type);
        if carrier.name.ty().is_generic() || written.is_none() {
            return Err(format!("the type of `{}` is generic", carrier.name.name()).into());
        }
        self.carriers.push(carrier);
        for call in calls {
            let argument = call.inputs().nth(position).ok_or("a call has too few arguments")?;
            let caller = program.owner(call.node);
            let name = match program.constant_text(argument) {
                Some(key) => {
                    let missing = || format!("no arm has the name that {} passes", location(program, argument.span()));
                    let rung = *rungs.get(key.as_str()).ok_or_else(missing)?;
                    Name::Fixed(key, rung)
                }
                None => self.follow(caller, argument, rungs).map_or(Name::Computed, Name::Forwarded),
            };
            self.sites.push(Site { call, caller, callee, argument, name });
        }
        Ok(())
    }

    /// The carrier whose parameter `argument` is. A function becomes one if only constants reach it.
    fn follow(&mut self, caller: Item<'p>, argument: Node<'p>, rungs: &FxHashMap<&str, usize>) -> Option<usize> {
        let (name, position) = as_parameter(argument).filter(|(name, _)| same_text(argument).local() == Some(*name))?;
        if let Some(known) = self.carriers.iter().position(|carrier| carrier.function == caller) {
            return (self.carriers[known].name == name).then_some(known);
        }
        let (carriers, sites) = (self.carriers.len(), self.sites.len());
        let is_closed = carriers < MOST_CARRIERS
            && self.add(Carrier { function: caller, name, position }, rungs).is_ok()
            && self.sites[sites..].iter().all(|site| site.name != Name::Computed);
        if !is_closed {
            self.carriers.truncate(carriers);
            self.sites.truncate(sites);
        }
        is_closed.then_some(carriers)
    }

    /// The calls by which a carrier passes its name on.
    pub fn forwardings(&self, carrier: usize) -> impl Iterator<Item = &Site<'p>> + Clone {
        self.sites.iter().filter(move |site| site.name == Name::Forwarded(carrier))
    }

    /// The uses of a carrier's name that need its text, as a message does.
    pub fn label_uses(&self, dispatch: &Dispatch<'p>, carrier: usize) -> Vec<Node<'p>> {
        let uses =
            if carrier == 0 { dispatch.other_uses_of_name() } else { self.carriers[carrier].name.uses().collect() };
        let forwarded: Vec<Node<'p>> = self.forwardings(carrier).map(|site| same_text(site.argument)).collect();
        uses.into_iter().filter(|used| !forwarded.contains(used)).collect()
    }
}

impl<'p> Carrier<'p> {
    /// A name for its closure. If the function has another name that may become a closure too, they must differ.
    pub fn closure_name(&self, verb: &str) -> String {
        let body = self.name.parameter().map_or(self.name.declaration, |(function, _)| function);
        let may_select = |used: Node<'_>| {
            let is_tested = used.ancestors().take(3).any(|it| it.kind() == MATCH_EXPR || it.operator() == Some(EQ2));
            is_tested || used.passed_to().is_some_and(|(call, _)| call.def().is_some_and(|def| def.is_own()))
        };
        let mut others = body.parameters().filter_map(|it| it.pattern()?.local()).filter(|it| *it != self.name);
        let has_rival = others.any(|other| other.ty().is_text() && other.uses().any(may_select));
        let taken = variable_names(&[body]);
        let wanted = if has_rival { format!("{verb}_{}", self.name.name()) } else { verb.to_owned() };
        names::fresh(&wanted, |name| taken.contains(name) || body.descendants_of(IDENT).any(|it| it.text() == name))
    }

    /// The `PARAM` of the name.
    pub fn parameter(&self) -> Node<'p> {
        self.name.declaration.ancestors().find(|outer| outer.kind() == PARAM).unwrap_or(self.name.declaration)
    }
}

fn calls_to_change(function: Item<'_>) -> Result<Vec<Call<'_>>, Blocked> {
    let calls = moving::calls_to_change(function)?;
    if calls.is_empty() {
        return Err(format!("nothing calls `{}`", function.name()).into());
    }
    Ok(calls)
}
