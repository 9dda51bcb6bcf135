//! Which value an expression stands for, so that a test of it can be matched with a later use.

use super::{Constant, Local};
use crate::{Def, Node, Program, Ty};
use ra_ap_parser::SyntaxKind::*;

/// An expression without what leaves its value as it is: borrows, `as_ref()`, `as_any()`, `unwrap()`, widening, and
/// locals that only name another place. `get(key)` is `[key]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place<'t> {
    Local(Local<'t>),
    Item(Def),
    Constant(Constant),
    Field(Box<Place<'t>>, &'t str),
    Index(Box<Place<'t>>, Box<Place<'t>>),
    /// A name, and the receiver and arguments. An operator counts as a call too.
    Call(&'t str, Vec<Place<'t>>),
}

/// The most nodes that one place is made from.
const FUEL: u32 = 48;

/// Methods that, by convention, only read, and give the same each time.
#[rustfmt::skip]
pub(super) fn is_accessor(name: &str) -> bool {
    name.starts_with("is_") || name.starts_with("as_") && !name.contains("mut") || matches!(
        name,
        "len" | "get" | "is" | "first" | "last" | "type_id" | "data_type" | "column" | "columns" | "values" | "value"
            | "keys" | "field" | "fields" | "schema" | "payload" | "clone" | "iter" | "contains" | "contains_key"
            | "num_rows" | "num_columns" | "null_count" | "nulls" | "schema_ref" | "column_by_name"
            | "downcast_ref" | "to_string" | "to_owned" | "unwrap" | "expect" | "min" | "max" | "+" | "-" | "*" | "/"
    )
}

impl Program {
    pub fn place<'t>(&self, node: Node<'t>) -> Option<Place<'t>> {
        self.place_within(node, &mut { FUEL })
    }

    fn place_within<'t>(&self, node: Node<'t>, fuel: &mut u32) -> Option<Place<'t>> {
        *fuel = fuel.checked_sub(1)?;
        let node = node.without_borrows();
        let mut inner = |node: Option<Node<'t>>| self.place_within(node?, fuel);
        if let Some(local) = node.local() {
            return Some(self.aliased(local, fuel).unwrap_or(Place::Local(local)));
        }
        if let Some(constant) = self.constant(node) {
            return Some(Place::Constant(constant));
        }
        Some(match node.kind() {
            PATH_EXPR => Place::Item(node.def()?.clone()),
            FIELD_EXPR => Place::Field(Box::new(inner(node.expression())?), node.name()),
            INDEX_EXPR => {
                Place::Index(Box::new(inner(node.expression())?), Box::new(inner(node.expressions().nth(1))?))
            }
            TRY_EXPR => inner(node.expression())?,
            CAST_EXPR if keeps_value(node) => inner(node.expression())?,
            BIN_EXPR => Place::Call(
                node.children().nth(1)?.text(),
                node.expressions().map(|operand| inner(Some(operand))).collect::<Option<_>>()?,
            ),
            CALL_EXPR | METHOD_CALL_EXPR => {
                let call = node.call()?;
                match (call.name(), call.inputs().count()) {
                    (
                        "as_ref" | "as_mut" | "as_deref" | "as_deref_mut" | "as_any" | "as_any_mut" | "deref"
                        | "deref_mut" | "borrow" | "borrow_mut" | "clone" | "unwrap" | "into_any",
                        1,
                    )
                    | ("expect", 2) => inner(call.inputs().next())?,
                    (_, 1)
                        if call.receiver().is_some()
                            && call.name().contains("any")
                            && node.ty().pointee().is_some_and(Ty::is_dyn_any) =>
                    {
                        inner(call.receiver())?
                    }
                    ("from" | "into", 1) if node.ty().integer().is_some() => inner(call.inputs().next())?,
                    ("get" | "get_mut", 2) => {
                        Place::Index(Box::new(inner(call.receiver())?), Box::new(inner(call.argument(0))?))
                    }
                    (name, _) => {
                        Place::Call(name, call.inputs().map(|input| inner(Some(input))).collect::<Option<_>>()?)
                    }
                }
            }
            _ => return None,
        })
    }

    /// What `let local = place;` names, if that stays the same for as long as the local is used.
    fn aliased<'t>(&self, local: Local<'t>, fuel: &mut u32) -> Option<Place<'t>> {
        let value = local.value()?;
        let place = self
            .place_within(value, fuel)
            .filter(|place| place.is_repeatable() && !matches!(place, Place::Constant(_)))?;
        let last_use = local.uses().next_back()?;
        (!place.changes_between(self, value, last_use)).then_some(place)
    }
}

