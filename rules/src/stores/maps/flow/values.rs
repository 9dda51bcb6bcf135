//! An expression that carries a store: where it has it from, and where it goes.

use super::Explorer;
use super::holders::destructured;
use crate::stores::maps::graph::Vertex::{self, Value};
use crate::stores::maps::operations::merging_insert;
use crate::stores::maps::shape::{bare_map, is_erased_map};
use crate::stores::maps::usage::trait_declaration;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, ItemKind, Node, Ty};

impl<'p> Explorer<'_, 'p> {
    pub(super) fn visit_value(&mut self, node: Node<'p>) {
        let container_call = node.call().filter(|call| self.is_container_call(*call));
        if let Some(field) = self.wrappers.field_in(node.ty()) {
            self.reach(Vertex::Item(field));
        }
        match container_call {
            Some(call) => self.link_container_call(call),
            None if node.kind() == PATH_EXPR && matches!(node.ty(), Ty::Function(_)) => {
                return self.function_value(node);
            }
            None if self.carries(node.ty()) => self.find_origin(node),
            None if node.diverges() || node.kind() == IDENT => {}
            None => self.untyped_origin(node),
        }
        if self.carries(node.ty()) {
            self.find_destination(node);
        }
    }

    /// A value of unknown type stands where the store is expected.
    fn untyped_origin(&mut self, node: Node<'p>) {
        self.alias(Vertex::Elsewhere, Value(node));
        let expected = match (node.passed_to(), node.parent()) {
            // The receiver of a trait's method was a wrapper before it lost its type, or else was given up then.
            (Some((call, 0)), _)
                if self
                    .own_item(call.callee)
                    .is_some_and(|callee| callee.signature().has_self && trait_declaration(callee) == Some(callee)) =>
            {
                return;
            }
            (Some((call, position)), _) => {
                let callee = self.own_item(call.callee).and_then(|callee| callee.signature().parameters.get(position));
                callee.cloned().unwrap_or_default()
            }
            (None, Some(parent)) if parent.kind() == FIELD_EXPR => return,
            (None, Some(parent)) => parent.pattern().map(|pattern| pattern.ty().clone()).unwrap_or_default(),
            (None, None) => Ty::Unknown,
        };
        if self.wrappers.field_in(&expected).is_none() {
            let reason = "the map comes from code that could not be followed";
            self.flow.add_gap(Vertex::Elsewhere, node.span(), reason);
            self.flow.obstruct(node.span(), reason);
        }
    }

    fn find_origin(&mut self, node: Node<'p>) {
        let item = self.own_item(node);
        let sources: Vec<Node<'p>> = match node.kind() {
            PATH_EXPR | FIELD_EXPR if item.is_some_and(|item| !self.wrappers.is_map_field(item)) => {
                return match item.filter(|item| self.carries(item.ty())) {
                    Some(item) => self.alias(Vertex::Item(item), Value(node)),
                    None => self.lose_origin(Value(node), node),
                };
            }
            PATH_EXPR => {
                return match node.local() {
                    Some(local) => self.alias(Vertex::Local(local), Value(node)),
                    None if node.def().is_some_and(|def| def.is_std("Option::None")) => {}
                    None => self.lose_origin(Value(node), node),
                };
            }
            CALL_EXPR | METHOD_CALL_EXPR => return node.call().into_iter().for_each(|call| self.find_result(call)),
            FIELD_EXPR if item.is_some() => node.expressions().collect(),
            FIELD_EXPR | PAREN_EXPR | REF_EXPR | PREFIX_EXPR | TRY_EXPR | AWAIT_EXPR | INDEX_EXPR | CAST_EXPR => {
                node.expression().filter(|inner| self.carries(inner.ty())).into_iter().collect()
            }
            TUPLE_EXPR => node.expressions().filter(|part| self.carries(part.ty())).collect(),
            ARRAY_EXPR => return self.link_elements(node, node),
            MACRO_EXPR if node.is_std_macro(&["vec", "dbg"]) => {
                return node.child(TOKEN_TREE).into_iter().for_each(|list| self.link_elements(list, node));
            }
            RECORD_EXPR => {
                let field = self.wrappers.field_in(node.ty());
                let initializer = node.field_initializers().find(|entry| self.own_item(*entry) == field);
                initializer.or(node.child(RECORD_EXPR_FIELD_LIST)).and_then(Node::expression).into_iter().collect()
            }
            BLOCK_EXPR if node.is_function_like() => node.returned_values(),
            BLOCK_EXPR | IF_EXPR | MATCH_EXPR => {
                node.branch_values().into_iter().filter(|value| *value != node).collect()
            }
            _ => Vec::new(),
        };
        if sources.is_empty() {
            self.lose_origin(Value(node), node);
        }
        sources
            .into_iter()
            .filter(|source| !source.diverges())
            .for_each(|source| self.alias(Value(source), Value(node)));
    }

    fn link_elements(&mut self, list: Node<'p>, whole: Node<'p>) {
        let count = if list.has(SEMICOLON) { 1 } else { usize::MAX };
        list.expressions().take(count).for_each(|element| self.alias(Value(element), Value(whole)));
    }

    /// `node` is, or points to, the map itself.
    pub(super) fn is_map(&self, node: Node<'p>) -> bool {
        self.program.owner(node).autoderef(node.ty()).any(|step| is_erased_map(self.program, &step))
    }

    fn find_destination(&mut self, node: Node<'p>) {
        let Some(parent) = node.parent() else { return };
        if node.coerced_to().is_some_and(|target| !self.carries(target)) {
            return self.lose(node);
        }
        if let Some((call, position)) = node.passed_to().filter(|_| node.wrapped() == node) {
            return self.pass_to(call, position, node);
        }
        let is_first = parent.expression() == Some(node);
        match parent.kind() {
            EXPR_STMT => {}
            INDEX_EXPR | FOR_EXPR if is_first && self.is_map(node) => {
                self.flow.operations.push(parent);
                merging_insert(self.program, parent)
                    .and_then(Call::receiver)
                    .into_iter()
                    .for_each(|map| self.reach(Value(map)));
            }
            FIELD_EXPR if self.own_item(parent).is_some_and(|field| !self.wrappers.is_map_field(field)) => {}
            FIELD_EXPR | TRY_EXPR if !self.carries(parent.ty()) && parent.ty().is_fully_known() => {}
            TUPLE_EXPR if parent.parent().and_then(destructured).is_some() => {
                let pairs = parent.parent().and_then(destructured).into_iter().flatten();
                self.bind(node, pairs.filter(|(_, value)| *value == node).map(|(pattern, _)| pattern));
            }
            LET_STMT | LET_EXPR | FOR_EXPR => self.bind(node, parent.pattern().into_iter()),
            MATCH_EXPR => self.bind(node, parent.arms().filter_map(Node::pattern)),
            MATCH_ARM | RECORD_EXPR_FIELD_LIST => {
                let whole = parent.ancestors().find(|outer| matches!(outer.kind(), MATCH_EXPR | RECORD_EXPR));
                whole.into_iter().for_each(|whole| self.pass_on(node, whole));
            }
            FN | CLOSURE_EXPR => self.give_back(node, parent),
            RETURN_EXPR => parent.enclosing_function().into_iter().for_each(|function| self.give_back(node, function)),
            STATIC | CONST => self.reach(Vertex::Item(self.program.owner(node))),
            BIN_EXPR if parent.is_assignment() => {
                parent
                    .operands()
                    .into_iter()
                    .for_each(|(place, value)| self.flow.graph.mix(Value(place), Value(value)));
            }
            RECORD_EXPR_FIELD => match self.own_item(parent) {
                Some(field) => self.fill(field, node, parent.ancestors().nth(1)),
                None => self.lose(node),
            },
            TOKEN_TREE => match parent.parent().filter(|_| node.enclosing_unknown_macro().is_none()) {
                Some(call) if call.is_std_macro(&["vec", "dbg"]) => self.pass_on(node, call),
                Some(call) => self.bind(node, call.arms().filter_map(Node::pattern)),
                None => self.lose(node),
            },
            _ => self.pass_on(node, parent),
        }
    }

    fn pass_on(&mut self, node: Node<'p>, outer: Node<'p>) {
        if self.carries(outer.ty()) { self.alias(Value(node), Value(outer)) } else { self.lose(node) }
    }

    fn bind(&mut self, value: Node<'p>, patterns: impl Iterator<Item = Node<'p>>) {
        for pattern in patterns {
            let is_whole =
                |part: Node<'p>| part.kind() == IDENT_PAT && part.local().is_some() && !self.carries(part.ty());
            let is_lost = is_whole(pattern);
            // The error of a `Result` is often of unknown type, and is not the store.
            let is_error =
                pattern.def().is_some_and(|def| def.is_std("Result::Err")) && !self.carries(value.ty().argument(1));
            if !is_error && (self.reach_bindings(pattern) || is_lost) {
                self.lose(value);
            }
        }
    }

    fn give_back(&mut self, value: Node<'p>, function: Node<'p>) {
        let owner = self.program.owner(function);
        match function.kind() {
            FN if owner.kind() == ItemKind::Function && self.carries(owner.ty()) => {
                self.alias(Value(value), Vertex::Item(owner));
            }
            BLOCK_EXPR => self.pass_on(value, function),
            CLOSURE_EXPR => match function.passed_to().filter(|(call, _)| self.is_container_call(*call)) {
                Some((call, _)) => {
                    let written = function.return_type().filter(|_| bare_map(self.program, value.ty()).is_some());
                    self.annotate(owner, value.ty(), written);
                    self.alias(Value(value), Value(call.node));
                }
                None => self.lose(value),
            },
            _ => self.lose(value),
        }
    }
}
