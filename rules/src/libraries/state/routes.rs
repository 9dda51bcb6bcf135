//! Which handlers a registration reaches: an axum layer covers only the routes added before it, and actix-web's
//! data only its own application or scope.

use super::access::{Access, Need, called};
use super::guess::references;
use super::handlers::Handlers;
use rustc_hash::FxHashMap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemId, Node, Program, Span};

/// A middleware may insert through helpers this deep.
const DEPTH: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Possible,
    /// Only through code that is unseen.
    Unlikely,
    None,
}

pub(super) struct Routes<'p> {
    program: &'p Program,
    /// The handlers under each write. `None` stands for all.
    covered: FxHashMap<Span, Option<Handlers>>,
    is_only_routed: FxHashMap<ItemId, bool>,
    forwards_requests: Option<bool>,
}

impl<'p> Routes<'p> {
    pub fn new(program: &'p Program) -> Routes<'p> {
        Routes { program, covered: FxHashMap::default(), is_only_routed: FxHashMap::default(), forwards_requests: None }
    }

    pub fn reach(&mut self, write: &Access<'p>, read: &Access<'p>) -> Reach {
        let is_of_a_function = read.node.ancestors().nth(1).is_some_and(|owner| owner.kind() == FN);
        if !matches!(read.need, Need::Refuses(_)) || !is_of_a_function {
            return Reach::Possible;
        }
        let (program, handler) = (self.program, read.item);
        let covered = self.covered.entry(write.span).or_insert_with(|| Handlers::of(program, covered_routes(write)?));
        let Some(covered) = covered.as_ref().filter(|it| !it.includes(handler)) else { return Reach::Possible };
        match () {
            () if !*self.is_only_routed.entry(handler.id()).or_insert_with(|| is_only_routed(handler)) => {
                Reach::Possible
            }
            () if *self.forwards_requests.get_or_insert_with(|| forwards_requests(program)) => Reach::Possible,
            () if covered.is_partial => Reach::Unlikely,
            () => Reach::None,
        }
    }
}

/// The expressions that build the routes which a write covers.
fn covered_routes<'p>(write: &Access<'p>) -> Option<Vec<Node<'p>>> {
    if write.node.ty().is("axum", "Extension") {
        return under_layer(write.node, DEPTH);
    }
    let call = write.node.call()?;
    if call.foreign_name() == "app_data" {
        return Some(vec![application_or_scope(call)?]);
    }
    under_middleware(write.item.program(), write.node, DEPTH)
}

/// The whole of a chain that is handed over as it is, and so gets no more routes.
fn application_or_scope(call: Call<'_>) -> Option<Node<'_>> {
    let whole = chain_end(call.node);
    let start = root(call.node).call().filter(|start| start.is_from("actix_web"))?.def()?;
    let is_handed_over = match start.path() {
        "scope" | "resource" => whole.passed_to()?.0.foreign_name() == "service",
        "App::new" => {
            let factory = whole.enclosing_function().filter(|factory| factory.returned_values() == [whole])?;
            factory.passed_to()?.0.is("actix_web", "HttpServer::new")
        }
        _ => false,
    };
    is_handed_over.then_some(whole)
}

/// The routers on which the function around `node` is a middleware, if it runs in no other way.
fn under_middleware<'p>(program: &'p Program, node: Node<'p>, depth: u32) -> Option<Vec<Node<'p>>> {
    let (owner, depth) = (program.owner(node), depth.checked_sub(1)?);
    let mut uses = match node.ancestors().filter(|node| node.kind() == CLOSURE_EXPR).last() {
        Some(closure) if closure.passed_to().is_some_and(|(call, _)| is_middleware(call)) => vec![closure],
        _ if owner.belongs_to_trait() => return None,
        _ => references(owner),
    };
    uses.retain(|used| owner.is_test() || !program.owner(*used).is_test());
    let routers = |used: Node<'p>| match called(used) {
        Some(call) => under_middleware(program, call.node, depth),
        None => under_layer(used.passed_to().map(|it| it.0).filter(|call| is_middleware(*call))?.node, DEPTH),
    };
    Some(uses.into_iter().map(routers).collect::<Option<Vec<_>>>()?.concat()).filter(|found| !found.is_empty())
}

