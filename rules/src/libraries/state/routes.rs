//! Which handlers a registration reaches: an axum layer covers only the routes added before it, and actix-web's
//! data only its own scope.

use super::access::{Access, Need, called};
use rustc_hash::{FxHashMap, FxHashSet};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemId, ItemKind, Node, Program, Span, Ty};

/// Routes that are built from more nodes than this may hold any handler.
const FUEL: usize = 200_000;

pub(super) struct Routes<'p> {
    program: &'p Program,
    /// The functions under each write. `None` stands for all.
    reached: FxHashMap<Span, Option<FxHashSet<ItemId>>>,
    forwards_requests: Option<bool>,
}

impl<'p> Routes<'p> {
    pub fn new(program: &'p Program) -> Routes<'p> {
        Routes { program, reached: FxHashMap::default(), forwards_requests: None }
    }

    pub fn may_reach(&mut self, write: &Access<'p>, read: &Access<'p>) -> bool {
        let is_of_a_function = read.node.ancestors().nth(1).is_some_and(|owner| owner.kind() == FN);
        if !matches!(read.need, Need::Refuses(_)) || !is_of_a_function {
            return true;
        }
        let program = self.program;
        let reached = self.reached.entry(write.span).or_insert_with(|| functions_in(program, covered_routes(write)?));
        reached.as_ref().is_none_or(|reached| reached.contains(&read.item.id()))
            || !is_only_routed(read.item)
            || *self.forwards_requests.get_or_insert_with(|| forwards_requests(program))
    }
}

/// The expressions that build the routes which a write covers.
fn covered_routes<'p>(write: &Access<'p>) -> Option<Vec<Node<'p>>> {
    let call = write.node.call()?;
    if call.name() == "app_data" {
        let whole = std::iter::successors(Some(call.node), |node| Some(node.chained_call()?.node)).last()?;
        let is_scope =
            root(call.node).call().is_some_and(|it| it.is("actix_web", "scope") || it.is("actix_web", "resource"));
        return whole.passed_to().filter(|(outer, _)| is_scope && outer.name() == "service").map(|_| vec![whole]);
    }
    if call.is("axum", "Extension") {
        return Some(vec![under_layer(call.node)?]);
    }
    let is_middleware = |outer: &Call<'_>| {
        outer.is_from("axum") && (outer.name().starts_with("from_fn") || outer.name().starts_with("map_request"))
    };
    let installed = |function: Node<'p>| under_layer(function.passed_to().map(|it| it.0).filter(is_middleware)?.node);
    match write.node.ancestors().filter(|node| node.kind() == CLOSURE_EXPR).last() {
        Some(closure) => Some(vec![installed(closure)?]),
        None if write.item.belongs_to_trait() => None,
        None => {
            write.item.references().into_iter().map(installed).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())
        }
    }
}

