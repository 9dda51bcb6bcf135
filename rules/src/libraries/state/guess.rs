//! What a type most likely is where inference stops: at a dependency's constructor, or at a module that is missing.
//! A guess goes by names, so it supports a warning and never an error.

use super::wrappers::{WRAPPERS, core, is_wrapper};
use crate::patterns::upstream::upstream;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Def, Item, ItemKind, Local, Name, Node, Program, Ty, is_type};

/// Longer chains of locals, calls and aliases are not followed.
const DEPTH: u32 = 16;
const TYPES: [ItemKind; 3] = [ItemKind::Struct, ItemKind::Enum, ItemKind::Alias];

/// Libraries of pools, clients and templates. Their constructors add no wrapper, and no middleware registers their types.
#[rustfmt::skip]
const RESOURCES: [&str; 17] = [
    "bb8", "deadpool", "deadpool_diesel", "deadpool_postgres", "deadpool_redis", "diesel", "handlebars", "minijinja",
    "mongodb", "r2d2", "redis", "reqwest", "rusqlite", "sea_orm", "sled", "sqlx", "tera",
];

#[derive(Clone, Default)]
pub(super) struct Guess {
    pub ty: Ty,
    /// It comes from an unseen function, which may add wrappers of its own inside those of `ty`.
    pub is_open: bool,
    /// The dependency that made it.
    pub maker: Option<Name>,
}

impl Guess {
    /// For an expression or a written type.
    pub fn of(item: Item<'_>, node: Node<'_>) -> Guess {
        if is_type(node.kind()) { Guess::exact(written(item, node, DEPTH)) } else { value(item, node, DEPTH) }
    }

    pub fn exact(ty: Ty) -> Guess {
        Guess { ty, ..Guess::default() }
    }

    pub fn inside(self, wrapper: Def) -> Guess {
        Guess { ty: Ty::named(wrapper, [self.ty]), ..self }
    }

    /// What is left after `?` or `unwrap`. An unseen constructor is guessed without its `Result`.
    fn unwrapped(self) -> Guess {
        let foreign = self.ty.def().filter(|def| !def.is_own());
        let is_fallible = foreign.is_some_and(|def| def.name() == "Option" || def.name().ends_with("Result"));
        if is_fallible { Guess { ty: self.ty.argument(0).clone(), ..self } } else { self }
    }
}

fn items_named<'p>(program: &'p Program, name: &str, kinds: &[ItemKind]) -> Vec<Item<'p>> {
    let mut items = program.mentioning([name]);
    items.retain(|item| item.name() == name && kinds.contains(&item.kind()) && !item.is_test());
    items
}

/// The one item of the program that a path which did not resolve can stand for.
pub(super) fn item_named<'p>(program: &'p Program, path: Node<'_>, kinds: &[ItemKind]) -> Option<Item<'p>> {
    let mut items = items_named(program, path.name(), kinds);
    let qualifier = qualifier(path).map(Node::name).filter(|name| !matches!(*name, "crate" | "super" | "self"));
    // Many modules have a `router` or a `new`, and few have a type of one name.
    if items.len() > 1 || kinds == [ItemKind::Function] {
        items.retain(|item| qualifier.map_or(item.container().is_none(), |name| is_held_by(*item, name)));
    }
    items.first().copied().filter(|_| items.len() == 1)
}

