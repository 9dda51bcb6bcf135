//! Writes a conversion that can fail in place of one that cannot.

use super::precedence::{self, Precedence};
use super::propagation::Carrier;
use super::{FixBuilder, setting};
use crate::patterns::cast::Cast;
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

impl<'p> FixBuilder<'p> {
    /// What to write after a failing value at `node`: a `?` where the function can return the failure, else an `expect`.
    pub fn on_failure(&mut self, node: Node<'p>, carrier: Carrier<'_>, complaint: &Complaint) -> String {
        self.propagation(node, carrier, &format!("\"{}\"", complaint.error))
            .unwrap_or_else(|_| format!(".expect(\"{}\")", complaint.expectation))
    }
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
    let mut fix = FixBuilder::new(program);
    bring_trait_into_scope(&mut fix, cast.node)?;
    let (target, subject) = (target_of(cast), subject_of(cast.operand));
    let complaint = Complaint {
        error: format!("{subject} does not fit in {target}"),
        expectation: format!("{subject} should fit in {target}"),
    };
    let error = program.library_item("std", "TryFromIntError").filter(|_| cast.from.is_integer());
    let ending = fix.on_failure(cast.node, Carrier::Result(error.map_or(&Ty::Unknown, |item| item.ty())), &complaint);
    let text = format!("{target}::try_from({}){ending}", argument(cast.operand));
    fix.replace_expression(cast.node, text, Precedence::Postfix);
    fix.finish(format!("Convert with `{target}::try_from`"), Safety::Unsafe)
}

/// Parentheses go, unless they hold a comment.
fn argument(operand: Node<'_>) -> &str {
    let bare = precedence::bare(operand);
    if bare.matches('/').count() == operand.text().matches('/').count() { bare } else { operand.text() }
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
fn target_of<'p>(cast: Cast<'p>) -> &'p str {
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
