//! Whether the value of a cast comes from something that the code does not bound.

use super::{Cast, Loss, convention, length, reach, widest_c_type};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Local, Node, Primitive, Program, Ty, Visibility};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SourceKind {
    Length,
    Parsed,
    Dynamic,
    Parameter,
}

#[derive(Clone, Copy)]
pub(crate) struct Source<'p> {
    pub kind: SourceKind,
    /// Where it enters the cast's function: `origin`, or a call of the helper that holds that.
    pub node: Node<'p>,
    pub origin: Node<'p>,
}

impl<'p> Source<'p> {
    fn new(kind: SourceKind, node: Node<'p>) -> Source<'p> {
        Source { kind, node, origin: node }
    }
}

/// The most expressions that are followed back from one cast.
const FUEL: u32 = 48;
const MOST_MENTIONS: usize = 24;
const MOST_DEFINITIONS: usize = 8;

impl<'p> Cast<'p> {
    /// Where the value comes from, if that is without bounds and the cast can lose it.
    pub fn unbounded_source(self, program: &'p Program) -> Option<(Source<'p>, Loss)> {
        let narrows = self.from.bits()? > self.to.bits()?;
        if !narrows && !self.from.is_signed() {
            return None;
        }
        let source = Trace { program, cast: self, fuel: FUEL, is_in_callee: false }.value(self.operand)?;
        let is_harmless = match source.kind {
            SourceKind::Parameter => {
                reach::is_typed_by_tag(self) || reach::is_small_count(program, self) || self.is_reversible(program)
            }

            _ => false,
        };
        if is_harmless || reach::is_exponent(self) || reach::supports_tests(program.owner(self.node)) {
            return None;
        }
        // A C type has no one width, and only a length is sure to pass the widest.
        if widest_c_type(self.node.ty()).is_some() && source.kind != SourceKind::Length {
            return None;
        }
        let is_input = matches!(source.kind, SourceKind::Parsed | SourceKind::Dynamic);
        let loss = (narrows || is_input).then(|| self.loss(program))??;
        (loss == Loss::Size || loss == Loss::Negative && is_input).then_some((source, loss))
    }

    /// Whether tests leave so few values that no two give one result, as `1..=256` does for a byte.
    pub(super) fn is_reversible(self, program: &'p Program) -> bool {
        let (range, bits) = (program.range_of(self.operand), self.to.bits().unwrap_or(0));
        range.high.saturating_sub(range.low) >> bits.min(127) == 0
    }
}

struct Trace<'p> {
    program: &'p Program,
    cast: Cast<'p>,
    fuel: u32,
    /// The parameters of a function whose result is followed are not those of the cast's own function.
    is_in_callee: bool,
}

impl<'p> Trace<'p> {
    /// Follows an integer back, or the `Option` or `Result` that holds it.
    fn value(&mut self, node: Node<'p>) -> Option<Source<'p>> {
        self.fuel = self.fuel.checked_sub(1)?;
        let node = node.without_borrows();
        let source = match (node.kind(), node.operator()) {
            (PATH_EXPR, _) => self.local(node.local()?),
            (TRY_EXPR | AWAIT_EXPR | CAST_EXPR, _) => self.value(node.expression()?),
            (BIN_EXPR, Some(PLUS | STAR)) => node.expressions().find_map(|side| self.value(side)),
            (BIN_EXPR, Some(MINUS)) => self.reduced(node.operands()?),
            (BIN_EXPR, Some(SLASH)) => {
                self.value(node.expression()?).filter(|source| source.kind != SourceKind::Parameter)
            }
            (IF_EXPR | MATCH_EXPR | BLOCK_EXPR, _) if node.branch_values() != [node] => {
                node.branch_values().into_iter().find_map(|value| self.value(value))
            }
            _ => self.call(node.call()?),
        }?;
        (!self.is_bounded(node)).then_some(source)
    }

    /// A difference is a distance, which is often small: always less than billions, unless it is an encoded size.
    fn reduced(&mut self, (whole, part): (Node<'p>, Node<'p>)) -> Option<Source<'p>> {
        let source = self.value(whole).filter(|_| !length::is_one_step(whole, part))?;
        let can_be_far = match source.kind {
            SourceKind::Parameter => false,
            SourceKind::Length => self.cast.to.bits() < Some(32) || reach::is_written_out(self.program, self.cast),
            SourceKind::Parsed | SourceKind::Dynamic => true,
        };
        (can_be_far || self.program.range_of(part).single().is_some()).then_some(source)
    }

    /// Whether it fits, or was compared with a limit whose value is not known.
    fn is_bounded(&self, node: Node<'p>) -> bool {
        let is_integer = matches!(node.ty(), Ty::Unknown) || node.ty().without_refs().integer().is_some();
        let Some(limits) = self.cast.to.range().filter(|_| is_integer) else {
            return false;
        };
        let range = self.program.range_of(node);
        limits.contains(range) || range.high > limits.high && self.program.has_unknown_bound(node)
    }

