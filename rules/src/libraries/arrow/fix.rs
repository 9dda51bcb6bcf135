//! Changes a cast to the type that the array has, where the code that uses the result still compiles.

use super::cast::{Cast, Spelling};
use super::conflict::{Conflict, Extent};
use super::data_type::takes_all;
use super::kinds::Kind;
use super::{LIBRARY, names};
use crate::fixing::{FixBuilder, layout};
use crate::patterns::fate::is_unwrap;
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Node, Primitive, Program, Span};

pub(super) fn retarget<'p>(program: &'p Program, cast: &Cast<'p>, conflict: &Conflict<'p>) -> Result<Fix, Blocked> {
    let mut fix = FixBuilder::new(program);
    if conflict.extent == Extent::Sometimes {
        split_arm(&mut fix, cast, conflict)?;
        return fix.finish(format!("Give {} an arm of its own", conflict.failing), Safety::Unsafe);
    }
    let kind = conflict.failing.only().filter(|_| conflict.extent == Extent::Always);
    let (span, text) = respelled(&mut fix, cast, kind.ok_or("the array may have more than one type")?)?;
    fix.replace(span, text);
    fix.finish(format!("Cast to {}", conflict.failing.array()), Safety::Unsafe)
}

/// `A | B => cast` becomes one arm for the alternatives that the cast is right for, and one for each other.
fn split_arm<'p>(fix: &mut FixBuilder<'p>, cast: &Cast<'p>, conflict: &Conflict<'p>) -> Result<(), Blocked> {
    let is_listed = |pattern: &Node<'p>| conflict.tests.iter().all(|test| test.node.parent() == Some(*pattern));
    let mut arms = cast.node.ancestors().filter(|node| node.kind() == MATCH_ARM);
    let (arm, pattern) = arms
        .find_map(|arm| Some((arm, arm.pattern().filter(|it| it.kind() == OR_PAT).filter(is_listed)?)))
        .ok_or("each data type needs a branch of its own")?;
    let has_other_cast = arm.descendants().any(|node| node != cast.node && Cast::of(fix.program, node).is_some());
    let binds = pattern.descendants().any(|node| node.kind() == IDENT_PAT && takes_all(node));
    if has_other_cast || binds || conflict.tests.windows(2).any(|pair| pair[0].node == pair[1].node) {
        return Err("the arm does more than this one cast".into());
    }
    let (program, value) = (fix.program, arm.expression().ok_or("the arm has no value")?);
    let is_kept = |node: &Node<'p>| conflict.tests.iter().all(|test| test.node != *node);
    let kept: Vec<&str> = pattern.patterns().filter(is_kept).map(Node::text).collect();
    let separator = if value.kind() == BLOCK_EXPR { "" } else { "," };
    let mut arms = String::new();
    for test in &conflict.tests {
        let (span, text) = respelled(fix, cast, test.kinds.only().ok_or("the array may have more than one type")?)?;
        let before = program.text(pattern.span().after().until(span));
        let after = program.text(span.after().to(value.span()));
        let indentation = layout::indentation(program, arm.span());
        arms += &format!("{separator}\n{indentation}{}{before}{text}{after}", test.node.text());
    }
    fix.replace(pattern.span(), kept.join(" | "));
    fix.insert_after(value.span(), arms.replace("\r\n", "\n"));
    Ok(())
}

/// The edit that makes `cast` ask for `kind`.
fn respelled<'p>(fix: &mut FixBuilder<'p>, cast: &Cast<'p>, kind: &Kind) -> Result<(Span, String), Blocked> {
    let old = cast.kinds.only().ok_or("the type that it asks for is not fixed here")?;
    if !(Change { old, new: kind }).suits(cast.node, 8) {
        return Err(format!("the code that uses the result may not compile with a `{}Array`", kind.stem()).into());
    }
    let place = fix.program.owner(cast.node);
    let mut named = |ending: &str, model| name_like(fix, &format!("{}{ending}", kind.stem()), model, place);
    let written = |call: Call<'p>| call.callee.generic_arguments().next();
    match cast.spelling {
        Spelling::Typed(Some(written)) if written.generic_arguments().next().is_none() => {
            Ok((written.span(), named("Array", Some(written))?))
        }
        Spelling::Typed(Some(written)) if cast.node.kind() != MACRO_EXPR => Ok((written.span(), named("Array", None)?)),
        Spelling::Method(call) | Spelling::Function(call) if old.is_primitive() && kind.is_primitive() => {
            let written = written(call).filter(|_| call.name().starts_with("as_primitive"));
            Ok((written.ok_or("the type is not written here")?.span(), named("Type", written)?))
        }
        Spelling::Method(call) if !kind.is_primitive() && kind.detail.is_empty() => {
            let offset = if kind.variant.starts_with("Large") { "::<i64>" } else { "::<i32>" };
            let (plain, generic) = (format!("{}Array", kind.stem()), kind.stem().replace("Large", ""));
            let find = |array: &str| names::METHODS.iter().find(|(_, known)| *known == array).map(|(name, _)| *name);
            let method =
                find(&plain).map(|name| (name, "")).or(find(&format!("Generic{generic}Array")).zip(Some(offset)));
            let (name, turbofish) = method.ok_or("no method casts to that type")?;
            let suffix = if call.name().ends_with("_opt") { "_opt" } else { "" };
            Ok((cast.span, format!("{name}{suffix}{turbofish}")))
        }
        _ => Err("the type is not written here".into()),
    }
}

