//! The rewrites that bind the downcast value with a pattern: `if let`, `while let`, `let else` and `match`.

use super::adapters::{ensure_fits_closure, remove_orphans, rendered};
use super::borrows;
use super::check::{Check, Condition};
use crate::fixing::moving::Patch;
use crate::fixing::{FixBuilder, setting};
use crate::patterns::downcast::Form;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Edition, Node, Program};

/// An `if` or `while` whose condition holds the checks.
pub(super) struct Branching<'a, 'p> {
    pub program: &'p Program,
    pub checks: &'a [Check<'p>],
    pub condition: &'a Condition<'p>,
    pub node: Node<'p>,
    pub then: Node<'p>,
    pub otherwise: Option<Node<'p>>,
    pub patch: Patch,
}

pub(super) fn rewrite<'p>(
    program: &'p Program,
    checks: &[Check<'p>],
    condition: &Condition<'p>,
) -> Result<Fix, Blocked> {
    let node = condition.whole.parent().filter(|parent| matches!(parent.kind(), IF_EXPR | WHILE_EXPR));
    let node = node.ok_or("the test is not the condition of an `if`")?;
    let then = node.expressions().nth(1).ok_or("the `if` has no block")?;
    let otherwise = node.expressions().nth(2);
    let mut branching = Branching { program, checks, condition, node, then, otherwise, patch: Patch::default() };
    for check in checks {
        borrows::ensure_can_move_up(program, check, check.last().span().end)?;
    }
    let (title, safety) = branching.rewrite()?;
    let mut fix = FixBuilder::new(program);
    let dropped = branching.patch.commit(&mut fix);
    remove_orphans(&mut fix, dropped, checks)?;
    fix.finish(title, checks.iter().map(Check::safety).fold(safety, Safety::max))
}

impl<'p> Branching<'_, 'p> {
    fn rewrite(&mut self) -> Result<(&'static str, Safety), Blocked> {
        let guarded = if self.condition.is_negated { self.otherwise } else { Some(self.then) };
        let reads = || self.checks.iter().flat_map(|check| &check.reads).map(|read| read.whole);
        let is_inside =
            |read: Node<'p>| guarded.is_some_and(|it| it.contains(read)) || self.condition.whole.contains(read);
        let is_early_exit = self.condition.is_negated && self.otherwise.is_none() && self.node.kind() == IF_EXPR;
        if !is_early_exit && !reads().all(is_inside) {
            return Err("a downcast stands outside the branch that the test guards".into());
        }
        if let Some(local) = self.box_for_later_code() {
            return self.rebound(local).map(|title| (title, Safety::Safe));
        }
        if let Some(local) = self.box_for_exit() {
            return self.unboxed(local).map(|title| (title, Safety::Safe));
        }
        let (is_needed_on_failure, safety) = self.consumption(is_early_exit)?;
        let title = match guarded {
            None => self.let_else()?,
            Some(guarded) if is_needed_on_failure => self.matched(guarded)?,
            Some(guarded) if self.condition.is_negated => self.swapped(guarded)?,
            Some(_) => self.if_let()?,
        };
        Ok((title, safety))
    }

    /// `Some(name)` and the downcast, or tuples of them. `scope` is the block, or else the statement, that comes next.
    pub fn pattern_and_value(&mut self, scope: Option<Node<'p>>) -> Result<(String, String), Blocked> {
        let mut parts = (Vec::new(), Vec::new());
        for check in self.checks {
            let variant = if check.leading().form == Form::Owned { "Ok" } else { "Some" };
            let pattern = pattern_for(self.program, check, scope.filter(|_| self.checks.len() == 1), &mut self.patch);
            parts.0.push(format!("{variant}({pattern})"));
            parts.1.push(check.downcast_text()?);
        }
        let is_guarded_by_another = self.checks.iter().skip(1).any(|check| {
            check.leading().operand.descendants().any(|part| part.call().is_some() && part.name() == "unwrap")
        });
        if is_guarded_by_another {
            return Err("a later test relies on an earlier one".into());
        }
        let joined =
            |parts: Vec<String>| if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) };
        Ok((joined(parts.0), joined(parts.1)))
    }

    fn ensure_only_tests(&self) -> Result<(), Blocked> {
        if self.condition.terms.len() == self.checks.len() {
            Ok(())
        } else {
            Err("the condition tests other things too".into())
        }
    }

    fn if_let(&mut self) -> Result<&'static str, Blocked> {
        let title = if self.node.kind() == IF_EXPR { "Use `if let`" } else { "Use `while let`" };
        let (pattern, value) = self.pattern_and_value(Some(self.then))?;
        let item = self.program.owner(self.node);
        let has_chains = setting::edition(item) >= Edition::E2024 && setting::allows_rust(item, 88);
        if self.ensure_only_tests().is_ok() {
            self.patch.replace(self.condition.whole.span(), format!("let {pattern} = {value}"));
        } else if self.checks.len() > 1 {
            self.ensure_only_tests()?;
        } else if has_chains {
            self.patch.replace(self.condition.term.span(), format!("let {pattern} = {value}"));
        } else {
            let filter = self.filter()?;
            self.patch.replace(self.condition.whole.span(), format!("let {pattern} = {value}.filter({filter})"));
        }
        Ok(title)
    }

    /// The other terms, as the closure of a `filter`.
    fn filter(&mut self) -> Result<String, Blocked> {
        let (check, terms) = (&self.checks[0], &self.condition.terms);
        let others: Vec<Node<'p>> = terms.iter().copied().filter(|term| *term != self.condition.term).collect();
        let (earlier, later) = others.split_at(others.len() - self.condition.later().len());
        let is_read = others.iter().any(|term| term.contains(check.reads[0].whole));
        let root = borrows::root_of(check.leading().operand).and_then(Node::local);
        // The downcast comes first now, so no earlier term may be what made it possible, or have an effect.
        let must_run_first = |node: Node<'p>| {
            node.local().is_some() && node.local() == root
                || node.is_assignment()
                || node.kind() == MACRO_EXPR
                || node.call().is_some_and(|call| !call.is_from("std") || call.may_change_receiver())
        };
        let commutes = earlier.is_empty()
            || check.leading().operand.without_borrows().local().is_some()
                && !earlier.iter().flat_map(|term| term.descendants()).any(must_run_first);
        if !commutes || is_read && check.leading().form != Form::Ref || check.leading().form == Form::Owned {
            return Err("the condition tests other things too".into());
        }
        ensure_fits_closure(&others)?;
        let runs = [earlier, later].into_iter().filter_map(|run| Some(run.first()?.span().to(run.last()?.span())));
        let text = runs.map(|span| rendered(self.program, &mut self.patch, span)).collect::<Vec<_>>().join(" && ");
        Ok(if is_read { format!("|&{}| {text}", check.name) } else { format!("|_| {text}") })
    }

    fn let_else(&mut self) -> Result<&'static str, Blocked> {
        self.ensure_only_tests()?;
        let statement = self.node.parent().filter(|parent| parent.kind() == EXPR_STMT);
        let statement = statement.ok_or("the `if` is not a statement of its own")?;
        if !setting::allows_rust(self.program.owner(self.node), 65) {
            return Err("`let else` is newer than the package's `rust-version`".into());
        }
        let (pattern, value) = self.pattern_and_value(statement.later_siblings().next())?;
        self.patch.replace(self.node.span().to(self.condition.whole.span()), format!("let {pattern} = {value} else"));
        self.patch.replace(self.node.span().after().to(statement.span()), ";");
        Ok("Use `let else`")
    }

    /// `if !test { a } else { b }` becomes `if let .. { b } else { a }`.
    fn swapped(&mut self, guarded: Node<'p>) -> Result<&'static str, Blocked> {
        self.ensure_only_tests()?;
        if guarded.kind() != BLOCK_EXPR {
            return Err("the downcast is in a later branch of the `if`".into());
        }
        let (pattern, value) = self.pattern_and_value(Some(guarded))?;
        let success = rendered(self.program, &mut self.patch, guarded.span());
        let text = format!("let {pattern} = {value} {success} else {}", self.then.text());
        self.patch.replace(self.condition.whole.span().to(self.node.span()), text);
        Ok("Use `if let`")
    }
}

