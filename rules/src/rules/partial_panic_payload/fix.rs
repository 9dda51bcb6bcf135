//! Tries both kinds of text, and makes the code after that work with a `&str` that is borrowed from the payload.

use crate::fixing::precedence::{self, Precedence};
use crate::fixing::{FixBuilder, retype, setting};
use crate::patterns::carrier::may_borrow;
use crate::patterns::downcast::{Downcast, Form};
use crate::patterns::fate::is_unwrap;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Node, Primitive, Program, Ty};

struct Adapter<'p> {
    fix: FixBuilder<'p>,
    was_string: bool,
    /// The variable that the payload is reached through.
    payload: Option<Local<'p>>,
}

pub(super) fn try_both<'p>(program: &'p Program, downcast: Downcast<'p>) -> Result<Fix, Blocked> {
    setting::ensure_plain_code(downcast.node())?;
    let is_repeatable = program.place(downcast.operand).is_some_and(|place| place.is_repeatable_in(program))
        && !downcast.operand.descendants().any(|node| node.kind() == TRY_EXPR || node.call().is_some_and(is_unwrap));
    if downcast.form != Form::Ref || downcast.node().kind() != METHOD_CALL_EXPR || !is_repeatable {
        return Err("the payload can be read only once here".into());
    }
    let (was_string, payload) =
        (downcast.target.is_std("String"), downcast.operand.descendants().find_map(Node::local));
    let mut adapter = Adapter { fix: FixBuilder::new(program), was_string, payload };
    adapter.option(downcast.node()).ok_or("the code after it needs the exact type")?;
    let payload = precedence::at_least(downcast.operand, Precedence::Postfix);
    let both =
        format!("downcast_ref::<&str>().copied().or_else(|| {payload}.downcast_ref::<String>().map(String::as_str))");
    adapter.fix.replace(downcast.span().to(downcast.node().span()), both);
    adapter.fix.finish("Try both `&str` and `String`", Safety::Unsafe)
}

fn is_printed(node: Node<'_>) -> bool {
    node.parent()
        .filter(|parent| parent.kind() == TOKEN_TREE)
        .and_then(Node::parent)
        .is_some_and(retype::prints_plainly)
}

impl<'p> Adapter<'p> {
    /// Makes what uses an `Option<&String>` or `Option<&&str>` work with an `Option<&str>`.
    fn option(&mut self, option: Node<'p>) -> Option<()> {
        let Some(call) = option.chained_call() else {
            let owner = option.parent().filter(|parent| parent.written_type().is_none())?;
            if owner.kind() == TRY_EXPR {
                return self.text(owner);
            }
            let patterns = owner.arms().chain([owner]).filter_map(Node::pattern).collect::<Vec<_>>();
            let is_option_pattern = |pattern: &Node<'p>| pattern.def().is_some() || pattern.kind() == WILDCARD_PAT;
            (is_printed(option) || !patterns.is_empty() && patterns.iter().all(is_option_pattern)).then_some(())?;
            return patterns.into_iter().filter_map(Node::pattern).try_for_each(|binding| self.binding(binding));
        };
        let suffix = option.span().after().to(call.node.span());
        match (call.name(), call.arguments().last()) {
            ("is_some" | "is_none", _) => {}
            ("copied" | "cloned", _) if self.was_string => self.fix.replace(suffix, ".map(str::to_owned)"),
            ("copied" | "cloned", _) => self.is_brief(call.node).then(|| self.fix.remove(suffix))?,
            ("map", Some(function)) if only_gives_str(function) => {
                (self.was_string || self.is_brief(call.node)).then(|| self.fix.remove(suffix))?
            }
            ("map", Some(function)) if function.text() == "ToString::to_string" => {}
            ("map" | "map_or" | "map_or_else" | "is_some_and", Some(closure)) => {
                self.binding(closure.parameters().next().filter(|it| it.written_type().is_none())?.pattern()?)?
            }
            ("unwrap_or", Some(default)) if !self.was_string && default.kind() == REF_EXPR => {
                self.fix.remove(default.span().until(default.expression()?.span()));
                self.text(call.node)?;
            }
            _ if is_unwrap(call) => self.text(call.node)?,
            _ => return None,
        }
        Some(())
    }

