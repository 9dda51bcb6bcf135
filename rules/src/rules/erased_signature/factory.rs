//! A function that returns what its caller gave it, or what the caller's closure made.

use super::RULE;
use super::result::{erased_part, returned_supplies, retype_function};
use crate::fixing::moving::inputs::{is_formatted, is_repeated};
use crate::fixing::unerasing::Unerasing;
use crate::fixing::unerasing::results::{Ends, holds_any};
use crate::fixing::{names, setting};
use crate::patterns::callable::{
    Callable, Wrapping, call_by, definition_of, given_function, is_only_used_as, known_calls,
};
use crate::patterns::carrier::{Carrier, Supply};
use crate::patterns::round_trip::{dereference_of, success_type};
use crate::{Blocked, Finding, Fix};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Local, Node, Ty, is_expression};

struct Factory<'p> {
    function: Item<'p>,
    erased: Ty,
    /// The parameter that the result comes from.
    source: Local<'p>,
    position: usize,
    /// Its type, unless it is the value itself.
    maker: Option<Callable<'p>>,
}

pub(super) fn check(function: Item<'_>) -> Option<Finding> {
    let factory = Factory::of(function)?;
    let read = known_calls(function)?.into_iter().find_map(|call| Ends::downcast_of(function.program(), call))?;
    let message = format!("the result of `{}` is erased, but its type is always the caller's choice", function.name());
    let finding = Finding::new(&RULE, function.node().return_type()?.span(), message)
        .label("hides the type")
        .related(factory.source.declaration.span(), "the caller supplies the value here")
        .related(read.span(), "and recovers it here")
        .help("make the function generic over the type of its result");
    Some(finding.fix(factory.rewrite()))
}

