//! A downcast that can no longer fail goes, and with it the code that dealt with its failure.

use super::unboxing::only_dereferences;
use super::values::{Held, Value, Wanted, dereference};
use crate::fixing::precedence;
use crate::patterns::downcast::{Downcast, Form};
use crate::patterns::fate::is_unwrap;
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::rewrite::{Outcome, Rewrite, obstacle};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Ty};

/// The method of a library that `node` is the receiver of.
fn next_call(node: Node<'_>) -> Option<Call<'_>> {
    node.chained_call().filter(|call| call.node == call.callee && call.def().is_some_and(|def| !def.is_own()))
}

fn gives_the_value(call: Call<'_>) -> bool {
    matches!(call.name(), "unwrap" | "expect" | "unwrap_or" | "unwrap_or_else" | "unwrap_or_default")
}

/// Whether `clone()` on a value of this type would draw a warning.
fn is_copied(ty: &Ty) -> bool {
    matches!(ty, Ty::Ref(..) | Ty::Primitive(_))
}

fn is_returned(node: Node<'_>) -> bool {
    node.enclosing_function().is_some_and(|function| function.returned_values().contains(&node))
}

impl<'p, F> Rewrite<'_, 'p, F> {
    pub(super) fn downcast(&mut self, downcast: Downcast<'p>, value: Value<'p>) -> Outcome {
        let always_passes = || obstacle(downcast.span(), "a test of the type would always pass");
        let mut wanted = match downcast.form {
            Form::Test => {
                let is_gone = self.presence(downcast.node(), value) || self.pass_test(downcast.node(), value);
                return is_gone.then_some(()).ok_or_else(always_passes);
            }
            Form::Ref => Wanted::Ref,
            Form::Mut => Wanted::Mut,
            Form::Owned if value.held == Held::Shared => Wanted::Shared,
            Form::Owned => Wanted::Boxed,
        };
        // Each of these is an `Option` or a `Result` that surely holds the value.
        let mut steps = vec![(downcast.node(), wanted)];
        let mut node = downcast.node();
        while let Some(call) = next_call(node) {
            let is_idle = call.arguments().all(|argument| self.can_drop_argument(argument)) && !self.is_needed(call);
            match call.name() {
                _ if gives_the_value(call) && is_idle => return self.put(call.node, value, wanted),
                "ok" | "ok_or" | "ok_or_else" | "map_err" | "context" | "with_context" if is_idle => {}
                "copied" if wanted.is_pointer() => wanted = Wanted::Plain,
                "cloned" if wanted.is_pointer() && is_copied(downcast.target) => wanted = Wanted::Plain,
                "cloned" if wanted.is_pointer() => wanted = Wanted::Cloned,
                "map" if wanted.is_pointer() && only_dereferences(call) => wanted = Wanted::Plain,
                "is_some" | "is_ok" if self.presence(call.node, value) => return Ok(()),
                "is_some" | "is_ok" | "is_none" | "is_err" => return Err(always_passes()),
                "map" | "map_or" | "map_or_else" | "is_some_and" if self.apply(call, value, wanted)? => return Ok(()),
                _ => break,
            }
            node = call.node;
            steps.push((node, wanted));
        }
        if let Some(question) = node.parent().filter(|parent| parent.kind() == TRY_EXPR) {
            return self.put(question, value, wanted);
        }
        if self.merge(node, value, wanted) || self.take_branch(node, value, wanted)? {
            return Ok(());
        }
        // Nothing but a function's signature would tell the type of the error of an `Ok`.
        let is_result =
            |node: Node<'p>| is_returned(node) && node.enclosing_function().is_some_and(|it| it.kind() == FN);
        let step = steps.into_iter().rfind(|(node, _)| node.ty().is_std("Option") || is_result(*node));
        let (node, wanted) = step.ok_or_else(|| obstacle(downcast.span(), "the error of a downcast is used"))?;
        self.sure_results += 1;
        let (inner, _) = value.written(self.unboxed(node, wanted))?;
        self.draft.replace(node.span(), code![if node.ty().is_std("Option") { "Some(" } else { "Ok(" }, inner, ")"]);
        Ok(())
    }

    fn is_needed(&self, call: Call<'p>) -> bool {
        self.needed.contains(&call.name_span())
    }

    /// A test of the type of a value becomes a test of whether there is one.
    fn presence(&mut self, test: Node<'p>, value: Value<'p>) -> bool {
        let is_false = |call: Call<'p>| call.argument(0).is_some_and(|default| default.text() == "false");
        let defaults_to_false = |call: &Call<'p>| match call.name() {
            "map_or" => is_false(*call),
            name => name == "is_some_and",
        };
        let list = test.parent().filter(|parent| parent.kind() == TOKEN_TREE);
        let is_asserted = list.and_then(Node::parent).is_some_and(|call| call.is_std_macro(&["assert"]));
        let unwrapped = value.node.call().filter(|call| is_unwrap(*call) && is_asserted).map(|call| (test, call));
        let mapped = value.mapped_by(test).filter(defaults_to_false).map(|call| (call.node, call));
        let defaulted = value.mapped_by(test).filter(|call| call.name() == "map").and_then(|call| {
            let default = next_call(call.node).filter(|next| next.name() == "unwrap_or" && is_false(*next))?;
            Some((default.node, call))
        });
        let optional = mapped.or(defaulted).or(unwrapped).and_then(|(whole, call)| Some((whole, call.receiver()?)));
        match (optional.filter(|(_, optional)| optional.ty().is_std("Option")), value.node.operands()) {
            (Some((whole, optional)), _) => self.draft.replace(whole.span(), code![optional, ".is_some()"]),
            (None, Some((map, key))) if is_asserted && value.node.kind() == INDEX_EXPR => {
                self.draft.replace(test.span(), code![map, ".contains_key(", key, ")"]);
            }
            _ => return false,
        }
        true
    }

    /// Gives the value straight to the function of `.map_or(default, function)`, or `.map(function).unwrap_or(..)`.
    fn apply(&mut self, call: Call<'p>, value: Value<'p>, wanted: Wanted) -> Outcome<bool> {
        let last =
            if call.name() == "map" { next_call(call.node).filter(|it| gives_the_value(*it)) } else { Some(call) };
        let Some((last, function)) = last.zip(call.arguments().last()) else { return Ok(false) };
        if !last.arguments().filter(|it| *it != function).all(|default| self.can_drop_argument(default)) {
            return Ok(false);
        }
        if function.kind() != PATH_EXPR {
            let parameter =
                function.parameters().next().filter(|it| it.written_type().is_none()).and_then(Node::pattern);
            let parts = parameter.zip(function.expression());
            return parts.map_or(Ok(false), |(name, body)| self.substitute(last.node, name, body, value, wanted));
        }
        let method = function.def().and_then(|def| self.program.item_of(def));
        let code = match method.filter(|it| it.signature().has_self && !it.is_own() && function.segments().count() == 2)
        {
            Some(method) if wanted == Wanted::Ref && !method.belongs_to_trait() => {
                code![Code::operand(value.node), ".", method.name(), "()"]
            }
            _ => code![function, "(", value.written(wanted)?.0, ")"],
        };
        self.draft.replace(last.node.span(), code);
        Ok(true)
    }

    /// Puts `body` in the place of `whole`, and the value in the place of `name`, if `body` starts with its one use.
    pub(super) fn substitute(
        &mut self,
        whole: Node<'p>,
        name: Node<'p>,
        body: Node<'p>,
        value: Value<'p>,
        wanted: Wanted,
    ) -> Outcome<bool> {
        let local = name.local().filter(|local| name.text() == local.name() && local.uses().len() == 1);
        let (body, used) = (body.peeled(), local.and_then(|local| local.uses().next()));
        let Some(used) = used.filter(|used| used.kind() == PATH_EXPR) else { return Ok(false) };
        let start = dereference(used).filter(|_| wanted.is_pointer()).unwrap_or(used);
        let leaves = body.descendants().any(|part| matches!(part.kind(), RETURN_EXPR | TRY_EXPR));
        if start == body {
            self.put(whole, value, if start == used { wanted } else { Wanted::Plain })?;
        } else if start.span().start == body.span().start && !leaves {
            self.put(used, value, wanted)?;
            self.draft.replace_expression(whole, body, precedence::of(body));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Where a failed lookup and a failed downcast come to the same, the lookup stands for both: in
    /// `lookup.and_then(|value| value.downcast_ref())`, and in a function that returns `lookup?.downcast_ref()`.
    fn merge(&mut self, node: Node<'p>, value: Value<'p>, wanted: Wanted) -> bool {
        let passes_on = |call: &Call<'p>| matches!(call.name(), "map" | "and_then" | "filter" | "copied" | "cloned");
        let end = std::iter::successors(Some(node), |node| Some(next_call(*node).filter(passes_on)?.node))
            .last()
            .unwrap_or(node);
        let chained = value.mapped_by(end).filter(|call| call.name() == "and_then");
        let questioned = value.node.expression().filter(|lookup| {
            let fails_alike = |lookup: Node<'p>| {
                lookup.ty().def() == end.ty().def() && lookup.ty().argument(1) == end.ty().argument(1)
            };
            let is_known = end.ty().is_std("Option") || end.ty().argument(1).is_fully_known();
            value.node.kind() == TRY_EXPR && is_returned(end) && is_known && fails_alike(*lookup)
        });
        let found =
            chained.and_then(|call| Some((call.node, call.receiver()?))).or(questioned.map(|lookup| (end, lookup)));
        let Some((whole, lookup)) = found.or_else(|| matched(end, value)) else { return false };
        let rest = node.span().after().to(end.span());
        let stays_inside =
            whole == end || !end.descendants().any(|it| rest.contains(it.span()) && it.kind() == TRY_EXPR);
        if value.held.adapter(wanted).is_none() || !stays_inside {
            return false;
        }
        let wanted = self.unboxed(if end == node { whole } else { node }, wanted);
        self.draft
            .replace(whole.span(), code![Code::operand(lookup), value.held.adapter(wanted).unwrap_or_default(), rest]);
        true
    }
}

/// The whole and the lookup of `match lookup { Some(value) => end, None => None }`.
fn matched<'p>(end: Node<'p>, value: Value<'p>) -> Option<(Node<'p>, Node<'p>)> {
    let arm = end.wrapped().parent().filter(|arm| arm.kind() == MATCH_ARM && arm.guard().is_none())?;
    let whole = arm.ancestors().nth(1).filter(|whole| whole.kind() == MATCH_EXPR && whole.arms().count() == 2)?;
    let gives_none =
        |other: Node<'p>| other.expression().and_then(Node::def).is_some_and(|def| def.is_std("Option::None"));
    let binds = value.is_only_use() && value.node.local()?.declaration.parent() == arm.pattern();
    let lookup = whole.expression().filter(|lookup| lookup.ty().is_std("Option"))?;
    (binds && whole.arms().any(gives_none)).then_some((whole, lookup))
}
