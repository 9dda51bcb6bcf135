//! An `if let`, `match` or `let else` on a downcast that can no longer fail becomes its one live branch.

use super::values::{Value, Wanted, ensure_not_rebound};
use crate::fixing::layout;
use crate::fixing::precedence::{self, Precedence};
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::rewrite::{Outcome, Rewrite};
use crate::stores::maps::shape::bare_map;
use crate::stores::maps::values::mentions_any;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Node, Span, comments, tokens};

/// The branch of an `if let` or `match` that runs when the downcast succeeds.
#[derive(Clone, Copy)]
struct Branch<'p> {
    whole: Node<'p>,
    /// What stands in `Some(..)` or `Ok(..)`.
    binding: Node<'p>,
    body: Node<'p>,
}

/// The pattern in `Some(..)` or `Ok(..)`, if it takes any value.
fn success(pattern: Node<'_>) -> Option<Node<'_>> {
    let is_success = pattern.def().is_some_and(|def| def.is_std("Option::Some") || def.is_std("Result::Ok"));
    let takes_all = |part: Node<'_>| match part.kind() {
        IDENT_PAT => part.local().is_some() && !part.has(REF_KW),
        kind => !unerase_analysis::is_pattern(kind) || matches!(kind, REF_PAT | TUPLE_PAT | WILDCARD_PAT),
    };
    pattern.pattern().filter(|inner| is_success && inner.descendants().all(takes_all))
}

