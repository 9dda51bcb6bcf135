//! Writes the closure that captures the data, at each place that gave a callback and its data.

use super::pair::Pair;
use crate::Blocked;
use crate::fixing::moving::captures::{is_constant, is_untyped_number};
use crate::fixing::names;
use crate::fixing::unerasing::Unerasing;
use crate::fixing::unerasing::naming::Naming;
use crate::patterns::callable::{definition_of, given_function, is_only_used_as};
use crate::patterns::carrier::{Carrier, Reads, Supply};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Node, Span, Ty};

#[derive(Clone, Copy)]
pub(super) struct Site<'p> {
    pub callback: Node<'p>,
    pub data: Node<'p>,
    /// The data is given as it is, to a generic function that boxed it.
    pub is_bare: bool,
    /// The closure goes straight into the pair, and so needs its `Box`.
    pub is_stored: bool,
}

/// What a closure captures.
#[derive(Clone, Copy)]
pub(super) struct Data<'p> {
    pub value: Node<'p>,
    /// The type that a downcast found, if it is known.
    pub ty: Option<&'p Ty>,
    /// Whether `value` is a `Box`, `Rc` or `Arc` of that.
    pub is_behind_pointer: bool,
}

/// How a function takes its data after the rewrite.
#[derive(Clone, Copy, PartialEq)]
enum Taking {
    Typed(Carrier),
    Erased,
    Nothing,
}

pub(super) struct Capturing<'a, 'p> {
    pub change: &'a mut Unerasing<'p>,
    pub pair: &'a Pair<'p>,
    /// The variables that were put before a statement.
    pub declared: Vec<(Span, String)>,
}

