//! A function that returns what its caller gave it, or what the caller's closure made.

use super::result::{
    erased_part, first_downcast, returned_supplies, retype_call, retype_function, successes, value_of,
};
use super::{RULE, erased_result};
use crate::fixing::unerasing::Unerasing;
use crate::fixing::{names, setting};
use crate::patterns::callable::{Callable, Wrapping, definition_of, given_function, is_only_used_as, known_calls};
use crate::patterns::carrier::{Carrier, Supply};
use crate::{Blocked, Finding, Fix};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Local, Node, Ty};

struct Factory<'p> {
    function: Item<'p>,
    erased: Ty,
    /// The parameter that the result comes from.
    source: Local<'p>,
    position: usize,
    /// Its type, unless it is the value itself.
    maker: Option<Callable<'p>>,
    /// The variables that the value passes through.
    variables: Vec<Local<'p>>,
}

pub(super) fn check(function: Item<'_>) -> Option<Finding> {
    let factory = Factory::of(function)?;
    let read = known_calls(function)?.into_iter().find_map(first_downcast)?;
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
        let erased = erased_result(function).filter(|ty| Carrier::of(ty) == Some(Carrier::Value))?;
        let values = successes(function.body()?);
        let mut variables: Vec<Local<'p>> =
            values.iter().filter_map(|value| value.local()).filter(|it| it.value().is_some()).collect();
        variables.dedup();
        let origins: Vec<Node<'p>> =
            values.iter().map(|value| value.local().and_then(Local::value).unwrap_or(*value)).collect();
        let supplier = |origin: Node<'p>| origin.descendants_of(PATH_EXPR).next()?.local();
        let source = supplier(*origins.first()?)?;
        let (_, position) = source.parameter().filter(|(owner, _)| owner.kind() == FN)?;
        let maker = Callable::of_parameter(function, position);
        let flow_of = |used: Node<'p>| match maker {
            Some(_) => used.wrapped().parent()?.call().filter(|call| call.callee == used).map(value_of),
            None => Some(used),
        };
        let flows: Vec<Node<'p>> = source.uses().map(flow_of).collect::<Option<_>>()?;
        let is_exact =
            flows.iter().all(|flow| origins.contains(flow)) && origins.iter().all(|origin| flows.contains(origin));
        let is_untouched = variables.iter().flat_map(|local| local.uses()).all(|used| values.contains(&used));
        let is_erased = maker.map_or(source.ty().clone(), Callable::result).any(&mut |part| *part == erased);
        (is_exact && is_untouched && is_erased).then_some(Factory {
            function,
            erased,
            source,
            position,
            maker,
            variables,
        })
    }

    fn rewrite(&self) -> Result<Fix, Blocked> {
        let (function, mut change) = (self.function, Unerasing::new(self.function.program()));
        let calls = change.calls_of(function)?;
        let name = names::fresh_in(function, "T");
        change.patch.declare_generic(function.node(), &name);
        let result = erased_part(function, function.node().return_type().ok_or("the function returns nothing")?)?;
        change.replace_type(function, result, &name);
        self.variables.iter().for_each(|local| change.remove_annotation(*local));
        self.retype_source(&mut change, &name)?;
        let mut retyped = Vec::new();
        for call in &calls {
            if call.callee.generic_arguments().next().is_some() {
                return Err(change.blocked("a call names its type arguments", call.node.span()));
            }
            setting::ensure_plain_code(call.node)?;
            let ty = self.retype_argument(&mut change, *call, &calls, &mut retyped)?;
            retype_call(&mut change, *call, ty, Carrier::Value)?;
        }
        change.finish(format!("Make `{}` generic", function.name()))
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
