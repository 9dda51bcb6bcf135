//! A result that is always made from one type.

use super::{RULE, erased_result};
use crate::fixing::unerasing::Unerasing;
use crate::fixing::unerasing::results::Ends;
use crate::patterns::callable::known_calls;
use crate::patterns::carrier::{Carrier, Supply};
use crate::patterns::downcast::Downcast;
use crate::patterns::round_trip::{is_erased, success_value};
use crate::{Blocked, Finding, Fix};

use unerase_analysis::{Call, Item, Node, Ty};

pub(super) fn check(function: Item<'_>) -> Option<Finding> {
    let erased = erased_result(function)?;
    let supplies = returned_supplies(function.body()?, &erased)?;
    let ty = supplies[0].ty;
    if supplies.iter().any(|supply| supply.kept.text() == "self") {
        return None;
    }
    let calls = known_calls(function)?;
    let reads: Vec<(Call<'_>, Downcast<'_>)> =
        calls.iter().filter_map(|call| Some((*call, Ends::downcast_of(function.program(), *call)?))).collect();
    let is_misread =
        reads.iter().any(|(call, read)| read.target.likely_differs_from(&ty.substitute(call.substitution())));
    if is_misread || reads.is_empty() {
        return None;
    }
    let message = format!("the result of `{}` is erased, but is always a `{ty}`", function.name());
    let finding = Finding::new(&RULE, function.node().return_type()?.span(), message)
        .label("hides the type")
        .related(supplies[0].erasing.span(), format!("made from `{ty}` here"))
        .related(reads[0].1.span(), "recovered here")
        .help(format!("return `{ty}`, so that no caller has to downcast"));
    Some(finding.fix(rewrite(function, &supplies)))
}

/// The erased values that a function or closure returns, without their `Some` or `Ok`, and without its failures.
pub(super) fn successes(function: Node<'_>) -> Vec<Node<'_>> {
    let is_failure = |value: &Node<'_>| {
        let def = value.call().map_or(value.def(), Call::def);
        def.is_some_and(|def| def.is_std("Option::None") || def.is_std("Result::Err"))
    };
    let values = function.returned_values().into_iter().filter(|value| !is_failure(value));
    values
        .flat_map(|value| success_value(value).unwrap_or(value).branch_values())
        .filter(|value| !value.diverges())
        .collect()
}

/// What a function or closure returns, if there is something and all of it has one type.
pub(super) fn returned_supplies<'p>(function: Node<'p>, erased: &Ty) -> Option<Vec<Supply<'p>>> {
    let supplies: Vec<Supply<'p>> =
        successes(function).into_iter().map(|value| Supply::of(value, erased)).collect::<Option<_>>()?;
    let ty = supplies.first()?.ty;
    supplies.iter().all(|supply| supply.ty.same_as(ty)).then_some(supplies)
}

/// The erased part of a written result.
pub(super) fn erased_part<'p>(owner: Item<'p>, written: Node<'p>) -> Result<Node<'p>, Blocked> {
    let mut parts = [written].into_iter().chain(written.generic_arguments().take(1));
    parts.find(|part| is_erased(&owner.lower(*part))).ok_or_else(|| "the erased type is inside an alias".into())
}

/// Makes a function return what `supplies` erased.
pub(super) fn retype_function<'p>(
    change: &mut Unerasing<'p>,
    function: Item<'p>,
    supplies: &[Supply<'p>],
) -> Result<Carrier, Blocked> {
    let written = erased_part(function, function.node().return_type().ok_or("the function returns nothing")?)?;
    let held = Carrier::of(&function.lower(written)).ok_or("the result is not erased")?;
    change.changes(function)?;
    change.ensure_fits_signature(supplies[0].ty, None, function)?;
    let name = change.type_name(supplies[0].ty, None, function)?;
    change.retype(function, written, held, &name)?;
    change.unerase(supplies, held).map(|()| held)
}

fn rewrite<'p>(function: Item<'p>, supplies: &[Supply<'p>]) -> Result<Fix, Blocked> {
    let (mut change, ty) = (Unerasing::new(function.program()), supplies[0].ty);
    let held = retype_function(&mut change, function, supplies)?;
    for call in change.calls_of(function)? {
        change.take_result(call.node, &ty.substitute(call.substitution()), held)?;
    }
    change.finish(format!("Return `{ty}`"))
}
