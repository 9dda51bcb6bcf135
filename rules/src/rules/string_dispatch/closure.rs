//! The rewrite in which each call passes its arm as a closure.

use super::callers::{Callers, Name, Site};
use super::erased::{self, Capture, GenericResult};
use super::escapes::{ensure_borrowable, is_in_loop};
use super::picked::Picked;
use super::relocation::Relocation;
use crate::fixing::moving::branch::{self, Destination, Remarks};
use crate::fixing::moving::inputs::{Input, free_locals, is_repeated};
use crate::fixing::moving::{Patch, block_of, orphans};
use crate::fixing::{FixBuilder, layout};
use crate::patterns::round_trip::Recovery;

use crate::stores::dispatch::{Dispatch, Selected};
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Node, Ty, Visibility};

pub(super) fn fix<'p>(dispatch: &Dispatch<'p>, callers: &Callers<'p>) -> Result<Fix, Blocked> {
    typed_fix(dispatch, callers).or_else(|_| Rewrite::new(dispatch, callers, false)?.finish())
}

/// The rewrite that also gives an erased result or value its type.
pub(super) fn typed_fix<'p>(dispatch: &Dispatch<'p>, callers: &Callers<'p>) -> Result<Fix, Blocked> {
    let rewrite = Rewrite::new(dispatch, callers, true)?;
    let is_typed = callers.carriers.len() == 1 && (rewrite.generic.is_some() || rewrite.captured.is_some());
    if is_typed { rewrite.finish() } else { Err("no value gets its type back".into()) }
}

