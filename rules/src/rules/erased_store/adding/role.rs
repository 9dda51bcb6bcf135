//! What a wrapper does with the value of its key.

use crate::rules::erased_store::flavour::has_downcast;
use crate::rules::erased_store::reads::{Held, erased_part, held_in_result};
use crate::stores::maps::access::{Access, Action};
use crate::stores::maps::values::{is_cell, layers};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Program, Ty};

#[derive(Clone, Copy)]
pub(super) enum Role<'a> {
    /// The wrapper names the type of the value, as `get<T>` does.
    Typed(&'a Ty),
    /// It stores the parameter at this position, which is erased or `impl Any`.
    Writer(usize),
    /// It returns an `Option` of the erased value.
    Reader(Held),
}

/// `accesses` are those that it makes under its key, each with the position of that key.
pub(super) fn role<'a, 'p>(function: Item<'p>, accesses: &[(usize, &'a Access<'p>)]) -> Option<Role<'a>> {
    let (mut types, mut values, mut returns): (Vec<&'a Ty>, Vec<usize>, bool) = Default::default();
    for (_, access) in accesses {
        match &access.action {
            Action::Write(stored) if stored.parameter.is_some() => values.extend(stored.parameter.map(|(at, _)| at)),
            Action::Lookup(_) => returns = true,
            _ => types.extend(access.ty().filter(|ty| ty.is_fully_known())),
        }
    }
    types.dedup();
    values.dedup();
    let is_of_impl = |part: &Ty| matches!(part, Ty::Parameter(name) if !function.signature().generics.contains(name));
    match (&types[..], &values[..]) {
        ([ty], []) if !(function.belongs_to_trait() && ty.any(&mut |part| is_of_impl(part))) => Some(Role::Typed(ty)),
        ([], [value]) => {
            let parameter = function.signature().parameters.get(*value)?;
            let is_opaque = written(function, *value).is_some_and(|ty| ty.kind() == IMPL_TRAIT_TYPE);
            (is_opaque || is_coercible(function.program(), parameter)).then_some(Role::Writer(*value))
        }
        ([], []) if returns => {
            let part = erased_part(function, function.node().return_type()?)?;
            let (held, erased) = (held_in_result(function).ok()?, function.lower(part));
            let is_optional = function.ty().is_std("Option") && function.ty().argument(0).without_refs() == &erased;
            (is_optional && can_downcast(&erased, held)).then_some(Role::Reader(held))
        }
        _ => None,
    }
}

/// The type of a parameter.
pub(super) fn written(function: Item<'_>, position: usize) -> Option<Node<'_>> {
    function.node().parameters().nth(position)?.written_type()
}

/// Whether a typed pointer becomes this one by itself, as an `Arc<Mutex<T>>` becomes an `Arc<Mutex<dyn Any>>`.
fn is_coercible(program: &Program, ty: &Ty) -> bool {
    let is_plain_object = |layer: &Ty| match layer {
        Ty::Dyn(bounds) => bounds.iter().all(|bound| bound.arguments.is_empty() && bound.associated.is_empty()),
        _ => false,
    };
    let mut inside = layers(program, ty).skip(1).skip_while(|layer| is_cell(layer));
    ty.boxed().is_some() && inside.next().is_some_and(is_plain_object)
}

fn can_downcast(erased: &Ty, held: Held) -> bool {
    let Ty::Dyn(bounds) = erased.boxed().unwrap_or(erased) else { return false };
    let has = |name: &str| bounds.iter().any(|bound| bound.def.name() == name);
    let (is_send, is_sync) = (has("Send"), has("Sync"));
    let pointer = match held {
        Held::Shared if erased.is_std("Rc") => "Rc",
        Held::Shared => "Arc",
        Held::Mut if erased.boxed().is_some() && !erased.is_std("Box") => return false,
        _ => "Box",
    };
    bounds.len() == 1 + usize::from(is_send) + usize::from(is_sync) && has_downcast(pointer, is_send, is_sync)
}
