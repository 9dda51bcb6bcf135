//! The type of the value that an expression erases.

use super::keys::parameter;
use super::shape::{is_plain_value, layers};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Def, ItemKind, Node, Program, Ty};

#[derive(Clone, Debug)]
pub(crate) struct Stored<'p> {
    pub ty: Ty,
    /// The expression that shows the type.
    pub node: Node<'p>,
    /// The position of the parameter whose argument decides the type, and whether that argument is erased already.
    pub parameter: Option<(usize, bool)>,
}

/// How far helpers that return an erased value are followed.
const DEPTH: u32 = 4;

/// `Box::new(value)`, or the same of `Rc` or `Arc`.
pub(crate) fn boxing(node: Node<'_>) -> Option<(Call<'_>, Node<'_>)> {
    let call = node.call().filter(|call| ["Box::new", "Rc::new", "Arc::new"].iter().any(|path| call.is_std(path)))?;
    Some((call, call.argument(0)?))
}

impl<'p> Stored<'p> {
    pub fn unknown(node: Node<'p>) -> Stored<'p> {
        Stored { ty: Ty::Unknown, node, parameter: None }
    }

    /// A value that is about to be boxed.
    pub fn plain(node: Node<'p>) -> Stored<'p> {
        let is_opaque = matches!(node.ty(), Ty::Opaque(_));
        let parameter = parameter(node.origin()).filter(|_| is_opaque).map(|(_, position)| (position, false));
        Stored { ty: node.ty().clone(), node, parameter }
    }

    /// What `value` may hold, when it is or becomes an `erased`.
    pub fn within(program: &'p Program, value: Node<'p>, erased: &Ty) -> Vec<Stored<'p>> {
        if is_plain_value(erased) {
            return behind(program, value, DEPTH);
        }
        if erased.is_unknown() {
            return vec![Stored::unknown(value)];
        }
        let (node, inner) = (value.origin(), erased.argument(0));
        let wraps = |def: &Def| def.name() == "new" && erased.def().is_some_and(|outer| outer.name() == def.owner());
        match node.call().filter(|call| call.def().is_some_and(wraps)).and_then(|call| call.argument(0)) {
            Some(argument) if inner.is_dyn_any() => vec![Stored::plain(argument)],
            Some(argument) => Stored::within(program, argument, inner),
            None => match layers(node.ty()).nth(layers(erased).count() - 1).filter(|ty| !matches!(ty, Ty::Dyn(_))) {
                Some(ty) => vec![Stored { ty: ty.clone(), node, parameter: None }],
                None => vec![Stored { parameter: parameter(node).map(|(_, at)| (at, true)), ..Stored::unknown(node) }],
            },
        }
    }
}

fn behind<'p>(program: &'p Program, pointer: Node<'p>, depth: u32) -> Vec<Stored<'p>> {
    let branches = pointer.branch_values().into_iter().filter(|value| !value.diverges());
    branches.flat_map(|value| behind_one(program, value.peeled(), depth)).collect()
}

fn behind_one<'p>(program: &'p Program, node: Node<'p>, depth: u32) -> Vec<Stored<'p>> {
    if let Some((_, value)) = boxing(node) {
        return vec![Stored::plain(value)];
    }
    if let Some(ty) = node.ty().pointee().filter(|ty| !matches!(ty, Ty::Dyn(_))) {
        return vec![Stored { ty: ty.clone(), node, parameter: None }];
    }
    if let Some((_, position)) = parameter(node) {
        return vec![Stored { parameter: Some((position, true)), ..Stored::unknown(node) }];
    }
    let Some(depth) = depth.checked_sub(1) else { return vec![Stored::unknown(node)] };
    let copied =
        node.call().filter(|call| call.name() == "clone" && call.is_from("std")).and_then(|call| call.inputs().next());
    let inner = match node.kind() {
        CAST_EXPR => node.expression(),
        PATH_EXPR => node.local().and_then(|local| local.value()),
        _ => copied.map(Node::without_borrows).filter(|source| source.ty().boxed().is_some()),
    };
    match (inner, node.call()) {
        (Some(inner), _) => behind(program, inner, depth),
        (None, Some(call)) => from_helper(program, call, depth).unwrap_or_else(|| vec![Stored::unknown(node)]),
        (None, None) => vec![Stored::unknown(node)],
    }
}

fn from_helper<'p>(program: &'p Program, call: Call<'p>, depth: u32) -> Option<Vec<Stored<'p>>> {
    let helper = program
        .item_of(call.def()?)
        .filter(|helper| helper.container().is_none_or(|block| block.kind() == ItemKind::Impl))?;
    let results = helper.body()?.returned_values().into_iter().flat_map(|value| behind(program, value, depth));
    let at_call = |stored: Stored<'p>| match stored
        .parameter
        .and_then(|(position, erased)| Some((call.inputs().nth(position)?, erased)))
    {
        Some((argument, true)) => behind(program, argument, depth),
        Some((argument, false)) => vec![Stored::plain(argument)],
        None => vec![Stored { ty: stored.ty.substitute(call.substitution()), ..Stored::unknown(call.node) }],
    };
    Some(results.flat_map(at_call).collect::<Vec<_>>()).filter(|found| !found.is_empty())
}
