//! One view of `value.method(..)`, `Type::method(value, ..)` and `function(..)`.

use crate::{Def, Name, Node, Span, Ty};
use ra_ap_parser::SyntaxKind::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call<'t> {
    pub node: Node<'t>,
    /// The node that names the callee: the method call itself, or the path before the parentheses.
    pub callee: Node<'t>,
}

impl<'t> Node<'t> {
    /// This node as a call.
    pub fn call(self) -> Option<Call<'t>> {
        match self.kind() {
            METHOD_CALL_EXPR => Some(Call { node: self, callee: self }),
            CALL_EXPR => Some(Call { node: self, callee: self.expression()?.peeled() }),
            _ => None,
        }
    }

    /// Every call at or below this node.
    pub fn calls(self) -> impl DoubleEndedIterator<Item = Call<'t>> {
        self.descendants().filter_map(Node::call)
    }

    /// The call that this expression is the receiver of.
    pub fn chained_call(self) -> Option<Call<'t>> {
        let (call, position) = self.passed_to()?;
        (position == 0 && call.receiver().is_some()).then_some(call)
    }

    /// The call that this expression is given to, and its position among the [`Call::inputs`].
    pub fn passed_to(self) -> Option<(Call<'t>, usize)> {
        let node = self.wrapped();
        let parent = node.parent()?;
        let call = if parent.kind() == ARG_LIST { parent.parent()? } else { parent }.call()?;
        Some((call, call.inputs().position(|input| input == node)?))
    }

    /// Whether this calls one of the named macros of `std`.
    pub fn is_std_macro(self, names: &[&str]) -> bool {
        self.kind() == MACRO_EXPR && self.def().is_some_and(|def| def.origin() == "std" && names.contains(&def.name()))
    }

    /// The nearest macro call around this node that is not one of `std`'s, and so may do anything with it.
    pub fn enclosing_unknown_macro(self) -> Option<Node<'t>> {
        let is_known = |node: &Node<'_>| {
            node.def().is_some_and(|def| def.origin() == "std" && def.item().is_some() && def.name() != "stringify")
        };
        self.ancestors().find(|node| matches!(node.kind(), MACRO_EXPR | MACRO_CALL) && !is_known(node))
    }
}

impl<'t> Call<'t> {
    /// What is called, if that is resolved.
    pub fn def(self) -> Option<&'t Def> {
        self.callee.def()
    }

    /// The callee's own name, even where it is imported under another; else the name as written.
    pub fn name(self) -> &'t str {
        self.def().map_or_else(|| self.callee.name(), Def::name)
    }

    pub fn is(self, origin: &str, path: &str) -> bool {
        self.def().is_some_and(|def| def.is(origin, path))
    }

    pub fn is_std(self, path: &str) -> bool {
        self.is("std", path)
    }

    pub fn is_from(self, origin: &str) -> bool {
        self.def().is_some_and(|def| def.origin() == origin)
    }

    /// The `self` argument, in either form of call.
    pub fn receiver(self) -> Option<Node<'t>> {
        let has_self = self.node == self.callee || self.callee.instance().is_some_and(|instance| instance.has_self);
        self.inputs().next().filter(|_| has_self)
    }

    /// The arguments after the receiver.
    pub fn arguments(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.inputs().skip(usize::from(self.receiver().is_some()))
    }

    pub fn argument(self, position: usize) -> Option<Node<'t>> {
        self.arguments().nth(position)
    }

    /// The receiver and the arguments, matching the callee's parameters one for one.
    pub fn inputs(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.node.expression().filter(|_| self.node == self.callee).into_iter().chain(self.node.arguments())
    }

    /// What one of the callee's own generic parameters is here, written or inferred.
    pub fn type_argument(self, position: usize) -> &'t Ty {
        let inferred = self.callee.instance().filter(|instance| position < instance.own_arguments);
        let written = || self.callee.generic_arguments().nth(position).map_or(&Ty::Unknown, Node::ty);
        inferred.map_or_else(written, |instance| &instance.arguments[position].1)
    }

    /// The callee's generic parameters, its container's and `Self`, for [`Ty::substitute`].
    pub fn substitution(self) -> &'t [(Name, Ty)] {
        self.callee.instance().map_or(&[], |instance| &instance.arguments)
    }

    /// The type that the method was found on, after dereferencing the receiver.
    pub fn self_type(self) -> &'t Ty {
        self.substitution().iter().find(|(name, _)| name == "Self").map_or(&Ty::Unknown, |(_, ty)| ty)
    }

    /// The callee's name with its turbofish: where a finding about the call sits.
    pub fn name_span(self) -> Span {
        let holder = self.callee.last_segment().unwrap_or(self.callee);
        let name = holder.child(NAME_REF).unwrap_or(holder).span();
        holder.child(GENERIC_ARG_LIST).map_or(name, |list| name.to(list.span()))
    }

    /// Whether it may change its receiver.
    pub fn may_change_receiver(self) -> bool {
        let is_known = |instance: &&crate::infer::Instance| instance.def.item().is_some();
        self.callee
            .instance()
            .filter(is_known)
            .map_or_else(|| !super::conventions::is_accessor(self.name()), |instance| instance.takes_mutable_self)
    }
}
