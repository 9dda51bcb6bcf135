//! What fields, constants and statics may hold: anything that any code puts in them.

use super::callers::call_of;
use super::locals::{Change, after_hidden_change};
use super::{Flow, Frame, may_matter, written_at};
use crate::libraries::clap::commands::name_span;
use crate::libraries::clap::value::{Gap, Value, Values};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Mutability, Node, Ty};

/// Derives that put no new value in a field.
const PLAIN_DERIVES: [&str; 9] = ["Clone", "Copy", "Debug", "Default", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd"];

impl<'a> Flow<'a> {
    pub(super) fn field_access(&mut self, node: Node<'a>, frame: Frame) -> Values<'a> {
        if let Some(field) = node.def().filter(|def| def.is_own()).and_then(|def| self.program.item_of(def)) {
            return match self.in_constant(node) {
                Some(value) => written_at(self.values(value, frame.outermost()), node),
                None => self.field(field, frame),
            };
        }
        let position = node.name().parse::<usize>().ok();
        let part = |value: Value<'a>| match value {
            Value::Tuple(parts) => position.and_then(|position| parts.get(position).cloned()).unwrap_or_default(),
            Value::Command(_) | Value::Unknown(_) => vec![value],
            _ => Value::unknown(node),
        };
        self.all(node.expression(), frame).into_iter().flat_map(part).collect()
    }

    /// For `SPEC.id`, what the constant's struct literal gives that field.
    fn in_constant(&self, access: Node<'a>) -> Option<Node<'a>> {
        let base = access.expression().filter(|base| base.kind() == PATH_EXPR)?;
        let constant = self.program.item_of(base.def()?).filter(|item| item.kind() == ItemKind::Const)?;
        let is_single = !constant.is_conditional() && !constant.belongs_to_trait();
        let literal = constant.body().filter(|_| is_single)?.expression()?.without_borrows();
        literal.field_initializers().find(|given| given.def() == access.def())?.expression()
    }

    /// What a receiver is after the `Deref` of one of the project's types.
    pub fn dereferenced(&mut self, receiver: Node<'a>, frame: Frame) -> Values<'a> {
        let owner =
            receiver.ty().without_refs().def().filter(|def| def.is_own()).and_then(|def| self.program.item_of(def));
        match owner.into_iter().flat_map(Item::impls).find_map(|block| block.child("deref")) {
            Some(deref) => self.result_for(deref, vec![Value::unknown(receiver)], frame),
            None => self.values(receiver, frame),
        }
    }

    pub(super) fn field(&mut self, field: Item<'a>, frame: Frame) -> Values<'a> {
        let (Some(holder), true) = (field.parent(), may_matter(field.ty())) else {
            return Value::unknown(field.node());
        };
        let frame = frame.outermost();
        self.remembered(field.node(), frame, |flow| {
            let uses = flow.uses_of(field, holder, frame);
            let initializers = uses.iter().filter_map(|used| initializer(*used, field));
            let mut values = flow.all(initializers.collect::<Vec<_>>(), frame);
            let owner = if holder.kind() == ItemKind::Variant { holder.parent().unwrap_or(holder) } else { holder };
            let mut derives = owner.node().attributes_named("derive").flat_map(|derive| derive.entries);
            let is_generated = derives.any(|derived| !PLAIN_DERIVES.contains(&derived.name()))
                || flow.program.mentioning([holder.name()]).iter().any(|user| user.kind() == ItemKind::MacroRules)
                || uses.iter().any(|used| used.kind() == PATH_EXPR && call_of(*used).is_none());
            if is_generated || values.is_empty() {
                values.extend(Value::unknown(field.node()));
            }
            values.extend(field.is_exported().then(|| Value::Unknown(Gap::shared(name_span(field)))));
            let places = uses.into_iter().filter(|used| used.kind() == FIELD_EXPR);
            flow.after_changes(values, places, field.ty(), frame)
        })
    }

    /// The accesses and initialisers of a field, and for one without a name the uses of its constructor.
    fn uses_of(&self, field: Item<'a>, holder: Item<'a>, frame: Frame) -> Vec<Node<'a>> {
        let mut uses = if field.name().is_empty() {
            let wanted = [holder.def(), field.def()];
            let methods = holder.impls().flat_map(Item::children);
            let mut users: Vec<Item<'a>> =
                self.program.mentioning([holder.name()]).into_iter().chain(methods).collect();
            users.sort_by_key(|user| user.id());
            users.dedup();
            let nodes = users.into_iter().filter_map(Item::body).flat_map(Node::descendants);
            nodes.filter(|node| node.def().is_some_and(|def| wanted.contains(def))).collect()
        } else {
            field.references()
        };
        uses.retain(|used| frame.is_test || !self.program.owner(*used).is_test());
        uses
    }

    pub(super) fn constant(&mut self, item: Item<'a>, frame: Frame) -> Values<'a> {
        let frame = frame.outermost();
        self.remembered(item.node(), frame, |flow| {
            let (versions, gap) = flow.versions(item, &Ty::Unknown);
            let mut values = Vec::from_iter(gap.map(Value::Unknown));
            for version in versions {
                let value = version.body().and_then(Node::expression).filter(|_| !version.node().has(MUT_KW));
                values.extend(value.map_or_else(|| Value::unknown(version.node()), |value| flow.values(value, frame)));
            }
            if item.kind() == ItemKind::Const || matches!(item.ty(), Ty::Ref(..) | Ty::Array(..)) {
                return values;
            }
            let mut uses = item.references();
            uses.retain(|used| frame.is_test || !flow.program.owner(*used).is_test());
            flow.after_changes(values, uses.into_iter(), item.ty(), frame)
        })
    }

    fn after_changes(
        &mut self,
        mut values: Values<'a>,
        places: impl Iterator<Item = Node<'a>>,
        ty: &Ty,
        frame: Frame,
    ) -> Values<'a> {
        let mut hidden = Vec::new();
        for place in places.filter(|place| may_be_changed(*place)) {
            match self.change(place, frame) {
                Change::Assigns(value) => values.extend(self.values(value, frame)),
                Change::Adds(added) => values.extend(added),
                Change::Hidden(gap, extent) => hidden.push((gap, extent)),
            }
        }
        after_hidden_change(values, &hidden, ty)
    }
}

fn initializer<'a>(used: Node<'a>, field: Item<'a>) -> Option<Node<'a>> {
    match used.kind() {
        RECORD_EXPR_FIELD => used.expression(),
        PATH_EXPR => call_of(used)?.argument(field.parent()?.fields().position(|other| other == field)?),
        _ => None,
    }
}

fn may_be_changed(place: Node<'_>) -> bool {
    let Some(parent) = place.parent() else { return false };
    match place.chained_call() {
        Some(call) => {
            let function = call.def().and_then(|def| def.item());
            let writes_through_cell = matches!(call.name(), "set" | "get_or_init" | "lock" | "write" | "borrow_mut");
            writes_through_cell || function.is_some() && call.may_change_receiver()
        }
        None => {
            parent.is_assignment() && parent.expression() == Some(place)
                || matches!(parent.ty(), Ty::Ref(Mutability::Mutable, _)) && parent.kind() == REF_EXPR
        }
    }
}
