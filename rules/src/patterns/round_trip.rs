//! The two ends of a trip through `dyn Any`: the expression that erases a value, and the chain that recovers it.

use super::downcast::{Downcast, Form};
use super::fate::is_unwrap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Node, Ty};

/// Whether it is a reference, `Box`, `Rc` or `Arc` of `dyn Any`.
pub(crate) fn is_erased(ty: &Ty) -> bool {
    ty.pointee().is_some_and(Ty::is_dyn_any)
}

/// The value in an `Option` or `Result`, or else the type itself.
pub(crate) fn success_type(ty: &Ty) -> &Ty {
    if ty.is_std("Option") || ty.is_std("Result") { ty.argument(0) } else { ty }
}

/// The `x` of `Some(x)` or `Ok(x)`.
pub(crate) fn success_value(node: Node<'_>) -> Option<Node<'_>> {
    node.peeled().call().filter(|call| call.is_std("Option::Some") || call.is_std("Result::Ok"))?.argument(0)
}

/// `Box::new(value)` or a reference, perhaps with `as`, in a place that makes it a `dyn Any`.
#[derive(Clone, Copy)]
pub(crate) struct Erasure<'p> {
    pub node: Node<'p>,
    /// What is boxed, or else the reference.
    pub kept: Node<'p>,
    pub is_boxed: bool,
    /// The type that a downcast will find.
    pub ty: &'p Ty,
}

impl<'p> Erasure<'p> {
    pub fn of(node: Node<'p>) -> Option<Erasure<'p>> {
        let inner = node.peeled();
        let inner = if inner.kind() == CAST_EXPR { inner.expression()?.peeled() } else { inner };
        if let Some(call) = inner.call().filter(|call| call.is_std("Box::new")) {
            let kept = call.argument(0)?;
            return Some(Erasure { node, kept, is_boxed: true, ty: kept.ty() });
        }
        let Ty::Ref(_, ty) = inner.ty() else { return None };
        (!matches!(**ty, Ty::Dyn(_))).then_some(Erasure { node, kept: inner, is_boxed: false, ty })
    }
}

/// How the `Option` or `Result` of a downcast is opened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Opening<'p> {
    /// By `unwrap`, `expect` or `?`.
    Unwrapped,
    /// By this `if let` or `let else`, with this pattern inside its `Some` or `Ok`.
    Bound(Node<'p>, Node<'p>),
    /// Not here.
    Left,
}

/// A downcast, with the calls that open its result.
#[derive(Clone, Copy)]
pub(crate) struct Recovery<'p> {
    /// The expression that the chain starts from.
    pub source: Node<'p>,
    pub downcast: Downcast<'p>,
    /// The whole chain.
    pub end: Node<'p>,
    pub opening: Opening<'p>,
    /// `copied` or `cloned`, if the chain has it.
    pub copy: Option<&'p str>,
}

