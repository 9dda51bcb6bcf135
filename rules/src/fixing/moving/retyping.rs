//! Takes the downcasts off a value that is no longer erased.

use super::Patch;
use super::inputs::is_dereferenced_anyway;
use crate::fixing::layout;
use crate::fixing::precedence::{self, Precedence};
use crate::patterns::downcast::Form;
use crate::patterns::round_trip::{
    Opening, Recovery, as_unwrapped, bound_local, dereference_of, is_erased, is_reassigned, opened,
};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Node, Program, Span, Ty};

/// What the source of a recovery is, once it has its type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Held {
    Temporary,
    Variable,
    Reference,
}

/// Rewrites all that is done with `source`, whose erased value becomes a `ty` or a reference to one. It gives `None`
/// if anything but a downcast to `ty` is done with it.
pub(crate) fn retype_result(program: &Program, source: Node<'_>, ty: &Ty, held: Held, patch: &mut Patch) -> Option<()> {
    let value = opened(source);
    let is_discarded = value.parent().is_some_and(|parent| parent.kind() == EXPR_STMT);
    let local = bound_local(value).filter(|local| is_erased(local.ty()) && !is_reassigned(*local));
    if local.is_none() && !is_discarded {
        return retype(program, Recovery::of(source)?, ty, held, patch);
    }
    patch.discard(source.span().after().to(value.span()), "");
    let Some(local) = local else { return Some(()) };
    patch.remove_annotation(local.statement()?);
    let held = if held == Held::Temporary { Held::Variable } else { held };
    local.uses().try_for_each(|used| retype(program, Recovery::of(used)?, ty, held, patch))
}

/// Leaves the source of `recovery` as it is, and makes the code around it give what it gave before.
pub(crate) fn retype(program: &Program, recovery: Recovery<'_>, ty: &Ty, held: Held, patch: &mut Patch) -> Option<()> {
    let recovery = as_unwrapped(recovery);
    let Recovery { source, downcast, end, opening, .. } = recovery;
    if !downcast.target.same_as(ty) || downcast.form == Form::Test {
        return None;
    }
    let (before, after, around) = match opening {
        Opening::Unwrapped => {
            let (outer, (before, after)) = unwrapped(recovery, held, patch);
            surrounding(outer, before, after)
        }
        Opening::Left if end.ty().is_std("Option") => {
            let (before, after) = conversion(recovery, held);
            surrounding(end, &format!("Some({before}"), &format!("{after})"))
        }
        Opening::Left => return None,
        Opening::Bound(holder, pattern) => bound(program, recovery, held, (holder, pattern), patch)?,
    };
    patch.discard(around.until(source.span()), before);
    patch.discard(source.span().after().to(around), after);
    Some(())
}

/// The texts to put around the source in place of `node`, with any parentheses, and the span that they replace.
fn surrounding(node: Node<'_>, before: &str, after: &str) -> (String, String, Span) {
    let tightness = if before.starts_with(['*', '&']) { Precedence::Prefix } else { Precedence::Postfix };
    let (span, text) = precedence::in_place_of(node, format!("{before}\0{after}"), tightness);
    let (before, after) = text.split_once('\0').unwrap_or_default();
    (before.to_owned(), after.to_owned(), span)
}

type Around = (&'static str, &'static str);

/// What turns the source into the value that the downcast found.
fn conversion(recovery: Recovery<'_>, held: Held) -> Around {
    match (recovery.copy, held, recovery.downcast.form) {
        (Some("cloned"), Held::Variable | Held::Reference, _) => ("", ".clone()"),
        (Some(_), Held::Reference, _) => ("*", ""),
        (Some(_), ..) | (None, Held::Reference, _) => ("", ""),
        (None, _, Form::Owned) => ("Box::new(", ")"),
        (None, _, Form::Mut) => ("&mut ", ""),
        (None, ..) => ("&", ""),
    }
}

/// The expression to replace, which takes in a `*` or `clone()` that has become needless.
fn unwrapped<'p>(recovery: Recovery<'p>, held: Held, patch: &mut Patch) -> (Node<'p>, Around) {
    let end = recovery.end;
    if recovery.copy.is_some() || held == Held::Reference {
        return (end, conversion(recovery, held));
    }
    let is_borrow = recovery.downcast.form != Form::Owned;
    let copy = end.chained_call().filter(|call| call.name() == "clone" && held == Held::Temporary && is_borrow);
    if let Some(outer) = dereference_of(end).or(copy.map(|call| call.node)) {
        return (outer, ("", ""));
    }
    let local = bound_local(end).filter(|local| local.statement().is_some_and(|it| it.written_type().is_none()));
    let needs_no_pointer = sees_through(end, is_borrow)
        || is_arithmetic(end)
        || !is_borrow && local.is_some_and(|local| unbox(local, patch));
    (end, if needs_no_pointer { ("", "") } else { conversion(recovery, held) })
}

/// Whether this use means the same for a value as for a reference to it, or a box of it.
pub(crate) fn sees_through(used: Node<'_>, is_borrow: bool) -> bool {
    let method = used.chained_call().map_or("", |call| call.name());
    let is_of_box = matches!(method, "clone" | "to_owned" | "as_ref" | "as_mut" | "deref" | "borrow");
    is_dereferenced_anyway(used.wrapped()) && !method.contains("into") && (is_borrow || !is_of_box)
}

/// Whether it is a number, or a reference to one, under an operator that takes both alike.
pub(crate) fn is_arithmetic(used: Node<'_>) -> bool {
    let operator = used.parent().filter(|parent| parent.kind() == BIN_EXPR).and_then(Node::operator);
    matches!(operator, Some(PLUS | MINUS | STAR | SLASH | PERCENT | PLUSEQ | MINUSEQ | STAREQ))
        && used.ty().without_refs().primitive().is_some()
}

/// Makes the uses of a boxed variable fit the bare value, if they all can.
fn unbox(local: Local<'_>, patch: &mut Patch) -> bool {
    let fits = local.uses().all(|used| dereference_of(used).is_some() || sees_through(used, false));
    for used in local.uses().filter(|_| fits) {
        if let Some(outer) = dereference_of(used) {
            let (span, text) = precedence::in_place_of(outer, used.text().to_owned(), Precedence::Postfix);
            patch.replace(span, text);
        }
    }
    fits
}

/// An `if let` or `let else` that can no longer fail becomes a `let`.
fn bound(
    program: &Program,
    recovery: Recovery<'_>,
    held: Held,
    (holder, pattern): (Node<'_>, Node<'_>),
    patch: &mut Patch,
) -> Option<(String, String, Span)> {
    let is_boxed = recovery.downcast.form == Form::Owned;
    let (pattern, (before, after)) = match pattern.local() {
        Some(local) if is_boxed && unbox(local, patch) => (pattern, ("", "")),
        None if conversion(recovery, held) == ("&", "") => (pattern.pattern()?, ("", "")),
        _ => (pattern, conversion(recovery, held)),
    };
    let declaration = format!("let {} = {before}", pattern.text());
    if holder.kind() == LET_STMT {
        return holder.written_type().is_none().then(|| (declaration, format!("{after};"), holder.span()));
    }
    let block = holder.expressions().nth(1)?;
    patch.discard(block.span().after().to(holder.span()), "");
    let first = block.children().nth(1).filter(|first| program.text(block.span().until(first.span())).contains('\n'));
    let gap = first.map_or(" ".to_owned(), |first| format!("\n{}", layout::indentation(program, first.span())));
    Some((format!("{{{gap}{declaration}"), format!("{after};"), holder.span().to(block.child(L_CURLY)?.span())))
}