    fn local(&mut self, local: Local<'p>) -> Option<Source<'p>> {
        if local.changes().any(|change| !matches!(change.parent().and_then(Node::operator), Some(PLUSEQ | STAREQ))) {
            return None;
        }
        let mut added = local.changes().filter_map(|change| Some(change.parent()?.operands()?.1));
        if let Some(source) = added.find_map(|part| self.value(part).filter(|part| part.kind == SourceKind::Length)) {
            return Some(source);
        }
        if local.parameter().is_some_and(|(function, _)| function.kind() == FN) {
            return self.parameter(local);
        }
        let is_transparent = |pattern: &Node<'_>| {
            matches!(pattern.kind(), REF_PAT | PAREN_PAT)
                || pattern.def().is_some_and(|def| def.is_std("Option::Some") || def.is_std("Result::Ok"))
        };
        let binder = local.declaration.ancestors().find(|outer| !is_transparent(outer))?;
        match binder.kind() {
            LET_STMT | LET_EXPR | FOR_EXPR => self.value(binder.expression()?),
            MATCH_ARM => self.value(binder.ancestors().nth(1)?.expression()?),
            PARAM => {
                let closure = binder.ancestors().nth(1).filter(|closure| closure.parameters().count() == 1)?;
                self.value(
                    closure
                        .passed_to()
                        .filter(|(call, _)| !call.def().is_some_and(|def| def.is_own()))?
                        .0
                        .receiver()?,
                )
            }
            TUPLE_PAT if !binder.has(REST_PAT) => {
                let position = binder.patterns().position(|part| part == local.declaration)?;
                let tuple = binder.parent().filter(|parent| parent.kind() == LET_STMT)?.expression()?.origin();
                self.value(tuple.expressions().nth(position).filter(|_| tuple.kind() == TUPLE_EXPR)?)
            }
            TUPLE_STRUCT_PAT => binder
                .def()
                .filter(|def| def.is("toml", "Value::Integer"))
                .map(|_| Source::new(SourceKind::Dynamic, binder)),
            _ => None,
        }
    }

