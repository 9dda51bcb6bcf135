//! Safe code in place of a `transmute`.

use super::hazard::{self, Transmute};
use crate::fixing::checked_cast::{Complaint, returned_in_some, subject_of};
use crate::fixing::precedence::{self, Precedence};
use crate::fixing::propagation::{self, Carrier};
use crate::fixing::{FixBuilder, layout, names, setting};
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Node, Primitive, Program, Ty};

/// The value that is converted, if no coercion or reference stands between it and the source type.
fn value_of(transmute: Transmute<'_>) -> Result<Node<'_>, Blocked> {
    let argument = transmute.argument;
    let value = match transmute.call.name() {
        "transmute" => Some(argument),
        _ => argument.expression().filter(|_| argument.kind() == REF_EXPR && transmute.source.integer().is_some()),
    };
    if let Some(call) = argument.enclosing_unknown_macro() {
        return Err(format!("it is inside a call of `{}!`", call.name()).into());
    }
    value
        .filter(|value| value.ty().same_as(transmute.source))
        .ok_or_else(|| "the argument is not the value itself".into())
}

pub(super) fn checked_value<'p>(program: &'p Program, transmute: Transmute<'p>) -> Result<Fix, Blocked> {
    let (node, value) = (transmute.call.node, value_of(transmute)?);
    let integer = transmute.source.integer().ok_or("the integer is behind a pointer, or of a C type")?;
    if node.ancestors().filter_map(Node::call).any(|call| call.is_std("bool::then_some")) {
        return Err("`then_some` makes its value even when the test fails: use `then`".into());
    }
    let (mut fix, subject, target) = (FixBuilder::new(program), subject_of(value), transmute.target);
    let complaint =
        Complaint::new(format!("{subject} is not a valid {target}"), format!("{subject} should be a valid {target}"));
    match target.primitive() {
        Some(Primitive::Bool) => {
            let text = format!("{} != 0", precedence::at_least(value, Precedence::Cast));
            fix.replace_unsafe((node, value), text, Precedence::Binary)?;
            fix.finish("Compare with 0", Safety::Unsafe)
        }
        Some(Primitive::Char) if integer == Primitive::U32 && setting::allows_rust(program.owner(node), 52) => {
            setting::ensure_plain_code(node)?;
            let (replaced, ending) = fix.on_failure(node, Carrier::Option, &complaint);
            let text = format!("char::from_u32({}){ending}", value.text());
            fix.replace_unsafe((replaced, value), text, Precedence::Postfix)?;
            fix.finish("Convert with `char::from_u32`", Safety::Unsafe)
        }
        _ => {
            let some = returned_in_some(node).filter(|_| propagation::result_at(node).is_ok());
            let otherwise = if some.is_some() { "None".to_owned() } else { failure(&mut fix, node, &complaint)? };
            let head = if value.descendants_of(RECORD_EXPR).next().is_some() {
                format!("({})", value.text())
            } else {
                precedence::bare(value).to_owned()
            };
            let arms = Arms { integer, target, in_some: some.is_some(), otherwise };
            let text = arms.as_match(&mut fix, some.unwrap_or(node), &head)?;
            fix.replace_unsafe((some.unwrap_or(node), value), text, Precedence::Block)?;
            fix.finish("Convert with a `match`", Safety::Unsafe)
        }
    }
}

/// An expression that leaves the function, or else panics.
fn failure<'p>(fix: &mut FixBuilder<'p>, node: Node<'p>, complaint: &Complaint) -> Result<String, Blocked> {
    let (item, message) = (fix.program.owner(node), format!("\"{}\"", complaint.error));
    if setting::is_const(node) && !setting::allows_rust(item, 57) {
        return Err("a panic in a `const` context needs Rust 1.57".into());
    }
    Ok(fix
        .failure_at(node, &message)
        .map_or_else(|_| format!("panic!({message})"), |failure| format!("return {failure}")))
}

struct Arms<'a> {
    integer: Primitive,
    target: &'a Ty,
    in_some: bool,
    otherwise: String,
}

impl Arms<'_> {
    fn as_match<'p>(&self, fix: &mut FixBuilder<'p>, place: Node<'p>, head: &str) -> Result<String, Blocked> {
        let (program, item) = (fix.program, fix.program.owner(place));
        let variants = hazard::variants(program, self.integer, self.target).ok_or("the target is no plain enum")?;
        let is_own_impl =
            item.container().is_some_and(|block| block.kind() == ItemKind::Impl && block.ty() == self.target);
        let owner = if is_own_impl { "Self".to_owned() } else { fix.spell(self.target, item)? };
        let (outer, step) =
            (layout::indentation(program, place.span()), layout::indentation_step(program, place.span()));
        let mut text = format!("match {head} {{\n");
        for (variant, value) in variants {
            let name = variant.node().name_node().map_or("", Node::text);
            let braces = if variant.node().has(TUPLE_FIELD_LIST) {
                "()"
            } else if variant.node().has(RECORD_FIELD_LIST) {
                " {}"
            } else {
                ""
            };
            let made = format!("{owner}::{name}{braces}");
            let made = if self.in_some { format!("Some({made})") } else { made };
            let written = variant.node().child(CONST_ARG).map(Node::text).filter(|text| text.starts_with("0x"));
            let pattern = if written.is_some() && value >= 0 { format!("{value:#04x}") } else { value.to_string() };
            text += &format!("{outer}{step}{pattern} => {made},\n");
        }
        Ok(format!("{text}{outer}{step}_ => {},\n{outer}}}", self.otherwise))
    }
}

