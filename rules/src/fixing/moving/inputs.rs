//! The variables that the branches of a ladder use, as the parameters of a function.

use super::Patch;
use crate::Blocked;
use crate::fixing::names;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Mutability, Node, Span, Ty, is_keyword};

pub(crate) struct Input<'p> {
    pub local: Local<'p>,
    /// The parameter's type.
    pub ty: Ty,
    /// The parameter is a reference to the variable.
    pub is_lent: bool,
    uses: Vec<Node<'p>>,
}

/// The variables from outside `ladder` that `bodies` use, in the order of their declarations.
pub(crate) fn free_locals<'p>(ladder: Span, bodies: &[Node<'p>]) -> Vec<Local<'p>> {
    let Some(first) = bodies.first() else { return Vec::new() };
    let outer = first.body_locals().filter(|local| local.declaration.span().end <= ladder.start);
    outer.filter(|local| local.uses().any(|used| is_in(bodies, used))).collect()
}

/// `bodies` are in order.
fn is_in(bodies: &[Node<'_>], node: Node<'_>) -> bool {
    let after = bodies.partition_point(|body| body.span().start <= node.span().start);
    after.checked_sub(1).is_some_and(|body| bodies[body].contains(node))
}

/// Whether `node` may run more than once for one value of `local`.
pub(crate) fn is_repeated(node: Node<'_>, local: Local<'_>) -> bool {
    let mut between = node.ancestors().take_while(|outer| !outer.contains(local.declaration));
    between.any(|outer| matches!(outer.kind(), LOOP_EXPR | WHILE_EXPR | FOR_EXPR | CLOSURE_EXPR))
}

/// Whether a reference to the value would do as well here: before a `.` or `[`, or as something to format.
pub(crate) fn is_dereferenced_anyway(node: Node<'_>) -> bool {
    let Some(parent) = node.parent() else { return false };
    match parent.kind() {
        FIELD_EXPR | INDEX_EXPR | METHOD_CALL_EXPR => parent.expression() == Some(node),
        _ => is_formatted(node),
    }
}

/// Whether it is a format string, or an argument after one.
pub(crate) fn is_formatted(node: Node<'_>) -> bool {
    let Some(call) = node.parent().filter(|parent| parent.kind() == TOKEN_TREE).and_then(Node::parent) else {
        return false;
    };
    let skipped = match call.name() {
        "format" | "print" | "println" | "eprint" | "eprintln" | "panic" | "unreachable" | "format_args" => 0,
        "write" | "writeln" | "assert" | "debug_assert" => 1,
        "assert_eq" | "assert_ne" => 2,
        _ => return node.kind() == LITERAL,
    };
    call.arguments().skip(skipped).any(|argument| argument == node)
}

pub(crate) fn is_copy(ty: &Ty, user: Item<'_>) -> bool {
    match ty {
        Ty::Primitive(_) | Ty::Integer | Ty::Float | Ty::Ref(Mutability::Shared, _) | Ty::Pointer(..) => true,
        Ty::Array(element, _) => is_copy(element, user),
        Ty::Tuple(_) => ty.arguments().iter().all(|part| is_copy(part, user)),
        _ => {
            let copy = user.program().library_item("std", "Copy");
            (ty.is_std("Option") || copy.is_some_and(|copy| user.implements(ty, &copy.def())))
                && ty.arguments().iter().all(|part| is_copy(part, user))
        }
    }
}

/// Whether this use may move the variable, or a field of it.
fn may_move(used: Node<'_>, user: Item<'_>) -> bool {
    let fields = std::iter::successors(Some(used), |place| place.parent().filter(|it| it.kind() == FIELD_EXPR));
    let place = fields.last().unwrap_or(used).wrapped();
    let Some(parent) = place.parent() else { return true };
    let borrows = match parent.kind() {
        REF_EXPR | INDEX_EXPR => true,
        BIN_EXPR if parent.is_assignment() => parent.expression() == Some(place),
        BIN_EXPR => matches!(parent.operator(), Some(EQ2 | NEQ | L_ANGLE | R_ANGLE | LTEQ | GTEQ)),
        METHOD_CALL_EXPR => {
            let method = parent.def().and_then(|def| user.program().item_of(def));
            method.is_some_and(|method| matches!(method.signature().parameters.first(), Some(Ty::Ref(..))))
        }
        _ => is_formatted(place),
    };
    !borrows && !is_copy(place.ty(), user)
}

impl<'p> Input<'p> {
    /// `ladder` is the first node of the ladder that `bodies` are from.
    pub fn new(function: Item<'p>, local: Local<'p>, ladder: Node<'p>, bodies: &[Node<'p>]) -> Result<Self, Blocked> {
        let uses: Vec<Node<'p>> = local.uses().filter(|used| is_in(bodies, *used)).collect();
        let refuse = |why: &str| Err(Blocked(format!("a branch uses `{}`, which {why}", local.name())));
        let changes: Vec<Node<'p>> = local.changes().filter(|place| is_in(bodies, *place)).collect();
        let is_replaced = changes.iter().any(|place| place.kind() == PATH_EXPR && local.declaration.has(MUT_KW))
            && local.declaration.kind() != SELF_PARAM;
        let mutability = if changes.is_empty() { Mutability::Shared } else { Mutability::Mutable };
        let is_projected = uses.iter().all(|used| is_dereferenced_anyway(*used));
        if uses.iter().any(|used| used.kind() == IDENT || used.kind() == SELF_KW) {
            return refuse("is inside a macro call");
        }
        if local.statement().is_some() && local.initializer().is_none() {
            return refuse("has no value yet");
        }
        let (ty, is_lent) = match local.ty() {
            Ty::Ref(..) if is_replaced => return refuse("is given another value"),
            Ty::Ref(Mutability::Shared, _) if is_projected && uses.iter().all(|used| is_field_access(*used)) => {
                (local.ty().without_refs().clone().borrowed(), false)
            }
            Ty::Ref(Mutability::Mutable, inner) if is_projected => (Ty::Ref(mutability, Arc::clone(inner)), false),
            ty @ Ty::Ref(..) => (ty.clone(), false),
            ty if changes.is_empty() && is_copy(ty, function) => (ty.clone(), false),
            ty if !uses.iter().any(|used| may_move(*used, function)) => {
                (Ty::Ref(mutability, Arc::new(ty.clone())), true)
            }
            ty if changes.is_empty() && !is_repeated(ladder, local) && local.uses().last() == uses.last().copied() => {
                (ty.clone(), false)
            }
            _ => return refuse("it may move"),
        };
        if local.changes().next().is_some() && is_borrowed_at(local, ladder) {
            return refuse("is borrowed in part at that point");
        }
        Ok(Input { local, ty, is_lent, uses })
    }

    /// `original`, passed as `erased` holds it: boxed values by value, and borrowed ones by reference.
    pub fn behind_alias(erased: Local<'p>, original: Local<'p>, bodies: &[Node<'p>]) -> Input<'p> {
        let uses = original.uses().filter(|used| is_in(bodies, *used)).collect();
        match (erased.ty(), original.ty()) {
            (Ty::Ref(mutability, _), ty) if !matches!(ty, Ty::Ref(..)) => {
                Input { local: original, ty: Ty::Ref(*mutability, Arc::new(ty.clone())), is_lent: true, uses }
            }
            (_, ty) => Input { local: original, ty: ty.clone(), is_lent: false, uses },
        }
    }

    /// What the ladder's function passes.
    pub fn argument(&self) -> String {
        let sigil = match &self.ty {
            Ty::Ref(Mutability::Mutable, _) if self.is_lent => "&mut ",
            _ if self.is_lent => "&",
            _ => "",
        };
        format!("{sigil}{}", self.written_name())
    }

    pub fn written_name(&self) -> &'p str {
        self.local.declaration.name_node().map_or("self", Node::text)
    }

    /// Its own name; for `self`, that of its type, unless the branches use that word.
    pub fn parameter_name(&self, bodies: &[Node<'_>]) -> String {
        if self.local.declaration.kind() != SELF_PARAM {
            return self.written_name().to_owned();
        }
        let word = self.ty.without_refs().def().and_then(|def| names::words(def.name()).pop());
        let taken = variable_names(bodies);
        names::fresh(word.as_deref().filter(|word| !is_keyword(word)).unwrap_or("this"), |name| taken.contains(name))
    }

    pub fn is_used_in(&self, body: Node<'_>, patch: &Patch) -> bool {
        self.uses_in(body).any(|used| !patch.dropped.iter().any(|span| span.contains(used.span())))
    }

    fn uses_in(&self, body: Node<'_>) -> impl Iterator<Item = Node<'p>> {
        let first = self.uses.partition_point(|used| used.span().start < body.span().start);
        let end = body.span().end;
        self.uses[first..].iter().copied().take_while(move |used| used.span().start < end)
    }

    /// Makes the uses in `body` read a parameter called `name`.
    pub fn adapt(&self, body: Node<'_>, name: &str, patch: &mut Patch) {
        let old = self.written_name();
        for used in self.uses_in(body).filter(|_| self.is_lent || name != old) {
            let borrow = used.parent().filter(|parent| parent.kind() == REF_EXPR && *parent.ty() == self.ty);
            let is_shorthand = used.parent().is_some_and(|it| it.kind() == RECORD_EXPR_FIELD && !it.has(NAME_REF));
            let star = if self.is_lent && !is_dereferenced_anyway(used) { "*" } else { "" };
            match borrow.filter(|_| self.is_lent) {
                _ if used.kind() == LITERAL => {
                    let renamed = |text: String, end| text.replace(&format!("{{{old}{end}"), &format!("{{{name}{end}"));
                    patch.replace(used.span(), ['}', ':'].into_iter().fold(used.text().to_owned(), renamed));
                }
                Some(borrow) => patch.replace(borrow.span(), name),
                None if is_shorthand => patch.replace(used.span(), format!("{old}: {star}{name}")),
                None => patch.replace(used.span(), format!("{star}{name}")),
            }
        }
    }
}

/// A field, or a method of the program's own: neither is found on a reference itself.
fn is_field_access(used: Node<'_>) -> bool {
    used.parent().is_some_and(|parent| parent.kind() == FIELD_EXPR || parent.def().is_some_and(|def| def.is_own()))
}

/// The words that `bodies` declare or use as values, format captures included.
pub(crate) fn variable_names<'p>(bodies: &[Node<'p>]) -> FxHashSet<&'p str> {
    let named =
        bodies.iter().flat_map(|body| body.descendants()).filter(|node| matches!(node.kind(), IDENT_PAT | PATH_EXPR));
    let captured = bodies.first().into_iter().flat_map(|first| first.body_locals());
    let captured = captured.filter(|local| local.uses().any(|used| is_in(bodies, used)));
    named.map(Node::name).chain(captured.map(Local::name)).collect()
}