    fn parameter(&mut self, local: Local<'p>) -> Option<Source<'p>> {
        let is_integer = local.ty().without_refs().integer().is_some()
            || local.ty().is_std("Option") && local.ty().argument(0).integer().is_some();
        if !is_integer || self.is_in_callee || local.declaration.kind() == SELF_PARAM {
            return None;
        }
        // The callers of a private function are all there is to it. A constant says nothing of the next caller.
        let program = self.program;
        let is_open = program.owner(local.declaration).visibility() == Visibility::Public;
        let is_free =
            |argument: Node<'p>| program.range_of(argument).single().is_some() || self.value(argument).is_some();
        let arguments = if is_open { None } else { arguments_for(program, local) };
        arguments
            .is_none_or(|arguments| arguments.into_iter().any(is_free))
            .then_some(Source::new(SourceKind::Parameter, local.declaration))
    }

    fn length(&mut self, call: Call<'p>) -> Option<Source<'p>> {
        let collection = call.inputs().next()?;
        let is_reachable = reach::can_be_too_long(self.program, self.cast, collection);
        (is_reachable && !length::is_tested_elsewhere(self.program, self.cast, collection))
            .then_some(Source::new(SourceKind::Length, call.node))
    }

    fn call(&mut self, call: Call<'p>) -> Option<Source<'p>> {
        let found = |kind| Some(Source::new(kind, call.node));
        let program = self.program;
        let is_foreign = || !program.may_have_named(call);
        if let Some(function) = self.own_function(call.callee) {
            return self.result_of(function, call.node).or_else(|| self.unseen_size(function, call));
        }
        match (call.foreign_name(), call.inputs().count()) {
            ("len", 1) => self.length(call),
            _ if self.is_size_in_output(call) && is_foreign() => found(SourceKind::Length),
            _ if convention::decoded_by(call).is_some() && self.cast.from.bits() > self.cast.to.bits() => {
                found(SourceKind::Parsed).filter(|_| is_foreign())
            }
            ("count", 1) if call.is_from("std") => self.length(call),
            ("parse" | "from_str", 1) | ("from_str_radix", 2) => found(SourceKind::Parsed).filter(|_| is_foreign()),
            ("from_be_bytes" | "from_le_bytes", 1) if self.cast.from.bits() > self.cast.to.bits() => {
                found(SourceKind::Parsed)
            }
            ("as_u64" | "as_i64" | "as_u128" | "as_i128" | "as_integer" | "downcast_ref" | "downcast", 1)
            | ("get_one" | "remove_one", 2) => found(SourceKind::Dynamic).filter(|_| is_foreign()),
            ("map" | "and_then" | "filter_map", 2) | ("map_or" | "fold", 3) => self.mapped(call.inputs().last()?),
            (
                "unwrap" | "expect" | "unwrap_or" | "unwrap_or_default" | "unwrap_or_else" | "ok" | "ok_or"
                | "ok_or_else" | "map_err" | "context" | "with_context" | "copied" | "cloned" | "clone" | "into"
                | "from" | "max" | "sum" | "Some" | "Ok" | "checked_add" | "checked_mul" | "saturating_add"
                | "saturating_mul" | "next_multiple_of",
                _,
            ) => self.value(call.inputs().next()?),
            ("saturating_sub" | "checked_sub" | "div_ceil", 2) => self.reduced((call.receiver()?, call.argument(0)?)),
            _ => None,
        }
    }

    /// Whether the call gives an encoded size or a place in a stream, and the cast writes that out.
    fn is_size_in_output(&self, call: Call<'p>) -> bool {
        let is_size =
            matches!(call.name().rsplit('_').next(), Some("len" | "length" | "size" | "remaining" | "position"));
        (is_size && call.inputs().count() == 1 || call.is_std("io::copy"))
            && self.cast.from.bits() == Some(64)
            && reach::is_written_out(self.program, self.cast)
    }

    /// What a closure or a named function gives.
    fn mapped(&mut self, function: Node<'p>) -> Option<Source<'p>> {
        if let Some(own) = self.own_function(function) {
            return self.result_of(own, function);
        }
        let kind = match function.name() {
            _ if function.kind() == CLOSURE_EXPR => return self.value(function.expression()?),
            "len" => SourceKind::Length,
            "parse" | "from_str" => SourceKind::Parsed,
            "as_u64" | "as_i64" | "as_integer" => SourceKind::Dynamic,
            _ => return None,
        };
        (function.kind() == PATH_EXPR && function.local().is_none()).then_some(Source::new(kind, function))
    }

    fn own_function(&self, callee: Node<'p>) -> Option<Item<'p>> {
        self.program.item_of(callee.def()?).filter(|item| item.is_own() && item.kind() == ItemKind::Function)
    }

    /// The source of what one of the program's functions gives, shown at `used`.
    fn result_of(&mut self, function: Item<'p>, used: Node<'p>) -> Option<Source<'p>> {
        let was_in_callee = std::mem::replace(&mut self.is_in_callee, true);
        let bodies = function.definitions().into_iter().take(MOST_DEFINITIONS).filter_map(Item::small_body);
        let source = bodies.flat_map(Node::returned_values).find_map(|value| self.value(value));
        self.is_in_callee = was_in_callee;
        source.map(|source| Source { node: used, ..source })
    }

    /// A `usize` whose source is not found is taken for a length if it is asked of a type that dereferences to a slice
    /// or a `str`, or if it is written out and comes from a trait with no impl in sight.
    fn unseen_size(&mut self, function: Item<'p>, call: Call<'p>) -> Option<Source<'p>> {
        let is_count = call.node.ty().integer() == Some(Primitive::Usize) && call.inputs().count() == 1;
        let receiver = call.receiver().filter(|_| is_count)?;
        let is_sequence = |ty: Ty| matches!(ty, Ty::Slice(_) | Ty::Primitive(Primitive::Str));
        if self.program.owner(receiver).autoderef(receiver.ty()).any(is_sequence) {
            return self.length(call);
        }
        (function.definitions().is_empty() && reach::is_written_out(self.program, self.cast))
            .then_some(Source::new(SourceKind::Length, call.node))
    }
}

/// What each call passes for a parameter, if there are calls and all are known.
pub(super) fn arguments_for<'p>(program: &'p Program, parameter: Local<'p>) -> Option<Vec<Node<'p>>> {
    let (_, position) = parameter.parameter().filter(|(function, _)| function.kind() == FN)?;
    let function = program.owner(parameter.declaration);
    // The callers of a common name such as `new` are too many to infer.
    let is_affordable = program.mentioning([function.name()]).len() <= MOST_MENTIONS;
    let calls = match is_affordable {
        _ if function.is_exported() => return None,
        true => function.all_calls().ok()?,
        false => calls_through_type(function)?,
    };
    let outside_tests = calls.into_iter().filter(|call| !program.owner(call.node).is_test());
    Some(outside_tests.filter_map(|call| call.inputs().nth(position)).collect::<Vec<_>>())
        .filter(|arguments| !arguments.is_empty())
}

/// The calls of a function without `self`, in the few items that name its type or belong to it.
fn calls_through_type(function: Item<'_>) -> Option<Vec<Call<'_>>> {
    let (program, def) = (function.program(), function.def());
    let block = function.container().filter(|_| !function.signature().has_self && !function.belongs_to_trait())?;
    let owner = program.item_of(block.ty().def()?)?;
    let naming = Some(program.mentioning([owner.name()])).filter(|items| items.len() <= MOST_MENTIONS)?;
    let mut users = program.mentioning([function.name()]);
    users.retain(|user| naming.contains(user) || user.container().is_some_and(|it| it.ty().def() == block.ty().def()));
    Some(
        users
            .into_iter()
            .filter_map(Item::body)
            .flat_map(Node::calls)
            .filter(|call| call.def() == Some(&def))
            .collect(),
    )
}
