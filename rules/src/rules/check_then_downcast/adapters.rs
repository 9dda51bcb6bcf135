//! The rewrites that give the downcast value to a closure: `is_some_and`, `map` and `filter_map`.

use super::borrows;
use super::check::{Check, Condition};
use crate::fixing::moving::{Patch, orphans};
use crate::fixing::precedence::Precedence;
use crate::fixing::{FixBuilder, layout, setting};
use crate::patterns::downcast::Form;
use crate::patterns::round_trip::success_value;
use crate::{Blocked, Fix};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Program, Span, Ty};

/// `test && rest`, or `!test || rest`, with every read in `rest`.
pub(super) fn within_condition<'p>(
    program: &'p Program,
    check: &Check<'p>,
    condition: &Condition<'p>,
) -> Result<Fix, Blocked> {
    let later = condition.later();
    let later = &later[..later.partition_point(|term| term.span().start < check.last().span().end)];
    let (first, last) = later.first().zip(later.last()).ok_or("the downcast does not follow the test")?;
    ensure_fits_closure(later)?;
    ensure_borrowed(program, check, last.span().end)?;
    let item = program.owner(check.test);
    let method = match condition.is_negated {
        false if setting::allows_rust(item, 70) => "is_some_and(",
        false => "map_or(false, ",
        true if setting::allows_rust(item, 82) => "is_none_or(",
        true => "map_or(true, ",
    };
    let mut patch = Patch::default();
    check.substitute(&mut patch);
    let bare = if first == last && first.kind() == PAREN_EXPR { first.expression() } else { None };
    let rest = rendered(program, &mut patch, bare.map_or(first.span().to(last.span()), Node::span));
    let text = format!("{}.{method}|{}| {rest})", check.downcast_text()?, check.name);
    let mut fix = FixBuilder::new(program);
    if later.len() + 1 == condition.terms.len() {
        fix.replace_expression(condition.whole, text, Precedence::Postfix);
    } else {
        fix.replace(condition.term.span().to(last.span()), text);
    }
    finish(fix, patch, check, &format!("Use `{}`", method.split('(').next().unwrap_or(method)))
}

/// `test.then(|| ..)`.
pub(super) fn then<'p>(program: &'p Program, check: &Check<'p>, condition: &Condition<'p>) -> Result<Fix, Blocked> {
    let call = condition.whole.chained_call().filter(|call| call.name() == "then" && !condition.is_negated);
    let closure = call.and_then(|call| call.argument(0)).filter(|it| it.contains(check.last()) && !it.has(RET_TYPE));
    let (call, body) =
        call.zip(closure.and_then(Node::expression)).ok_or("the test is not the condition of an `if`")?;
    ensure_borrowed(program, check, body.span().end)?;
    let mut patch = Patch::default();
    let text = check.downcast_text()? + &mapping(program, check, body, &mut patch);
    let mut fix = FixBuilder::new(program);
    fix.replace(call.node.span(), text);
    finish(fix, patch, check, "Map the downcast")
}

/// `if test { Some(..) } else { None }`, unless the value may be coerced on its way into the `Some`.
pub(super) fn optional<'p>(program: &'p Program, check: &Check<'p>, condition: &Condition<'p>) -> Option<Fix> {
    let node =
        condition.whole.parent().filter(|it| it.kind() == IF_EXPR && it.expression() == Some(condition.whole))?;
    let (then, otherwise) = node.expressions().nth(1).zip(node.expressions().nth(2))?;
    let value = success_value(then).filter(|it| check.reads.iter().all(|read| it.contains(read.whole)))?;
    let is_exact = match value.ty().pointee() {
        Some(pointee) => matches!(pointee, Ty::Parameter(_)),
        None => value.ty().is_fully_known(),
    };
    let is_plain = condition.terms.len() == 1 && !condition.is_negated && node.parent()?.kind() != IF_EXPR;
    (is_exact && is_plain && otherwise.peeled().def()?.is_std("Option::None")).then_some(())?;
    ensure_fits_closure(&[value]).and_then(|()| ensure_borrowed(program, check, value.span().end)).ok()?;
    let (mut fix, mut patch) = (FixBuilder::new(program), Patch::default());
    fix.replace(node.span(), check.downcast_text().ok()? + &mapping(program, check, value, &mut patch));
    finish(fix, patch, check, "Use the result of the downcast").ok()
}

fn ensure_borrowed<'p>(program: &'p Program, check: &Check<'p>, end: u32) -> Result<(), Blocked> {
    if check.leading().form == Form::Owned {
        return Err("the downcast would consume the value even where the test fails".into());
    }
    borrows::ensure_can_move_up(program, check, end)
}

pub(super) fn ensure_fits_closure(terms: &[Node<'_>]) -> Result<(), Blocked> {
    let leaves = |node: Node<'_>| {
        matches!(node.kind(), RETURN_EXPR | TRY_EXPR | AWAIT_EXPR | BREAK_EXPR | CONTINUE_EXPR | LET_EXPR)
            || node.kind() == TOKEN_TREE && node.enclosing_unknown_macro().is_some()
    };
    if terms.iter().flat_map(|term| term.descendants()).any(leaves) {
        return Err("the rest of the condition cannot move into a closure".into());
    }
    Ok(())
}

pub(super) fn rendered(program: &Program, patch: &mut Patch, span: Span) -> String {
    patch.render(program, span, layout::indentation(program, span))
}