/// The segment before the last.
fn qualifier(path: Node<'_>) -> Option<Node<'_>> {
    path.segments().nth(path.segments().count().checked_sub(2)?)
}

fn is_held_by(item: Item<'_>, name: &str) -> bool {
    let file = item.program().files()[item.id().file.index()].path.with_extension("");
    match item.container() {
        Some(block) => block.node().written_types().last().is_some_and(|ty| ty.name() == name),
        None => item.module().name() == name || file.ends_with(name) || file.ends_with(format!("{name}/mod")),
    }
}

/// The function of the program that a path or a method call names, or most likely names.
pub(super) fn function_named<'p>(program: &'p Program, node: Node<'p>) -> Option<Item<'p>> {
    match node.def() {
        Some(def) => program.item_of(def).filter(|item| item.is_own() && item.kind() == ItemKind::Function),
        None if is_lost(node) => item_named(program, node, &[ItemKind::Function]),
        None => None,
    }
}

/// Every use of a function, with those that name it through a module that is missing.
pub(super) fn references(function: Item<'_>) -> Vec<Node<'_>> {
    let names_it = |node: &Node<'_>| is_lost(*node) && function_named(function.program(), *node) == Some(function);
    let mut references = function.references();
    references.extend(function.unresolved_namesakes().into_iter().filter(names_it));
    references
}

/// Whether it is a path that leads to nothing in sight, not even to a dependency.
pub(super) fn is_lost(node: Node<'_>) -> bool {
    node.kind() == PATH_EXPR && node.def().is_none() && node.local().is_none()
}

fn written(item: Item<'_>, node: Node<'_>, depth: u32) -> Ty {
    let ty = item.lower(node);
    let Some(depth) = depth.checked_sub(1).filter(|_| !ty.is_fully_known()) else { return ty };
    match node.kind() {
        REF_TYPE => node.written_type().map_or(ty, |inner| written(item, inner, depth).borrowed()),
        PATH_TYPE if node.name() == "Self" => {
            let block = item.container().and_then(|block| Some((block, block.node().written_types().last()?)));
            block.map_or(ty, |(block, own)| written(block, own, depth))
        }
        PATH_TYPE => named(item, node, &ty, depth),
        _ => ty,
    }
}

/// The type that a path or a segment names, of which `known` is known.
fn named(item: Item<'_>, path: Node<'_>, known: &Ty, depth: u32) -> Ty {
    let (program, name) = (item.program(), path.name());
    let mut arguments: Vec<Ty> = path.generic_arguments().map(|argument| written(item, argument, depth)).collect();
    let by_name = || {
        let in_std = program.library_item("std", name).filter(|_| WRAPPERS.contains(&name) || name == "String");
        in_std.or_else(|| item_named(program, path, &TYPES)).map(Item::def)
    };
    let def = match known.def() {
        Some(def) if def.name() == name => def.clone(),
        _ => match item.resolve_type_name(name).or_else(by_name) {
            Some(def) => def,
            // A `cfg` may choose among the types of this name.
            None if !items_named(program, name, &TYPES).is_empty() => return Ty::Unknown,
            None => Def::unseen(name),
        },
    };
    match program.item_of(&def).filter(|it| it.kind() == ItemKind::Alias) {
        Some(alias) => {
            let given: Vec<(Name, Ty)> = alias.signature().generics.iter().cloned().zip(arguments).collect();
            let target = alias.node().written_types().last();
            target.map_or(Ty::Unknown, |target| written(alias, target, depth).substitute(&given))
        }
        None => {
            arguments.extend(known.arguments().iter().skip(arguments.len()).cloned());
            Ty::named(def, arguments)
        }
    }
}

fn value(item: Item<'_>, node: Node<'_>, depth: u32) -> Guess {
    let node = node.peeled();
    let known = node.coerced_to().unwrap_or(node.ty());
    let is_vague = matches!(core(known), Ty::Unknown | Ty::Opaque(_));
    let guess = depth.checked_sub(1).filter(|_| is_vague).and_then(|depth| made_by(item, node, depth));
    guess
        .filter(|guess| !guess.ty.likely_differs_from(known) && (known.is_unknown() || !guess.ty.is_unknown()))
        .unwrap_or_else(|| Guess { is_open: is_vague, ..Guess::exact(known.clone()) })
}

fn made_by(item: Item<'_>, node: Node<'_>, depth: u32) -> Option<Guess> {
    let inner = || node.expression().map(|inner| value(item, inner, depth));
    match node.kind() {
        PATH_EXPR if node.local().is_some() => bound_to(item, node.local()?, depth),
        PATH_EXPR | RECORD_EXPR => is_type_name(node.name()).then(|| Guess::exact(named(item, node, node.ty(), depth))),
        TRY_EXPR => inner().map(Guess::unwrapped),
        AWAIT_EXPR | REF_EXPR => inner(),
        FIELD_EXPR => {
            let field = item.program().item_of(node.def()?)?;
            Some(Guess::exact(written(field, field.node().written_type()?, depth)))
        }
        CALL_EXPR | METHOD_CALL_EXPR => returned_by(item, node.call()?, depth),
        _ => {
            let branch = node.branch_values().into_iter().find(|branch| *branch != node && !branch.diverges())?;
            Some(value(item, branch, depth))
        }
    }
}

fn bound_to(item: Item<'_>, local: Local<'_>, depth: u32) -> Option<Guess> {
    let of_binder = |binder: Node<'_>| match (binder.written_type(), binder.kind()) {
        (Some(ty), _) => Some(Guess::exact(written(item, ty, depth))),
        (None, LET_STMT | LET_EXPR) => Some(value(item, binder.expression()?, depth)),
        (None, MATCH_ARM) => Some(value(item, binder.ancestors().nth(1)?.expression()?, depth)),
        (None, _) => None,
    };
    let holder = local.declaration.parent().filter(|_| local.twin().is_none())?;
    match holder.name() {
        _ if holder.kind() != TUPLE_STRUCT_PAT => of_binder(holder),
        _ if holder.def().is_some_and(Def::is_own) => None,
        "Ok" | "Some" => of_binder(holder.parent()?).map(Guess::unwrapped),
        "State" | "Extension" => of_binder(holder.parent()?).map(|it| Guess { ty: it.ty.argument(0).clone(), ..it }),
        _ => None,
    }
}

fn returned_by(item: Item<'_>, call: Call<'_>, depth: u32) -> Option<Guess> {
    let input = || call.inputs().next().map(|input| value(item, input, depth));
    if let Some(function) = function_named(item.program(), call.callee) {
        let result = written(function, function.node().return_type()?, depth);
        return Some(Guess::exact(result.substitute(call.substitution())));
    }
    let is_built = |start: &Call<'_>| start.name() == "builder" && call.name() == "build";
    let start = upstream(call.node).filter_map(Node::call).find(is_built).unwrap_or(call);
    let owner = qualifier(start.callee).filter(|it| is_type_name(it.name())).map(|it| named(item, it, it.ty(), depth));
    let wrapper = call.node.ty().def().or(owner.as_ref().and_then(Ty::def)).filter(|it| is_wrapper(it));
    let maker = || upstream(call.node).find_map(|node| Some(node.call()?.def()?.origin().into()));
    match (call.name(), wrapper) {
        ("clone" | "to_owned", _) => input().map(|it| Guess { ty: it.ty.without_refs().clone(), ..it }),
        ("unwrap" | "expect" | "unwrap_or" | "unwrap_or_else" | "unwrap_or_default", _) => {
            input().map(Guess::unwrapped)
        }
        ("map_err" | "inspect_err" | "context" | "with_context" | "wrap_err" | "ok_or" | "ok_or_else", _) => input(),
        ("fetch_one" | "fetch_optional", _) => fetched_row(item, call, depth),
        ("from", Some(wrapper)) if wrapper.name() == "Data" => {
            input().map(|it| Guess { ty: it.ty.argument(0).clone(), ..it }.inside(wrapper.clone()))
        }
        ("new" | "from_pointee" | "Some" | "Extension" | "ThinData", Some(wrapper)) => {
            Some(input()?.inside(wrapper.clone()))
        }
        (_, Some(_)) => None,
        (name, None) if name.starts_with("with_") && call.receiver().is_some() => input(),
        (name, None) if is_type_name(name) && owner.is_none() => {
            Some(Guess::exact(named(item, call.callee, &Ty::Unknown, depth)))
        }
        (name, None) => {
            let ty = owner.filter(|_| name != "builder" && name != "options").unwrap_or_default();
            let maker: Option<Name> = maker();
            let is_bare = name == "default" && !ty.is_unknown()
                || maker.as_deref().is_some_and(is_resource) && is_constructor(name);
            Some(Guess { ty, is_open: !is_bare, maker })
        }
    }
}

/// The result of sqlx's `query_as!(Row, ..)` or `query_as::<_, Row>(..)`.
fn fetched_row(item: Item<'_>, fetch: Call<'_>, depth: u32) -> Option<Guess> {
    let query = upstream(fetch.node)
        .map(|node| node.call().map_or(node, |call| call.callee))
        .find(|it| it.name() == "query_as")?;
    let row = if query.kind() == MACRO_EXPR { query.arguments().next() } else { query.generic_arguments().nth(1) }?;
    let std = |name: &str| item.program().library_item("std", name).map(Item::def);
    let row = Guess::exact(named(item, row, &Ty::Unknown, depth));
    Some(if fetch.name() == "fetch_one" { row } else { row.inside(std("Option")?) }.inside(std("Result")?))
}

pub(super) fn is_resource(origin: &str) -> bool {
    RESOURCES.contains(&origin)
}

fn is_constructor(name: &str) -> bool {
    ["new", "build", "connect", "create_pool", "open", "with_"].iter().any(|start| name.starts_with(start))
}

/// By the conventions of the language: not a function, and not a constant.
fn is_type_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
}
