//! Writes a conversion that can fail in place of one that cannot.

use super::precedence::{self, Precedence};
use super::propagation::Carrier;
use super::{FixBuilder, setting};
use crate::patterns::cast::{Cast, widest_c_type};
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Edition, Node, Primitive, Program, Ty};

/// What a checked conversion says when it fails, without quotes.
pub(crate) struct Complaint {
    /// For an error: "x does not fit".
    pub error: String,
    /// For `expect`: "x should fit".
    pub expectation: String,
}

impl Complaint {
    pub fn new(error: impl Into<String>, expectation: impl Into<String>) -> Complaint {
        Complaint { error: error.into(), expectation: expectation.into() }
    }
}

impl<'p> FixBuilder<'p> {
    /// The node to replace with a failing value that stands for `node`, and what to write after the value: a `?` where
    /// the function can return the failure, else an `expect`.
    pub fn on_failure(&mut self, node: Node<'p>, carrier: Carrier<'_>, complaint: &Complaint) -> (Node<'p>, String) {
        let Ok(ending) = self.propagation(node, carrier, &format!("\"{}\"", complaint.error)) else {
            return (node, format!(".expect(\"{}\")", complaint.expectation));
        };
        match returned_in_some(node) {
            Some(some) => (some, ending.trim_end_matches('?').to_owned()),
            None => (node, ending),
        }
    }

    /// Like [`FixBuilder::on_failure`], for a `Result` whose error may not be `Debug`.
    pub fn on_opaque_failure(&mut self, node: Node<'p>, complaint: &Complaint) -> (Node<'p>, String) {
        match self.on_failure(node, Carrier::Result(&Ty::Unknown), complaint) {
            (node, ending) if ending.starts_with(".expect") => {
                (node, format!(".unwrap_or_else(|_| panic!(\"{}\"))", complaint.error))
            }
            propagated => propagated,
        }
    }
}

/// The `Some(..)` around `node`, if the function returns that as it is.
pub(crate) fn returned_in_some(node: Node<'_>) -> Option<Node<'_>> {
    let some = node.passed_to().filter(|(call, _)| call.is_std("Option::Some"))?.0.node;
    let function = node.enclosing_function()?;
    let is_passed_on = |(inner, outer): (Node<'_>, Node<'_>)| match outer.kind() {
        BLOCK_EXPR => outer.tail() == Some(inner),
        IF_EXPR | MATCH_EXPR => outer.expression() != Some(inner),
        kind => matches!(kind, MATCH_ARM | MATCH_ARM_LIST | PAREN_EXPR),
    };
    let steps = std::iter::once(some).chain(some.ancestors()).zip(some.ancestors());
    let is_returned =
        steps.take_while(|(_, outer)| *outer != function && outer.kind() != RETURN_EXPR).all(is_passed_on);
    // A reference may be coerced on its way into the `Some`.
    let is_same = some.ty().argument(0).same_as(node.ty());
    (is_returned && is_same && some.text().matches('/').count() == node.text().matches('/').count()).then_some(some)
}

/// `u16::try_from(value)?` in place of `value as u16`.
pub(crate) fn with_try_from<'p>(program: &'p Program, cast: Cast<'p>) -> Result<Fix, Blocked> {
    setting::ensure_plain_code(cast.node)?;
    let since = match (cast.from, cast.to) {
        (Primitive::Char, Primitive::U8) => 59,
        (Primitive::Char, Primitive::U16) => 74,
        (from, _) if from.is_integer() => 34,
        _ => return Err(format!("there is no `try_from` from {}", cast.types()).into()),
    };
    if !setting::allows_rust(program.owner(cast.node), since) {
        return Err(format!("this `try_from` needs Rust 1.{since}").into());
    }
    if widest_c_type(cast.node.ty()).is_some() && target_of(cast) == cast.to.name() {
        return Err("the C type is not named here".into());
    }
    if let Some(reason) = cast.reason_to_wrap(program) {
        return Err(reason.into());
    }
    let mut fix = FixBuilder::new(program);
    bring_trait_into_scope(&mut fix, cast.node)?;
    let (target, subject) = (target_of(cast), subject_of(cast.operand));
    let complaint =
        Complaint::new(format!("{subject} does not fit in {target}"), format!("{subject} should fit in {target}"));
    let error = program.library_item("std", "TryFromIntError").filter(|_| cast.from.is_integer() && !cast.is_assumed);
    let (replaced, ending) =
        fix.on_failure(cast.node, Carrier::Result(error.map_or(&Ty::Unknown, |item| item.ty())), &complaint);
    let text = format!("{target}::try_from({}){ending}", argument(cast.operand));
    fix.replace_expression(replaced, text, Precedence::Postfix);
    fix.finish(format!("Convert with `{target}::try_from`"), Safety::Unsafe)
}

/// The operand without its parentheses, and with any comment in them.
fn argument(operand: Node<'_>) -> &str {
    let (text, bare) = (operand.text(), precedence::bare(operand));
    if bare.matches('/').count() == text.matches('/').count() { bare } else { &text[1..text.len() - 1] }
}

fn bring_trait_into_scope<'p>(fix: &mut FixBuilder<'p>, node: Node<'p>) -> Result<(), Blocked> {
    let item = fix.program.owner(node);
    if setting::edition(item) >= Edition::E2021 {
        return Ok(());
    }
    let mut imports = item.children().chain(item.module().children()).filter_map(|child| child.imported());
    if imports.any(|def| def.is_std("TryFrom")) {
        return Ok(());
    }
    let root = if setting::is_no_std(item) { "core" } else { "std" };
    let is_conditional = node.ancestors().any(|outer| outer.attributes_named("cfg").next().is_some());
    if is_conditional || fix.import(&format!("{root}::convert::TryFrom"), item) != "TryFrom" {
        return Err("`TryFrom` cannot be imported here".into());
    }
    Ok(())
}

/// An alias stays as it is written.
pub(crate) fn target_of<'p>(cast: Cast<'p>) -> &'p str {
    let is_plain = |written: &Node<'_>| written.kind() == PATH_TYPE && !written.text().contains(['<', '/', '\n']);
    cast.node.written_type().filter(is_plain).map_or(cast.to.name(), Node::text)
}

/// What to call a value in a message.
pub(crate) fn subject_of(value: Node<'_>) -> &str {
    let value = value.without_borrows();
    match value.kind() {
        PATH_EXPR | FIELD_EXPR if value.name().starts_with(char::is_alphabetic) => value.name(),
        METHOD_CALL_EXPR if value.name() == "len" => "length",
        _ => "value",
    }
}
