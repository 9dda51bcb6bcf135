//! The handlers that go into a router, through the locals and functions that build it.

use super::access::called;
use super::guess::{function_named, is_lost};
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemId, ItemKind, Local, Mutability, Node, Program, Ty};

/// Routes that are built from more nodes than this may hold any handler.
const FUEL: usize = 100_000;

#[derive(Default)]
pub(super) struct Handlers {
    functions: FxHashSet<ItemId>,
    /// Some of the routes come from code that is unseen.
    pub is_partial: bool,
}

struct Search<'p> {
    program: &'p Program,
    found: Handlers,
    pending: Vec<Node<'p>>,
    /// The functions and closures whose parameters have been seen as arguments.
    entered: FxHashSet<Node<'p>>,
}

impl Handlers {
    /// `None` if any handler may be among them.
    pub fn of<'p>(program: &'p Program, routes: Vec<Node<'p>>) -> Option<Handlers> {
        let mut search = Search { program, found: Handlers::default(), pending: routes, entered: FxHashSet::default() };
        let mut seen = FxHashSet::default();
        while let Some(node) = search.pending.pop() {
            if seen.insert(node) {
                search.visit(node).filter(|()| seen.len() < FUEL)?;
            }
        }
        Some(search.found)
    }

    pub fn includes(&self, handler: Item<'_>) -> bool {
        self.functions.contains(&handler.id())
    }
}

impl<'p> Search<'p> {
    fn visit(&mut self, node: Node<'p>) -> Option<()> {
        if let Some(local) = node.local().filter(|local| local.declaration != node) {
            return self.local(local, node);
        }
        let own = node.def().and_then(|def| self.program.item_of(def)).filter(|item| item.is_own());
        match (own.map(Item::kind), function_named(self.program, node)) {
            (_, Some(function)) => self.function(function, node)?,
            (Some(ItemKind::MacroRules), _) => return None,
            (Some(ItemKind::Field | ItemKind::Static | ItemKind::Const), _) => return self.holder(own?.ty()),
            _ if node.kind() == METHOD_CALL_EXPR && adds_no_routes(node.name()) => {
                self.pending.extend(node.expression());
                return Some(());
            }
            _ if node.kind() == METHOD_CALL_EXPR && node.def().is_none() => self.unknown_method(node.name())?,
            _ if node.kind() == CLOSURE_EXPR => _ = self.entered.insert(node),
            _ => self.found.is_partial |= is_lost(node) || node.kind() == IDENT,
        }
        self.pending.extend(node.children());
        Some(())
    }

    fn function(&mut self, function: Item<'p>, reference: Node<'p>) -> Option<()> {
        self.found.functions.insert(function.id());
        let is_handler = called(reference).is_none() && function.node().has(ASYNC_KW);
        let is_changed = |parameter: &Ty| matches!(parameter, Ty::Ref(Mutability::Mutable, _));
        let fills_a_parameter = function.signature().parameters.iter().any(is_changed);
        if is_handler {
            return Some(());
        }
        function.container().is_none_or(|container| container.kind() == ItemKind::Impl).then_some(())?;
        let body = function.body().filter(|body| self.entered.insert(*body));
        let returns_a_filler = |body: &Node<'p>| fills_a_parameter || body.return_type().is_none();
        match body {
            Some(body) if returns_a_filler(&body) => self.pending.extend(body.expression()),
            _ => self.pending.extend(body.into_iter().flat_map(Node::returned_values)),
        }
        Some(())
    }

    fn local(&mut self, local: Local<'p>, used: Node<'p>) -> Option<()> {
        if local.ty().is_fully_known() && !may_hold_routes(local.ty()) {
            return Some(());
        }
        let is_in_a_loop = used.ancestors().any(|outer| matches!(outer.kind(), FOR_EXPR | WHILE_EXPR | LOOP_EXPR));
        let changes = local.changes().filter(|change| is_in_a_loop || change.span().start < used.span().start);
        let is_change = |outer: &Node<'p>| outer.is_assignment() || outer.kind() == EXPR_STMT;
        self.pending.extend(changes.filter_map(|change| change.ancestors().find(is_change)));
        let is_binder =
            |node: &Node<'p>| matches!(node.kind(), LET_STMT | LET_EXPR | MATCH_EXPR | FOR_EXPR | PARAM_LIST);
        let binder = local.declaration.ancestors().find(is_binder)?;
        match binder.kind() {
            PARAM_LIST if self.entered.contains(&binder.parent()?) => {}
            PARAM_LIST => self.holder(local.ty())?,
            _ => self.pending.extend(binder.expression()),
        }
        Some(())
    }

    /// A value that is filled elsewhere.
    fn holder(&mut self, ty: &Ty) -> Option<()> {
        self.found.is_partial |= !ty.is_fully_known() || may_hold_routes(ty);
        (!names_routes(ty)).then_some(())
    }

    /// It may be the project's own, from an extension trait or on a value of unknown type.
    fn unknown_method(&mut self, name: &str) -> Option<()> {
        if is_routing(name) || matches!(name, "route" | "clone" | "nest" | "merge" | "configure") {
            return Some(());
        }
        let is_it =
            |item: &Item<'_>| item.kind() == ItemKind::Function && item.name() == name && item.signature().has_self;
        self.program.mentioning([name]).into_iter().filter(is_it).try_for_each(|method| self.holder(method.ty()))
    }
}

pub(super) fn is_routing(name: &str) -> bool {
    matches!(name, "get" | "post" | "put" | "patch" | "delete" | "head" | "options" | "any" | "to" | "service")
}

fn adds_no_routes(method: &str) -> bool {
    matches!(method, "layer" | "route_layer" | "with_state" | "wrap" | "wrap_fn" | "app_data" | "guard")
}

fn may_hold_routes(ty: &Ty) -> bool {
    names_routes(ty) || ty.any(&mut |part| matches!(part, Ty::Parameter(_) | Ty::Function(_)))
}

fn names_routes(ty: &Ty) -> bool {
    let is_route =
        |name: &str| name.contains("Route") || matches!(name, "Scope" | "Resource" | "ServiceConfig" | "App");
    ty.defs().iter().any(|def| !def.is_own() && is_route(def.name()))
}