fn keeps_value(cast: Node<'_>) -> bool {
    let bits = |node: Node<'_>| node.ty().integer().and_then(crate::Primitive::bits);
    cast.ty().pointee().is_some()
        || cast.expression().and_then(bits).zip(bits(cast)).is_some_and(|(from, to)| from <= to)
}

impl<'t> Place<'t> {
    fn parts(&self) -> Vec<&Place<'t>> {
        match self {
            Place::Local(_) | Place::Item(_) | Place::Constant(_) => Vec::new(),
            Place::Field(owner, _) => vec![owner],
            Place::Index(owner, index) => vec![owner, index],
            Place::Call(_, inputs) => inputs.iter().collect(),
        }
    }

    /// Whether evaluating it twice surely gives one value. An error needs that; keeping quiet does not.
    pub fn is_repeatable(&self) -> bool {
        !matches!(self, Place::Call(name, inputs) if inputs.is_empty() || !is_accessor(name))
            && self.parts().into_iter().all(Place::is_repeatable)
    }

    pub fn locals(&self) -> Vec<Local<'t>> {
        if let Place::Local(local) = self {
            vec![*local]
        } else {
            self.parts().into_iter().flat_map(Place::locals).collect()
        }
    }

    /// Whether it is `other`, or is reached through it.
    pub fn involves(&self, other: &Place<'t>) -> bool {
        self == other || self.parts().into_iter().any(|part| part.involves(other))
    }

    /// This place with locals replaced, such as parameters by arguments. `None` if it needs one that has no place.
    pub fn substitute(&self, bindings: &[(Local<'t>, Option<Place<'t>>)]) -> Option<Place<'t>> {
        let inner = |place: &Place<'t>| place.substitute(bindings);
        Some(match self {
            Place::Local(local) => bindings
                .iter()
                .find(|(known, _)| known == local)
                .map_or(Some(self.clone()), |(_, place)| place.clone())?,
            Place::Item(_) | Place::Constant(_) => self.clone(),
            Place::Field(owner, name) => Place::Field(Box::new(inner(owner)?), name),
            Place::Index(owner, index) => Place::Index(Box::new(inner(owner)?), Box::new(inner(index)?)),
            Place::Call(name, inputs) => Place::Call(name, inputs.iter().map(inner).collect::<Option<_>>()?),
        })
    }

    /// Whether it may be assigned or mutably borrowed after `from` is evaluated and before `to` is.
    pub fn changes_between(&self, program: &Program, from: Node<'t>, to: Node<'t>) -> bool {
        // In a loop that `from` is outside of, what follows `to` also comes before it.
        let is_repeated = |node: &Node<'_>| matches!(node.kind(), LOOP_EXPR | WHILE_EXPR | FOR_EXPR);
        let repeated = to.ancestors().take_while(|node| !node.contains(from)).filter(is_repeated).last();
        let end = repeated.map_or(to.span().start, |repeated| repeated.span().end);
        let mut changes = self.locals().into_iter().flat_map(|local| local.changes_between(from.span().end, end));
        changes.any(|change| {
            // `x = f(x)` changes `x` only afterwards.
            let comes_later = repeated.is_none() && change.parent().is_some_and(|parent| parent.contains(to));
            !comes_later && self.is_changed_by(program, change)
        })
    }

    fn is_changed_by(&self, program: &Program, change: Node<'t>) -> bool {
        // Only fields are told apart: two indices may be equal.
        let fields = |node: &Node<'t>| node.expression().filter(|_| node.kind() != PATH_EXPR);
        let whole = std::iter::successors(Some(change), fields).filter(|node| node.kind() == INDEX_EXPR).last();
        let changed = program.place(whole.and_then(Node::expression).unwrap_or(change));
        changed.is_none_or(|changed| {
            self.involves(&changed)
                || changed.involves(self)
                || matches!(self, Place::Call(_, inputs) if inputs.iter().any(|input| changed.involves(input)))
        })
    }
}