/// The router that `layer` is put on.
fn under_layer(layer: Node<'_>) -> Option<Node<'_>> {
    let (call, _) = layer.passed_to().filter(|(call, _)| matches!(call.name(), "layer" | "route_layer"))?;
    let start = root(call.receiver()?);
    let is_router = start.ty().is("axum", "Router") || start.call().is_some_and(|call| call.is_from("axum"));
    call.receiver().filter(|_| is_router)
}

/// What a chain of method calls starts from.
fn root(node: Node<'_>) -> Node<'_> {
    let inner = |node: &Node<'_>| node.kind() == METHOD_CALL_EXPR && node.def().is_none_or(|def| !def.is_own());
    let step = |node: &Node<'_>| node.local().is_some() || inner(node);
    let mut node = node.peeled();
    while let Some(next) = node.local().map_or(node.expression(), |local| local.initializer()).filter(|_| step(&node)) {
        node = next.peeled();
    }
    node
}

/// Every function that building `routes` may name. `None` if some of the routes come from elsewhere.
fn functions_in<'p>(program: &'p Program, routes: Vec<Node<'p>>) -> Option<FxHashSet<ItemId>> {
    let (mut found, mut locals, mut fuel) = (FxHashSet::default(), FxHashSet::default(), FUEL);
    let mut pending: Vec<(Node<'p>, bool)> = routes.into_iter().map(|node| (node, true)).collect();
    while let Some((code, is_outermost)) = pending.pop() {
        for node in code.descendants() {
            fuel = fuel.checked_sub(1)?;
            if let Some(local) = node.local().filter(|local| !code.contains(local.declaration)) {
                let is_plain_data = local.ty().is_fully_known() && !may_hold_routes(local.ty());
                if is_outermost && !is_plain_data && locals.insert(local) {
                    let statement = |change: Node<'p>| change.ancestors().find(|outer| outer.kind() == EXPR_STMT);
                    let changes = local.changes().map(statement).collect::<Option<Vec<_>>>()?;
                    pending.extend(changes.into_iter().chain([local.initializer()?]).map(|it| (it, true)));
                }
            }
            let is_lost =
                node.kind() == PATH_EXPR && node.def().is_none() && node.local().is_none() || node.kind() == IDENT;
            let is_unknown_method =
                node.kind() == METHOD_CALL_EXPR && node.def().is_none() && is_own_name(program, node.name());
            let item = node.def().and_then(|def| program.item_of(def)).filter(|item| item.is_own());
            match item.map(|item| (item.kind(), item)) {
                _ if is_lost || is_unknown_method => return None,
                Some((ItemKind::MacroRules, _)) => return None,
                Some((ItemKind::Field | ItemKind::Static | ItemKind::Const, item)) if is_routes(item) => return None,
                Some((ItemKind::Function, item)) if may_build_routes(item, node) => {
                    item.container().is_none_or(|container| container.kind() == ItemKind::Impl).then_some(())?;
                    pending.extend(item.body().filter(|_| found.insert(item.id())).map(|body| (body, false)));
                }
                Some((ItemKind::Function, item)) => _ = found.insert(item.id()),
                _ => {}
            }
        }
    }
    Some(found)
}

fn may_build_routes(function: Item<'_>, reference: Node<'_>) -> bool {
    called(reference).is_some() || !function.node().has(ASYNC_KW)
}

fn is_routes(holder: Item<'_>) -> bool {
    !holder.ty().is_fully_known() || may_hold_routes(holder.ty())
}

fn may_hold_routes(ty: &Ty) -> bool {
    let is_route = |name: &str| name.contains("Route") || matches!(name, "Scope" | "Resource");
    ty.any(&mut |part| {
        matches!(part, Ty::Parameter(_) | Ty::Function(_) | Ty::Dyn(_))
            || part.def().is_some_and(|def| is_route(def.name()))
    })
}

/// Whether the project has a method of this name that builds routes, such as one of an extension trait.
fn is_own_name(program: &Program, name: &str) -> bool {
    let is_it = |item: &Item<'_>| item.kind() == ItemKind::Function && item.name() == name && item.signature().has_self;
    let is_of_the_framework = matches!(name, "route" | "layer" | "get" | "post" | "clone" | "nest" | "merge" | "to");
    !is_of_the_framework && program.mentioning([name]).iter().any(|item| is_it(item) && is_routes(*item))
}

/// Whether a function is a route's handler, and nothing else, such as a middleware.
fn is_only_routed(handler: Item<'_>) -> bool {
    let is_routing = |name: &str| {
        matches!(name, "get" | "post" | "put" | "patch" | "delete" | "head" | "options" | "any" | "to" | "service")
    };
    let mut references =
        handler.references().into_iter().filter(|it| !handler.program().owner(*it).is_test()).peekable();
    references.peek().is_some() && references.all(|it| it.passed_to().is_some_and(|(call, _)| is_routing(call.name())))
}

/// Whether a request that has passed one router's layers may be handed to another router.
fn forwards_requests(program: &Program) -> bool {
    let is_request = |node: Node<'_>| node.ty().def().is_some_and(|def| def.name() == "Request");
    let is_received = |node: Node<'_>| node.local().is_some_and(|local| local.parameter().is_some());
    let forwards = |call: Call<'_>| {
        matches!(call.name(), "oneshot" | "call")
            && call.receiver().is_some_and(|service| !service.ty().without_refs().is_generic())
            && call.argument(0).is_some_and(|request| is_request(request) && is_received(request.origin()))
    };
    let users = program.mentioning(["oneshot", "call"]).into_iter().filter(|item| !item.is_test());
    users.filter_map(Item::body).flat_map(Node::calls).any(forwards)
}