/// Whether something that borrows from `local` may be alive at `place`, so that it cannot be lent whole.
fn is_borrowed_at(local: Local<'_>, place: Node<'_>) -> bool {
    let is_plain = |ty: &Ty| ty.primitive().is_some() || ty.is_std("String");
    let lives_on = |pattern: Node<'_>| {
        let mut bound = pattern.descendants().filter_map(Node::local).filter(|other| !is_plain(other.ty()));
        bound.any(|other| other.uses().any(|used| used.span().start >= place.span().start || is_repeated(used, other)))
    };
    let holds = |outer: Node<'_>| match outer.kind() {
        LET_STMT => !outer.contains(place) && outer.pattern().is_some_and(lives_on),
        FOR_EXPR | IF_EXPR | WHILE_EXPR | MATCH_EXPR => {
            outer.contains(place)
                && outer.expression().is_some_and(|head| !is_plain(head.ty()) || head.kind() == LET_EXPR)
        }
        METHOD_CALL_EXPR | CALL_EXPR => outer.contains(place),
        _ => false,
    };
    local.uses().take_while(|used| used.span().end <= place.span().start).any(|used| {
        let in_statement = used.ancestors().take_while(|outer| outer.kind() != BLOCK_EXPR || !outer.contains(place));
        in_statement.into_iter().any(holds)
    })
}