fn is_middleware(call: Call<'_>) -> bool {
    call.is_from("axum") && (call.name().starts_with("from_fn") || call.name().starts_with("map_request"))
}

/// The routers that `layer` is put on.
fn under_layer(layer: Node<'_>, depth: u32) -> Option<Vec<Node<'_>>> {
    let layer = layer.chained_call().filter(|call| call.name() == "clone").map_or(layer, |call| call.node);
    if let Some(statement) = layer.wrapped().parent().filter(|parent| parent.kind() == LET_STMT) {
        let (uses, depth) = (statement.pattern()?.local()?.uses(), depth.checked_sub(1)?);
        return Some(uses.map(|used| under_layer(used, depth)).collect::<Option<Vec<_>>>()?.concat());
    }
    let (call, _) =
        layer.passed_to().filter(|(call, at)| matches!(call.foreign_name(), "layer" | "route_layer") && *at == 1)?;
    let start = root(call.receiver()?);
    match start.call().and_then(Call::def) {
        Some(def) if def.owner() == "ServiceBuilder" => under_layer(chain_end(call.node), depth.checked_sub(1)?),
        Some(def) if def.origin() != "axum" && !def.is_own() => None,
        _ => Some(vec![call.receiver()?]).filter(|_| start.ty().is("axum", "Router") || start.ty().is_unknown()),
    }
}

fn chain_end(node: Node<'_>) -> Node<'_> {
    std::iter::successors(Some(node), |node| Some(node.chained_call()?.node)).last().unwrap_or(node)
}

/// What a chain of method calls starts from.
pub(super) fn root(node: Node<'_>) -> Node<'_> {
    let inner = |node: &Node<'_>| node.kind() == METHOD_CALL_EXPR && node.def().is_none_or(|def| !def.is_own());
    let step = |node: &Node<'_>| node.local().is_some() || inner(node);
    let mut node = node.peeled();
    while let Some(next) = node.local().map_or(node.expression(), |local| local.initializer()).filter(|_| step(&node)) {
        node = next.peeled();
    }
    node
}

/// Whether a function is a route's handler, and nothing else, such as a middleware; and that route is in use.
fn is_only_routed(handler: Item<'_>) -> bool {
    let program = handler.program();
    let outside_tests = |item| references(item).into_iter().filter(|it| !program.owner(*it).is_test());
    let is_route =
        |used: &Node<'_>| used.passed_to().is_some_and(|(call, _)| super::handlers::is_routing(call.foreign_name()));
    let is_in_use = |builder| {
        let is_top = |call: Call<'_>| matches!(call.foreign_name(), "layer" | "route_layer" | "app_data" | "serve");
        outside_tests(builder).next().is_some() || builder.body().is_some_and(|body| body.calls().any(is_top))
    };
    let uses: Vec<Node<'_>> = outside_tests(handler).collect();
    uses.iter().all(is_route) && uses.iter().any(|used| is_in_use(program.owner(*used)))
}

/// Whether a request that has passed one router's layers may be handed to another router.
fn forwards_requests(program: &Program) -> bool {
    let is_request = |node: Node<'_>| node.ty().def().is_some_and(|def| def.name() == "Request" && !def.is_own());
    let is_received = |node: Node<'_>| node.local().is_some_and(|local| local.parameter().is_some());
    let is_no_router = |service: Node<'_>| {
        let maker = root(service).call().and_then(Call::def);
        service.ty().without_refs().is_generic() || maker.is_some_and(|def| def.origin() == "tower_http")
    };
    let forwards = |call: Call<'_>| {
        matches!(call.name(), "oneshot" | "call")
            && call.receiver().is_some_and(|service| !is_no_router(service))
            && call.argument(0).is_some_and(|request| is_request(request) && is_received(request.origin()))
    };
    let users = program.mentioning(["oneshot", "call"]).into_iter().filter(|item| !item.is_test());
    users.filter_map(Item::body).flat_map(Node::calls).any(forwards)
}