    fn binding(&mut self, pattern: Node<'p>) -> Option<()> {
        match pattern.kind() {
            WILDCARD_PAT => {}
            REF_PAT if !self.was_string => {
                let inner = pattern.pattern()?;
                inner.local()?.uses().all(|used| self.is_brief(used)).then_some(())?;
                self.fix.remove(pattern.span().until(inner.span()));
            }
            _ => pattern.local()?.uses().try_for_each(|used| self.text(used))?,
        }
        Some(())
    }

    fn text(&mut self, text: Node<'p>) -> Option<()> {
        let parent = text.parent()?;
        let is_str = |ty: &Ty| *ty == Ty::from(Primitive::Str).borrowed();
        let is_made_str = text.enclosing_function().is_some_and(|function| {
            function.return_type().is_some_and(|result| is_str(result.ty()))
                && function.returned_values().contains(&text)
        });
        match text.chained_call().map(|call| (call, call.name())) {
            Some((call, "clone" | "to_owned")) if self.was_string => self.fix.replace(call.name_span(), "to_owned"),
            Some((call, "as_str")) => self.fix.remove(text.span().after().to(call.node.span())),
            Some((call, name)) => {
                let fits = name == "to_string" || name != "to_owned" && call.def()?.owner() == "str";
                (fits && (self.was_string || self.is_brief(text))).then_some(())?
            }
            None if text.kind() == LITERAL || is_printed(text) => {}
            None if parent.operator() == Some(STAR) && !self.was_string && self.is_brief(parent) => {
                self.fix.replace_expression(parent, text.text(), Precedence::Postfix)
            }
            None if parent.kind() == LET_STMT && parent.written_type().is_none() => self.binding(parent.pattern()?)?,
            None => (is_made_str && (self.was_string || self.is_brief(text))).then_some(())?,
        }
        Some(())
    }

    /// Whether a text that was `'static` is done with before the payload goes.
    fn is_brief(&self, text: Node<'p>) -> bool {
        let (text, program) = (text.wrapped(), self.fix.program);
        let Some((parent, payload)) = text.parent().zip(self.payload) else { return false };
        if let Some(call) = text.chained_call() {
            return call.is_from("std") && (!may_borrow(program, call.node.ty()) || self.is_brief(call.node));
        }
        let keeps_payload = !parent.contains(payload.declaration);
        match parent.kind() {
            _ if text.kind() == LITERAL || is_printed(text) => true,
            FN | RETURN_EXPR => text.enclosing_function().is_some_and(|function| lends_result(function, payload)),
            BLOCK_EXPR | IF_EXPR | MATCH_ARM | MATCH_ARM_LIST | MATCH_EXPR | TRY_EXPR
                if parent.expression() != Some(text) || !parent.has(MATCH_ARM_LIST) =>
            {
                keeps_payload && self.is_brief(parent)
            }
            CLOSURE_EXPR => {
                keeps_payload
                    && parent.passed_to().is_some_and(|(call, _)| call.is_from("std") && self.is_brief(call.node))
            }
            LET_STMT if parent.written_type().is_none() => {
                parent.pattern().and_then(Node::local).is_some_and(|local| local.uses().all(|used| self.is_brief(used)))
            }
            BIN_EXPR => matches!(parent.operator(), Some(EQ2 | NEQ)),
            _ => text.passed_to().is_some_and(|(call, _)| call.name() == "from" && call.node.ty().is_std("String")),
        }
    }
}

/// `String::as_str`, `|text| text.as_str()` or `|text| *text`.
fn only_gives_str(function: Node<'_>) -> bool {
    let parameter = function.parameters().next().and_then(|parameter| parameter.pattern()?.local());
    let body = function.expression().filter(|body| body.name() == "as_str" || body.kind() == PREFIX_EXPR);
    function.def().is_some_and(|def| def.is_std("String::as_str"))
        || parameter.is_some() && body.and_then(|body| body.expression()?.local()) == parameter
}

/// Whether the function's result may borrow from `payload`, its only borrowed parameter.
fn lends_result<'p>(function: Node<'p>, payload: Local<'p>) -> bool {
    let borrowed: Vec<Node<'p>> = function.parameters().filter(|parameter| parameter.text().contains('&')).collect();
    let lent_for = |parameter: Node<'p>| parameter.written_type().and_then(|ty| ty.child(LIFETIME)).map(Node::text);
    let needed = function.return_type().and_then(|result| result.descendants_of(LIFETIME).next()).map(Node::text);
    function.kind() == FN
        && matches!(borrowed[..], [only] if only.contains(payload.declaration) && lent_for(only) == needed)
}
