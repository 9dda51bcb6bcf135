//! The rewrite of a ladder on a type parameter into a trait with one impl a branch.

use super::bounds::{self, Uses};
use super::declaration::fresh_names;
use super::round_trips::Alias;
use crate::fixing::moving::branch::{self, Remarks};
use crate::fixing::moving::inputs::{Input, free_locals};
use crate::fixing::moving::retyping::{Held, retype_result};
use crate::fixing::moving::{Patch, orphans};
use crate::fixing::{FixBuilder, layout, names};
use crate::patterns::fate::panics;
use crate::patterns::ladder::{Ladder, Rung, final_value};
use crate::patterns::round_trip::{Erasure, bound_local, is_erased};
use crate::patterns::wording::location;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Name, Node, Span, Ty};

pub(super) fn fix<'p>(function: Item<'p>, parameter: &Name, ladder: &Ladder<'p, Ty>) -> Result<Fix, Blocked> {
    let uses = Uses::of(function, parameter)?;
    let unlisted = unlisted_types(function, ladder, &uses)?;
    let default = ladder.otherwise.filter(|_| !unlisted.is_empty());
    let bodies: Vec<Node<'p>> = ladder.rungs.iter().map(|rung| rung.body).chain(default).collect();
    branch::ensure_movable(ladder, &bodies, &[])?;
    if function.children().next().is_some() {
        return Err(format!("`{}` declares items of its own", function.name()).into());
    }
    let mut rewrite = Rewrite::new(function, parameter, ladder, bodies)?;
    let declaration = rewrite.declaration(&uses, &unlisted, default)?;
    branch::declare_above(&mut rewrite.fix, function, &declaration)?;
    rewrite.finish(&uses)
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
        let mut patch = Patch::default();
        let boxes_own_type = |rung: &Rung<'p, Ty>| {
            Erasure::of(final_value(rung.body))
                .is_some_and(|it| it.is_boxed && rung.keys.iter().all(|ty| ty.same_as(it.ty)))
        };
        let unboxes = is_erased(&ladder.ty())
            && bodies.len() == ladder.rungs.len()
            && ladder.rungs.iter().all(boxes_own_type)
            && retype_result(program, ladder.node, &own, Held::Temporary, &mut patch).is_some();
        let (patch, result) = if unboxes { (patch, own) } else { (Patch::default(), ladder.ty()) };
        let source = inputs
            .first()
            .filter(|_| result.is_generic() && names[0] != "self")
            .and_then(|it| it.ty.without_refs().def());
        let wanted = source
            .filter(|def| def.is_own())
            .map_or(function.name().to_owned(), |def| format!("from_{}", names::snake_case(def.name())));
        let (trait_name, method) = fresh_names(function, &wanted);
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

    fn add_bound(&mut self, function: Item<'p>, parameter: &Name) -> Result<(), Blocked> {
        let name = branch::name_new_item(&mut self.fix, self.function.module(), &self.trait_name, function)?;
        let holder =
            bounds::holder(function.node(), parameter).ok_or("the parameter is not declared in the function")?;
        let needless = holder.children_of(TYPE_BOUND).find(|bound| bounds::is_for_type_id(function, *bound));
        match (
            needless.filter(|_| function == self.function && !self.still_needs_static()),
            holder.children_of(TYPE_BOUND).last(),
        ) {
            (Some(bound), _) => self.patch.replace(bound.span(), name),
            (None, Some(last)) => self.patch.replace(last.span().after(), format!(" + {name}")),
            (None, None) => self.patch.replace(holder.span().after(), format!(": {name}")),
        }
        Ok(())
    }

    /// Whether the rest of the function does anything with the parameter, for which it may have to be `'static`.
    fn still_needs_static(&self) -> bool {
        let Some(block) = self.function.body().and_then(Node::expression) else { return true };
        let gone: Vec<_> = self
            .aliases
            .iter()
            .filter_map(|alias| alias.erased.statement())
            .map(Node::span)
            .chain([self.ladder.span])
            .collect();
        let is_gone = |node: Node<'_>| {
            let anchor = node.child(NAME_REF).unwrap_or(node).span();
            gone.iter().chain(&self.patch.dropped).any(|span| span.contains(anchor))
        };
        let is_for_ladder = |call: Node<'_>| {
            bound_local(call).is_some_and(|id| id.uses().all(|used| self.ladder.span.contains(used.span())))
        };
        block.descendants().filter(|node| !is_gone(*node)).any(|node| {
            let is_generic_call = node.call().is_some_and(|call| {
                call.def().is_none()
                    || call.substitution().iter().any(|(_, ty)| ty.is_generic())
                        && !(call.is_std("TypeId::of") && is_for_ladder(node))
            });
            is_generic_call || node.coerced_to().is_some() || matches!(node.kind(), CAST_EXPR | CLOSURE_EXPR)
        })
    }
}
