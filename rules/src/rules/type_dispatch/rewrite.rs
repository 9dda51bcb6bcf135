//! The rewrite of a ladder on a type parameter into a trait with one impl a branch.

use super::bounds::Uses;
use super::declaration::fresh_names;
use super::round_trips::{Alias, typed_result};
use crate::fixing::moving::branch::{self, Remarks};
use crate::fixing::moving::inputs::{Input, free_locals};

use crate::fixing::moving::{Patch, orphans};
use crate::fixing::{FixBuilder, layout, names};
use crate::patterns::fate::panics;
use crate::patterns::ladder::Ladder;
use crate::patterns::round_trip::bound_local;
use crate::patterns::wording::location;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Name, Node, Span, Ty};

pub(super) fn fix<'p>(function: Item<'p>, parameter: &Name, ladder: &Ladder<'p, Ty>) -> Result<Fix, Blocked> {
    let uses = Uses::of(function, parameter)?;
    let unlisted = unlisted_types(function, ladder, &uses)?;
    let default = ladder.otherwise.filter(|_| !unlisted.is_empty());
    let bodies: Vec<Node<'p>> = ladder.rungs.iter().map(|rung| rung.body).chain(default).collect();
    let failures = failures_in(ladder, &bodies);
    branch::ensure_movable(ladder, &bodies, &failures)?;
    if function.children().next().is_some() {
        return Err(format!("`{}` declares items of its own", function.name()).into());
    }
    let mut rewrite = Rewrite::new(function, parameter, ladder, bodies)?;
    rewrite.fallible = ladder.node.enclosing_function().and_then(Node::return_type).filter(|_| !failures.is_empty());
    let declaration = rewrite.declaration(&uses, &unlisted, default)?;
    branch::declare_above(&mut rewrite.fix, function, &declaration)?;
    rewrite.finish(&uses)
}

/// The `?` and `return Err(..)` by which branches leave a function that goes on after the ladder.
fn failures_in<'p>(ladder: &Ladder<'p, Ty>, bodies: &[Node<'p>]) -> Vec<Node<'p>> {
    let function = ladder.node.enclosing_function().filter(|it| it.kind() == FN && ladder.ended_function().is_none());
    let has_room = |written: Node<'_>| {
        let is_plain = |part: Node<'_>| !part.ty().is_generic() && !part.text().contains(['&', '\'']);
        written.generic_arguments().count() > 0 && written.generic_arguments().skip(1).all(is_plain)
    };
    let function = function.filter(|it| it.return_type().is_some_and(has_room) && ladder.ty() != Ty::unit());
    let fails = |node: &Node<'p>| match node.kind() {
        RETURN_EXPR => node
            .expression()
            .and_then(|it| it.def().or_else(|| it.call()?.def()))
            .is_some_and(|def| def.is_std("Option::None") || def.is_std("Result::Err")),
        kind => kind == TRY_EXPR && node.descendants_of(AWAIT_EXPR).count() == 0,
    };
    let nodes = bodies.iter().flat_map(|body| body.descendants()).filter(fails);
    nodes.filter(|node| function.is_some() && node.enclosing_function() == function).collect()
}

/// The types that calls use and no rung tests for.
fn unlisted_types(function: Item<'_>, ladder: &Ladder<'_, Ty>, uses: &Uses<'_>) -> Result<Vec<Ty>, Blocked> {
    let mut all: Vec<&Ty> = Vec::new();
    for ty in ladder.rungs.iter().flat_map(|rung| &rung.keys) {
        if ty.is_generic() || !all.iter().all(|other| other.likely_differs_from(ty)) {
            return Err(format!("`{ty}` may be the type of another branch too").into());
        }
        all.push(ty);
    }
    let listed = all.len();
    for (ty, span) in &uses.concrete {
        if all.iter().any(|other| other.same_as(ty)) {
            continue;
        }
        if ladder.otherwise.is_some_and(panics) || !all.iter().all(|other| other.differs_from(ty)) {
            let place = location(function.program(), *span);
            return Err(format!("the call at {place} uses `{ty}`, which has no branch").into());
        }
        all.push(ty);
    }
    Ok(all[listed..].iter().map(|ty| (*ty).clone()).collect())
}

pub(super) struct Rewrite<'a, 'p> {
    pub function: Item<'p>,
    pub parameter: &'a Name,
    pub ladder: &'a Ladder<'p, Ty>,
    pub bodies: Vec<Node<'p>>,
    pub fix: FixBuilder<'p>,
    pub patch: Patch,
    /// The method's parameters, and their names. The receiver, if there is one, is the first.
    pub inputs: Vec<Input<'p>>,
    pub names: Vec<String>,
    pub aliases: Vec<Alias<'p>>,
    pub result: Ty,
    /// The branches boxed their values only for a downcast to the parameter.
    pub unboxes: bool,
    /// The function's `Option` or `Result`, if the method needs it to pass on the branches' failures.
    pub fallible: Option<Node<'p>>,
    pub trait_name: String,
    pub method: String,
}

