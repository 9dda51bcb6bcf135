//! The values of literals.

use super::Node;
use crate::Primitive;
use ra_ap_parser::SyntaxKind::{INT_NUMBER, LITERAL, STRING};
use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal<'t> {
    Bool(bool),
    /// The value, and the type that its suffix names.
    Integer(u128, Option<Primitive>),
    Float(Option<Primitive>),
    Char(char),
    Byte(u8),
    String(Cow<'t, str>),
    /// Its length.
    ByteString(usize),
}

impl<'t> Node<'t> {
    /// The value of a `LITERAL`, or of a string or integer token in a macro call.
    pub fn literal(self) -> Option<Literal<'t>> {
        matches!(self.kind(), LITERAL | STRING | INT_NUMBER).then(|| Literal::parse(self.text()))?
    }
}

impl<'t> Literal<'t> {
    pub fn parse(text: &'t str) -> Option<Literal<'t>> {
        Some(match text.as_bytes() {
            b"true" => Literal::Bool(true),
            b"false" => Literal::Bool(false),
            [b'0'..=b'9', ..] => number(text)?,
            [b'\'', ..] => Literal::Char(quoted(text, '\'')?.chars().next()?),
            [b'b', b'\'', ..] => Literal::Byte(u8::try_from(quoted(&text[1..], '\'')?.chars().next()?).ok()?),
            [b'b', ..] => Literal::ByteString(quoted(&text[1..], '"')?.chars().count()),
            _ => Literal::String(quoted(text, '"')?),
        })
    }

    pub fn into_string(self) -> Option<Cow<'t, str>> {
        if let Literal::String(value) = self { Some(value) } else { None }
    }
}

fn number(text: &str) -> Option<Literal<'_>> {
    let (radix, digits) = match text.get(..2) {
        Some("0x") => (16, &text[2..]),
        Some("0o") => (8, &text[2..]),
        Some("0b") => (2, &text[2..]),
        _ => (10, text),
    };
    let starts_suffix = |letter| matches!(letter, 'i' | 'u') || letter == 'f' && radix == 10;
    let (digits, suffix) = digits.split_at(digits.find(starts_suffix).unwrap_or(digits.len()));
    let suffix = Primitive::named(suffix);
    if suffix.is_some_and(Primitive::is_float) || radix == 10 && digits.contains(['.', 'e', 'E']) {
        return Some(Literal::Float(suffix));
    }
    let push = |value: u128, digit: char| value.checked_mul(radix.into())?.checked_add(digit.to_digit(radix)?.into());
    Some(Literal::Integer(digits.chars().filter(|digit| *digit != '_').try_fold(0, push)?, suffix))
}

fn quoted(text: &str, quote: char) -> Option<Cow<'_, str>> {
    let raw = text.strip_prefix('r').map(|raw| raw.trim_matches('#'));
    let inside = raw.unwrap_or(text).strip_prefix(quote)?.strip_suffix(quote)?;
    if !inside.contains(['\\', '\r']) {
        return Some(inside.into());
    }
    // rustc reads `\r\n` as `\n`, in strings too.
    let inside = inside.replace("\r\n", "\n");
    Some(if raw.is_some() { inside } else { unescape(&inside)? }.into())
}

fn unescape(mut rest: &str) -> Option<String> {
    let mut value = String::with_capacity(rest.len());
    let code = |digits: &str| char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?);
    while let Some((plain, escape)) = rest.split_once('\\') {
        value += plain;
        let (letter, after) = escape.split_at_checked(1)?;
        rest = after;
        match letter {
            "n" => value.push('\n'),
            "r" => value.push('\r'),
            "t" => value.push('\t'),
            "0" => value.push('\0'),
            "\n" => rest = after.trim_start(),
            "x" | "u" => {
                let braced = || after.strip_prefix('{')?.split_once('}');
                let (digits, after) = if letter == "x" { after.split_at_checked(2)? } else { braced()? };
                value.push(code(digits)?);
                rest = after;
            }
            _ => value += letter,
        }
    }
    Some(value + rest)
}
