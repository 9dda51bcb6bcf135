//! How long the text that `format!` makes can be.

use super::{Evaluation, IntRange};
use crate::{Literal, Node, Primitive, Ty};
use ra_ap_parser::SyntaxKind::*;

impl<'p> Evaluation<'p> {
    /// In bytes, if every placeholder has a bound.
    pub(super) fn formatted_length(&mut self, call: Node<'p>) -> Option<IntRange> {
        let template = call.arguments().next()?;
        let Literal::String(text) = template.literal()? else { return None };
        let text = text.replace("{{", "_");
        let (mut pieces, mut positional) = (text.split('{'), call.arguments().skip(1));
        let mut most = i128::try_from(pieces.next()?.len()).ok()?;
        for piece in pieces {
            let (placeholder, after) = piece.split_once('}')?;
            let (name, style) = placeholder.split_once(':').unwrap_or((placeholder, ""));
            let value = if name.is_empty() { positional.next() } else { named_value(call, template, name) }?;
            most = most.saturating_add(self.printed_length(value, style)?).saturating_add(after.len().try_into().ok()?);
        }
        Some(IntRange::new(0, most))
    }

    /// `value` is an expression, or the declaration of a local.
    fn printed_length(&mut self, value: Node<'p>, style: &str) -> Option<i128> {
        if !style.is_ascii() || style.contains(['$', '*']) {
            return None;
        }
        let widths = style.split(|letter: char| !letter.is_ascii_digit()).filter_map(|digits| digits.parse().ok());
        let unpadded = match value.local().filter(|_| value.kind() == IDENT_PAT) {
            _ if !value.ty().is_text() => widest_text(value.ty(), style)?,
            _ if style.ends_with('?') => return None,
            Some(local) => self.length(local.value()?).high,
            None => self.length(value).high,
        };
        Some(unpadded.saturating_add(widths.max().unwrap_or(0)))
    }
}

/// What `{0}` or `{name}` prints: an argument, or else the declaration of the local that it captures.
fn named_value<'p>(call: Node<'p>, template: Node<'p>, name: &str) -> Option<Node<'p>> {
    if let Ok(position) = name.parse::<usize>() {
        return call.arguments().skip(1).nth(position);
    }
    let mut given = call.arguments().filter(|argument| argument.is_assignment()).filter_map(Node::operands);
    given.find(|(label, _)| label.name() == name).map(|(_, value)| value).or_else(|| {
        let mut captured = call.body_locals().filter(|local| local.name() == name);
        captured.find(|local| local.uses().any(|used| used == template)).map(|local| local.declaration)
    })
}

/// The most bytes that an integer, a `bool` or a `char` is printed as, before padding.
pub(super) fn widest_text(ty: &Ty, style: &str) -> Option<i128> {
    let primitive = ty.without_refs().primitive()?;
    let bits = || primitive.bits().filter(|_| primitive.is_integer()).map(i128::from);
    // The constants leave room for a sign and for a prefix such as `0x`.
    Some(match (primitive, style.trim_end_matches('?').chars().last()) {
        (Primitive::Bool, _) => 5,
        (Primitive::Char, _) if style.ends_with('?') => 12,
        (Primitive::Char, _) => 4,
        (_, Some('b')) => bits()? + 3,
        (_, Some('o' | 'x' | 'X' | 'e' | 'E')) => bits()? / 3 + 6,
        _ => bits()? * 31 / 100 + 2,
    })
}