impl<'p> Recovery<'p> {
    /// `source` is erased, or is an `Option` or `Result` of what is.
    pub fn of(source: Node<'p>) -> Option<Recovery<'p>> {
        let (downcast, mut end) = downcast_after(source)?;
        let mut copy = None;
        while let Some(call) = end.chained_call().filter(|_| downcast.form != Form::Test) {
            match call.name() {
                "copied" | "cloned" => copy = Some(call.name()),
                "map" if call.argument(0).is_some_and(only_dereferences) => copy = Some("copied"),
                name if only_shapes_failure(name) => {}
                _ => break,
            }
            end = call.node;
        }
        let (end, opening) = match (unwrapping(end), binding(end)) {
            (Some(unwrapped), _) => (unwrapped, Opening::Unwrapped),
            (_, Some((holder, pattern))) => (end, Opening::Bound(holder, pattern)),
            _ => (end, Opening::Left),
        };
        Some(Recovery { source, downcast, end, opening, copy })
    }
}

/// Whether it is `|value| *value`.
fn only_dereferences(closure: Node<'_>) -> bool {
    let parameter = closure.parameters().next().and_then(|parameter| parameter.pattern()?.local());
    let body = closure.expression().filter(|body| body.kind() == PREFIX_EXPR && body.operator() == Some(STAR));
    parameter.is_some() && body.and_then(|body| body.expression()?.local()) == parameter
}

fn only_shapes_failure(method: &str) -> bool {
    matches!(method, "ok" | "ok_or" | "ok_or_else" | "map_err" | "context" | "with_context")
}

/// The `unwrap()` or `?` that is applied to `node`.
fn unwrapping(node: Node<'_>) -> Option<Node<'_>> {
    let tried = node.wrapped().parent().filter(|parent| parent.kind() == TRY_EXPR);
    tried.or_else(|| node.chained_call().filter(|call| is_unwrap(*call)).map(|call| call.node))
}

/// The expression that takes the value out of the `Option` or `Result` that `node` gives, or else `node`.
pub(crate) fn opened(node: Node<'_>) -> Node<'_> {
    if is_erased(node.ty()) {
        return node;
    }
    let next = |node: &Node<'_>| node.chained_call().is_some_and(|call| only_shapes_failure(call.name()));
    let shaped = std::iter::successors(Some(node), |node| node.chained_call().filter(|_| next(node)).map(|it| it.node));
    shaped.last().and_then(unwrapping).unwrap_or(node)
}

/// The downcast, and the expression that has its result.
fn downcast_after(source: Node<'_>) -> Option<(Downcast<'_>, Node<'_>)> {
    let mut node = opened(source).wrapped();
    loop {
        if let Some(borrow) = node.parent().filter(|it| it.kind() == REF_EXPR || it.operator() == Some(STAR)) {
            node = borrow.wrapped();
            continue;
        }
        let call = node.chained_call()?;
        match call.name() {
            "as_ref" | "as_mut" | "as_deref" | "deref" => node = call.node.wrapped(),
            "and_then" => {
                let closure = call.argument(0).filter(|closure| closure.kind() == CLOSURE_EXPR)?;
                let parameter = closure.parameters().next()?.pattern()?.local()?;
                let inner = Recovery::of(parameter.uses().next().filter(|_| parameter.uses().len() == 1)?)?;
                let is_whole = inner.end == closure.expression()?.peeled() && inner.copy.is_none();
                return (is_whole && inner.opening == Opening::Left).then_some((inner.downcast, call.node));
            }
            _ => return Downcast::of(call.node).filter(|it| it.is_of_any()).map(|downcast| (downcast, call.node)),
        }
    }
}

fn binding(value: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    let parent = value.parent()?;
    let holder = match parent.kind() {
        LET_EXPR => parent.parent().filter(|outer| outer.kind() == IF_EXPR)?,
        LET_STMT if parent.has(LET_ELSE) => parent,
        _ => return None,
    };
    let pattern = parent.pattern().filter(|it| it.def().is_some_and(|def| matches!(def.name(), "Some" | "Ok")))?;
    let inner = pattern.pattern()?;
    let bound = if inner.kind() == REF_PAT { inner.pattern()? } else { inner };
    bound.local().map(|_| (holder, inner))
}

/// The variable that `let` binds to the value of `node`.
pub(crate) fn bound_local(node: Node<'_>) -> Option<Local<'_>> {
    let statement = node.wrapped().parent().filter(|parent| parent.kind() == LET_STMT)?;
    statement.pattern()?.local().filter(|local| local.statement().is_some())
}

/// Whether the variable is given another value after its first.
pub(crate) fn is_reassigned(local: Local<'_>) -> bool {
    local
        .changes()
        .any(|place| place.parent().is_some_and(|parent| parent.is_assignment() || parent.kind() == REF_EXPR))
}

pub(crate) fn dereference_of(node: Node<'_>) -> Option<Node<'_>> {
    node.wrapped().parent().filter(|parent| parent.kind() == PREFIX_EXPR && parent.operator() == Some(STAR))
}

/// For the scrutinee of a `match` with two arms: the `match`, its `Some` or `Ok` arm, and the pattern in that.
pub(crate) fn success_arm(value: Node<'_>) -> Option<(Node<'_>, Node<'_>, Node<'_>)> {
    let holder = value.parent().filter(|parent| parent.kind() == MATCH_EXPR && parent.arms().count() == 2)?;
    let is_success =
        |arm: &Node<'_>| arm.pattern().and_then(Node::def).is_some_and(|def| matches!(def.name(), "Some" | "Ok"));
    let arm = holder.arms().find(is_success).filter(|arm| arm.guard().is_none())?;
    Some((holder, arm, arm.pattern()?.pattern()?))
}

/// For a downcast that cannot fail, a default or a `match` that only takes the value out is an `unwrap`.
pub(crate) fn as_unwrapped(recovery: Recovery<'_>) -> Recovery<'_> {
    let unwrapped = || {
        let (holder, arm, pattern) = success_arm(recovery.end).filter(|_| recovery.copy.is_none())?;
        let (value, local) = (arm.expression()?.peeled(), pattern.local()?);
        let used = local.uses().next().filter(|_| local.uses().len() == 1)?;
        let is_copy = dereference_of(used) == Some(value);
        let copy = if is_copy { Some("copied") } else { None };
        (is_copy || used == value).then_some(Recovery { end: holder, opening: Opening::Unwrapped, copy, ..recovery })
    };
    let defaulted = || {
        let call =
            recovery.end.chained_call().filter(|call| matches!(call.name(), "unwrap_or" | "unwrap_or_default"))?;
        let is_plain = call.arguments().all(|default| default.kind() == LITERAL) && recovery.opening == Opening::Left;
        is_plain.then_some(Recovery { end: call.node, opening: Opening::Unwrapped, ..recovery })
    };
    unwrapped().or_else(defaulted).unwrap_or(recovery)
}
