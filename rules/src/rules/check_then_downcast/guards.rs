//! The rewrite of a `match` that only serves as a ladder of type tests into `if let`s.

use super::adapters::remove_orphans;
use super::binding::pattern_for;
use super::borrows;
use super::check::Check;
use crate::fixing::moving::Patch;
use crate::fixing::{FixBuilder, layout, setting};
use crate::patterns::downcast::Form;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Node, Program, Ty};

/// The `match` in which `test` is all of an arm's guard.
pub(super) fn match_of(test: Node<'_>) -> Option<Node<'_>> {
    test.parent().filter(|it| it.kind() == MATCH_GUARD)?.ancestors().nth(2).filter(|it| it.kind() == MATCH_EXPR)
}

/// `all` are the checks of the body.
pub(super) fn rewrite<'p>(program: &'p Program, ladder: Node<'p>, all: &[Check<'p>]) -> Result<Fix, Blocked> {
    const IRREGULAR: &str = "the `match` does more than test types";
    let scrutinee = ladder.expression().filter(|it| it.text() == "()" || it.local().is_some()).ok_or(IRREGULAR)?;
    let (arms, mut patch): (Vec<Node<'p>>, _) = (ladder.arms().collect(), Patch::default());
    let (last, tests) = arms.split_last().ok_or(IRREGULAR)?;
    let is_placed =
        ladder.parent().is_some_and(|it| matches!(it.kind(), BLOCK_EXPR | EXPR_STMT | LET_STMT | RETURN_EXPR));
    if !is_placed || last.guard().is_some() || last.pattern().is_none_or(|it| it.kind() != WILDCARD_PAT) {
        return Err(IRREGULAR.into());
    }
    let (mut text, mut checks) = (String::new(), Vec::new());
    for arm in tests {
        let check = all.iter().find(|check| arm.guard() == Some(check.test) && !check.is_negated).ok_or(IRREGULAR)?;
        let (pattern, body) = arm.pattern().zip(arm.expression()).filter(|_| !arm.has(ATTR)).ok_or(IRREGULAR)?;
        check.reads.iter().try_for_each(|read| setting::ensure_plain_code(read.whole))?;
        if check.leading().form == Form::Owned {
            return Err("the downcast would consume the value even where the test fails".into());
        }
        borrows::ensure_can_move_up(program, check, body.span().end)?;
        let is_replaced =
            |used: Node<'_>| check.test.contains(used) || check.reads.iter().any(|it| it.whole.contains(used));
        let downcast = check.downcast_text()?;
        let downcast = match pattern.local() {
            None if pattern.kind() == WILDCARD_PAT => Some(downcast),
            // The arm's variable is only another name for the borrowed value.
            Some(alias)
                if alias.uses().all(is_replaced)
                    && matches!(scrutinee.ty(), Ty::Ref(..))
                    && pattern.text() == alias.name() =>
            {
                let rest = downcast.strip_prefix(alias.name()).filter(|rest| rest.starts_with('.'));
                rest.map(|rest| format!("{}{rest}", scrutinee.text()))
            }
            _ => None,
        };
        let binding = pattern_for(program, check, Some(body).filter(|it| it.kind() == BLOCK_EXPR), &mut patch);
        let block = block_for(program, ladder, body, &mut patch);
        text += &format!("if let Some({binding}) = {} {block} else ", downcast.ok_or(IRREGULAR)?);
        checks.push(check.clone());
    }
    let otherwise = last.expression().ok_or(IRREGULAR)?;
    match otherwise.text() {
        "()" | "{}" => text.truncate(text.len() - " else ".len()),
        _ => text += &block_for(program, ladder, otherwise, &mut patch),
    }
    let mut fix = FixBuilder::new(program);
    fix.replace(ladder.span(), text);
    let dropped = patch.commit(&mut fix);
    remove_orphans(&mut fix, dropped, &checks)?;
    fix.finish("Use `if let`", checks.iter().map(Check::safety).fold(Safety::Safe, Safety::max))
}

fn block_for(program: &Program, ladder: Node<'_>, body: Node<'_>, patch: &mut Patch) -> String {
    let outer = layout::indentation(program, ladder.span());
    let inner = format!("{outer}{}", layout::indentation_step(program, ladder.span()));
    if body.kind() == BLOCK_EXPR && body.text().starts_with('{') {
        patch.render(program, body.span(), outer)
    } else {
        format!("{{\n{inner}{}\n{outer}}}", patch.render(program, body.span(), &inner))
    }
}
