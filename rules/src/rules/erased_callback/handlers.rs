//! A function that takes a handler of an erased argument, and the handlers that only downcast it.

use crate::fixing::unerasing::destructuring::Destructuring;
use crate::fixing::unerasing::naming::{Naming, defaulted};
use crate::patterns::callable::{Callable, Wrapping, definition_of, given_function, known_calls};
use crate::patterns::carrier::{Carrier, Reads};
use crate::patterns::ladder::final_value;
use crate::patterns::round_trip::{Opening, is_erased};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Node, Ty};

pub(super) struct Registration<'p> {
    pub function: Item<'p>,
    /// The `PARAM` that takes the handler, in the function's body.
    pub parameter: Node<'p>,
    pub callable: Callable<'p>,
    /// Which of the handler's parameters is erased, and how it is held.
    pub position: usize,
    pub carrier: Carrier,
    /// At least one.
    pub handlers: Vec<Handler<'p>>,
    /// Whether some call passes a handler that is not among them.
    pub has_others: bool,
}

pub(super) struct Handler<'p> {
    pub call: Call<'p>,
    pub argument: Node<'p>,
    pub reads: Reads<'p>,
    pub otherwise: Otherwise<'p>,
}

/// What a handler does with an argument of another type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Otherwise<'p> {
    Panics,
    /// It does nothing but give this constant, which is empty for `()`.
    Gives(&'p str),
    /// It returns an error of its own with `?`.
    Fails,
}

impl<'p> Registration<'p> {
    pub fn all_of(function: Item<'p>) -> Vec<Registration<'p>> {
        let is_candidate = function.kind() == ItemKind::Function && !function.belongs_to_trait();
        let count = if is_candidate { function.signature().parameters.len() } else { 0 };
        (0..count).filter_map(|index| Registration::of(function, index)).collect()
    }

    fn of(function: Item<'p>, index: usize) -> Option<Registration<'p>> {
        let callable = Callable::of_parameter(function, index)?;
        let (position, _, carrier) = callable.erased_parameter()?;
        let is_kept = match callable.wrapping {
            Wrapping::Generic => callable.other_bounds().contains(&"'static"),
            wrapping => wrapping != Wrapping::Borrowed,
        };
        let body = function.body().filter(|_| is_kept)?;
        // With erased data at hand, the handler is a callback for that data.
        let has_data = function.signature().parameters.iter().any(|ty| ty.boxed().is_some_and(Ty::is_dyn_any))
            || body.descendants().any(|node| node.coerced_to().is_some_and(|ty| is_erased(ty) && ty.boxed().is_some()));
        let calls = known_calls(function).filter(|_| !has_data)?;
        let mut handlers: Vec<Handler<'p>> =
            calls.iter().filter_map(|call| Handler::of(function, *call, call.inputs().nth(index)?, position)).collect();
        if handlers.iter().any(|handler| handler.otherwise != Otherwise::Fails) {
            handlers.retain(|handler| handler.otherwise != Otherwise::Fails);
        }
        let (parameter, has_others) = (body.parameters().nth(index)?, handlers.len() < calls.len());
        (!handlers.is_empty()).then_some(Registration {
            function,
            parameter,
            callable,
            position,
            carrier,
            handlers,
            has_others,
        })
    }
}

impl<'p> Handler<'p> {
    fn of(function: Item<'p>, call: Call<'p>, argument: Node<'p>, position: usize) -> Option<Handler<'p>> {
        let program = function.program();
        let definition = definition_of(program.owner(argument), given_function(argument))?;
        let reads = Reads::of(definition.parameters().nth(position)?.pattern()?.local()?)?;
        let otherwise = match reads.insists(program) {
            _ if !reads.ty.is_fully_known() || reads.ty.is_generic() => return None,
            true => Some(Otherwise::Panics).filter(|_| reads.is_unconditional())?,
            false if is_tried(&reads) => Otherwise::Fails,
            false => Otherwise::Gives(match Destructuring::of(program, &reads) {
                Some(parts) => constant_of(parts.failure)?,
                None => fallback(&reads, definition)?,
            }),
        };
        Some(Handler { call, argument, reads, otherwise })
    }
}

/// The constant that a handler gives at once for another type.
fn fallback<'p>(reads: &Reads<'p>, definition: Node<'p>) -> Option<&'p str> {
    let (body, recovery) = (definition.expression()?, Naming::of(reads).map(|_| reads.recoveries[0])?);
    if let Some((.., default)) = defaulted(recovery.end) {
        return Some(default);
    }
    let failure = match recovery.opening {
        Opening::Bound(holder, _) if holder.kind() == IF_EXPR => holder.expressions().nth(2),
        Opening::Bound(holder, _) if body.statements().next() == Some(holder) => holder.child(LET_ELSE)?.expression(),
        Opening::Left => {
            let is_failure =
                |arm: &Node<'_>| arm.pattern().and_then(Node::def).is_none_or(|it| !matches!(it.name(), "Some" | "Ok"));
            Some(recovery.end.parent()?.arms().find(is_failure)?.expression()?)
        }
        _ => return None,
    };
    constant_of(failure)
}

/// Whether the one downcast is always made, and has a `?`.
fn is_tried(reads: &Reads<'_>) -> bool {
    matches!(reads.recoveries[..], [only] if only.end.kind() == TRY_EXPR) && reads.is_unconditional()
}

/// The constant that is all of the code for a failure.
fn constant_of(failure: Option<Node<'_>>) -> Option<&str> {
    let Some(failure) = failure else { return Some("") };
    let value = final_value(failure);
    let has_one_step = failure.statements().chain(failure.tail()).count() <= 1;
    let is_constant = value.descendants().all(|part| match part.kind() {
        PATH_EXPR => part.def().is_some_and(|def| def.is_std("Option::None") || def.is_std("Result::Ok")),
        kind => !matches!(kind, MACRO_EXPR | METHOD_CALL_EXPR | LET_STMT),
    });
    let is_unit = matches!(value.kind(), RETURN_EXPR | BLOCK_EXPR) || *value.ty() == Ty::unit();
    (has_one_step && is_constant).then(|| if is_unit { "" } else { value.text() })
}
