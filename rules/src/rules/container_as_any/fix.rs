//! Reaches the contents of the container.

use super::misuse::{Kind, Misuse};
use crate::fixing::precedence::{self, Precedence};
use crate::fixing::{FixBuilder, setting};
use crate::{Blocked, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Mutability, Node, Program, Ty};

pub(super) fn reach_contents<'p>(program: &'p Program, misuse: &Misuse<'p>) -> Result<Fix, Blocked> {
    setting::ensure_plain_code(misuse.node)?;
    let (item, value, mut fix) = (program.owner(misuse.node), misuse.value(), FixBuilder::new(program));
    let traits = item.bounds_of(misuse.object());
    let has_trait = |name: &str| traits.iter().any(|bound| bound.def.name() == name);
    let is_shared = !misuse.container.is_std("Box");
    match misuse.kind {
        Kind::Coerced => {
            // Upcasting a trait object came with Rust 1.86.
            let can_upcast = has_trait("Any") && setting::allows_rust(item, 86);
            if !misuse.object().is_dyn_any() && !can_upcast {
                return Err(format!("a `{}` cannot be turned into a `dyn Any`", misuse.object()).into());
            }
            let is_mutable = matches!(value.coerced_to(), Some(Ty::Ref(Mutability::Mutable, _)));
            if is_mutable && is_shared {
                return Err("shared contents cannot be borrowed mutably".into());
            }
            let borrow = if is_mutable { "&mut " } else { "&" };
            let owner = value.expression().filter(|_| value.kind() == REF_EXPR).unwrap_or(value);
            fix.replace_expression(value, format!("{borrow}{}", dereferenced(owner)), Precedence::Prefix);
        }
        Kind::Asked(call) => {
            let is_mutable = matches!(call.node.ty(), Ty::Ref(Mutability::Mutable, _));
            if !has_trait(call.def().map_or("Downcast", |def| def.owner()))
                || is_mutable && is_shared
                || call.node.kind() != METHOD_CALL_EXPR
            {
                return Err(format!("`{}` cannot simply be called on a `{}`", call.name(), misuse.object()).into());
            }
            fix.replace(value.span(), format!("({})", dereferenced(value)));
        }
        Kind::BoxedTwice => {
            let target = misuse
                .node
                .coerced_to()
                .filter(|_| misuse.node.call().is_some_and(|call| call.is_from("std") && call.name() == "new"));
            let target = target.ok_or("the second box is made elsewhere")?;
            if target.def() == misuse.container.def() {
                fix.replace_expression(misuse.node, value.text(), precedence::of(value));
            } else if !is_shared && target.argument(0).same_as(misuse.object()) {
                fix.replace(misuse.node.call().map_or(value.span(), |call| call.name_span()), "from");
            } else {
                return Err(format!("a `{}` cannot be turned into a `{target}`", misuse.container).into());
            }
        }
        Kind::Generic => return Err("the function takes only a concrete value".into()),
    }
    fix.finish("Use the contents, not the container", Safety::Unsafe)
}

/// `*value`, with as many stars as it takes to get through references and the container.
fn dereferenced(value: Node<'_>) -> String {
    let pointers = std::iter::successors(value.ty().pointee(), |ty| ty.pointee()).count();
    "*".repeat(pointers) + &precedence::at_least(value, Precedence::Prefix)
}
