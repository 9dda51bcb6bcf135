//! Returning a failure with `?`: where that would return to, and whether its error can be made.

use super::{FixBuilder, setting};
use crate::Blocked;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Ty};

/// What holds the failure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Carrier<'a> {
    Option,
    /// With its error type, if that implements `Error + Send + Sync` and says enough; else `Unknown`.
    Result(&'a Ty),
}

/// The result type that `?` at `node` would return, if it is written down.
pub(crate) fn result_at(node: Node<'_>) -> Result<&Ty, Blocked> {
    setting::ensure_plain_code(node)?;
    let function = node.enclosing_function().ok_or("it is outside any function")?;
    let result = function.return_type().map(Node::ty).filter(|ty| ty.is_std("Option") || ty.is_std("Result"));
    result.ok_or_else(|| match function.kind() {
        FN => "the function does not return an `Option` or a `Result`".into(),
        _ => "`?` would only leave the closure or block around it".into(),
    })
}

impl<'p> FixBuilder<'p> {
    /// What to write after a failing value at `node` to return early, such as `?` or `.ok_or("message")?`. `message` is
    /// the source text of a string literal.
    pub fn propagation(&mut self, node: Node<'p>, carrier: Carrier<'_>, message: &str) -> Result<String, Blocked> {
        let (result, item) = (result_at(node)?, self.program.owner(node));
        if result.is_std("Option") {
            return Ok(if carrier == Carrier::Option { "?" } else { ".ok()?" }.into());
        }
        if matches!(carrier, Carrier::Result(error) if converts(item, error, result.argument(1))) {
            return Ok("?".into());
        }
        let error = self.error_from(item, result.argument(1), message)?;
        Ok(match carrier {
            Carrier::Option if error == message || !error.contains('"') => format!(".ok_or({error})?"),
            Carrier::Option => format!(".ok_or_else(|| {error})?"),
            Carrier::Result(_) => format!(".map_err(|_| {error})?"),
        })
    }

    /// The `None` or `Err(..)` that the function around `node` can return.
    pub fn failure_at(&mut self, node: Node<'p>, message: &str) -> Result<String, Blocked> {
        let result = result_at(node)?;
        if result.is_std("Option") {
            return Ok("None".into());
        }
        let error = self.error_from(self.program.owner(node), result.argument(1), message)?;
        let converts = error == message && !matches!(result.argument(1), Ty::Ref(..)) || error.starts_with("String");
        Ok(format!("Err({error}{})", if converts { ".into()" } else { "" }))
    }

    /// An expression that `?` turns into an `error` that says `message`.
    pub fn error_from(&mut self, item: Item<'p>, error: &Ty, message: &str) -> Result<String, Blocked> {
        let from = |source: &Ty| has_from(item, error, source);
        let text = Ty::from(unerase_analysis::Primitive::Str).borrowed();
        let string = self.program.library_item("std", "String").map_or(Ty::Unknown, |string| string.ty().clone());
        if error.is_text() || is_boxed_error(error) || from(&text) {
            Ok(message.to_owned())
        } else if from(&string) {
            Ok(format!("String::from({message})"))
        } else if *error == Ty::unit() {
            Ok("()".into())
        } else if error.is_std("fmt::Error") {
            let is_imported = item.resolve_type_name("fmt").is_some_and(|def| def.is_std("fmt"));
            let root = if setting::is_no_std(item) { "core::" } else { "std::" };
            Ok(format!("{}fmt::Error", if is_imported { "" } else { root }))
        } else if error.is_std("io::Error") {
            let module =
                if item.resolve_type_name("io").is_some_and(|def| def.is_std("io")) { "io" } else { "std::io" };
            Ok(format!("{module}::Error::new({module}::ErrorKind::InvalidData, {message})"))
        } else if let Some(library) = report_library(item, error) {
            Ok(format!("{library}::{}::msg({message})", error.def().map_or("Error", |def| def.name())))
        } else if error.is_unknown() {
            Err("the function's error type is not known".into())
        } else {
            Err(format!("there is no plain way to make the function's error, `{error}`").into())
        }
    }
}

fn is_boxed_error(ty: &Ty) -> bool {
    ty.is_std("Box") && ty.argument(0).dyn_trait().is_some_and(|bound| bound.def.is_std("error::Error"))
}

/// The name under which the package depends on anyhow or eyre, if `error` is from there.
fn report_library<'p>(item: Item<'p>, error: &Ty) -> Option<&'p str> {
    let origin = error.def().filter(|def| def.is("anyhow", "Error") || def.is("eyre", "Report"))?.origin();
    item.package()?
        .dependencies
        .iter()
        .find(|dependency| dependency.package == origin)
        .map(|dependency| &*dependency.name)
}

fn has_from(item: Item<'_>, target: &Ty, source: &Ty) -> bool {
    let Some(from) = item.program().library_item("std", "From").map(Item::def) else { return false };
    let takes_source = |block: Item<'_>| {
        block.signature().implemented.iter().flat_map(|bound| &bound.arguments).any(|ty| ty.same_as(source))
    };
    let is_derived = |variant: Item<'_>| {
        variant
            .fields()
            .any(|field| field.ty().same_as(source) && field.node().attributes_named("from").next().is_some())
    };
    let declaration = target.def().and_then(|def| item.program().item_of(def));
    item.impls_of(target, &from).any(|block| !block.is_conditional() && takes_source(block))
        || declaration.is_some_and(|declaration| declaration.children().any(is_derived))
}

/// Whether `?` turns `error` into `target` as it is.
fn converts(item: Item<'_>, error: &Ty, target: &Ty) -> bool {
    let takes_any_error = is_boxed_error(target) || target.is("anyhow", "Error") || target.is("eyre", "Report");
    !error.is_unknown()
        && (error.same_as(target) || takes_any_error && !setting::is_no_std(item) || has_from(item, target, error))
}
