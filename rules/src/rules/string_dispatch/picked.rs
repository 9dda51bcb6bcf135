//! A ladder whose arms are closures or functions already, so that each call can pass its arm as it is.

use crate::fixing::moving::inputs::is_repeated;
use crate::patterns::callable::{call_by, given_function};
use crate::patterns::ladder::final_value;
use crate::patterns::round_trip::bound_local;
use crate::stores::dispatch::Dispatch;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Node, Ty};

pub(super) struct Picked<'p> {
    /// The parameters, and then the result.
    pub signature: Vec<Ty>,
    /// The variable that holds the pick, whose name the new parameter takes.
    pub variable: Option<Local<'p>>,
}

impl<'p> Picked<'p> {
    pub fn of(dispatch: &Dispatch<'p>) -> Option<Picked<'p>> {
        let (ladder, ty) = (&dispatch.ladder, dispatch.ladder.ty());
        let function = ty.pointee().and_then(Ty::dyn_trait).map_or(Some(ty.clone()), |bound| bound.as_function())?;
        let Ty::Function(signature) = function else { return None };
        let is_function = |body: Node<'p>| {
            let given = Picked::function_of(body);
            body.statements().next().is_none()
                && (given.kind() == CLOSURE_EXPR || given.kind() == PATH_EXPR && given.local().is_none())
        };
        let variable = bound_local(ladder.node);
        let uses: Vec<Node<'p>> = variable.map_or(vec![ladder.node], |variable| variable.uses().collect());
        // An `impl Fn` is neither `Copy` nor `Sync`, and may not outlive the call.
        let is_consumed_here = |used: &Node<'p>| {
            let source = variable.or(dispatch.name.map(|(name, _)| name));
            let is_once = uses.len() == 1 && source.is_some_and(|it| !is_repeated(*used, it));
            let mut closures = used.ancestors().filter(|outer| outer.is_function_like() && outer.kind() != FN);
            (call_by(*used).is_some() || is_run_at_once(*used) && is_once)
                && closures.all(|closure| is_run_at_once(closure) && !closure.has(MOVE_KW))
        };
        let is_named_once = variable.is_none_or(|variable| {
            let namesakes = ladder.node.body_locals().filter(|other| other.name() == variable.name());
            namesakes.count() == 1
                && variable.changes().next().is_none()
                && !dispatch.function.sees_name(variable.name())
        });
        let may_escape =
            dispatch.result().any(&mut |part| matches!(part, Ty::Opaque(_) | Ty::Function(_) | Ty::Dyn(_)));
        let fits = ladder.rungs.iter().all(|rung| is_function(rung.body))
            && !uses.is_empty()
            && uses.iter().all(is_consumed_here);
        (fits && is_named_once && !may_escape).then(|| Picked { signature: signature.to_vec(), variable })
    }

    /// The closure or path of an arm.
    pub fn function_of(body: Node<'_>) -> Node<'_> {
        given_function(final_value(body))
    }
}

/// Whether it is given to a method of `std` that runs it on this thread, such as `map` or `sort_by`.
fn is_run_at_once(function: Node<'_>) -> bool {
    function.passed_to().is_some_and(|(call, position)| {
        position > 0 && call.receiver().is_some() && call.is_from("std") && !call.name().starts_with("spawn")
    })
}