/// The call that makes `body` of the downcast's `Option`, or nothing if `body` is only the read.
fn mapping(program: &Program, check: &Check<'_>, body: Node<'_>, patch: &mut Patch) -> String {
    check.substitute(patch);
    let text = rendered(program, patch, body.span());
    let is_copied = text.strip_prefix('*') == Some(&check.name) && check.leading().form != Form::Owned;
    match text.strip_prefix("&mut *").filter(|rest| *rest == check.name).unwrap_or(&text).strip_prefix(&check.name) {
        Some("") => String::new(),
        Some(".clone()") if check.leading().form == Form::Ref && body.ty().same_as(check.leading().target) => {
            ".cloned()".into()
        }
        _ if is_copied => ".copied()".into(),
        _ => format!(".map(|{}| {text})", check.name),
    }
}

pub(super) fn finish<'p>(
    mut fix: FixBuilder<'p>,
    patch: Patch,
    check: &Check<'p>,
    title: &str,
) -> Result<Fix, Blocked> {
    let dropped = patch.commit(&mut fix);
    remove_orphans(&mut fix, dropped, std::slice::from_ref(check))?;
    fix.finish(title, check.safety())
}

/// The tests go too, but for what the remaining downcasts use.
pub(super) fn remove_orphans<'p>(
    fix: &mut FixBuilder<'p>,
    mut dropped: Vec<Span>,
    checks: &[Check<'p>],
) -> Result<(), Blocked> {
    let tested = checks.iter().map(|check| check.tested.without_borrows());
    dropped.extend(tested.filter(|tested| tested.local().is_some_and(|it| it.statement().is_some())).map(Node::span));
    dropped.extend(checks.iter().map(|check| check.test).filter(|test| test.local().is_some()).map(Node::span));
    dropped.extend(checks.iter().flat_map(Check::compared_variables).map(Node::span));
    orphans::remove(fix, dropped, &[])
}

/// A call of `filter` or `find` whose closure is a type test.
pub(super) struct Filter<'p> {
    call: Call<'p>,
}

impl<'p> Filter<'p> {
    pub fn of(closure: Node<'p>) -> Option<Filter<'p>> {
        let (call, _) = closure.passed_to().filter(|_| closure.kind() == CLOSURE_EXPR)?;
        let is_plain = call.callee == call.node && call.def().is_none_or(|def| def.origin() == "std");
        (is_plain && matches!(call.name(), "filter" | "find" | "take_while")).then_some(Filter { call })
    }

    fn merged_name(&self) -> &'static str {
        match self.call.name() {
            "find" => "find_map",
            "take_while" => "map_while",
            _ if self.call.node.ty().is_std("Option") => "and_then",
            _ => "filter_map",
        }
    }

    pub fn rewrite(&self, program: &'p Program, check: &Check<'p>) -> Result<Fix, Blocked> {
        let next = self.call.node.chained_call();
        let consumer = next.map_or(self.call.node.parent(), |next| next.argument(0));
        let consumer = consumer
            .filter(|it| matches!(it.kind(), CLOSURE_EXPR | FOR_EXPR) && it.contains(check.last()) && !it.has(RET_TYPE))
            .ok_or("other steps come between the test and the downcast")?;
        let parameter = consumer.parameters().next().or(consumer.pattern()).ok_or("the closure takes nothing")?;
        let body = consumer.expressions().last().ok_or("the closure has no body")?;
        let element = parameter.pattern().filter(|_| parameter.kind() == PARAM).unwrap_or(parameter);
        let operand = check.leading().operand;
        let locals = || element.descendants().filter_map(Node::local);
        if !borrows::is_plain(operand)
            || !operand.descendants().filter_map(Node::local).all(|it| locals().any(|own| own == it))
        {
            return Err("the downcast is not of the element itself".into());
        }
        let is_only_read =
            locals().flat_map(|it| it.uses()).all(|used| check.reads.iter().any(|read| read.whole.contains(used)));
        let is_lent = locals().all(|local| matches!(local.ty(), Ty::Ref(..)));
        let splits = is_only_read && (is_lent || check.leading().form == Form::Owned && check.reads.len() == 1);
        let is_map = next.is_some_and(|next| next.name() == "map");
        let takes_value =
            next.is_none_or(|next| matches!(next.name(), "for_each" | "any" | "all" | "flat_map" | "filter_map"));
        if !splits && (!is_map || check.leading().form != Form::Ref) || !is_map && !takes_value {
            return Err("the element is needed as well as its value".into());
        }
        let (mut fix, mut patch) = (FixBuilder::new(program), Patch::default());
        let head = format!("{}(|{}| {}", self.merged_name(), parameter.text(), check.optional_text()?);
        let filter = self.call.name_span().to(self.call.node.span());
        let mapped = next.filter(|_| is_map).map(|next| (next, mapping(program, check, body, &mut patch)));
        match mapped {
            Some((next, mapping)) if !splits || !mapping.starts_with(".map(") => {
                if !splits {
                    borrows::ensure_can_move_up(program, &check.at(element), body.span().end)?;
                }
                let capture = if consumer.has(MOVE_KW) { head.replacen("(|", "(move |", 1) } else { head };
                fix.replace(filter.to(next.node.span()), format!("{capture}{mapping})"));
            }
            _ => {
                patch = Patch::default();
                fix.replace(filter, head + ")");
                let pattern = super::binding::pattern_for(program, check, Some(body), &mut patch);
                fix.replace(parameter.span(), pattern);
            }
        }
        finish(fix, patch, check, &format!("Use `{}`", self.merged_name()))
    }
}
