//! What a local may be at one place: what its pattern binds, and what was assigned or added to it before.

use super::subcommands::keep_their_shape;
use super::{Flow, Frame};
use crate::libraries::clap::commands::PARSING_METHODS;
use crate::libraries::clap::definition::Builder;
use crate::libraries::clap::reads::{SUBCOMMAND_READS, is_read};
use crate::libraries::clap::value::{Gap, Value, Values, merged};
use std::rc::Rc;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Node, Span, Ty, is_pattern};

/// What one change does to a place.
pub(super) enum Change<'a> {
    Assigns(Node<'a>),
    Adds(Values<'a>),
    /// Unseen code may change it.
    Hidden(Gap, Extent),
}

/// What unseen code may do to a command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Additions,
    /// Anything, to its subcommands alone.
    Subcommands,
    Anything,
}

impl<'a> Flow<'a> {
    pub(super) fn local(&mut self, local: Local<'a>, used: Node<'a>, frame: Frame) -> Values<'a> {
        let mut values = self.local_at(local, used.span(), frame);
        let changes = self.changes_of(local);
        let is_own_update = |node: Node<'_>| {
            node.is_assignment()
                && node.expression().is_some_and(|place| place.without_borrows().local() == Some(local))
        };
        // A later change comes before the next round of a loop.
        if let Some(last) = changes.last().filter(|last| last.span().start > used.span().start) {
            let inside = used.ancestors().take_while(|node| !node.contains(local.declaration));
            let repeats = |node: &Node<'_>| matches!(node.kind(), FOR_EXPR | WHILE_EXPR | LOOP_EXPR);
            let outermost = inside.clone().filter(repeats).last().filter(|_| !inside.clone().any(is_own_update));
            let later = changes.iter().skip_while(|change| change.span().start <= used.span().start);
            let mut in_loop = later.take_while(|change| outermost.is_some_and(|repeated| repeated.contains(**change)));
            if in_loop.any(|change| change.parent().is_some_and(is_own_update)) {
                values.extend(Value::unknown(*last));
            }
        }
        self.narrowed(values, used, frame)
    }

    fn changes_of(&mut self, local: Local<'a>) -> Rc<[Node<'a>]> {
        Rc::clone(self.changes.entry(local).or_insert_with(|| local.changes().collect()))
    }

    pub(super) fn local_at(&mut self, local: Local<'a>, place: Span, frame: Frame) -> Values<'a> {
        let changes = self.changes_of(local);
        let earlier = &changes[..changes.partition_point(|change| change.span().start < place.start)];
        let (mut found, mut hidden, mut is_replaced) = (Vec::new(), Vec::new(), false);
        for change in earlier.iter().rev() {
            self.steps += 1;
            let whole = change.ancestors().find(|node| node.kind() != REF_EXPR && node.kind() != ARG_LIST);
            if change.kind() != MACRO_RULES && whole.is_some_and(|whole| whole.span().contains(place)) {
                continue;
            }
            match self.change(*change, frame) {
                Change::Assigns(value) => {
                    found.push(self.remembered(value, frame, |flow| flow.values(value, frame)));
                    is_replaced = change.without_borrows().kind() == PATH_EXPR && surely_precedes(*change, place);
                }
                Change::Adds(values) => found.push(values),
                Change::Hidden(gap, extent) => hidden.push((gap, extent)),
            }
            if is_replaced {
                break;
            }
        }
        if !is_replaced {
            found.push(self.remembered(local.declaration, frame, |flow| flow.declared(local, frame)));
        }
        after_hidden_change(merged(found.into_iter().rev().flatten().collect()), &hidden, local.ty())
    }

    pub(super) fn change(&mut self, place: Node<'a>, frame: Frame) -> Change<'a> {
        let gap = Gap::computed(place.span());
        let unseen = Change::Hidden(gap, Extent::Anything);
        let Some(parent) = place.parent() else { return unseen };
        if let Some((_, value)) = parent.operands().filter(|_| parent.operator() == Some(EQ)) {
            return Change::Assigns(value);
        }
        let passed = if parent.kind() == REF_EXPR { parent } else { place };
        let Some((call, position)) = passed.passed_to() else {
            let only_adds = place.kind() == MACRO_RULES || place.enclosing_unknown_macro().is_some();
            return match place.enclosing_unknown_macro() {
                Some(call) if self.may_redefine(call) => Change::Adds(Value::unknown(place)),
                _ if only_adds => Change::Hidden(gap, Extent::Additions),
                _ => unseen,
            };
        };
        let function = call.def().filter(|def| def.is_own()).and_then(|def| self.program.item_of(def));
        if let Some(function) = function.filter(|_| call.callee.local().is_none()) {
            let body = function.body().filter(|_| !function.is_conditional() && !function.belongs_to_trait());
            let parameter = body.and_then(|body| body.parameters().nth(position)?.pattern()?.local());
            let entered = body.and_then(|body| self.enter(call, body, frame, frame));
            let Some(((body, parameter), entered)) = body.zip(parameter).zip(entered) else { return unseen };
            let end = body.span().after();
            return Change::Adds(self.remembered(passed, frame, |flow| flow.local_at(parameter, end, entered)));
        }
        let is_method = position == 0 && call.receiver().is_some();
        match (call.name(), call.arguments().last()) {
            ("push" | "push_back" | "extend" | "extend_from_slice" | "append" | "insert" | "set", Some(added))
                if is_method && !place.ty().is_text() =>
            {
                Change::Adds(self.remembered(added, frame, |flow| flow.values(added, frame)))
            }
            ("get_or_init", Some(make)) if is_method => Change::Adds(self.apply(make, Vec::new(), frame)),
            ("sort" | "sort_by" | "sort_by_key" | "retain" | "reverse" | "dedup" | "take" | "next", _) => {
                Change::Adds(Vec::new())
            }
            ("find_subcommand_mut" | "get_subcommands_mut", _) if !keep_their_shape(call.node) => {
                Change::Hidden(gap, Extent::Subcommands)
            }
            (name, _)
                if is_method
                    && (call.is_from("clap")
                        || PARSING_METHODS.contains(&name)
                        || is_read(name)
                        || SUBCOMMAND_READS.contains(&name)) =>
            {
                Change::Adds(Vec::new())
            }
            _ if call.def().is_some_and(|def| def.item().is_none()) => {
                Change::Hidden(Gap::dependency(call.name_span()), Extent::Additions)
            }
            ("iter_mut", _) => Change::Adds(Value::unknown(place)),
            _ => unseen,
        }
    }

    /// What a local is bound to.
    fn declared(&mut self, local: Local<'a>, frame: Frame) -> Values<'a> {
        if local.declaration.kind() == SELF_PARAM {
            let parameter = local.parameter();
            return parameter.map_or_else(Vec::new, |(function, position)| self.parameter(function, position, frame));
        }
        let is_part = |node: &Node<'_>| {
            is_pattern(node.kind()) || matches!(node.kind(), RECORD_PAT_FIELD | RECORD_PAT_FIELD_LIST)
        };
        let whole = local.declaration.ancestors().take_while(is_part).last().unwrap_or(local.declaration);
        let bindings = whole.descendants_of(IDENT_PAT).filter(|binding| binding.local() == Some(local));
        let mut values: Values<'a> = bindings.flat_map(|binding| self.matched(binding, frame)).collect();
        if let Some((twin, binder)) = local.twin().zip(whole.parent()) {
            values.extend(self.local_at(twin, binder.span(), frame));
        }
        values
    }

    /// What a pattern is matched against.
    fn matched(&mut self, pattern: Node<'a>, frame: Frame) -> Values<'a> {
        let Some(parent) = pattern.parent() else { return Value::unknown(pattern) };
        let position = parent.patterns().position(|other| other == pattern).filter(|_| !parent.has(REST_PAT));
        let own_item = parent.def().filter(|def| def.is_own()).and_then(|def| self.program.item_of(def));
        let values = match parent.kind() {
            OR_PAT | PAREN_PAT | REF_PAT | SLICE_PAT | IDENT_PAT => Some(self.matched(parent, frame)),
            TUPLE_STRUCT_PAT if matches!(parent.name(), "Some" | "Ok") => Some(self.matched(parent, frame)),
            TUPLE_STRUCT_PAT => own_item
                .zip(position)
                .and_then(|(item, at)| item.fields().nth(at))
                .map(|field| self.field(field, frame)),
            RECORD_PAT_FIELD => own_item.map(|field| self.field(field, frame)),
            TUPLE_PAT => position.map(|position| self.element(parent, position, frame)),
            LET_STMT | LET_EXPR | FOR_EXPR => Some(self.all(parent.expression(), frame)),
            MATCH_ARM => scrutinee(parent).map(|value| self.remembered(value, frame, |flow| flow.values(value, frame))),
            PARAM => parent.ancestors().nth(1).and_then(|function| {
                let position = function.parameters().position(|other| other == parent)?;
                Some(self.parameter(function, position, frame))
            }),
            _ => None,
        };
        values.unwrap_or_else(|| Value::unknown(pattern))
    }

    /// One part of the tuples that fit a pattern such as `("build", matches)`.
    fn element(&mut self, tuple: Node<'a>, position: usize, frame: Frame) -> Values<'a> {
        let values = self.matched(tuple, frame);
        let values = self.fitting(values, tuple);
        let part = |value: Value<'a>| match value {
            Value::Tuple(parts) => parts
                .get(position)
                .filter(|part| position > 0 || !part.is_empty())
                .cloned()
                .unwrap_or_else(|| Value::unknown(tuple)),
            Value::Command(_) | Value::Unknown(_) => vec![value],
            _ => Value::unknown(tuple),
        };
        values.into_iter().flat_map(part).collect()
    }
}

fn scrutinee(arm: Node<'_>) -> Option<Node<'_>> {
    let list = arm.parent()?;
    if list.kind() == TOKEN_TREE { list.expression() } else { list.parent()?.expression() }
}

/// Whether the statement that changes `changed` has run whenever `place` is reached.
fn surely_precedes(changed: Node<'_>, place: Span) -> bool {
    let statement = changed.ancestors().nth(1).filter(|node| node.kind() == EXPR_STMT && !node.is_conditional());
    statement.and_then(Node::parent).is_some_and(|block| block.span().contains(place) && place.start < block.span().end)
}

/// Matches stay those of their command, and a command keeps its ids. Anything else may be replaced.
pub(super) fn after_hidden_change<'a>(values: Values<'a>, changes: &[(Gap, Extent)], ty: &Ty) -> Values<'a> {
    let widest = |wanted: Option<Extent>| {
        let gaps = changes.iter().rev().filter(|(_, extent)| wanted.is_none_or(|wanted| *extent == wanted));
        gaps.map(|(gap, _)| *gap).max_by_key(|gap| gap.cause)
    };
    let Some(gap) = widest(None) else { return values };
    let is_single = ty.is_unknown() || ty.without_refs().def().is_some_and(|def| def.origin() == "clap");
    let change = |value| match value {
        Value::Command(builder) => {
            let builder = widest(Some(Extent::Additions)).into_iter().fold(builder, Builder::with_gap);
            let builder =
                widest(Some(Extent::Subcommands)).into_iter().fold(builder, Builder::with_subcommands_forgotten);
            Value::Command(widest(Some(Extent::Anything)).into_iter().fold(builder, Builder::forgotten))
        }
        Value::Matches(_) => value,
        _ => Value::Unknown(gap),
    };
    merged(values.into_iter().map(change).chain((!is_single).then_some(Value::Unknown(gap))).collect())
}
