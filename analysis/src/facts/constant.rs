//! Values that are fixed in the source: literals, constants and variants, through conversions that keep them.

use crate::index::{Named, Namespace};
use crate::{Def, Item, ItemKind, Literal, Node, Program};
use ra_ap_parser::SyntaxKind::*;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Text(String),
    Integer(i128),
    Bool(bool),
    /// A variant without fields.
    Variant(Def),
}

/// Longer chains of constants are not followed.
const DEPTH: u32 = 16;

impl Item<'_> {
    /// Whether `name` means a constant, a static or a variant here, so that no local can have it.
    #[doc(hidden)]
    pub fn sees_constant(self, name: &str) -> bool {
        let Some(Named::Item(id)) = self.lookup(name, Namespace::Value) else { return false };
        matches!(self.program.item(id).kind(), ItemKind::Const | ItemKind::Static | ItemKind::Variant)
    }
}

impl Program {
    /// The value of an expression or pattern in a body: `"port"`, `PORT`, `Self::PORT.to_string()`, `&Key::Port`.
    pub fn constant(&self, node: Node<'_>) -> Option<Constant> {
        self.constant_within(node, DEPTH)
    }

    pub fn constant_text(&self, node: Node<'_>) -> Option<String> {
        if let Constant::Text(text) = self.constant(node)? { Some(text) } else { None }
    }

    fn constant_within(&self, node: Node<'_>, depth: u32) -> Option<Constant> {
        let (node, depth) = (node.without_borrows(), depth.checked_sub(1)?);
        let inner = |node: Node<'_>| self.constant_within(node, depth);
        match node.kind() {
            LITERAL => match node.literal()? {
                Literal::String(text) => Some(Constant::Text(text.into_owned())),
                Literal::Bool(value) => Some(Constant::Bool(value)),
                Literal::Integer(value, _) => value.try_into().ok().map(Constant::Integer),
                _ => None,
            },
            LITERAL_PAT if !node.has(MINUS) => inner(node.expression()?),
            REF_PAT | PAREN_PAT => inner(node.pattern()?),
            PATH_EXPR if node.local().is_some() => inner(node.local()?.value()?),
            PATH_EXPR | PATH_PAT | IDENT_PAT => {
                let item = self.item_of(node.def()?)?;
                // An impl may override a trait's constant.
                let is_fixed = !item.node().has(MUT_KW)
                    && item.container().is_none_or(|container| container.kind() == ItemKind::Impl);
                match item.kind() {
                    ItemKind::Variant if item.fields().next().is_none() => Some(Constant::Variant(item.def())),
                    ItemKind::Const | ItemKind::Static if is_fixed => inner(item.body()?.expression()?),
                    _ => None,
                }
            }
            CALL_EXPR | METHOD_CALL_EXPR => {
                let call = node
                    .call()
                    .filter(|call| call.inputs().count() == 1 && call.def().is_none_or(|def| !def.is_own()))?;
                let value = || inner(call.inputs().next()?);
                let is_own_type = node.ty().def().is_some_and(Def::is_own);
                match call.name() {
                    "clone" | "to_owned" => value(),
                    "to_string" | "into" | "from" | "as_str" | "as_ref" | "Borrowed" | "Owned" if !is_own_type => {
                        value().filter(|value| matches!(value, Constant::Text(_)))
                    }
                    _ => None,
                }
            }
            MACRO_EXPR if node.is_std_macro(&["concat"]) => {
                let text = |part| if let Constant::Text(text) = inner(part)? { Some(text) } else { None };
                node.arguments().map(text).collect::<Option<String>>().map(Constant::Text)
            }
            MACRO_EXPR if node.is_std_macro(&["format"]) && node.arguments().count() == 1 => {
                inner(node.arguments().next()?)
                    .filter(|value| matches!(value, Constant::Text(text) if !text.contains(['{', '}'])))
            }
            _ => None,
        }
    }
}
