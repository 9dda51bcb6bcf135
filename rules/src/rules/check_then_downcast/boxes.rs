//! The rewrites of a downcast that consumes its box, which other code may need back.

use super::binding::{Branching, pattern_for};
use super::check::Check;
use crate::fixing::layout;
use crate::fixing::moving::branch::without_braces;
use crate::fixing::moving::inputs::is_repeated;
use crate::fixing::moving::statement_of;
use crate::patterns::downcast::Form;
use crate::{Blocked, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Node};

impl<'p> Branching<'_, 'p> {
    /// For a downcast that takes its box: whether the other branch needs that back, and whether it is dropped as before.
    pub fn consumption(&self, is_early_exit: bool) -> Result<(bool, Safety), Blocked> {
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

    /// A `match` whose `Err` arm has the box back under its old name.
    pub fn matched(&mut self, guarded: Node<'p>) -> Result<&'static str, Blocked> {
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
        let (success, failure) = (self.arm(guarded, &inner), self.arm(failure, &inner));
        let name = self.checks[0].leading().operand.text();
        let text = format!("match {value} {{\n{inner}{pattern} => {success}\n{inner}Err({name}) => {failure}\n{own}}}");
        self.patch
            .replace(self.node.span(), if is_later_branch { format!("{{\n{own}{text}\n{outer}}}") } else { text });
        Ok("Match on the downcast")
    }

    /// The box, if the `if` is a statement that leaves with it, and the rest of the block needs it otherwise.
    pub fn box_for_later_code(&self) -> Option<Local<'p>> {
        let (check, statement) = (&self.checks[0], self.node.parent().filter(|parent| parent.kind() == EXPR_STMT)?);
        let local = check.leading().operand.local().filter(|_| check.leading().form == Form::Owned)?;
        let is_plain = self.condition.terms.len() == 1 && !self.condition.is_negated && self.otherwise.is_none();
        let later: Vec<Node<'p>> = local
            .uses()
            .filter(|used| used.span().start >= check.test.span().end && !check.last().contains(*used))
            .collect();
        let follows = |used: &Node<'p>| statement.later_siblings().any(|next| next.contains(*used));
        let is_fixed = !is_repeated(check.test, local) && !local.declaration.has(MUT_KW) && local.name() != "self";
        (is_plain && is_fixed && self.then.diverges() && !later.is_empty() && later.iter().all(follows))
            .then_some(local)
    }

    /// `let value = match value.downcast() { Ok(..) => return .., Err(value) => value };`
    pub fn rebound(&mut self, local: Local<'p>) -> Result<&'static str, Blocked> {
        let (pattern, value) = self.pattern_and_value(Some(self.then))?;
        let (statement, name) = (statement_of(self.node).span(), local.name());
        let outer = layout::indentation(self.program, statement);
        let inner = format!("{outer}{}", layout::indentation_step(self.program, statement));
        let success = self.arm(self.then, &inner);
        let arms = format!("{inner}{pattern} => {success}\n{inner}Err({name}) => {name},");
        self.patch.replace(statement, format!("let {name} = match {value} {{\n{arms}\n{outer}}};"));
        Ok("Match on the downcast")
    }

    /// The box, if the `if` is a statement that leaves with it when the test fails, and only the downcast needs it later.
    pub fn box_for_exit(&self) -> Option<Local<'p>> {
        let check = &self.checks[0];
        let local = check.leading().operand.local().filter(|_| check.leading().form == Form::Owned)?;
        let next = self.node.parent().filter(|parent| parent.kind() == EXPR_STMT)?.later_siblings().next()?;
        let is_plain = self.condition.terms.len() == 1 && self.condition.is_negated && self.otherwise.is_none();
        let is_fixed = !is_repeated(check.test, local) && !local.declaration.has(MUT_KW) && local.name() != "self";
        let later = local.uses().filter(|used| used.span().start >= check.test.span().end);
        let mut others = later.filter(|used| !check.last().contains(*used)).peekable();
        let leaves_with_it = others.peek().is_some() && others.all(|used| self.then.contains(used));
        (is_plain && is_fixed && leaves_with_it && next.contains(check.last())).then_some(local)
    }

    /// `let number = match value.downcast() { Ok(number) => number, Err(value) => return .. };`
    pub fn unboxed(&mut self, local: Local<'p>) -> Result<&'static str, Blocked> {
        let (statement, check) = (statement_of(self.node), &self.checks[0]);
        let pattern = pattern_for(self.program, check, statement.later_siblings().next(), &mut self.patch);
        let (value, name) = (check.downcast_text()?, pattern.trim_start_matches("mut "));
        let outer = layout::indentation(self.program, statement.span());
        let inner = format!("{outer}{}", layout::indentation_step(self.program, statement.span()));
        let arms =
            format!("{inner}Ok({name}) => {name},\n{inner}Err({}) => {}", local.name(), self.arm(self.then, &inner));
        self.patch.replace(statement.span(), format!("let {pattern} = match {value} {{\n{arms}\n{outer}}};"));
        Ok("Match on the downcast")
    }

    fn arm(&mut self, body: Node<'p>, indentation: &str) -> String {
        let short = Some(without_braces(body)).filter(|short| !short.text().contains('\n'));
        let body = short.unwrap_or(body);
        self.patch.render(self.program, body.span(), indentation) + if body.kind() == BLOCK_EXPR { "" } else { "," }
    }
}