/// The pattern for the downcast value, which takes the place of the reads. If the first statement of `scope` only gives
/// the value a name, that becomes the pattern.
pub(super) fn pattern_for(program: &Program, check: &Check<'_>, scope: Option<Node<'_>>, patch: &mut Patch) -> String {
    let first =
        scope.and_then(|scope| if scope.kind() == BLOCK_EXPR { scope.statements().next() } else { Some(scope) });
    let read = check.reads[0];
    let adopted = first
        .filter(|first| first.kind() == LET_STMT && !first.has(ATTR) && check.reads.len() == 1)
        .and_then(|first| {
            let (local, value) = (first.pattern()?.local()?, first.expression()?.peeled());
            let is_coerced = first.written_type().is_some() && !local.ty().same_as(value.ty());
            let is_dereferenced = value.kind() == PREFIX_EXPR && value.operator() == Some(STAR);
            let is_copied = is_dereferenced && value.expression()? == read.whole && read.copy.is_none()
                || value == read.whole && read.copy == Some("copied");
            let pattern = match local.statement()?.pattern()? {
                _ if is_coerced => return None,
                pattern if value == read.whole && read.copy.is_none() => pattern.text().to_owned(),
                pattern if is_copied && read.downcast.form == Form::Ref && !pattern.has(MUT_KW) => {
                    format!("&{}", pattern.text())
                }
                _ => return None,
            };
            Some((first, pattern))
        });
    let Some((statement, pattern)) = adopted else {
        check.substitute(patch);
        let is_borrowed_mutably = read.downcast.form == Form::Owned && changes_in_place(program, read.whole);
        return format!("{}{}", if is_borrowed_mutably { "mut " } else { "" }, check.name);
    };
    patch.remove_statement(program, statement);
    patch.dropped.push(read.downcast.node().span().after().to(read.whole.span()));
    pattern
}

/// Whether a temporary is changed, for which a variable needs `mut`.
fn changes_in_place(program: &Program, value: Node<'_>) -> bool {
    let is_projection = |outer: &Node<'_>| matches!(outer.kind(), FIELD_EXPR | INDEX_EXPR | PAREN_EXPR | PREFIX_EXPR);
    let place = value.ancestors().take_while(is_projection).last().unwrap_or(value);
    let method = place.chained_call().and_then(|call| program.item_of(call.def()?));
    let receiver = method.and_then(|method| method.node().parameters().next());
    receiver.is_some_and(|receiver| receiver.has(AMP) && receiver.has(MUT_KW))
        || place.parent().is_some_and(|parent| parent.kind() == REF_EXPR && parent.has(MUT_KW))
}
