//! Types as text: short for messages, and with the caller's choice of names for fixes.

use super::{Bound, Mutability, Ty};
use crate::Def;
use std::fmt;

impl fmt::Display for Ty {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |def: &Def, arguments: Vec<String>| Some(Ty::with_arguments(def.path(), &arguments));
        formatter.write_str(&self.render("", &mut { name }).unwrap_or_default())
    }
}

impl Ty {
    /// `name<arguments>`, or `name` alone.
    pub fn with_arguments(name: &str, arguments: &[String]) -> String {
        if arguments.is_empty() { name.to_owned() } else { format!("{name}<{}>", arguments.join(", ")) }
    }

    /// Writes the type, with `lifetime` after each `&`. `name` writes a type or trait from its written arguments.
    pub fn render(&self, lifetime: &str, name: &mut dyn FnMut(&Def, Vec<String>) -> Option<String>) -> Option<String> {
        let mut list = |types: &[Ty]| types.iter().map(|ty| ty.render(lifetime, name)).collect::<Option<Vec<String>>>();
        Some(match self {
            Ty::Unknown | Ty::Variable(_) => "_".into(),
            Ty::Never => "!".into(),
            Ty::Integer => "{integer}".into(),
            Ty::Float => "{float}".into(),
            Ty::Primitive(primitive) => primitive.name().into(),
            Ty::Parameter(parameter) => parameter.to_string(),
            Ty::Associated(parts) => format!("{}::{}", parts.0.render(lifetime, name)?, parts.1),
            Ty::Named(def, arguments) => {
                let arguments = list(arguments)?;
                name(def, arguments)?
            }
            Ty::Ref(mutability, inner) | Ty::Pointer(mutability, inner) => {
                let sigil = match (self, mutability) {
                    (Ty::Ref(..), Mutability::Shared) => format!("&{lifetime}"),
                    (Ty::Ref(..), Mutability::Mutable) => format!("&{lifetime}mut "),
                    (_, Mutability::Shared) => "*const ".into(),
                    (_, Mutability::Mutable) => "*mut ".into(),
                };
                let text = inner.render(lifetime, name)?;
                let is_sum = matches!(&**inner, Ty::Dyn(bounds) | Ty::Opaque(bounds) if bounds.len() > 1);
                if is_sum { format!("{sigil}({text})") } else { sigil + &text }
            }
            Ty::Slice(element) => format!("[{}]", element.render(lifetime, name)?),
            Ty::Array(element, length) => {
                format!(
                    "[{}; {}]",
                    element.render(lifetime, name)?,
                    length.map_or("_".into(), |length| length.to_string())
                )
            }
            Ty::Tuple(elements) => {
                format!("({}{})", list(elements)?.join(", "), if elements.len() == 1 { "," } else { "" })
            }
            Ty::Function(parts) => signature("fn", list(parts)?),
            Ty::Dyn(bounds) | Ty::Opaque(bounds) => {
                let bounds =
                    bounds.iter().map(|bound| bound.render(lifetime, name)).collect::<Option<Vec<String>>>()?;
                format!("{} {}", if matches!(self, Ty::Dyn(_)) { "dyn" } else { "impl" }, bounds.join(" + "))
            }
        })
    }
}

impl Bound {
    pub fn render(&self, lifetime: &str, name: &mut dyn FnMut(&Def, Vec<String>) -> Option<String>) -> Option<String> {
        // In `Fn(&A) -> &B`, the references are for any lifetime.
        let borrows =
            self.is_callable() && self.arguments.iter().any(|ty| ty.any(&mut |part| matches!(part, Ty::Ref(..))));
        let lifetime = if borrows { "" } else { lifetime };
        let mut parts = self.types().map(|ty| ty.render(lifetime, name)).collect::<Option<Vec<String>>>()?;
        if self.is_callable() {
            return Some(signature(self.def.name(), parts));
        }
        for (part, (associated, _)) in parts[self.arguments.len()..].iter_mut().zip(&self.associated) {
            *part = format!("{associated} = {part}");
        }
        name(&self.def, parts)
    }
}

fn signature(head: &str, mut parts: Vec<String>) -> String {
    let result = parts.pop().filter(|result| result != "()").map(|result| format!(" -> {result}")).unwrap_or_default();
    format!("{head}({}){result}", parts.join(", "))
}
