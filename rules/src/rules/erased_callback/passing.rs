//! A function that takes a callback and erased data, and only hands the one to the other.

use crate::fixing::unerasing::Unerasing;
use crate::fixing::{names, setting};
use crate::patterns::callable::{
    Callable, Wrapping, alias_named_by, call_by, definition_of, given_function, is_only_used_as, known_calls,
};
use crate::patterns::carrier::{Carrier, Reads, Supply, without_views};
use crate::{Blocked, Fix};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Local, Node};

pub(super) struct Passing<'p> {
    pub function: Item<'p>,
    callable: Callable<'p>,
    /// The two parameters, and their positions.
    pub callback: (Local<'p>, usize),
    pub data: (Local<'p>, usize),
    /// Which of the callback's parameters takes the data, and how.
    position: usize,
    carrier: Carrier,
}

impl<'p> Passing<'p> {
    pub fn of(function: Item<'p>) -> Option<Passing<'p>> {
        (function.kind() == ItemKind::Function && !function.belongs_to_trait()).then_some(())?;
        let parameters = &function.signature().parameters;
        let (index, callable, (position, erased, carrier)) = (0..parameters.len()).find_map(|index| {
            let callable = Callable::of_parameter(function, index)?;
            Some((index, callable, callable.erased_parameter()?))
        })?;
        let data_index = parameters.iter().position(|ty| *ty == erased)?;
        let local = |index: usize| function.body()?.parameters().nth(index)?.pattern()?.local();
        let (callback, data) = (local(index)?, local(data_index)?);
        let calls: Vec<Call<'p>> = callback.uses().map(call_by).collect::<Option<_>>()?;
        let handed = calls.iter().map(|call| call.argument(position).map(without_views).and_then(Node::local));
        let is_only_handed = handed.clone().all(|local| local == Some(data)) && data.uses().len() == calls.len();
        let passing =
            Passing { function, callable, callback: (callback, index), data: (data, data_index), position, carrier };
        (is_only_handed && known_calls(function)?.into_iter().any(|call| passing.reads_at(call).is_some()))
            .then_some(passing)
    }

    /// What the callback of a call does with the data.
    fn reads_at(&self, call: Call<'p>) -> Option<Reads<'p>> {
        let argument = call.inputs().nth(self.callback.1)?;
        let definition = definition_of(self.function.program().owner(argument), given_function(argument))?;
        Reads::of(definition.parameters().nth(self.position)?.pattern()?.local()?)
    }

    /// Ties the two together with a type parameter.
    pub fn fix(&self) -> Result<Fix, Blocked> {
        let (function, mut change) = (self.function, Unerasing::new(self.function.program()));
        let calls = change.calls_of(function)?;
        let is_aliased = self.callable.home != function || alias_named_by(function, self.callable.written).is_some();
        let is_reborrowed =
            self.data.0.uses().any(|used| used.passed_to().is_none_or(|(call, _)| call.receiver().is_some()));
        if is_aliased || is_reborrowed || self.callable.result_may_borrow() || self.callable.wrapping == Wrapping::Boxed
        {
            return Err("the callback's type cannot simply take a parameter".into());
        }
        let erased = self.data.0.ty();
        let sent = erased.any(&mut |part| matches!(part, unerase_analysis::Ty::Dyn(bounds) if bounds.len() > 1));
        let is_captured = self.data.0.uses().any(|used| used.ancestors().any(|outer| outer.has(MOVE_KW)));
        if sent || is_captured {
            return Err("the data may go to another thread".into());
        }
        let name = names::fresh_in(function, "T");
        let typed = change.held_type(erased, self.carrier, &name, function)?;
        let written = self.data.0.declaration.parent().and_then(Node::written_type).ok_or("the data has no type")?;
        change.patch.declare_generic(function.node(), &name);
        change.replace_type(function, self.callable.parameters()[self.position], &typed);
        change.replace_type(function, written, &typed);
        let mut retyped = Vec::new();
        for call in &calls {
            self.retype_call(&mut change, *call, &calls, &mut retyped)?;
        }
        change.finish(format!("Give the data of `{}` its type", function.name()))
    }

    /// `retyped` are the parameters of callbacks that are done already.
    fn retype_call(
        &self,
        change: &mut Unerasing<'p>,
        call: Call<'p>,
        calls: &[Call<'p>],
        retyped: &mut Vec<Local<'p>>,
    ) -> Result<(), Blocked> {
        setting::ensure_plain_code(call.node)?;
        let unfit =
            change.blocked("a callback does not simply downcast the data that it is passed with", call.node.span());
        let reads =
            self.reads_at(call).filter(|_| call.callee.generic_arguments().next().is_none()).ok_or(unfit.clone())?;
        let supply = call.inputs().nth(self.data.1).and_then(|data| Supply::of(data, self.data.0.ty()));
        change.unerase(&[supply.filter(|supply| supply.ty.same_as(reads.ty)).ok_or(unfit)?], self.carrier)?;
        if retyped.contains(&reads.local) {
            return Ok(());
        }
        retyped.push(reads.local);
        let owner = change.program.owner(reads.local.declaration);
        let is_given = |node| calls.iter().any(|it| it.inputs().nth(self.callback.1).map(given_function) == Some(node));
        if reads.local.parameter().is_some_and(|(it, _)| it.kind() == FN) && !is_only_used_as(owner, is_given) {
            return Err(format!("`{}` has other uses", owner.name()).into());
        }
        change.retype_parameter(&reads, self.carrier)
    }
}
