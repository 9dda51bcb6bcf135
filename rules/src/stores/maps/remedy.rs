//! The fixes for a read of a map that disagrees with the write: the read's type, or the write's.

use super::stored::boxing;
use crate::fixing::retype::{downcast_to, value_to};
use crate::patterns::downcast::{Downcast, Form};
use crate::stores::model::{Read, Remedy, Write};
use crate::{Blocked, Fix};
use unerase_analysis::{Call, Node, Program, Ty, is_expression};

/// `chooser` is the call that gives the read its type. The write can only change if all reads agree on theirs.
pub(super) fn of<'p>(program: &'p Program, chooser: Call<'p>, reads_agree: bool) -> Remedy<'p> {
    Box::new(move |read, write| {
        let of_write = reads_agree.then(|| retype_write(program, read, write));
        [retype_read(program, chooser, read, write)].into_iter().chain(of_write).collect()
    })
}

fn retype_read<'p>(program: &'p Program, call: Call<'p>, read: &Read<'p>, write: &Write<'p>) -> Result<Fix, Blocked> {
    if let Some(downcast) = Downcast::of(call.node) {
        return downcast_to(program, downcast, &write.ty);
    }
    let target = call.type_argument(0);
    let callee = call.def().and_then(|def| program.item_of(def)).ok_or("the function is not known")?;
    let is_free = !callee.signature().parameters.iter().any(|parameter| parameter.is_generic());
    let has_plain_bounds = callee.signature().bounds.iter().all(|(_, bound)| {
        let is_simple = write.ty.primitive().is_some() || write.ty.is_text() && bound.def.name() != "Copy";
        bound.def.is_std("Any")
            || is_simple && (bound.is_auto_trait() || matches!(bound.def.name(), "Clone" | "Copy" | "Debug"))
    });
    if read.ty.as_ref() != Some(target) || !is_free || !has_plain_bounds {
        return Err(format!("`{}` may not accept the type `{}`", call.name(), write.ty).into());
    }
    let mut fix = downcast_to(program, Downcast { call, form: Form::Ref, operand: call.node, target }, &write.ty)?;
    fix.title = format!("Read it as `{}`", write.ty);
    Ok(fix)
}

fn retype_write<'p>(program: &'p Program, read: &Read<'p>, write: &Write<'p>) -> Result<Fix, Blocked> {
    let inner = program.node_at(write.span);
    let same_place = std::iter::once(inner).chain(inner.ancestors()).take_while(|node| node.span() == write.span);
    let value = same_place.filter(|node| is_expression(node.kind()) && *node.ty() == write.ty).last();
    let value =
        value.filter(|value| takes_any_type(program, *value)).ok_or("the type of the value is fixed elsewhere")?;
    value_to(program, value, read.ty.as_ref().ok_or("the type that is read is not known")?)
}

/// Whether `value` is boxed and erased at once, or is given to a wrapper that infers its type from it alone.
fn takes_any_type<'p>(program: &'p Program, value: Node<'p>) -> bool {
    let Some((call, position)) = value.passed_to() else { return false };
    if boxing(call.node).is_some() {
        return call.node.passed_to().is_some()
            || call.node.coerced_to().is_some()
            || call.node.ty().pointee().is_some_and(|ty| ty.is_dyn_any());
    }
    let Some(callee) = call.def().and_then(|def| program.item_of(def)) else { return false };
    let signature = callee.signature();
    let Some(own) = signature.parameters.get(position) else { return false };
    let mentions_own = |ty: &Ty| ty.any(&mut |part| part == own);
    matches!(own, Ty::Parameter(name) if signature.generics.contains(name))
        && signature.parameters.iter().filter(|ty| mentions_own(ty)).count() == 1
        && !mentions_own(callee.ty())
        && call.callee.generic_arguments().next().is_none()
        && signature.bounds.iter().all(|(_, bound)| bound.def.origin() == "std" && bound.def.name() != "Copy")
}