struct Rewrite<'a, 'p> {
    dispatch: &'a Dispatch<'p>,
    callers: &'a Callers<'p>,
    fix: FixBuilder<'p>,
    patch: Patch,
    /// The closure's parameters, and their names.
    inputs: Vec<Input<'p>>,
    parameters: Vec<String>,
    remarks: Remarks<'p>,
    /// For each rung, whether a call outside the tests passes it.
    is_passed: Vec<bool>,
    /// For each carrier, whether its name stays beside the closure.
    keeps_label: Vec<bool>,
    generic: Option<GenericResult>,
    captured: Option<(Local<'p>, usize)>,
    picked: Option<Picked<'p>>,
}

impl<'a, 'p> Rewrite<'a, 'p> {
    fn new(dispatch: &'a Dispatch<'p>, callers: &'a Callers<'p>, restores_types: bool) -> Result<Self, Blocked> {
        ensure_borrowable(dispatch, callers)?;
        let bodies: &[Node<'p>] = &dispatch.ladder.rungs.iter().map(|rung| rung.body).collect::<Vec<_>>();
        let (ladder, mut patch) = (&dispatch.ladder, Patch::default());
        let is_only_in_ladder =
            |(value, _): &(Local<'p>, usize)| value.uses().all(|used| ladder.span.contains(used.span()));
        let captured = dispatch.value.filter(|value| restores_types && is_only_in_ladder(value));
        // A `?` on the downcast goes with it.
        let recoveries = captured.into_iter().flat_map(|(value, _)| value.uses()).filter_map(Recovery::of);
        branch::ensure_movable(ladder, bodies, &recoveries.map(|recovery| recovery.end).collect::<Vec<_>>())?;
        let generic = restores_types.then(|| GenericResult::declare(dispatch, &mut patch)).flatten();
        let locals = free_locals(ladder.span, bodies)
            .into_iter()
            .filter(|local| captured.is_none_or(|(value, _)| value != *local));
        let mut inputs: Vec<Input<'p>> =
            locals.map(|local| Input::new(dispatch.function, local, ladder.node, bodies)).collect::<Result<_, _>>()?;
        inputs.sort_by_key(|input| input.ty.without_refs().def().is_none_or(|def| !def.is_own()));
        if bodies
            .iter()
            .flat_map(|body| body.descendants())
            .filter_map(Node::local)
            .any(|local| ladder.span.contains(local.declaration.span()) && !ladder.is_in_rung(local.declaration))
        {
            return Err("an arm binds the name".into());
        }
        let (mut is_passed, mut stays) = (vec![false; bodies.len()], vec![false; bodies.len()]);
        for site in &callers.sites {
            if let Name::Fixed(_, rung) = site.name {
                stays[rung] = true;
                is_passed[rung] |= !site.caller.is_test() || dispatch.function.is_test();
            }
        }
        let mut keeps_label: Vec<bool> = Vec::new();
        for carrier in 0..callers.carriers.len() {
            let is_needed_below = callers.forwardings(carrier).any(|site| keeps_label[site.callee]);
            keeps_label.push(is_needed_below || !callers.label_uses(dispatch, carrier).is_empty());
        }
        Ok(Rewrite {
            dispatch,
            callers,
            fix: FixBuilder::new(dispatch.function.program()),
            patch,
            parameters: inputs.iter().map(|input| input.parameter_name(bodies)).collect(),
            picked: Picked::of(dispatch).filter(|_| inputs.is_empty()),
            inputs,
            remarks: Remarks::of(ladder, |rung| stays[rung]),
            is_passed,
            keeps_label,
            generic,
            captured,
        })
    }

    fn finish(mut self) -> Result<Fix, Blocked> {
        let (dispatch, callers) = (self.dispatch, self.callers);
        (0..callers.carriers.len()).try_for_each(|carrier| self.change_signature(carrier))?;
        callers.sites.iter().try_for_each(|site| self.change_call(site))?;
        self.replace_ladder();
        let mut kept: Vec<Local<'p>> = self.inputs.iter().map(|input| input.local).collect();
        kept.extend(callers.carriers.iter().map(|carrier| carrier.name).chain(self.captured.map(|(value, _)| value)));
        let dropped = self.patch.commit(&mut self.fix);
        orphans::remove(&mut self.fix, dropped, &kept)?;
        let is_safe = !dispatch.gives_any()
            && dispatch.value.is_none()
            && self.is_passed.iter().all(|passed| *passed)
            && callers.carriers.iter().all(|carrier| carrier.function.visibility() != Visibility::Public);
        let title = format!("Pass a closure to `{}`", dispatch.function.name());
        self.fix.finish(title, if is_safe { Safety::Safe } else { Safety::Unsafe })
    }

    fn closure_name(&self, carrier: usize) -> String {
        if let Some(variable) = self.picked.as_ref().and_then(|picked| picked.variable).filter(|_| carrier == 0) {
            return variable.name().to_owned();
        }
        let wanted = match self.dispatch.selected {
            Some(Selected::Comparator) => "compare",
            Some(Selected::Setter) => "set",
            Some(Selected::Field) => "apply",
            Some(Selected::Getter) => "get",
            None => "make",
        };
        self.callers.carriers[carrier].closure_name(wanted)
    }

    /// Whether a carrier needs its closure after passing it on once.
    fn lends(&self, carrier: usize) -> bool {
        let mut forwardings = self.callers.forwardings(carrier);
        forwardings.clone().count() > 1
            || forwardings.any(|site| is_repeated(site.call.node, self.callers.carriers[carrier].name))
    }

    fn change_signature(&mut self, index: usize) -> Result<(), Blocked> {
        let carrier = &self.callers.carriers[index];
        let closure = format!("{}: {}", self.closure_name(index), self.closure_type(carrier.function)?);
        match self.keeps_label[index] {
            true => self.patch.replace(carrier.parameter().span().after(), format!(", {closure}")),
            false => self.patch.replace(carrier.parameter().span(), closure),
        }
        if let Some((value, _)) = self.captured.filter(|_| index == 0) {
            erased::remove_value(self.dispatch, self.callers, value, &mut self.patch)
                .ok_or("the value's type has other uses")?;
        }
        Ok(())
    }

    fn closure_type(&mut self, place: Item<'p>) -> Result<String, Blocked> {
        let dispatch = self.dispatch;
        let (result, types): (Ty, Vec<&Ty>) = match self.picked.as_ref().and_then(|it| it.signature.split_last()) {
            Some((result, parameters)) => (result.clone(), parameters.iter().collect()),
            None => (dispatch.ladder.ty(), self.inputs.iter().map(|input| &input.ty).collect()),
        };
        if place != dispatch.function && types.iter().chain([&&result]).any(|ty| ty.is_generic()) {
            return Err("the arms work on a generic type".into());
        }
        let own_type = place.container().map(Item::ty);
        let mut spell = |ty: &Ty| {
            let is_own = |part: &Ty| own_type == Some(part) && part.def().is_some();
            let with_self = ty.map(&mut |part| if is_own(part) { Ty::Parameter("Self".into()) } else { part.clone() });
            self.fix.spell(if matches!(ty, Ty::Ref(..)) { &with_self } else { ty }, place)
        };
        let parameters = types.into_iter().map(&mut spell).collect::<Result<Vec<String>, Blocked>>()?.join(", ");
        let written = dispatch
            .ladder
            .ended_function()
            .filter(|it| it.kind() == FN && place == dispatch.function)
            .and_then(Node::return_type);
        let is_plain = |written: &Node<'_>| {
            written
                .descendants()
                .all(|it| it.kind() != IMPL_TRAIT_TYPE && (it.kind() != LIFETIME || it.text() == "'static"))
        };
        let result = match (&self.generic, written.filter(is_plain)) {
            (Some(generic), _) => generic.written.clone(),
            (None, Some(written)) => written.text().to_owned(),
            (None, None) => spell(&result)?,
        };
        let lifetimes =
            |text: &str| text.matches('&').count() + text.matches("'_").count() - text.matches("&'static").count();
        let is_static_elsewhere =
            written.is_none() && dispatch.function.node().return_type().is_some_and(|it| it.text().contains("'static"));
        if lifetimes(&result) > 0 && (lifetimes(&parameters) != 1 || is_static_elsewhere) {
            return Err("it is not plain what the arms' result borrows from".into());
        }
        let is_repeated = self.picked.is_some()
            || is_repeated(dispatch.ladder.node, self.callers.carriers[0].name)
            || (1..self.callers.carriers.len()).any(|carrier| self.lends(carrier));
        let result = if result == "()" { String::new() } else { format!(" -> {result}") };
        Ok(format!("impl {}({parameters}){result}", if is_repeated { "Fn" } else { "FnOnce" }))
    }

    fn change_call(&mut self, site: &Site<'p>) -> Result<(), Blocked> {
        let closure = match &site.name {
            Name::Fixed(key, rung) => self.closure(site, key, *rung)?,
            Name::Forwarded(from) => {
                format!("{}{}", if self.lends(*from) { "&" } else { "" }, self.closure_name(*from))
            }
            Name::Computed => return Err("the name is computed".into()),
        };
        match self.keeps_label[site.callee] {
            true => self.patch.replace(site.argument.span().after(), format!(", {closure}")),
            false => self.patch.discard(site.argument.span(), closure),
        }
        Ok(())
    }

    fn closure(&mut self, site: &Site<'p>, key: &str, rung: usize) -> Result<String, Blocked> {
        let (program, body) = (self.fix.program, self.dispatch.ladder.rungs[rung].body);
        let body = if self.picked.is_some() { Picked::function_of(body) } else { body };
        let mut moved = Patch::default();
        if let Some(generic) = &self.generic {
            generic.adapt(site, body, &mut moved, &mut self.patch)?;
        }
        let capture = self.captured.map(|value| Capture {
            dispatch: self.dispatch,
            site,
            value,
            body,
            key,
            parameters: &self.parameters,
        });
        let declaration =
            capture.map(|capture| capture.adapt(&mut self.fix, &mut moved, &mut self.patch)).transpose()?.flatten();
        Relocation { home: self.dispatch.function, caller: site.caller, site: site.call.node }.adapt(
            &mut self.fix,
            body,
            &mut moved,
        )?;
        let mut parameters = Vec::new();
        for (input, name) in self.inputs.iter().zip(&self.parameters) {
            input.adapt(body, name, &mut moved);
            parameters.push(if input.is_used_in(body, &moved) { name.as_str() } else { "_" });
        }
        let indentation = layout::indentation(program, site.argument.span());
        let to = Destination { indentation, needs_block: false, ends_function: true };
        let text = branch::render(program, body, &self.remarks.of_rungs[rung], &mut moved, to);
        self.patch.dropped.extend(moved.dropped);
        let closure = if self.picked.is_some() { text } else { format!("|{}| {text}", parameters.join(", ")) };
        let in_block =
            |statement: String| block_of(program, site.argument.span(), &statement, &format!("move {closure}"));
        Ok(declaration.map_or(closure.clone(), in_block))
    }

    fn replace_ladder(&mut self) {
        let ladder = &self.dispatch.ladder;
        let mut start = ladder.span.before();
        for (rung, _) in ladder.rungs.iter().zip(&self.is_passed).filter(|(_, passed)| **passed) {
            self.patch.dropped.push(start.until(rung.body.span()));
            start = rung.body.span().after();
        }
        self.patch.dropped.push(start.to(ladder.span));
        let (name, arguments) =
            (self.closure_name(0), self.inputs.iter().map(Input::argument).collect::<Vec<String>>());
        if let Some(picked) = &self.picked {
            branch::keep_above(&mut self.fix, ladder.node, &self.remarks.others);
            return match picked.variable.and_then(Local::statement) {
                Some(statement) => self.patch.remove_statement(self.fix.program, statement),
                None => self.patch.replace(ladder.span, name),
            };
        }
        match self.only_forwarding_closure() {
            Some(closure) => {
                branch::keep_above(&mut self.fix, closure, &self.remarks.others);
                self.patch.replace(closure.span(), name);
            }
            None => branch::replace_ladder(
                &mut self.fix,
                ladder,
                format!("{name}({})", arguments.join(", ")),
                &self.remarks.others,
            ),
        }
    }

    /// The closure that would be left as `|a, b| get(a, b)`, for which `get` itself will do.
    fn only_forwarding_closure(&self) -> Option<Node<'p>> {
        let ladder = &self.dispatch.ladder;
        let closure = ladder.node.wrapped().parent().filter(|it| it.kind() == CLOSURE_EXPR && !is_in_loop(*it))?;
        let parameters = closure.parameters().map(|it| it.pattern()?.local().map(|local| (local, local.ty())));
        let is_same = parameters.eq(self.inputs.iter().map(|input| Some((input.local, &input.ty))));
        let has_no_comment = !self.fix.program.text(closure.span().until(ladder.span)).contains('/');
        (is_same && has_no_comment && closure.passed_to().is_some()).then_some(closure)
    }
}
