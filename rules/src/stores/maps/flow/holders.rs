//! Locals, parameters, fields, statics and results: what fills each, and what uses it.

use super::Explorer;
use crate::Related;
use crate::stores::maps::graph::Vertex;
use crate::stores::maps::shape::bare_map;
use crate::stores::maps::usage::{Uses, call_of, family, trait_declaration};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Local, Node, Ty, is_pattern};

/// Derives that give no access to a field.
#[rustfmt::skip]
const PLAIN_DERIVES: [&str; 12] = [
    "Debug", "Default", "Clone", "Copy", "PartialEq", "Eq", "Serialize", "Deserialize", "Error", "Resource",
    "Component", "Derivative",
];

impl<'p> Explorer<'_, 'p> {
    pub(super) fn visit_local(&mut self, local: Local<'p>) {
        let (vertex, owner) = (Vertex::Local(local), self.program.owner(local.declaration));
        self.find_binding_source(local);
        for used in local.uses().filter(|used| used.kind() != LITERAL) {
            self.alias(vertex, Vertex::Value(used));
            if used.kind() == IDENT {
                self.lose_holder(vertex, local.ty(), used, "the map is given to a macro");
            }
        }
        let names_it = |item: &Item<'p>| item.kind() == ItemKind::MacroRules && item.node().holds_word(local.name());
        if let Some(rules) = owner.children().find(names_it) {
            self.lose_holder(vertex, local.ty(), rules.node(), "a macro may use the map");
        }
    }

    fn lose_holder(&mut self, vertex: Vertex<'p>, ty: &Ty, at: Node<'p>, reason: &str) {
        self.leave(vertex, ty, at.span(), reason);
        self.obstruct_if_bare(ty, at.span(), reason);
    }

    fn find_binding_source(&mut self, local: Local<'p>) {
        let vertex = Vertex::Local(local);
        let mut pattern = local.declaration;
        let is_part = |node: &Node<'p>| {
            is_pattern(node.kind()) || matches!(node.kind(), RECORD_PAT_FIELD | RECORD_PAT_FIELD_LIST)
        };
        while let Some(outer) = pattern.parent().filter(is_part) {
            if let Some(element) = tuple_element(outer, pattern) {
                self.annotate_binding(local, outer.parent());
                return self.alias(Vertex::Value(element), vertex);
            }
            if let Some(owner) = self.own_item(outer).filter(|_| matches!(outer.kind(), RECORD_PAT | TUPLE_STRUCT_PAT))
            {
                match matched_field(owner, outer, local.declaration) {
                    Some(field) if self.wrappers.is_map_field(field) => {}
                    Some(field) if self.carries(field.ty()) => return self.alias(Vertex::Item(field), vertex),
                    _ => return self.lose_origin(vertex, local.declaration),
                }
            }
            pattern = outer;
        }
        let Some(holder) = Some(pattern).filter(|node| node.kind() == SELF_PARAM).or(pattern.parent()) else { return };
        let source = match holder.kind() {
            PARAM | SELF_PARAM => return self.find_arguments(local, holder),
            MATCH_ARM => holder.parent().and_then(|list| list.expression().or(list.parent()?.expression())),
            _ => holder.expression(),
        };
        self.annotate_binding(local, Some(holder));
        source.into_iter().for_each(|source| self.alias(Vertex::Value(source), vertex));
    }

    fn annotate_binding(&mut self, local: Local<'p>, holder: Option<Node<'p>>) {
        self.annotate(self.program.owner(local.declaration), local.ty(), holder.and_then(Node::written_type));
    }

    fn find_arguments(&mut self, local: Local<'p>, parameter: Node<'p>) {
        let vertex = Vertex::Local(local);
        let Some(function) = parameter.ancestors().nth(1) else { return };
        if function.kind() == CLOSURE_EXPR {
            self.annotate_binding(local, Some(parameter));
            // A call that is given no store, such as `Box::new`, only keeps the closure for later.
            let hands_over =
                |call: &Call<'p>| self.is_container_call(*call) && call.inputs().any(|input| self.carries(input.ty()));
            let Some(call) = function.passed_to().map(|(call, _)| call).filter(hands_over) else {
                self.flow.is_called_back |= bare_map(self.program, local.ty()).is_some();
                let is_foreign =
                    function.passed_to().is_some_and(|(call, _)| call.def().is_none_or(|def| def.item().is_none()));
                if self.sees_callbacks && !is_foreign {
                    return self.alias(Vertex::Elsewhere, vertex);
                }
                return self.lose_origin(vertex, local.declaration);
            };
            return self.alias(Vertex::Value(call.node), vertex);
        }
        let position = function.parameters().position(|other| other == parameter).unwrap_or_default();
        let item = self.program.owner(function);
        if parameter.kind() == SELF_PARAM {
            self.obstruct_if_bare(local.ty(), parameter.span(), "a trait is implemented for the map");
        }
        if bare_map(self.program, local.ty()).is_some() {
            self.reach_parameters(&family(item), position);
        }
        let mut uses = self.usage.of(item);
        for argument in uses.calls().filter_map(|call| call.inputs().nth(position)) {
            self.alias(Vertex::Value(argument), vertex);
        }
        self.flow.is_called_back |=
            bare_map(self.program, local.ty()).is_some() && uses.calls().count() < uses.nodes.len();
        if self.sees_callbacks && uses.is_only_hidden_as_a_value {
            self.alias(Vertex::Elsewhere, vertex);
            uses = Uses { nodes: uses.nodes.clone(), exported: uses.exported.clone(), ..Uses::default() }.into();
        }
        let uncalled = Related { span: parameter.span(), message: "no caller is known".into() };
        if let Some(gap) = uses.gap().or(uses.nodes.is_empty().then_some(&uncalled)) {
            self.enter(vertex, local.ty(), gap.span, &gap.message);
        }
        self.note_interface(local.ty(), &uses);
    }

    pub(super) fn reach_parameters(&mut self, functions: &[Item<'p>], position: usize) {
        for &function in functions {
            let Some(ty) = function.signature().parameters.get(position) else { continue };
            self.annotate(function, ty, function.node().parameters().nth(position).and_then(Node::written_type));
            if let Some(parameter) = function.body().and_then(|body| body.parameters().nth(position)) {
                self.reach_bindings(parameter);
            }
        }
    }

    /// Reaches the locals that a pattern binds to the store. Returns whether one of unknown type might be it too.
    pub(super) fn reach_bindings(&mut self, pattern: Node<'p>) -> bool {
        let mut is_unsure = false;
        for local in pattern.descendants().filter(|node| node.kind() != PATH_EXPR).filter_map(Node::local) {
            if self.carries(local.ty()) {
                self.reach(Vertex::Local(local));
            }
            is_unsure |= local.ty().without_refs().is_unknown() && local.uses().len() > 0;
        }
        is_unsure
    }

    fn note_interface(&mut self, ty: &Ty, uses: &Uses<'p>) {
        if bare_map(self.program, ty).is_some() {
            uses.unseen.iter().for_each(|unseen| self.flow.obstruct(unseen.span, &unseen.message));
            self.flow.exported = self.flow.exported.take().or(uses.exported.clone());
        }
    }

    pub(super) fn visit_item(&mut self, item: Item<'p>) {
        let (vertex, uses) = (Vertex::Item(item), self.usage.of(item));
        self.note_interface(item.ty(), &uses);
        match item.kind() {
            ItemKind::Function => return self.visit_result(item, &uses),
            ItemKind::Field => self.visit_field(item, &uses),
            _ => {
                let value = item.body().and_then(Node::expression);
                value.into_iter().for_each(|value| self.alias(Vertex::Value(value), vertex));
                uses.nodes.iter().for_each(|used| self.reach(Vertex::Value(*used)));
            }
        }
        self.annotate(item, item.ty(), item.node().written_type());
        uses.gap().into_iter().for_each(|gap| self.expose(item, gap));
    }

    /// Unseen code can read and assign a field or static.
    fn expose(&mut self, item: Item<'p>, gap: &Related) {
        if self.wrappers.is_map_field(item) {
            return self.flow.add_gap(Vertex::Elsewhere, gap.span, &gap.message);
        }
        self.leave(Vertex::Item(item), item.ty(), gap.span, &gap.message);
    }

    fn visit_result(&mut self, function: Item<'p>, uses: &Uses<'p>) {
        let vertex = Vertex::Item(function);
        self.annotate(function, function.ty(), function.node().return_type());
        if bare_map(self.program, function.ty()).is_some() {
            family(function).into_iter().for_each(|member| self.reach(Vertex::Item(member)));
        }
        for value in function.body().map(Node::returned_values).unwrap_or_default() {
            self.alias(Vertex::Value(value), vertex);
        }
        for &used in &uses.nodes {
            self.reach(Vertex::Value(call_of(used).map_or(used, |call| call.node)));
        }
        let is_owned = self.wrappers.owns(function.ty());
        // A hand-written `Default` or `From` may be behind any value that looks new.
        if function.belongs_to_trait()
            && trait_declaration(function).is_none()
            && self.wrappers.field_in(function.ty()).is_some()
        {
            self.flow.graph.pour_everywhere(vertex);
        }
        if let Some(gap) = uses.gap().filter(|_| !is_owned) {
            self.leave(vertex, function.ty(), gap.span, &gap.message);
        }
    }

    fn visit_field(&mut self, field: Item<'p>, uses: &Uses<'p>) {
        let Some(owner) = field.parent() else { return };
        let position = owner.fields().position(|other| other == field).unwrap_or_default();
        for &used in &uses.nodes {
            match (used.kind(), call_of(used)) {
                (FIELD_EXPR, _) => self.reach(Vertex::Value(used)),
                (RECORD_EXPR_FIELD, _) => {
                    used.expression().into_iter().for_each(|value| self.fill(field, value, used.ancestors().nth(1)))
                }
                (RECORD_PAT | TUPLE_STRUCT_PAT, _) => {
                    let bindings = used
                        .descendants_of(IDENT_PAT)
                        .filter(|binding| matched_field(owner, used, *binding) == Some(field));
                    bindings.for_each(|binding| _ = self.reach_bindings(binding));
                }
                (PATH_EXPR, Some(call)) => {
                    call.argument(position).into_iter().for_each(|value| self.fill(field, value, Some(call.node)))
                }
                (PATH_EXPR, None) => self.expose_field(field, used.span(), "the constructor is used as a value".into()),
                _ => {}
            }
        }
        let declaration = owner.parent().filter(|_| owner.kind() == ItemKind::Variant).unwrap_or(owner);
        let mut derives = declaration.node().attributes_named("derive").flat_map(|derive| derive.entries);
        if let Some(derive) = derives.find(|derive| !PLAIN_DERIVES.contains(&derive.name())) {
            self.expose_field(field, derive.span, format!("`{}` may generate code that uses the map", derive.name()));
        }
        if self.wrappers.is_map_field(field) && owner.dereferenced(owner.ty()).is_some() {
            // Its values are used as maps, with no mention of the field.
            for body in self.usage.naming(&owner.def()).into_iter().filter_map(Item::body) {
                let is_one = |node: &Node<'p>| self.wrappers.field_in(node.ty()) == Some(field);
                let values: Vec<Node<'p>> = body
                    .descendants()
                    .filter(|node| matches!(node.kind(), CALL_EXPR | PATH_EXPR))
                    .filter(is_one)
                    .collect();
                values.into_iter().for_each(|value| self.reach(Vertex::Value(value)));
            }
        }
    }

    fn expose_field(&mut self, field: Item<'p>, span: unerase_analysis::Span, message: String) {
        self.obstruct_if_bare(field.ty(), span, &message);
        self.expose(field, &Related { span, message });
    }

    /// `value` is what the struct or variant `whole` is made with.
    pub(super) fn fill(&mut self, field: Item<'p>, value: Node<'p>, whole: Option<Node<'p>>) {
        match whole.filter(|_| self.wrappers.is_map_field(field)) {
            Some(whole) => self.alias(Vertex::Value(value), Vertex::Value(whole)),
            None if self.carries(field.ty()) => self.alias(Vertex::Value(value), Vertex::Item(field)),
            None => self.lose(value),
        }
    }
}

