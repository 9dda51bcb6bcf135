//! One write or read of a described store, and the calls that a generic helper makes of it.

use crate::patterns::fate::{Fate, keeps_failure};
use crate::patterns::upstream::upstream;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Node, Span, Ty};

#[derive(Clone)]
pub(super) struct Access<'p> {
    pub item: Item<'p>,
    /// The call, or the parameter of a handler.
    pub node: Node<'p>,
    pub span: Span,
    pub key: Option<Node<'p>>,
    /// `None` where a read asks only for the key.
    pub ty: Option<Ty>,
    /// What shows the type: the value that is written, or the written type that is read.
    pub shown_by: Option<Node<'p>>,
    pub need: Need<'p>,
    /// A write that goes to a response, where no read of a request finds it.
    pub is_for_response: bool,
}

/// What a miss means to a read.
#[derive(Clone)]
pub(super) enum Need<'p> {
    /// The call panics.
    Panics,
    /// The caller decides.
    Returns { optional: bool },
    /// A helper that it goes through has decided.
    Decided(Fate<'p>),
    /// The framework refuses, in this way.
    Refuses(Option<String>),
}

/// Longer chains of helpers are not followed.
const DEPTH: u32 = 4;

impl<'p> Access<'p> {
    pub fn write(item: Item<'p>, node: Node<'p>, ty: Ty) -> Access<'p> {
        let (span, need) = (node.span(), Need::Panics);
        Access { item, node, span, key: None, ty: Some(ty), shown_by: None, need, is_for_response: false }
    }

    /// Whether this write goes to a response, and `read` surely looks in a request.
    pub fn misses_request(&self, read: &Access<'_>) -> bool {
        let is_of_request = || {
            let asked = upstream(read.node).filter_map(Node::call).find(|call| call.name().starts_with("extensions"));
            asked.is_some_and(|call| call.self_type().is("http", "Request"))
        };
        self.is_for_response && (matches!(read.need, Need::Refuses(_)) || is_of_request())
    }

    /// What a miss does. It is `Expected` for an optional read.
    pub fn fate(&self) -> Fate<'p> {
        let (program, is_by_type) = (self.item.program(), self.key.is_none());
        match (&self.need, Fate::of(program, self.node)) {
            (Need::Refuses(_), _) => Fate::Passed,
            (_, Fate::Expected) => Fate::Expected,
            (Need::Panics, _) => Fate::Panics(self.node),
            (Need::Decided(fate), _) => *fate,
            (_, fate @ Fate::Panics(_)) => fate,
            (_, Fate::Passed) if chain(self.node).any(makes_an_error) => Fate::Passed,
            _ if chain(self.node).last().is_some_and(else_returns_an_error) => Fate::Passed,
            (Need::Returns { optional: true }, _) => Fate::Expected,
            (_, Fate::Handled) if is_by_type => Fate::Expected,
            (_, fate) => fate,
        }
    }

    /// Whether it is an optional read that is not there to show that the value is missing.
    pub fn hopes_for_a_value(&self) -> bool {
        matches!(self.need, Need::Returns { .. }) && Fate::of(self.item.program(), self.node) != Fate::Expected
    }

    /// This access; or, where its function leaves the key or the type to its callers, one for each call. With the
    /// callers goes the access itself if there may be others.
    pub fn resolved(self) -> Vec<Access<'p>> {
        self.resolved_within(DEPTH)
    }

    fn resolved_within(self, depth: u32) -> Vec<Access<'p>> {
        let is_own_parameter = |ty: &Ty| matches!(ty, Ty::Parameter(it) if self.item.signature().generics.contains(it));
        let is_forwarded = self.key.and_then(parameter_position).is_some()
            || self.ty.as_ref().is_some_and(|ty| ty.any(&mut { is_own_parameter }));
        let Some(depth) = depth.checked_sub(1).filter(|_| is_forwarded) else { return vec![self] };
        let all = self.item.all_calls();
        let seen = || self.item.references().into_iter().filter_map(called).collect();
        let itself = all.is_err().then(|| self.clone());
        let calls: Vec<Call<'p>> = all.unwrap_or_else(|_| seen());
        let outer = calls.into_iter().map(|call| self.at(call)).filter(|outer| outer.item != self.item);
        outer.flat_map(|outer| outer.resolved_within(depth)).chain(itself).collect()
    }

    fn at(&self, call: Call<'p>) -> Access<'p> {
        let input = |node: Node<'p>| call.inputs().nth(parameter_position(node)?);
        let written = || call.callee.generic_arguments().next();
        let is_plain = matches!(self.ty, Some(Ty::Parameter(_))) && self.item.signature().generics.len() == 1;
        let is_returned = self.item.ty().is_std("Option") || self.item.ty().is_std("Result");
        let need = match (&self.need, self.fate()) {
            (_, Fate::Panics(_)) => Need::Panics,
            (Need::Returns { .. }, Fate::Passed) if is_returned => Need::Returns { optional: false },
            (Need::Returns { optional }, _) if is_returned && *optional => self.need.clone(),
            (_, fate) => Need::Decided(fate),
        };
        Access {
            item: self.item.program().owner(call.node),
            node: call.node,
            span: call.name_span(),
            key: self.key.map(|key| input(key).unwrap_or(key)),
            ty: self.ty.as_ref().map(|ty| ty.substitute(call.substitution())),
            shown_by: self.shown_by.and_then(input).or_else(|| written().filter(|_| is_plain)),
            need,
            is_for_response: self.is_for_response,
        }
    }
}

/// The call that `reference` is the callee of.
pub(super) fn called(reference: Node<'_>) -> Option<Call<'_>> {
    reference.call().or_else(|| reference.wrapped().parent()?.call()).filter(|call| call.callee == reference)
}

/// The parameter of the enclosing `fn` that an expression passes on as it is, or as other text.
fn parameter_position(node: Node<'_>) -> Option<usize> {
    let node = node.without_borrows().origin();
    let is_conversion = |call: &Call<'_>| matches!(call.name(), "to_string" | "to_owned" | "into" | "as_ref" | "clone");
    let plain = node.call().filter(is_conversion).and_then(Call::receiver).unwrap_or(node);
    let (function, position) = plain.local().filter(|local| local.changes().next().is_none())?.parameter()?;
    (function.kind() == FN).then_some(position)
}

/// A read, and the adapters after it that keep a miss a miss.
fn chain(read: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(Some(read), |node| Some(node.chained_call().filter(|call| keeps_failure(*call))?.node))
}

fn makes_an_error(adapter: Node<'_>) -> bool {
    matches!(adapter.name(), "ok_or" | "ok_or_else" | "context" | "with_context")
}

fn else_returns_an_error(value: Node<'_>) -> bool {
    let is_miss = |arm: &Node<'_>| arm.pattern().and_then(Node::def).is_some_and(|def| def.is_std("Option::None"));
    let otherwise =
        value.wrapped().parent().and_then(|test| test.child(LET_ELSE).or_else(|| test.arms().find(is_miss)));
    otherwise.is_some_and(|otherwise| otherwise.calls().any(|call| call.is_std("Result::Err")))
}
