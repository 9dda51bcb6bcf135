//! The rewrite of a ladder on a type parameter into a trait with one impl a branch.

use super::bounds::{self, Uses};
use super::round_trips::{Alias, Branch};
use crate::fixing::moving::branch::{self, Destination, Remarks};
use crate::fixing::moving::inputs::{Input, free_locals};
use crate::fixing::moving::retyping::{Held, retype_result};
use crate::fixing::moving::{Patch, orphans};
use crate::fixing::{FixBuilder, layout, names};
use crate::patterns::fate::panics;
use crate::patterns::ladder::{Ladder, final_value};
use crate::patterns::round_trip::{Erasure, is_erased};
use crate::patterns::wording::location;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Local, Mutability, Name, Node, Ty};

pub(super) fn fix<'p>(function: Item<'p>, parameter: &Name, ladder: &Ladder<'p, Ty>) -> Result<Fix, Blocked> {
    let uses = Uses::of(function, parameter)?;
    let unlisted = unlisted_types(function, ladder, &uses)?;
    let default = ladder.otherwise.filter(|_| !unlisted.is_empty());
    let bodies: Vec<Node<'p>> = ladder.rungs.iter().map(|rung| rung.body).chain(default).collect();
    branch::ensure_movable(ladder, &bodies)?;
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

struct Rewrite<'a, 'p> {
    function: Item<'p>,
    parameter: &'a Name,
    ladder: &'a Ladder<'p, Ty>,
    bodies: Vec<Node<'p>>,
    fix: FixBuilder<'p>,
    patch: Patch,
    /// The method's parameters, and their names. The receiver, if there is one, is the first.
    inputs: Vec<Input<'p>>,
    names: Vec<String>,
    aliases: Vec<Alias<'p>>,
    result: Ty,
    /// The branches boxed their values only for a downcast to the parameter.
    unboxes: bool,
    trait_name: String,
    method: String,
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
        inputs.extend(aliases.iter().map(|alias| Input::in_place_of(alias.erased, alias.original, &bodies)));
        let is_receiver =
            |input: &Input<'p>| input.ty == own || matches!(&input.ty, Ty::Ref(_, inner) if **inner == own);
        inputs.sort_by_key(|input| (!is_receiver(input), input.local.declaration.span()));
        let mut names: Vec<String> = inputs.iter().map(|input| input.parameter_name(&bodies)).collect();
        if inputs.first().is_some_and(is_receiver) {
            names[0] = "self".to_owned();
        }
        let mut patch = Patch::default();
        let boxes_own_type = |rung: &crate::patterns::ladder::Rung<'p, Ty>| {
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

    /// The trait and its impls, with a NUL for each step of indentation.
    fn declaration(&mut self, uses: &Uses<'p>, unlisted: &[Ty], default: Option<Node<'p>>) -> Result<String, Blocked> {
        let module = self.function.module();
        let visibility = branch::visibility_for(module, uses.generic.iter().map(|(function, _)| *function));
        let method = match default {
            Some(body) => self.method_for(body, None, &[])?,
            None if !unlisted.is_empty() => format!("{} {{}}", self.signature(&|_| false)?),
            None => format!("{};", self.signature(&|_| true)?),
        };
        let name = self.trait_name.clone();
        let mut text = format!("{visibility}trait {name}{} {{\n\0{method}\n}}", self.supertraits(default));
        let remarks = Remarks::of(self.ladder, |_| true);
        for (rung, remarks) in self.ladder.rungs.iter().zip(&remarks.of_rungs) {
            for ty in &rung.keys {
                let method = self.method_for(rung.body, Some(ty), remarks)?;
                text += &format!("\n\nimpl {name} for {} {{\n\0{method}\n}}", self.implementor(ty)?);
            }
        }
        for ty in unlisted {
            text += &format!("\n\nimpl {name} for {} {{}}", self.implementor(ty)?);
        }
        Ok(text)
    }

    fn implementor(&mut self, ty: &Ty) -> Result<String, Blocked> {
        let is_for_tests = |def: &unerase_analysis::Def| {
            self.fix.program.item_of(def).is_some_and(|it| it.is_test() || it.is_conditional())
        };
        if ty.defs().iter().any(is_for_tests) && !self.function.is_test() {
            return Err(format!("`{ty}` is not in every build").into());
        }
        Ok(self.fix.spell(ty, self.function)?.replace("&'static ", "&"))
    }

