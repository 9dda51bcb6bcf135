//! Local variables: where they are declared, used and changed.

use super::Call;
use crate::infer::{LocalData, Target};
use crate::{Mutability, Node, Ty};
use ra_ap_parser::SyntaxKind::*;

/// A variable or parameter. One that shadows another is a different one.
#[derive(Clone, Copy)]
pub struct Local<'t> {
    /// Its `IDENT_PAT` or `SELF_PARAM`.
    pub declaration: Node<'t>,
    data: &'t LocalData,
}

impl<'t> Node<'t> {
    /// The local that this path, pattern or macro token names.
    pub fn local(self) -> Option<Local<'t>> {
        let Target::Local(index) = self.entry().target else { return None };
        let data = &self.tree.semantics.get()?.locals[index as usize];
        Some(Local { declaration: self.tree.node(data.declaration), data })
    }

    /// Every local of the body that this node is in.
    pub fn body_locals(self) -> impl Iterator<Item = Local<'t>> {
        let locals = self.tree.semantics.get().map_or(&[][..], |semantics| &semantics.locals);
        locals.iter().map(move |data| Local { declaration: self.tree.node(data.declaration), data })
    }

    /// The expression that this one has its value from, through parentheses and locals that never change.
    pub fn origin(self) -> Node<'t> {
        let step = |node: &Node<'t>| node.local().filter(|_| node.kind() == PATH_EXPR)?.value().map(Node::peeled);
        std::iter::successors(Some(self.peeled()), step).take(32).last().unwrap_or(self)
    }
}

impl<'t> Local<'t> {
    pub fn name(self) -> &'t str {
        self.declaration.name()
    }

    pub fn ty(self) -> &'t Ty {
        self.declaration.ty()
    }

    /// In order: each `PATH_EXPR`, each format string (a `LITERAL`) that captures it, each `IDENT` token in a macro call
    /// that could not be parsed, and each `MACRO_RULES` that names it.
    pub fn uses(self) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator + Clone {
        self.data.uses.iter().map(move |id| self.declaration.tree.node(*id))
    }

    /// Its `let`, if that binds nothing else.
    pub fn statement(self) -> Option<Node<'t>> {
        self.declaration.parent().filter(|parent| parent.kind() == LET_STMT && !self.declaration.has(REF_KW))
    }

    /// The earlier local of its name that its uses mean, where a `cfg` leaves this one out.
    pub fn twin(self) -> Option<Local<'t>> {
        self.declaration.body_locals().nth(self.data.twin? as usize)
    }

    pub fn initializer(self) -> Option<Node<'t>> {
        self.statement().filter(|_| self.twin().is_none())?.expression()
    }

    /// The initialiser, if nothing changes the local afterwards.
    pub fn value(self) -> Option<Node<'t>> {
        self.initializer().filter(|_| self.changes().next().is_none())
    }

    /// For a whole parameter: its function or closure, and its position, counting `self`.
    pub fn parameter(self) -> Option<(Node<'t>, usize)> {
        let is_parameter = |node: &Node<'_>| matches!(node.kind(), PARAM | SELF_PARAM);
        let parameter =
            Some(self.declaration).filter(is_parameter).or(self.declaration.parent().filter(is_parameter))?;
        let function = parameter.ancestors().nth(1)?;
        Some((function, function.parameters().position(|other| other == parameter)?))
    }

    /// The places in it that are assigned or may be borrowed mutably, in order: the local itself, or a field or element.
    pub fn changes(self) -> impl DoubleEndedIterator<Item = Node<'t>> + Clone {
        self.change_ids().iter().map(move |id| self.declaration.tree.node(*id))
    }

    /// The changes that start in a range of bytes.
    pub(super) fn changes_between(self, start: u32, end: u32) -> impl Iterator<Item = Node<'t>> {
        let node = move |id: &u32| self.declaration.tree.node(*id);
        let first = self.change_ids().partition_point(|id| node(id).span().start < start);
        self.change_ids()[first..].iter().map(node).take_while(move |change| change.span().start < end)
    }

    fn change_ids(self) -> &'t [u32] {
        self.data.changes.get_or_init(|| {
            let is_mutable =
                self.declaration.has(MUT_KW) || matches!(self.ty(), Ty::Unknown | Ty::Ref(Mutability::Mutable, _));
            self.uses().filter_map(|used| changed_place(used, is_mutable)).map(|place| place.id).collect()
        })
    }
}

fn changed_place(used: Node<'_>, is_mutable: bool) -> Option<Node<'_>> {
    let outer = |place: &Node<'_>| {
        let is_projection = |parent: &Node<'_>| {
            matches!(parent.kind(), FIELD_EXPR | INDEX_EXPR | PAREN_EXPR)
                || parent.kind() == PREFIX_EXPR && parent.operator() == Some(STAR)
        };
        place.parent().is_some_and(|parent| is_projection(&parent) && parent.expression() == Some(*place))
    };
    let place = std::iter::successors(Some(used), |place| place.parent().filter(|_| outer(place))).last()?;
    let parent = place.parent()?;
    let lends = matches!(place.ty(), Ty::Ref(Mutability::Mutable, _));
    let changes = match parent.kind() {
        _ if used.kind() == LITERAL => false,
        _ if used.kind() == MACRO_RULES => is_mutable,
        _ if is_assigned(place) => true,
        BIN_EXPR => false,
        REF_EXPR => parent.has(MUT_KW),
        METHOD_CALL_EXPR if parent.call().is_some_and(only_reaches_inside) => false,
        METHOD_CALL_EXPR => is_mutable && parent.call().is_some_and(|call| call.may_change_receiver()),
        TOKEN_TREE => is_mutable && used.enclosing_unknown_macro().is_some(),
        MATCH_EXPR | LET_EXPR | LET_STMT if !lends => {
            let patterns = parent.arms().chain([parent]).filter_map(Node::pattern);
            patterns
                .flat_map(|pattern| pattern.descendants_of(IDENT_PAT))
                .any(|binding| binding.has(REF_KW) && binding.has(MUT_KW))
        }
        _ => lends && !place.ty().pointee().is_some_and(|pointee| matches!(pointee, Ty::Dyn(_))),
    };
    changes.then_some(place)
}

/// Whether the call reaches into an erased value, and so cannot put one of another type in its place.
fn only_reaches_inside(call: Call<'_>) -> bool {
    let erases_itself = call.arguments().next().is_none() && call.node.ty().pointee().is_some_and(Ty::is_dyn_any);
    call.name() == "downcast_mut"
        || call.foreign_name() == "as_any_mut"
        || erases_itself && matches!(call.self_type(), Ty::Dyn(_) | Ty::Parameter(_))
}

/// Alone, or as a part of what an assignment takes apart.
fn is_assigned(place: Node<'_>) -> bool {
    let takes_apart = |outer: &Node<'_>| {
        matches!(outer.kind(), TUPLE_EXPR | ARRAY_EXPR | RECORD_EXPR | RECORD_EXPR_FIELD_LIST | RECORD_EXPR_FIELD)
            || matches!(outer.kind(), CALL_EXPR | ARG_LIST)
    };
    let whole = place.ancestors().take_while(takes_apart).last().unwrap_or(place);
    whole.parent().is_some_and(|parent| parent.is_assignment() && parent.expression() == Some(whole))
}

impl PartialEq for Local<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.declaration == other.declaration
    }
}

impl Eq for Local<'_> {}

impl std::hash::Hash for Local<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.declaration.hash(state);
    }
}

impl std::fmt::Debug for Local<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}