/// The field of `owner` that a binding in a struct pattern is taken from.
fn matched_field<'p>(owner: Item<'p>, pattern: Node<'p>, binding: Node<'p>) -> Option<Item<'p>> {
    if let Some(list) = pattern.child(RECORD_PAT_FIELD_LIST) {
        let entry = list.children().find(|entry| entry.contains(binding))?;
        return owner.child(entry.child(NAME_REF).map_or(binding.name(), Node::text));
    }
    let position = pattern.patterns().position(|part| part.contains(binding))?;
    let follows_rest = pattern.patterns().take(position).any(|part| part.kind() == REST_PAT);
    let skipped =
        if follows_rest { (owner.fields().count() + 1).checked_sub(pattern.patterns().count() + 1)? } else { 0 };
    owner.fields().nth(position + skipped)
}

/// In `let (a, b) = (x, y);`, the pairs of a pattern and its value.
pub(super) fn destructured(statement: Node<'_>) -> Option<impl Iterator<Item = (Node<'_>, Node<'_>)>> {
    let (pattern, value) = (statement.pattern()?, statement.expression()?);
    let is_paired = statement.kind() == LET_STMT
        && (pattern.kind(), value.kind()) == (TUPLE_PAT, TUPLE_EXPR)
        && !pattern.has(REST_PAT);
    is_paired.then(|| pattern.patterns().zip(value.expressions()))
}

fn tuple_element<'p>(tuple: Node<'p>, part: Node<'p>) -> Option<Node<'p>> {
    destructured(tuple.parent()?)?.find(|(pattern, _)| *pattern == part).map(|(_, value)| value)
}