pub(super) fn rewrite<'p>(change: &mut Unerasing<'p>, pair: &Pair<'p>, sites: &[Site<'p>]) -> Result<(), Blocked> {
    let mut capturing = Capturing { change, pair, declared: Vec::new() };
    let data: Vec<Data<'p>> = sites.iter().map(|site| capturing.data_of(*site)).collect::<Result<_, _>>()?;
    let mut functions: Vec<(Node<'p>, Taking)> = Vec::new();
    for (site, own) in sites.iter().zip(&data) {
        let given = given_function(site.callback);
        if given.kind() == CLOSURE_EXPR {
            capturing.capture_in_closure(*site, given, *own)?;
            continue;
        }
        let function = definition_of(capturing.change.program.owner(given), given).filter(|it| it.kind() == FN);
        let taking = match (function, functions.iter().find(|(known, _)| Some(*known) == function)) {
            (_, Some((_, taking))) => *taking,
            (Some(function), None) => {
                let givers = sites.iter().map(|site| given_function(site.callback)).zip(data.iter().copied());
                let givers: Vec<_> = givers.filter(|(other, _)| other.def() == given.def()).collect();
                functions.push((function, capturing.retype_function(function, &givers)?));
                functions[functions.len() - 1].1
            }
            (None, None) if given.kind() == PATH_EXPR && pair.closure_kind() != "FnMut" => Taking::Erased,
            (None, None) => return Err(capturing.change.blocked("the callback is computed", given.span())),
        };
        capturing.call_from_closure(*site, function, taking, *own)?;
    }
    Ok(())
}

impl<'p> Capturing<'_, 'p> {
    fn data_of(&mut self, site: Site<'p>) -> Result<Data<'p>, Blocked> {
        if site.is_bare {
            return Ok(Data { value: site.data, ty: Some(site.data.ty()), is_behind_pointer: false });
        }
        let Some(supply) = Supply::of(site.data, &self.pair.data.ty) else {
            let boxed = site.data.call().filter(|call| call.is_std("Box::new")).and_then(|call| call.argument(0));
            return match boxed {
                Some(value) => Ok(Data { value, ty: None, is_behind_pointer: false }),
                None if *site.data.ty() == self.pair.data.ty => {
                    Ok(Data { value: site.data, ty: None, is_behind_pointer: true })
                }
                None => Err(self.change.blocked("the type of the data is not known", site.data.span())),
            };
        };
        let (ty, is_behind_pointer) = (Some(supply.ty), supply.is_in_box || supply.held == Carrier::Shared);
        match supply.variable {
            Some(variable) if variable.local().is_some_and(|local| local.uses().len() > 1) => {
                Ok(Data { value: site.data, ty: None, is_behind_pointer: true })
            }
            Some(variable) => {
                self.change.unerase_variable(supply, &[supply])?;
                Ok(Data { value: if is_behind_pointer { site.data } else { variable }, ty, is_behind_pointer })
            }
            None => Ok(Data { value: supply.kept, ty, is_behind_pointer }),
        }
    }

    fn parameter_of(&self, function: Node<'p>) -> Result<(Node<'p>, Option<Local<'p>>), Blocked> {
        let parameter = function.parameters().nth(self.pair.position).ok_or("a callback has too few parameters")?;
        Ok((parameter, parameter.pattern().and_then(Node::local).filter(|local| local.uses().len() > 0)))
    }

    /// The reads of a callback, if they all ask for the type of `data`.
    fn reads_of(&self, local: Local<'p>, data: Data<'p>) -> Result<Option<Reads<'p>>, Blocked> {
        let Some((reads, ty)) = Reads::of(local).zip(data.ty) else { return Ok(None) };
        if reads.ty.likely_differs_from(ty) && reads.insists(self.change.program) {
            return Err(self
                .change
                .blocked(&format!("a callback that reads `{}` is given `{ty}`", reads.ty), data.value.span()));
        }
        Ok(Some(reads).filter(|reads| reads.ty.same_as(ty) && reads.can_lose_failure()))
    }

    /// Gives a function the type of its data, if it is used nowhere else and always gets that type.
    fn retype_function(&mut self, function: Node<'p>, givers: &[(Node<'p>, Data<'p>)]) -> Result<Taking, Blocked> {
        let (item, (parameter, local)) = (self.change.program.owner(function), self.parameter_of(function)?);
        let is_ours = is_only_used_as(item, |node| givers.iter().any(|(given, _)| *given == node));
        let Some(local) = local else {
            if !is_ours || !givers.iter().all(|(_, data)| is_constant(data.value)) {
                return Ok(Taking::Erased);
            }
            self.change.changes(item)?;
            self.change.retire(item, parameter);
            self.change.patch.remove_from_list(parameter);
            return Ok(Taking::Nothing);
        };
        let all: Vec<_> = givers.iter().map(|(_, data)| self.reads_of(local, *data)).collect::<Result<_, _>>()?;
        let Some(Some(reads)) = all.first().filter(|_| is_ours && all.iter().all(Option::is_some)) else {
            return Ok(Taking::Erased);
        };
        let held = if self.change.prefers_copy(reads, item) {
            Carrier::Value
        } else if reads.carrier == Carrier::Mut && !reads.is_mutable() {
            Carrier::Ref
        } else {
            reads.carrier
        };
        self.change.retype_parameter(reads, held).map(|()| Taking::Typed(held))
    }

    /// `move |now| callback(&data, now)`.
    fn call_from_closure(
        &mut self,
        site: Site<'p>,
        function: Option<Node<'p>>,
        taking: Taking,
        data: Data<'p>,
    ) -> Result<(), Blocked> {
        let callee = given_function(site.callback).text();
        if taking == Taking::Nothing {
            self.change.patch.dropped.push(data.value.span());
            return self.put(site, callee.to_owned(), None);
        }
        let mut parameters: Vec<String> = Vec::new();
        for position in (0..self.pair.callable.parameters().len()).filter(|at| *at != self.pair.position) {
            let own = function.and_then(|it| it.parameters().nth(position)?.pattern()?.local()).map(Local::name);
            let wanted =
                own.map(|name| name.trim_start_matches('_')).filter(|name| name.starts_with(char::is_alphabetic));
            let is_taken =
                |name: &str| name == callee || name == data.value.text() || parameters.iter().any(|it| it == name);
            parameters.push(names::fresh(wanted.unwrap_or("argument"), is_taken));
        }
        let is_mutable =
            taking == Taking::Typed(Carrier::Mut) || taking == Taking::Erased && self.pair.carrier == Carrier::Mut;
        let is_inlined =
            data.value.kind() == LITERAL && !is_mutable && (taking != Taking::Erased || !is_untyped_number(data.value));
        let (name, declaration) = if is_inlined {
            (data.value.text().to_owned(), None)
        } else {
            let reads = function.and_then(|it| Reads::of(self.parameter_of(it).ok()?.1?));
            let named = reads.as_ref().and_then(Naming::of).map(|naming| naming.local.name().to_owned());
            let wanted = named.or(data.ty.map(names::noun_for)).unwrap_or("data".into());
            let wanted = names::fresh(&wanted, |name| name == callee || parameters.iter().any(|it| it == name));
            let own = data.value.local().map(Local::name).filter(|name| *name != callee);
            let name = own.map_or(wanted, str::to_owned);
            let declaration = self.variable(data, &name, is_mutable)?;
            (name, declaration)
        };
        let mut arguments = parameters.clone();
        arguments.insert(self.pair.position, self.argument(&name, taking, data)?);
        let keyword = if is_inlined && given_function(site.callback).local().is_none() { "" } else { "move " };
        let closure = format!("{keyword}|{}| {callee}({})", parameters.join(", "), arguments.join(", "));
        self.put(site, closure, declaration.map(|text| (name, text)))
    }

    /// How the captured variable is passed to a function.
    fn argument(&self, name: &str, taking: Taking, data: Data<'p>) -> Result<String, Blocked> {
        let wants_box =
            self.pair.callable.erased_parameter().is_some_and(|(_, ty, _)| !ty.pointee().is_some_and(Ty::is_dyn_any));
        let star = if data.is_behind_pointer { "*" } else { "" };
        Ok(match (taking, self.pair.carrier) {
            (Taking::Erased, _) if wants_box => {
                return Err(self.change.blocked("the callback needs a box", data.value.span()));
            }
            (_, Carrier::Shared) => format!("{name}.clone()"),
            (Taking::Typed(Carrier::Value), _) => format!("{star}{name}"),
            (Taking::Typed(held), _) => format!("{}{name}", held.sigil()),
            (_, Carrier::Value) if data.is_behind_pointer => name.to_owned(),
            (_, Carrier::Value) => format!("Box::new({name})"),
            (_, carrier) => format!("{}{star}{name}", carrier.sigil()),
        })
    }

    /// Takes the parameter off a closure, which captures a variable of that name instead.
    fn capture_in_closure(&mut self, site: Site<'p>, closure: Node<'p>, data: Data<'p>) -> Result<(), Blocked> {
        let (parameter, local) = self.parameter_of(closure)?;
        let refusal = self.change.blocked("a closure does more with its data than downcast it", parameter.span());
        self.change.retire(self.change.program.owner(closure), parameter);
        self.change.patch.remove_from_list(parameter);
        let Some(local) = local else {
            is_constant(data.value).then_some(()).ok_or(refusal)?;
            self.change.patch.dropped.push(data.value.span());
            let text = self.change.take_text(closure);
            return self.put(site, text, None);
        };
        let reads = self.reads_of(local, data)?.filter(|it| it.carrier != Carrier::Shared).ok_or(refusal.clone())?;
        let held = match data.is_behind_pointer {
            true if reads.carrier != Carrier::Ref => return Err(refusal),
            true => Carrier::Shared,
            false => Carrier::Value,
        };
        let name = match Naming::of(&reads).filter(|naming| naming.fits(held)) {
            Some(naming) => self.change.adopt(&reads, &naming, held).map(|()| naming.local)?,
            None => self.change.take_reads(&reads, held).map(|()| local)?,
        };
        let is_changed = name == local || name.changes().next().is_some();
        let is_mutable = reads.is_mutable() && is_changed || name != local && name.declaration.has(MUT_KW);
        let declaration = self.variable(data, name.name(), is_mutable)?;
        self.change.settled.push(local);
        let text = self.change.take_text(closure);
        let text = if closure.has(MOVE_KW) { text } else { format!("move {text}") };
        self.put(site, text, declaration.map(|text| (name.name().to_owned(), text)))
    }
}