/// A name for one of Arrow's types, from the module that `model` is from.
fn name_like<'p>(
    fix: &mut FixBuilder<'p>,
    name: &str,
    model: Option<Node<'p>>,
    place: Item<'p>,
) -> Result<String, Blocked> {
    if place.resolve_type_name(name).is_some_and(|def| def.origin() == LIBRARY && def.name() == name) {
        return Ok(name.to_owned());
    }
    let unnamed = || Blocked::from(format!("`{name}` is not imported here"));
    let model = model.filter(|model| model.name().ends_with("Array") == name.ends_with("Array")).ok_or_else(unnamed)?;
    if let Some(last) = model.last_segment().filter(|_| model.segments().count() > 1) {
        return Ok(format!("{}{name}", fix.program.text(model.span().until(last.span()))));
    }
    let mut imports = [place, place.module()].into_iter().flat_map(|scope| scope.children_named(model.name()));
    let path = imports.find(|item| item.kind() == ItemKind::Import).ok_or_else(unnamed)?.import_path();
    let is_from_library = |first: &Node<'_>| {
        let mut dependencies = place.package().into_iter().flat_map(|package| &package.dependencies);
        dependencies.any(|dependency| dependency.name == first.name() && dependency.local.is_none())
    };
    let (_, modules) = path.split_last().filter(|_| path.first().is_some_and(is_from_library)).ok_or_else(unnamed)?;
    let modules: Vec<&str> = modules.iter().map(|segment| segment.name()).collect();
    Ok(fix.import(&format!("{}::{name}", modules.join("::")), place))
}

struct Change<'a> {
    old: &'a Kind,
    new: &'a Kind,
}

impl Change<'_> {
    /// Whether what is done with `node`, the array or an `Option` of it, can be done with the new type too.
    fn suits(&self, node: Node<'_>, depth: u32) -> bool {
        let node = node.wrapped();
        let (Some(parent), Some(depth)) = (node.parent(), depth.checked_sub(1)) else { return false };
        let bound = |pattern: Option<Node<'_>>| {
            let mut locals = pattern.into_iter().flat_map(Node::descendants).filter_map(Node::local);
            locals.all(|local| local.uses().all(|used| self.suits(used, depth)))
        };
        let Some(call) = node.chained_call() else {
            return match parent.kind() {
                TRY_EXPR => self.suits(parent, depth),
                LET_STMT | LET_EXPR => parent.written_type().is_none() && bound(parent.pattern()),
                MATCH_EXPR => parent.arms().all(|arm| bound(arm.pattern())),
                kind => kind == EXPR_STMT,
            };
        };
        let has_same_values = self.old.value == self.new.value && !self.new.value.is_empty();
        match call.name() {
            name if name == "is_some" || names::ROW_METHODS.contains(&name) => true,
            "ok_or" | "ok_or_else" | "context" | "with_context" => self.suits(call.node, depth),
            _ if is_unwrap(call) => self.suits(call.node, depth),
            "map" | "and_then" | "is_some_and" => {
                let parameter = call.argument(0).and_then(|closure| closure.parameters().next());
                parameter.is_some_and(|parameter| parameter.written_type().is_none() && bound(parameter.pattern()))
            }
            "value" => has_same_values || self.suits_value(call.node),
            "iter" => has_same_values,
            "values" => has_same_values && self.old.is_primitive() && self.new.is_primitive(),
            _ => false,
        }
    }

    /// Whether one element is only printed, or converted with `as`.
    fn suits_value(&self, value: Node<'_>) -> bool {
        let is_number = |kind: &Kind| Primitive::named(kind.value).is_some_and(|it| it.is_integer() || it.is_float());
        let is_printable = is_number(self.new) || matches!(self.new.value, "&str" | "bool");
        let Some(parent) = value.wrapped().parent() else { return false };
        match parent.kind() {
            CAST_EXPR => is_number(self.new) && parent.ty().primitive().is_some_and(|to| to != Primitive::Char),
            TOKEN_TREE => {
                let is_plain = |text: Node<'_>| !text.text().contains("{:") || text.text().contains("{:?}");
                let call = parent
                    .parent()
                    .filter(|call| call.is_std_macro(&["format", "print", "println", "write", "writeln"]));
                is_printable && call.is_some() && parent.children_of(LITERAL).all(is_plain)
            }
            _ => is_printable && value.chained_call().is_some_and(|call| call.name() == "to_string"),
        }
    }
}
