//! Calls that take or give a store: of the program's functions, of the map, and of containers such as `Mutex`.

use super::Explorer;
use crate::stores::maps::callbacks::{is_callable_with_a_map, takes_a_map};
use crate::stores::maps::graph::Vertex::{self, Value};
use crate::stores::maps::operations::merging_loop;
use crate::stores::maps::shape::{bare_map, is_erased_map};
use crate::stores::maps::typed::keyed_type;
use crate::stores::maps::usage::{family, trait_declaration};
use crate::stores::maps::values::mentions_any;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Node, Ty};

/// Libraries whose generic functions only move their arguments about.
const CONTAINERS: [&str; 7] = ["std", "once_cell", "parking_lot", "tokio", "hashbrown", "indexmap", "dashmap"];

fn makes_empty(name: &str) -> bool {
    matches!(name, "new" | "default" | "const_new" | "channel") || name.starts_with("with_")
}

/// The functions that a call of `callee` may run.
fn targets(callee: Item<'_>) -> Vec<Item<'_>> {
    if trait_declaration(callee) == Some(callee) { family(callee) } else { vec![callee] }
}

impl<'p> Explorer<'_, 'p> {
    pub(super) fn is_container_call(&self, call: Call<'p>) -> bool {
        call.def().is_some_and(|def| !def.is_own() && def.item().is_some() && CONTAINERS.contains(&def.origin()))
            && !self.is_operation(call)
            && !self.is_constructor(call)
    }

    fn is_operation(&self, call: Call<'p>) -> bool {
        match call.def().filter(|def| def.item().is_some()) {
            Some(def) => {
                (!def.is_own() || keyed_type(self.program, call).is_some())
                    && is_erased_map(self.program, call.self_type().without_refs())
                    && call.receiver().is_some()
                    && !matches!(def.name(), "clone" | "to_owned" | "into")
            }
            None => call.receiver().is_some_and(|receiver| self.is_map(receiver)),
        }
    }

    fn is_constructor(&self, call: Call<'p>) -> bool {
        is_erased_map(self.program, call.node.ty())
            && call.def().is_none_or(|def| !def.is_own())
            && (makes_empty(call.name()) && call.node != call.callee && call.def().is_some()
                || matches!(call.name(), "from" | "from_iter" | "into" | "collect"))
            && !call.inputs().any(|input| self.carries(input.ty()))
    }

    /// `value` is one of the inputs of `call`.
    pub(super) fn pass_to(&mut self, call: Call<'p>, position: usize, value: Node<'p>) {
        if self.is_operation(call) {
            return match call.receiver() {
                _ if position == 0 => self.operate(call, value),
                Some(map) if matches!(call.name(), "extend" | "append") => {
                    self.flow.graph.pour(Value(value), Value(map))
                }
                _ => self.lose(value),
            };
        }
        if self.is_container_call(call) {
            return self.reach(Value(call.node));
        }
        if bare_map(self.program, value.ty()).is_some() && self.calls_back(call) {
            self.flow.is_called_back = true;
            if !self.sees_callbacks {
                return self.lose(value);
            }
            self.alias(Value(value), Vertex::Elsewhere);
            return self.flow.graph.pour(Vertex::Elsewhere, Value(value));
        }
        let Some(callee) = self.own_item(call.callee) else { return self.lose(value) };
        if callee.kind() != ItemKind::Function {
            return match callee.fields().nth(position) {
                Some(field) => self.fill(field, value, Some(call.node)),
                None => self.lose(value),
            };
        }
        let targets = targets(callee);
        let takes_it =
            |target: &Item<'p>| target.signature().parameters.get(position).is_some_and(|ty| self.carries(ty));
        let (taking, generic): (Vec<Item<'p>>, Vec<Item<'p>>) = targets.into_iter().partition(takes_it);
        if taking.is_empty() || generic.iter().any(|target| target.body().is_some()) {
            self.lose(value);
        }
        self.reach_parameters(&taking, position);
    }

    /// Whether it is the call of a closure or a function pointer.
    fn calls_back(&self, call: Call<'p>) -> bool {
        let is_item = self
            .own_item(call.callee)
            .is_some_and(|item| !matches!(item.kind(), ItemKind::Field | ItemKind::Static | ItemKind::Const));
        let is_foreign = call.def().is_some_and(|def| !def.is_own());
        let ty = call.callee.ty();
        let is_bounded = || {
            self.program
                .owner(call.node)
                .bounds_of(ty.without_refs())
                .iter()
                .any(|bound| is_callable_with_a_map(self.program, bound))
        };
        call.node != call.callee && !is_item && !is_foreign && (takes_a_map(self.program, ty) || is_bounded())
    }

    fn operate(&mut self, call: Call<'p>, map: Node<'p>) {
        self.flow.operations.push(call.node);
        if let Some(other) = merging_loop(self.program, call).and_then(Node::expression) {
            self.flow.graph.pour(Value(other), Value(map));
        }
        if let Some(other) = call.argument(0).filter(|other| self.carries(other.ty()))
            && matches!(call.name(), "extend" | "append")
        {
            self.flow.graph.pour(Value(other), Value(map));
        }
    }

    /// Finds where the result of a call that is not a container's comes from.
    pub(super) fn find_result(&mut self, call: Call<'p>) {
        let result = Value(call.node);
        if self.is_constructor(call) {
            return self.flow.constructors.push(call.node);
        }
        let Some(callee) = self.own_item(call.callee) else { return self.lose_origin(result, call.node) };
        if callee.kind() != ItemKind::Function {
            let field = self.wrappers.field_in(call.node.ty());
            let value = callee.fields().zip(call.inputs()).find(|(own, _)| Some(*own) == field);
            return value.into_iter().for_each(|(_, value)| self.alias(Value(value), result));
        }
        self.take_result(callee, call.node, call.node.ty());
    }

    fn take_result(&mut self, callee: Item<'p>, node: Node<'p>, ty: &Ty) {
        let bodies: Vec<Item<'p>> = targets(callee).into_iter().filter(|target| target.body().is_some()).collect();
        let is_open = trait_declaration(callee) == Some(callee) && callee.is_exported();
        if bodies.is_empty() || is_open || !bodies.iter().all(|target| self.carries(target.ty())) {
            self.lose_origin(Value(node), node);
        }
        for target in bodies {
            if !self.carries(target.ty()) {
                continue;
            }
            if self.wrappers.owns(ty) {
                self.flow.graph.pour(Vertex::Item(target), Value(node));
            } else {
                self.alias(Vertex::Item(target), Value(node));
            }
        }
    }

    /// A function that gives the store, such as the argument in `LazyLock::new(defaults)`.
    pub(super) fn function_value(&mut self, path: Node<'p>) {
        let result = path.ty().arguments().last().unwrap_or(&Ty::Unknown);
        match self.own_item(path) {
            Some(function) if function.kind() == ItemKind::Function => self.take_result(function, path, result),
            None if path.def().is_some_and(|def| makes_empty(def.name())) => {
                self.flow.constructors.extend(is_erased_map(self.program, result).then_some(path));
            }
            _ => self.enter_untyped(path, result),
        }
        match path.passed_to().filter(|(call, _)| self.is_container_call(*call)) {
            Some((call, _)) => self.alias(Value(path), Value(call.node)),
            None => self.obstruct_if_bare(result, path.span(), "the map goes to code that could not be followed"),
        }
    }

    fn enter_untyped(&mut self, node: Node<'p>, ty: &Ty) {
        let reason = "the map comes from code that could not be followed";
        self.enter(Value(node), ty, node.span(), reason);
        self.obstruct_if_bare(ty, node.span(), reason);
    }

    /// A container's function cannot write to the map. It may hand any store that it is given to any closure that it
    /// is given, to its result, and to its other arguments.
    pub(super) fn link_container_call(&mut self, call: Call<'p>) {
        let (hub, result) = (Value(call.node), call.node.ty());
        let callee = call.def().and_then(|def| self.program.item_of(def));
        let declared = callee.map_or(&[][..], |callee| &callee.signature().parameters);
        let expects = |position: usize| {
            declared.get(position).is_some_and(|ty| self.carries(&ty.substitute(call.substitution())))
        };
        let given: Vec<Node<'p>> = call
            .inputs()
            .enumerate()
            .filter(|(position, input)| self.carries(input.ty()) || expects(*position))
            .map(|(_, input)| input)
            .collect();
        let is_copy = call.name() == "clone" && self.wrappers.owns(result);
        for &input in &given {
            if is_copy { self.flow.graph.pour(Value(input), hub) } else { self.alias(Value(input), hub) }
        }
        let functions: Vec<Node<'p>> = call.inputs().filter(|input| matches!(input.ty(), Ty::Function(_))).collect();
        let made: Vec<Node<'p>> =
            functions.iter().flat_map(|function| self.link_function(*function, call, &given)).collect();
        // These may put a store into the first argument.
        let stores_it = !matches!(call.name(), "map" | "and_then" | "with" | "or" | "or_else")
            && !call.name().starts_with("unwrap");
        if let Some((&first, rest)) = given.split_first().filter(|_| stores_it) {
            rest.iter().chain(&made).for_each(|other| self.flow.graph.mix(Value(first), Value(*other)));
        }
        for written in call
            .callee
            .descendants_of(GENERIC_ARG_LIST)
            .filter(|list| list.parent() == Some(call.callee) || call.node != call.callee)
            .flat_map(Node::written_types)
        {
            let owner = self.program.owner(written);
            self.annotate(owner, &owner.lower(written), Some(written));
        }
        if self.carries(result) {
            if given.is_empty() && made.is_empty() && !makes_empty(call.name()) {
                self.lose_origin(hub, call.node);
            }
            return;
        }
        let converts = matches!(call.name(), "into" | "from" | "try_into" | "try_from" | "transmute" | "cast");
        let is_vague =
            result.any(&mut Ty::is_unknown) || mentions_any(result) && bare_map(self.program, result).is_none();
        if converts || is_vague && functions.is_empty() {
            given.into_iter().for_each(|input| self.lose(input));
        }
    }

    /// Links a closure or function that a container is given, and returns the stores that it makes.
    fn link_function(&mut self, function: Node<'p>, call: Call<'p>, given: &[Node<'p>]) -> Vec<Node<'p>> {
        let Some((result, parameters)) = function.ty().arguments().split_last() else { return Vec::new() };
        let takes_store = parameters.iter().any(|ty| self.carries(ty));
        let (is_lost, made) = if function.kind() == CLOSURE_EXPR {
            let unsure = function.parameters().filter(|parameter| self.reach_bindings(*parameter)).count();
            let may_give =
                self.carries(result) || result.is_unknown() && self.carries(call.node.ty()) && parameters.is_empty();
            let values = if may_give { function.returned_values() } else { Vec::new() };
            (unsure > 0 && !matches!(call.name(), "map_err" | "unwrap_or_else"), values)
        } else {
            let is_library = function.def().is_some_and(|def| CONTAINERS.contains(&def.origin()) && !def.is_own());
            let gives = self.carries(result) && !(is_library && takes_store);
            (takes_store && !is_library, Some(function).filter(|_| gives).into_iter().collect())
        };
        if is_lost {
            given.iter().for_each(|input| self.lose(*input));
        }
        made.iter().for_each(|value| self.alias(Value(*value), Value(call.node)));
        made
    }
}