/// The block that holds nothing but `node`.
fn sole_block(node: Node<'_>) -> Option<Node<'_>> {
    let statement = node.parent().filter(|it| it.kind() == EXPR_STMT && it.span() == node.span()).unwrap_or(node);
    let block = statement.parent().filter(|block| block.kind() == BLOCK_EXPR)?;
    let inside = block.text().strip_prefix('{')?.strip_suffix('}')?;
    (inside.trim() == node.text()).then_some(block)
}

impl<'p, F> Rewrite<'_, 'p, F> {
    /// `result` is the `Option` or `Result` that surely holds the value.
    pub(super) fn take_branch(&mut self, result: Node<'p>, value: Value<'p>, wanted: Wanted) -> Outcome<bool> {
        let Some(holder) = result.parent() else { return Ok(false) };
        if let Some(otherwise) =
            holder.child(LET_ELSE).filter(|it| self.can_drop(*it) && holder.written_type().is_none())
        {
            let Some((pattern, binding)) = holder.pattern().and_then(|it| Some((it, success(it)?))) else {
                return Ok(false);
            };
            let wanted = self.unboxed(result, wanted);
            if self.rebind(binding, value, wanted) {
                self.draft.replace(layout::with_own_lines(self.program, holder.span()), "");
            } else {
                ensure_not_rebound(Some(binding), value, wanted)?;
                self.draft.replace(pattern.span(), binding);
                self.draft.replace(result.span().to(otherwise.span()), value.written(wanted)?.0);
            }
            return Ok(true);
        }
        let Some(branch) = self.branch(holder) else { return Ok(false) };
        let is_else = branch.whole.parent().is_some_and(|parent| parent.kind() == IF_EXPR);
        let is_value = branch.whole.parent().is_some_and(|parent| parent.kind() != EXPR_STMT);
        if is_value && !is_else && self.substitute(branch.whole, branch.binding, branch.body, value, wanted)? {
            return Ok(true);
        }
        // A `let` would drop a lock guard or another temporary at another time, and dead code draws a warning.
        let has_temporary = value
            .node
            .calls()
            .any(|call| !mentions_any(call.node.ty()) || bare_map(self.program, call.node.ty()).is_some());
        let jumps = branch.body.descendants().any(|part| part.diverges());
        if has_temporary || jumps && sole_block(branch.whole).is_none() && !is_last(branch.whole) {
            return Ok(false);
        }
        let wanted = self.unboxed(result, wanted);
        if !self.rename(branch, value, wanted) {
            let is_bound = self.rebind(branch.binding, value, wanted);
            ensure_not_rebound(Some(branch.binding).filter(|_| !is_bound), value, wanted)?;
            self.bind(branch, (!is_bound).then(|| value.written(wanted)).transpose()?.map(|(code, _)| code));
        }
        Ok(true)
    }

    /// An assertion or an `if` on a test of the type, which now always passes.
    pub(super) fn pass_test(&mut self, test: Node<'p>, value: Value<'p>) -> bool {
        let negation = test.parent().filter(|parent| parent.operator() == Some(BANG) && parent.kind() == PREFIX_EXPR);
        let Some(holder) = negation.unwrap_or(test).parent().filter(|_| value.node.local().is_some()) else {
            return false;
        };
        let (first, second) = (holder.expressions().nth(1), holder.expressions().nth(2));
        let (whole, live, dead) =
            match (holder.parent().filter(|call| call.is_std_macro(&["assert", "debug_assert"])), negation) {
                (Some(assertion), None) => (assertion, None, Some(assertion)),
                (None, None) if holder.kind() == IF_EXPR => (holder, first, second),
                (None, Some(_)) if holder.kind() == IF_EXPR => (holder, second, first),
                _ => return false,
            };
        if !dead.is_none_or(|dead| self.can_drop(dead)) {
            return false;
        }
        let indentation = |node: Node<'p>| layout::indentation(self.program, node.span());
        let statement = whole.parent().filter(|parent| parent.kind() == EXPR_STMT);
        match (live.filter(|block| block.kind() == BLOCK_EXPR), sole_block(whole), statement) {
            (Some(live), Some(block), _) => {
                self.draft.replace(block.span(), Code::moved(live.span(), indentation(whole), indentation(block)))
            }
            (None, None, Some(statement)) if live.is_none() => {
                self.draft.replace(layout::with_own_lines(self.program, statement.span()), "")
            }
            _ => return false,
        }
        true
    }

    fn branch(&self, holder: Node<'p>) -> Option<Branch<'p>> {
        let (whole, pattern, body, dead): (_, _, _, Vec<Node<'p>>) = match holder.kind() {
            LET_EXPR => {
                let whole = holder.parent().filter(|parent| parent.kind() == IF_EXPR)?;
                (whole, holder.pattern()?, whole.expressions().nth(1)?, whole.expressions().skip(2).collect())
            }
            MATCH_EXPR => {
                let live = holder.arms().find(|arm| {
                    arm.pattern().is_some_and(|it| {
                        it.def().is_some()
                            && it.pattern().is_some()
                            && !it.def().is_some_and(|def| def.is_std("Result::Err"))
                    })
                })?;
                let dead = holder.arms().filter(|arm| *arm != live).collect();
                (holder, live.pattern().filter(|_| live.guard().is_none())?, live.expression()?, dead)
            }
            _ => return None,
        };
        let count = |node: Node<'p>| comments(node.file_text(), node.span().range()).len();
        let is_plain = body.kind() != BLOCK_EXPR || body.text().starts_with('{');
        (is_plain && count(whole) == count(body) && dead.into_iter().all(|node| self.can_drop(node)))
            .then_some(Branch { whole, binding: success(pattern)?, body })
    }

    /// Where the branch is all that is done with the erased value, that value's binding takes the typed one's name.
    fn rename(&mut self, branch: Branch<'p>, value: Value<'p>, wanted: Wanted) -> bool {
        let Some(local) = value.node.local().filter(|_| value.is_only_use()) else { return false };
        let scope = sole_block(branch.whole).unwrap_or(branch.whole);
        let binds = |holder: Node<'p>| match holder.kind() {
            IF_EXPR => holder.expression().is_some_and(|test| test.contains(local.declaration)),
            kind => matches!(kind, MATCH_ARM | CLOSURE_EXPR) && holder.contains(local.declaration),
        };
        if value.held.adapter(wanted) != Some("") || !scope.parent().is_some_and(binds) {
            return false;
        }
        let place = if branch.body.kind() == BLOCK_EXPR { scope } else { branch.whole };
        let indentation = |node: Node<'p>| layout::indentation(self.program, node.span());
        let needs_comma = place.parent().is_some_and(|it| it.kind() == MATCH_ARM && !it.text().ends_with(','))
            && precedence::of(branch.body) != Precedence::Block
            && !place.file_text()[place.span().end as usize..].starts_with(',');
        let body = Code::moved(branch.body.span(), indentation(branch.body), indentation(place));
        self.draft.replace(local.declaration.span(), branch.binding);
        self.draft.replace(place.span(), code![body, if needs_comma { "," } else { "" }]);
        true
    }

    /// Writes any `let binding = value;`, and the body: in a block, unless their names can stand where the whole did.
    fn bind(&mut self, Branch { whole, binding, body }: Branch<'p>, value: Option<Code>) {
        let (program, text) = (self.program, whole.file_text());
        let contents = match body.kind() {
            BLOCK_EXPR => {
                // A syntax error may leave the block open.
                let inside = body.text()[1..].strip_suffix('}').unwrap_or(&body.text()[1..]);
                let start = body.span().start as usize + 1 + inside.len() - inside.trim_start().len();
                Span::new(body.span().file, start..start + inside.trim().len())
            }
            _ => body.span(),
        };
        let statement = whole.parent().filter(|it| it.kind() == EXPR_STMT && it.span() == whole.span());
        let hides_nothing = |statement: Node<'p>| {
            let rest = statement.span().after().to(statement.parent().unwrap_or(statement).span());
            let names: Vec<&str> = whole.descendants_of(IDENT_PAT).map(Node::name).collect();
            body.tail().is_none()
                && !body.has(LET_STMT)
                && tokens(text, rest.range())
                    .iter()
                    .all(|token| names.iter().all(|name| !text[token.range()].contains(name)))
        };
        let is_tail = whole.parent().is_some_and(|block| block.tail() == Some(whole));
        let is_spliced = is_tail || sole_block(whole).is_some() || statement.is_some_and(hides_nothing);
        let outer = layout::indentation(program, whole.span());
        let inner = if is_spliced {
            outer.to_owned()
        } else {
            format!("{outer}{}", layout::indentation_step(program, whole.span()))
        };
        let rest = Code::moved(contents, layout::indentation(program, contents), &inner);
        let end = if statement.is_some() && body.kind() != BLOCK_EXPR { ";" } else { "" };
        let first = value.map(|value| code!["let ", binding, " = ", value, ";\n", inner.as_str()]);
        let lines = code![first.unwrap_or_default(), rest, end];
        if is_spliced {
            self.draft.replace(whole.span(), lines);
        } else {
            self.draft.replace(whole.span(), code!["{\n", inner.as_str(), lines, "\n", outer, "}"]);
        }
    }
}

/// Whether nothing follows `node` in its function or arm.
fn is_last(node: Node<'_>) -> bool {
    let outer = node.parent().filter(|block| block.tail() == Some(node)).unwrap_or(node);
    outer.parent().is_some_and(|parent| matches!(parent.kind(), FN | CLOSURE_EXPR | MATCH_ARM))
}