impl<'p> Factory<'p> {
    fn of(function: Item<'p>) -> Option<Factory<'p>> {
        let parameters = function.signature().parameters.iter().enumerate();
        let given = |(position, ty): (usize, &Ty)| {
            let maker = Callable::of_parameter(function, position);
            Some((position, maker, maker.map_or(ty.clone(), Callable::result))).filter(|(.., ty)| holds_any(ty))
        };
        let mut sources = parameters.filter_map(given);
        let (position, maker, supplied) = sources.next().filter(|_| sources.next().is_none())?;
        let erased = Some(if maker.is_some() { success_type(&supplied) } else { &supplied }.clone());
        let erased = erased.filter(|ty| Carrier::of(ty) == Some(Carrier::Value))?;
        let takes_any =
            maker.is_some_and(|maker| maker.parameters().iter().any(|it| holds_any(&maker.home.lower(*it))));
        let body = function.body().filter(|_| !takes_any)?;
        let source = body.parameters().nth(position)?.pattern()?.local()?;
        let factory = Factory { function, erased, source, position, maker };
        let is_returned = function.lower(body.return_type()?).any(&mut |part| *part == factory.erased);
        (is_returned && body.expression()?.descendants().all(|node| factory.is_indifferent(node))).then_some(factory)
    }

    /// Whether `node` would do the same for any type: it neither makes nor inspects an erased value, nor gives one away.
    fn is_indifferent(&self, node: Node<'p>) -> bool {
        let is_maker = self.maker.is_some() && node.local() == Some(self.source);
        if is_maker {
            return call_by(node).is_some() || node.passed_to().is_some_and(|(call, _)| call.is_from("std"));
        }
        if node.coerced_to().is_some_and(holds_any) && !holds_any(node.ty()) {
            return false;
        }
        if !is_expression(node.kind()) || !holds_any(node.ty()) {
            return true;
        }
        let is_from_source = match node.call() {
            Some(call) => call.callee.local().is_some() || call.is_from("std"),
            None => node.kind() != FIELD_EXPR && node.def().is_none_or(|def| def.origin() == "std"),
        };
        let is_opened =
            Carrier::of(node.ty()).is_some() && (node.chained_call().is_some() || dereference_of(node).is_some());
        let is_given_away = node.passed_to().is_some_and(|(call, _)| !call.is_from("std"));
        is_from_source
            && !is_opened
            && !is_given_away
            && !is_formatted(node)
            && node.enclosing_unknown_macro().is_none()
    }

    fn rewrite(&self) -> Result<Fix, Blocked> {
        let (function, mut change) = (self.function, Unerasing::new(self.function.program()));
        let calls = change.calls_of(function)?;
        let name = names::fresh_in(function, "T");
        let body = function.body().ok_or("the function has no body")?;
        change.patch.declare_generic(function.node(), &format!("{name}{}", self.bounds(body)));
        let result = body.return_type().ok_or("the function returns nothing")?;
        if !result.descendants().any(|part| self.is_erased(part)) {
            return Err("the erased type is inside an alias".into());
        }
        let written = [result].into_iter().chain(body.expression()).flat_map(Node::descendants);
        written.filter(|part| self.is_erased(*part)).for_each(|part| change.replace_type(function, part, &name));
        self.retype_source(&mut change, &name)?;
        let mut retyped = Vec::new();
        for call in &calls {
            if call.callee.generic_arguments().next().is_some() {
                return Err(change.blocked("a call names its type arguments", call.node.span()));
            }
            setting::ensure_plain_code(call.node)?;
            let ty = self.retype_argument(&mut change, *call, &calls, &mut retyped)?;
            change.take_result(call.node, ty, Carrier::Value)?;
        }
        change.finish(format!("Make `{}` generic", function.name()))
    }

    /// Whether the body may count on what `dyn Any` promised: it starts a thread, or makes a trait object.
    fn needs_bounds(body: Node<'p>) -> bool {
        body.expression().into_iter().flat_map(Node::descendants).any(|node| {
            node.call().is_some_and(|call| call.name().starts_with("spawn"))
                || node
                    .coerced_to()
                    .and_then(Ty::pointee)
                    .is_some_and(|ty| matches!(ty, Ty::Dyn(_)) && !ty.is_dyn_any())
        })
    }

    /// The bounds of the new parameter, with their colon.
    fn bounds(&self, body: Node<'p>) -> String {
        let Ty::Dyn(bounds) = self.erased.argument(0) else { return String::new() };
        let traits = bounds.iter().filter(|bound| bound.is_auto_trait()).map(|bound| bound.def.name());
        let all: Vec<&str> = traits.chain(["'static"]).collect();
        if Factory::needs_bounds(body) { format!(": {}", all.join(" + ")) } else { String::new() }
    }

    fn is_erased(&self, written: Node<'p>) -> bool {
        written.kind() == PATH_TYPE && self.function.lower(written) == self.erased
    }

    fn retype_source(&self, change: &mut Unerasing<'p>, name: &str) -> Result<(), Blocked> {
        let Some(maker) = self.maker else {
            let written =
                self.source.declaration.parent().and_then(Node::written_type).ok_or("the parameter has no type")?;
            change.replace_type(self.function, written, name);
            return Ok(());
        };
        let result = maker.core.return_type().ok_or("the closure returns nothing")?;
        let part = erased_part(maker.home, result)?;
        if maker.wrapping == Wrapping::Generic {
            change.replace_type(self.function, part, name);
            return Ok(());
        }
        // A pointer can be copied and outlives the call. An `impl Fn` can be passed on once, and may be short-lived.
        let mut passed = self.source.uses().filter(|used| call_by(*used).is_none());
        let is_copied = passed.any(|used| {
            self.source.uses().len() > 1 || is_repeated(used, self.source) || used.chained_call().is_some()
        });
        let is_captured = self.source.uses().any(|used| used.ancestors().any(|outer| outer.has(MOVE_KW)));
        if is_copied || is_captured || self.function.body().is_some_and(Factory::needs_bounds) {
            return Err(format!("`{}` is copied or kept, which a closure may not allow", self.source.name()).into());
        }
        let old = change.signature_text(maker, maker.kind(), self.function, |_| None)?;
        let (head, tail) = old
            .rsplit_once(&change.moved_type(part, maker.home, self.function)?)
            .ok_or("the closure's type is not plain")?;
        let bounds: String = maker.other_bounds().iter().map(|bound| format!(" + {bound}")).collect();
        change.replace_type(self.function, maker.written, format!("impl {head}{name}{tail}{bounds}"));
        if maker.kind() == "FnMut" && !self.source.declaration.has(MUT_KW) {
            change.patch.replace(self.source.declaration.span().before(), "mut ");
        }
        Ok(())
    }

    /// Makes a caller pass what has a type, and gives that type. `retyped` are the functions that are done already.
    fn retype_argument(
        &self,
        change: &mut Unerasing<'p>,
        call: Call<'p>,
        calls: &[Call<'p>],
        retyped: &mut Vec<Item<'p>>,
    ) -> Result<&'p Ty, Blocked> {
        let argument = call.inputs().nth(self.position).ok_or("an argument is missing")?;
        let unknown = change.blocked("the type that a caller supplies is not known", argument.span());
        if self.maker.is_none() {
            let supply = Supply::of(argument, &self.erased).ok_or(unknown)?;
            return change.unerase(&[supply], Carrier::Value).map(|()| supply.ty);
        }
        let given = given_function(argument);
        let definition = definition_of(change.program.owner(argument), given).ok_or(unknown.clone())?;
        let supplies = returned_supplies(definition, &self.erased).ok_or(unknown)?;
        change.keep_with(argument, given, "");
        let owner = change.program.owner(definition);
        if definition.kind() == CLOSURE_EXPR {
            if let Some(written) = definition.return_type() {
                let name = change.type_name(supplies[0].ty, None, owner)?;
                change.replace_type(owner, erased_part(owner, written)?, name);
            }
            change.unerase(&supplies, Carrier::Value)?;
        } else if !retyped.contains(&owner) {
            let is_given =
                |node| calls.iter().any(|call| call.inputs().nth(self.position).map(given_function) == Some(node));
            if !is_only_used_as(owner, is_given) {
                return Err(change.blocked(&format!("`{}` has other uses", owner.name()), owner.span()));
            }
            retype_function(change, owner, &supplies)?;
            retyped.push(owner);
        }
        Ok(supplies[0].ty)
    }
}
