//! The type of the value that an expression erases.

use super::keys::parameter;
use super::values::erased_part;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, ItemKind, Node, Program, Ty};

#[derive(Clone, Debug)]
pub(crate) struct Stored<'p> {
    pub ty: Ty,
    /// The expression that shows the type.
    pub node: Node<'p>,
    /// The position of the parameter whose argument decides the type, and whether that argument is erased already.
    pub parameter: Option<(usize, bool)>,
}

/// How far locals, casts and helpers that return an erased value are followed.
const DEPTH: u32 = 5;

/// `Box::new(value)`, or the same of `Rc` or `Arc`.
pub(crate) fn boxing(node: Node<'_>) -> Option<(Call<'_>, Node<'_>)> {
    let call = node.call().filter(|call| ["Box::new", "Rc::new", "Arc::new"].iter().any(|path| call.is_std(path)))?;
    Some((call, call.argument(0)?))
}

/// The argument of a macro of the program that is nothing but `Box::new($value)`, with or without a cast.
pub(crate) fn boxing_macro<'p>(program: &'p Program, node: Node<'p>) -> Option<Node<'p>> {
    let def = node.def().filter(|def| node.kind() == MACRO_EXPR && def.is_own())?;
    let rule = program.item_of(def)?.only_macro_rule()?;
    let [name] = rule.parameters()?[..] else { return None };
    let (path, rest) = rule.body.split_at(rule.body.iter().position(|word| *word == "(")?);
    let is_boxed = path.concat().rsplit("::").take(2).eq(["new", "Box"])
        && rest.strip_prefix(&["(", "$", name, ")"]).is_some_and(|rest| rest.first().is_none_or(|word| *word == "as"));
    node.arguments().next().filter(|_| is_boxed)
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
        behind(program, value, erased, DEPTH)
    }

    /// What `call` gives to the parameter that decides the type, if there is one.
    pub fn at_call(&self, program: &'p Program, call: Call<'p>) -> Option<Vec<Stored<'p>>> {
        self.given_by(program, call, DEPTH)
    }

    fn given_by(&self, program: &'p Program, call: Call<'p>, depth: u32) -> Option<Vec<Stored<'p>>> {
        let (position, is_erased) = self.parameter?;
        let (argument, callee) = (call.inputs().nth(position)?, program.item_of(call.def()?)?);
        let erased = callee.signature().parameters.get(position)?;
        Some(if is_erased { behind(program, argument, erased, depth) } else { vec![Stored::plain(argument)] })
    }
}

fn behind<'p>(program: &'p Program, value: Node<'p>, erased: &Ty, depth: u32) -> Vec<Stored<'p>> {
    if matches!(erased, Ty::Dyn(_)) {
        return vec![Stored::plain(value)];
    }
    let branches = value.branch_values().into_iter().filter(|value| !value.diverges());
    branches.flat_map(|value| behind_one(program, value.peeled(), erased, depth)).collect()
}

fn behind_one<'p>(program: &'p Program, node: Node<'p>, erased: &Ty, depth: u32) -> Vec<Stored<'p>> {
    let Some((position, inner)) = erased_part(program, erased) else { return vec![Stored::unknown(node)] };
    if let Some(part) = part_made(program, node, erased, position) {
        return behind(program, part, inner, depth);
    }
    if let Some(ty) = before_coercion(program, node.ty(), erased) {
        return vec![Stored { ty: ty.clone(), node, parameter: None }];
    }
    if let Some((_, position)) = parameter(node) {
        return vec![Stored { parameter: Some((position, true)), ..Stored::unknown(node) }];
    }
    let Some(depth) = depth.checked_sub(1) else { return vec![Stored::unknown(node)] };
    let copied =
        node.call().filter(|call| call.name() == "clone" && call.is_from("std")).and_then(|call| call.inputs().next());
    let source = match node.kind() {
        CAST_EXPR => node.expression(),
        PATH_EXPR => node.local().and_then(|local| local.value()),
        _ => copied.map(Node::without_borrows).filter(|source| source.ty().boxed().is_some()),
    };
    match (source, node.call()) {
        (Some(source), _) => behind(program, source, erased, depth),
        (None, Some(call)) => from_helper(program, call, erased, depth).unwrap_or_else(|| vec![Stored::unknown(node)]),
        (None, None) => vec![Stored::unknown(node)],
    }
}

/// If `node` builds an `erased`, what it puts at `position`.
fn part_made<'p>(program: &'p Program, node: Node<'p>, erased: &Ty, position: usize) -> Option<Node<'p>> {
    let entry = erased.def().filter(|def| def.is_own()).and_then(|def| program.item_of(def));
    match (node.kind(), entry) {
        (TUPLE_EXPR, _) => node.expressions().nth(position),
        (MACRO_EXPR, _) => boxing_macro(program, node).filter(|_| erased.is_std("Box")),
        (RECORD_EXPR, Some(entry)) => {
            let field = entry.fields().nth(position)?.def();
            node.field_initializers().find(|initializer| initializer.def() == Some(&field))?.expression()
        }
        (_, Some(entry)) => node.call().filter(|call| call.def() == Some(&entry.def()))?.argument(position),
        (_, None) if erased.pointee().is_some() => Some(boxing(node)?.1),
        (_, None) => {
            let (call, outer) = (node.call()?, erased.def()?);
            let def = call.def().filter(|def| def.owner() == outer.name() && matches!(def.name(), "new" | "Some"));
            def.and(call.argument(0))
        }
    }
}

/// The type in `ty` that becomes the object in `erased`, such as the `u8` of an `Rc<RefCell<u8>>`.
fn before_coercion<'t>(program: &Program, ty: &'t Ty, erased: &Ty) -> Option<&'t Ty> {
    if matches!(erased, Ty::Dyn(_)) {
        return Some(ty).filter(|ty| !matches!(ty, Ty::Dyn(_)));
    }
    let is_alike = ty.def().is_some_and(|def| !def.is_own() && Some(def) == erased.def());
    let inner = erased.pointee().and(ty.pointee()).or(is_alike.then(|| ty.argument(0)))?;
    before_coercion(program, inner, erased_part(program, erased)?.1)
}

fn from_helper<'p>(program: &'p Program, call: Call<'p>, erased: &Ty, depth: u32) -> Option<Vec<Stored<'p>>> {
    let helper = program
        .item_of(call.def()?)
        .filter(|helper| helper.container().is_none_or(|block| block.kind() == ItemKind::Impl))?;
    let results = helper.body()?.returned_values().into_iter().flat_map(|value| behind(program, value, erased, depth));
    let at_call = |stored: Stored<'p>| {
        let substituted = || Stored { ty: stored.ty.substitute(call.substitution()), ..Stored::unknown(call.node) };
        stored.given_by(program, call, depth).unwrap_or_else(|| vec![substituted()])
    };
    Some(results.flat_map(at_call).collect::<Vec<_>>()).filter(|found| !found.is_empty())
}
