//! The rewrites that bind the downcast value with a pattern: `if let`, `while let`, `let else` and `match`.

use super::adapters::{ensure_fits_closure, remove_orphans, rendered};
use super::borrows;
use super::check::{Check, Condition};
use crate::fixing::moving::inputs::is_repeated;
use crate::fixing::moving::{Patch, statement_of};
use crate::fixing::{FixBuilder, layout, setting};
use crate::patterns::downcast::Form;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Edition, Node, Program};

/// An `if` or `while` whose condition holds the checks.
struct Branching<'a, 'p> {
    program: &'p Program,
    checks: &'a [Check<'p>],
    condition: &'a Condition<'p>,
    node: Node<'p>,
    then: Node<'p>,
    otherwise: Option<Node<'p>>,
    patch: Patch,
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
        let (is_needed_on_failure, safety) = self.consumption(is_early_exit)?;
        let title = match guarded {
            None => self.let_else()?,
            Some(guarded) if is_needed_on_failure => self.matched(guarded)?,
            Some(guarded) if self.condition.is_negated => self.swapped(guarded)?,
            Some(_) => self.if_let()?,
        };
        Ok((title, safety))
    }

    /// For a downcast that takes its box: whether the other branch needs that back, and whether it is dropped as before.
    fn consumption(&self, is_early_exit: bool) -> Result<(bool, Safety), Blocked> {
        let is_copy = |node: Node<'_>| node.call().is_some_and(|call| call.name() == "clone");
        let consumes = |check: &&Check<'p>| check.leading().form == Form::Owned && !is_copy(check.leading().operand);
        let Some(check) = self.checks.iter().find(consumes) else { return Ok((false, Safety::Safe)) };
        let local = check.leading().operand.local().filter(|_| self.condition.terms.len() == 1);
        let local = local.ok_or("the downcast would consume the value even where the test fails")?;
        let failure = if self.condition.is_negated { Some(self.then) } else { self.otherwise };
        let mut others =
            local.uses().filter(|used| used.span().start >= check.test.span().end && !check.last().contains(*used));
        let is_needed = others.clone().next().is_some();
        let is_given_back = others.all(|used| failure.is_some_and(|failure| failure.contains(used))) && !is_early_exit;
        if is_repeated(check.test, local) || is_needed && (!is_given_back || local.changes().next().is_some()) {
            return Err(format!("`{}` is still needed where the downcast would have consumed it", local.name()).into());
        }
        let last = statement_of(self.node);
        let declared_beside = last.parent().is_some_and(|block| {
            local.statement().and_then(Node::parent) == Some(block)
                || block
                    .parent()
                    .is_some_and(|owner| owner.contains(local.declaration) && !block.contains(local.declaration))
        });
        let ends_scope = declared_beside && last.later_siblings().next().is_none() && (is_needed || failure.is_none());
        Ok((is_needed, if ends_scope { Safety::Safe } else { Safety::Unsafe }))
    }

    /// `Some(name)` and the downcast, or tuples of them. `scope` is the block, or else the statement, that comes next.
    fn pattern_and_value(&mut self, scope: Option<Node<'p>>) -> Result<(String, String), Blocked> {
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
        let is_first = terms[0] == self.condition.term;
        // The downcast comes first now, so no earlier term may be what made it possible.
        let commutes = self.condition.later().is_empty() && check.leading().operand.without_borrows().local().is_some();
        let others = if is_first { &terms[1..] } else { &terms[..terms.len() - 1] };
        let is_read = others.iter().any(|term| term.contains(check.reads[0].whole));
        let root = borrows::root_of(check.leading().operand).and_then(Node::local);
        let touches_value =
            others.iter().flat_map(|term| term.descendants()).any(|it| it.local().is_some() && it.local() == root);
        let is_shared = check.leading().form == Form::Ref;
        if !is_first && (!commutes || touches_value) || is_read && !is_shared || check.leading().form == Form::Owned {
            return Err("the condition tests other things too".into());
        }
        ensure_fits_closure(others)?;
        let text = rendered(self.program, &mut self.patch, others[0].span().to(others[others.len() - 1].span()));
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

    /// A `match` whose `Err` arm has the box back under its old name.
    fn matched(&mut self, guarded: Node<'p>) -> Result<&'static str, Blocked> {
        let failure = if self.condition.is_negated { Some(self.then) } else { self.otherwise };
        let failure = failure.ok_or("the `if` has no `else`")?;
        let (pattern, value) = self.pattern_and_value(Some(guarded))?;
        let (outer, step) = (
            layout::indentation(self.program, self.node.span()),
            layout::indentation_step(self.program, self.node.span()),
        );
        let is_later_branch = self.node.parent().is_some_and(|parent| parent.kind() == IF_EXPR);
        let own = if is_later_branch { format!("{outer}{step}") } else { outer.to_owned() };
        let inner = format!("{own}{step}");
        let mut arm = |body: Node<'p>| {
            let is_short = body.peeled() != body && !body.text().contains('/') && !body.peeled().text().contains('\n');
            let body = if is_short { body.peeled() } else { body };
            self.patch.render(self.program, body.span(), &inner) + if body.kind() == BLOCK_EXPR { "" } else { "," }
        };
        let (success, failure, name) = (arm(guarded), arm(failure), self.checks[0].leading().operand.text());
        let text = format!("match {value} {{\n{inner}{pattern} => {success}\n{inner}Err({name}) => {failure}\n{own}}}");
        self.patch
            .replace(self.node.span(), if is_later_branch { format!("{{\n{own}{text}\n{outer}}}") } else { text });
        Ok("Match on the downcast")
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