pub(super) fn each_element<'p>(program: &'p Program, transmute: Transmute<'p>) -> Result<Fix, Blocked> {
    let (Transmute { source, target, .. }, node) = (transmute, transmute.call.node);
    setting::ensure_plain_code(node)?;
    let (value, item, mut fix) = (value_of(transmute)?, program.owner(node), FixBuilder::new(program));
    let receiver = precedence::at_least(value, Precedence::Postfix);
    let (text, safety) = match (source, target) {
        (Ty::Array(from, length), Ty::Array(to, other)) if length == other && setting::allows_rust(item, 55) => {
            let (convert, safety) = converter(&mut fix, node, from, to)?;
            (format!("{receiver}.map({convert})"), safety)
        }
        _ if source.is_std("Vec") || source.is_std("VecDeque") => {
            let (convert, safety) = converter(&mut fix, node, source.argument(0), target.argument(0))?;
            (format!("{receiver}.into_iter().map({convert}).{}", collect(&mut fix, node, target)?), safety)
        }
        _ if (source.is_std("HashMap") || source.is_std("BTreeMap"))
            && source.argument(0).same_as(target.argument(0))
            && !source.is_generic() =>
        {
            let (convert, safety) = converter(&mut fix, node, source.argument(1), target.argument(1))?;
            let (name, made) = match convert.strip_prefix('|').and_then(|closure| closure.split_once("| ")) {
                Some((name, made)) => (name.to_owned(), made.to_owned()),
                None => ("value".to_owned(), format!("{convert}(value)")),
            };
            (
                format!(
                    "{receiver}.into_iter().map(|(key, {name})| (key, {made})).{}",
                    collect(&mut fix, node, target)?
                ),
                safety,
            )
        }
        _ => return Err("only an owned sequence, or the values of a map, can be converted one by one".into()),
    };
    fix.replace_unsafe((node, value), text, Precedence::Postfix)?;
    fix.finish("Convert each element", safety)
}

/// `collect()`, with the type unless the place says it.
fn collect<'p>(fix: &mut FixBuilder<'p>, node: Node<'p>, target: &Ty) -> Result<String, Blocked> {
    let is_annotated = node.wrapped().parent().is_some_and(|parent| match parent.kind() {
        LET_STMT => parent.written_type().is_some_and(|written| written.kind() != INFER_TYPE),
        FN => parent.return_type().is_some_and(|written| written.ty().same_as(target)),
        _ => false,
    });
    let Some(def) = target.def().filter(|_| !is_annotated) else { return Ok("collect()".into()) };
    let holes = vec!["_"; target.arguments().len()].join(", ");
    Ok(format!("collect::<{}<{holes}>>()", fix.name(def, fix.program.owner(node))?))
}

/// A function or closure that turns one element into the other.
fn converter<'p>(fix: &mut FixBuilder<'p>, node: Node<'p>, from: &Ty, to: &Ty) -> Result<(String, Safety), Blocked> {
    let (program, item) = (fix.program, fix.program.owner(node));
    let name = names::fresh("value", |name| {
        item.resolve_value_name(name)
            .and_then(|def| program.item_of(&def))
            .is_some_and(|known| known.kind() != ItemKind::Function)
    });
    let only_field = |outer: &Ty, inner: &Ty| {
        let declared =
            program.item_of(outer.def()?).filter(|declared| declared.node().kind() == STRUCT && declared.is_own())?;
        let field = declared.fields().next().filter(|_| declared.fields().count() == 1)?;
        let is_open =
            field.is_visible_from(item) && declared.node().attributes_named("non_exhaustive").next().is_none();
        let arguments: Vec<_> =
            declared.signature().generics.iter().cloned().zip(outer.arguments().iter().cloned()).collect();
        (is_open && field.ty().substitute(&arguments).same_as(inner)).then_some((declared, field))
    };
    let has_drop = |ty: &Ty| program.library_item("std", "Drop").is_some_and(|drop| item.implements(ty, &drop.def()));
    let field_name = |field: Item<'p>| field.node().name_node().map_or("0", Node::text);
    let safe = |text: String| Ok((text, Safety::Safe));
    if let Some((wrapper, field)) = only_field(to, from) {
        let made = fix.name(&wrapper.def(), item)?;
        return safe(match field_name(field) {
            "0" => made,
            field => format!("|{field}| {made} {{ {field} }}"),
        });
    }
    if let Some((_, field)) = only_field(from, to).filter(|_| !has_drop(from)) {
        return safe(format!("|{name}| {name}.{}", field_name(field)));
    }
    match (from.primitive(), to.primitive()) {
        (Some(Primitive::U32), Some(Primitive::F32)) | (Some(Primitive::U64), Some(Primitive::F64)) => {
            safe(format!("{to}::from_bits"))
        }
        (Some(Primitive::F32), Some(Primitive::U32)) | (Some(Primitive::F64), Some(Primitive::U64)) => {
            safe(format!("{from}::to_bits"))
        }
        (Some(Primitive::Bool), Some(Primitive::U8)) | (Some(Primitive::Char), Some(Primitive::U32)) => {
            safe(format!("{to}::from"))
        }
        (Some(Primitive::U8), Some(Primitive::Bool)) => Ok((format!("|{name}| {name} != 0"), Safety::Unsafe)),
        _ if hazard::size(from).is_some() && hazard::size(from) == hazard::size(to) => {
            safe(format!("|{name}| {to}::from_ne_bytes({name}.to_ne_bytes())"))
        }
        (Some(integer), None) if integer.is_integer() && hazard::variants(program, integer, to).is_some() => {
            let otherwise = format!("panic!(\"an element is not a valid {to}\")");
            let text = Arms { integer, target: to, in_some: false, otherwise }.as_match(fix, node, &name)?;
            Ok((format!("|{name}| {text}"), Safety::Unsafe))
        }
        _ => Err(format!("there is no plain way to turn `{from}` into `{to}`").into()),
    }
}