    /// A default method may count on the parameter's bounds; a method that takes or gives `Self` needs its size.
    fn supertraits(&self, default: Option<Node<'p>>) -> String {
        let uses_parameter = |body: Node<'p>| {
            body.descendants()
                .any(|node| node.ty().is_generic() || node.kind() == NAME_REF && node.text() == self.parameter)
        };
        let written = bounds::written(self.function.node(), self.parameter);
        let inherited = written.iter().map(|bound| bound.text()).filter(|bound| !bound.starts_with('?'));
        let mut all: Vec<&str> = inherited.filter(|_| default.is_some_and(uses_parameter)).collect();
        let by_value =
            |ty: &Ty| ty.is_generic() && !matches!(ty, Ty::Ref(_, inner) if matches!(**inner, Ty::Parameter(_)));
        let is_sized = !written.iter().any(|bound| bound.text().starts_with('?'));
        if by_value(&self.result)
            || self.inputs.iter().any(|input| by_value(&input.ty))
            || is_sized && default.is_some_and(uses_parameter)
        {
            all.push("Sized");
        }
        if all.is_empty() { String::new() } else { format!(": {}", all.join(" + ")) }
    }

    fn spell(&mut self, ty: &Ty) -> Result<String, Blocked> {
        if ty.any(&mut |part| {
            matches!(part, Ty::Parameter(name) if name != self.parameter) || matches!(part, Ty::Associated(_))
        }) {
            return Err(format!("the branches use `{ty}`, which has another generic parameter").into());
        }
        self.fix.spell(&ty.substitute(&[(self.parameter.clone(), Ty::Parameter("Self".into()))]), self.function)
    }

    fn signature(&mut self, is_used: &dyn Fn(usize) -> bool) -> Result<String, Blocked> {
        let mut parameters = Vec::new();
        for index in 0..self.inputs.len() {
            let (ty, name) = (self.inputs[index].ty.clone(), self.names[index].clone());
            parameters.push(match (name.as_str(), &ty) {
                ("self", Ty::Ref(Mutability::Shared, _)) => "&self".to_owned(),
                ("self", Ty::Ref(Mutability::Mutable, _)) => "&mut self".to_owned(),
                ("self", _) => name,
                _ => format!("{}{name}: {}", if is_used(index) { "" } else { "_" }, self.spell(&ty)?),
            });
        }
        let parameters = parameters.join(", ");
        let result = match self.spell(&self.result.clone())? {
            unit if unit == "()" => String::new(),
            result if !result.contains('&') && !result.contains("'_") => format!(" -> {result}"),
            result if self.gives_only_static() => {
                format!(" -> {}", result.replace('&', "&'static ").replace("'_", "'static"))
            }
            result if parameters.matches('&').count() + parameters.matches("'_").count() == 1 => {
                format!(" -> {result}")
            }
            _ => return Err("it is not plain what the branches' result borrows from".into()),
        };
        Ok(format!("fn {}({parameters}){result}", self.method))
    }

    fn gives_only_static(&self) -> bool {
        let written = self.ladder.ended_function().and_then(Node::return_type);
        let is_constant =
            |body: &Node<'_>| body.branch_values().iter().all(|value| final_value(*value).kind() == LITERAL);
        self.inputs.is_empty()
            || self.bodies.iter().all(is_constant)
            || written.is_some_and(|it| it.text().contains("&'static"))
    }

    /// The method with `body`, in the impl for `ty` or else in the trait.
    fn method_for(&mut self, body: Node<'p>, ty: Option<&Ty>, remarks: &[&str]) -> Result<String, Blocked> {
        let (program, mut moved) = (self.fix.program, Patch::default());
        let known: Vec<(Name, Ty)> = ty.map(|ty| (self.parameter.clone(), ty.clone())).into_iter().collect();
        let branch = Branch { program, body, known: &known };
        if let Some(erasure) = Erasure::of(final_value(body)).filter(|_| self.unboxes) {
            moved.discard(erasure.node.span().until(erasure.kept.span()), "");
            moved.discard(erasure.kept.span().after().to(erasure.node.span()), "");
        }
        let is_lent =
            |node: Node<'p>| self.inputs.iter().any(|input| input.is_lent && node.local() == Some(input.local));
        branch.shorten(&mut moved, is_lent);
        let mut is_used = Vec::new();
        for (input, name) in self.inputs.iter().zip(&self.names) {
            let alias = self.aliases.iter().find(|alias| alias.original == input.local);
            if let Some(alias) = alias {
                let held = if matches!(input.ty, Ty::Ref(..)) { Held::Reference } else { Held::Variable };
                let unfit = || format!("`{}` is not simply downcast to its branch's type", alias.erased.name());
                branch.bypass(*alias, name, held, &mut moved).ok_or_else(unfit)?;
            }
            input.adapt(body, name, &mut moved);
            is_used.push(
                input.is_used_in(body, &moved)
                    || alias.is_some_and(|it| it.erased.uses().any(|used| body.contains(used))),
            );
        }
        self.rename_types(body, &mut moved)?;
        let step = layout::indentation_step(program, body.span());
        let to = Destination { indentation: step, needs_block: true, ends_function: true };
        let block = branch::render(program, body, remarks, &mut moved, to);
        self.patch.dropped.extend(moved.dropped);
        Ok(format!("{} {block}", self.signature(&|index| is_used[index])?))
    }

    /// The parameter becomes `Self`, and the old `Self` gets its name.
    fn rename_types(&mut self, body: Node<'p>, moved: &mut Patch) -> Result<(), Blocked> {
        let owners = [Some(self.function), self.function.container()];
        let is_generic =
            |name: &str| owners.iter().flatten().any(|owner| owner.signature().generics.iter().any(|it| it == name));
        for first in body.descendants_of(PATH).filter_map(|path| path.segments().next()?.child(NAME_REF)) {
            let own_type = || self.function.container().map(Item::ty).filter(|ty| ty.arguments().is_empty());
            match first.text() {
                name if name == self.parameter => moved.replace(first.span(), "Self"),
                "Self" => {
                    let ty = own_type().ok_or("a branch uses a generic `Self`")?;
                    moved.replace(first.span(), self.fix.spell(ty, self.function)?);
                }
                name if is_generic(name) => {
                    return Err(format!("a branch uses another generic parameter, `{name}`").into());
                }
                _ => {}
            }
        }
        // Through a bound, a trait's methods need no import.
        let of_bound = |call: &unerase_analysis::Call<'p>| call.self_type().is_generic() && call.name() != "type_id";
        for call in body.calls().filter(of_bound) {
            let owner = call.def().and_then(|def| self.fix.program.item_of(def)?.container());
            if owner.is_some_and(|owner| owner.kind() == ItemKind::Trait && !self.function.sees_trait(&owner.def())) {
                return Err(format!("the trait of `{}` is not imported", call.name()).into());
            }
        }
        Ok(())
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
    fn needless_variable(&self) -> Option<unerase_analysis::Span> {
        let local = crate::patterns::round_trip::bound_local(self.ladder.node).filter(|_| self.unboxes)?;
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
            crate::patterns::round_trip::bound_local(call)
                .is_some_and(|id| id.uses().all(|used| self.ladder.span.contains(used.span())))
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

/// Names for the trait and its method that nothing in the program uses for anything else.
fn fresh_names(function: Item<'_>, wanted: &str) -> (String, String) {
    let program = function.program();
    let is_other_method = |name: &str| {
        let users = program
            .mentioning([name])
            .into_iter()
            .filter(|user| user.id().file == function.id().file || user.belongs_to_trait());
        users.into_iter().any(|user| {
            let calls = user.body().into_iter().flat_map(Node::calls);
            user != function && user.name() == name
                || calls.into_iter().any(|call| call.name() == name && call.def() != Some(&function.def()))
        })
    };
    let is_taken = |name: &str| function.sees_name(name) || !program.mentioning([name]).is_empty();
    // Two getters of one type must not both bring a `FromCell`.
    let has_sibling = |other: Item<'_>| {
        other != function && other.kind() == ItemKind::Function && other.node().text().contains("TypeId")
    };
    let is_contested = wanted != function.name() && function.module().descendants().any(has_sibling);
    let wanted = if is_contested { format!("{}_{wanted}", function.name()) } else { wanted.to_owned() };
    (names::fresh(&names::camel_case(&wanted), is_taken), names::fresh(&wanted, is_other_method))
}