impl<'a, 'p> Rewrite<'a, 'p> {
    fn new(
        function: Item<'p>,
        parameter: &'a Name,
        ladder: &'a Ladder<'p, Ty>,
        bodies: Vec<Node<'p>>,
    ) -> Result<Self, Blocked> {
        let (program, own) = (function.program(), Ty::Parameter(parameter.clone()));
        let mut locals = free_locals(ladder.span, &bodies);
        let is_only_for_ladder = |alias: &Alias<'p>| alias.erased.uses().all(|used| ladder.span.contains(used.span()));
        let aliases: Vec<Alias<'p>> =
            locals.iter().filter_map(|local| Alias::of(*local)).filter(is_only_for_ladder).collect();
        locals.retain(|local| aliases.iter().all(|alias| alias.erased != *local && alias.original != *local));
        let mut inputs: Vec<Input<'p>> = locals
            .into_iter()
            .map(|local| Input::new(function, local, ladder.node, &bodies))
            .collect::<Result<_, _>>()?;
        inputs.extend(aliases.iter().map(|alias| Input::behind_alias(alias.erased, alias.original, &bodies)));
        let is_receiver =
            |input: &Input<'p>| input.ty == own || matches!(&input.ty, Ty::Ref(_, inner) if **inner == own);
        inputs.sort_by_key(|input| (!is_receiver(input), input.local.declaration.span()));
        let mut names: Vec<String> = inputs.iter().map(|input| input.parameter_name(&bodies)).collect();
        if inputs.first().is_some_and(is_receiver) {
            names[0] = "self".to_owned();
        }
        let typed = typed_result(program, ladder, parameter).filter(|_| bodies.len() == ladder.rungs.len());
        let unboxes = typed.is_some();
        let (patch, result) = typed.unwrap_or_else(|| (Patch::default(), ladder.ty()));
        let source = inputs
            .first()
            .filter(|_| result.is_generic() && names[0] != "self")
            .and_then(|it| it.ty.without_refs().def());
        let wanted = source
            .filter(|def| def.is_own())
            .map_or(function.name().to_owned(), |def| format!("from_{}", names::snake_case(def.name())));
        let (trait_name, method) = fresh_names(function, &wanted, names.first().is_some_and(|name| name == "self"));
        let fix = FixBuilder::new(program);
        Ok(Rewrite {
            function,
            parameter,
            ladder,
            bodies,
            fix,
            patch,
            inputs,
            names,
            aliases,
            result,
            unboxes,
            fallible: None,
            trait_name,
            method,
        })
    }

    fn has_receiver(&self) -> bool {
        self.names.first().is_some_and(|name| name == "self")
    }

    fn finish(mut self, uses: &Uses<'p>) -> Result<Fix, Blocked> {
        let ladder = self.ladder;
        for (function, parameter) in &uses.generic {
            self.add_bound(*function, parameter)?;
        }
        let mut start = ladder.span.before();
        for body in &self.bodies {
            self.patch.dropped.push(start.until(body.span()));
            start = body.span().after();
        }
        self.patch.dropped.push(start.to(ladder.span));
        for statement in self.aliases.iter().filter_map(|alias| alias.erased.statement()) {
            self.patch.discard(layout::with_own_lines(self.fix.program, statement.span()), "");
        }
        let arguments: Vec<String> = self.inputs.iter().map(Input::argument).collect();
        let call = match arguments.split_first().filter(|_| self.has_receiver()) {
            Some((_, rest)) => format!("{}.{}({})", self.inputs[0].written_name(), self.method, rest.join(", ")),
            None => format!("{}::{}({})", self.parameter, self.method, arguments.join(", ")),
        };
        let call = call + if self.fallible.is_some() { "?" } else { "" };
        let has_default = self.bodies.len() > ladder.rungs.len();
        let mut remarks = Remarks::of(ladder, |_| true).others;
        remarks.retain(|remark| !has_default || ladder.otherwise.is_none_or(|body| !body.text().contains(remark)));
        match self.needless_variable().filter(|_| remarks.is_empty()) {
            Some(rest) => {
                self.patch.clear_edits_in(rest);
                self.patch.replace(rest, call);
            }
            None => branch::replace_ladder(&mut self.fix, ladder, call, &remarks),
        }
        let kept: Vec<Local<'p>> = self.inputs.iter().map(|input| input.local).collect();
        let dropped = self.patch.commit(&mut self.fix);
        orphans::remove(&mut self.fix, dropped, &kept)?;
        self.fix.finish(format!("Replace the tests with a trait `{}`", self.trait_name), Safety::Unsafe)
    }

    /// From the `let` to the end of the block, where that would be left as `let value = call; value`.
    fn needless_variable(&self) -> Option<Span> {
        let local = bound_local(self.ladder.node).filter(|_| self.unboxes)?;
        let statement = local.statement()?;
        let tail =
            statement.later_siblings().next().filter(|next| Some(*next) == statement.parent().and_then(Node::tail))?;
        let span = statement.span().to(tail.span());
        let rest = self.patch.clone().render(self.fix.program, statement.span().after().to(tail.span()), "");
        (rest.trim() == local.name()).then_some(span)
    }
}
