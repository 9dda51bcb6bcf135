//! The patterns that bind a callback or its data to a variable, perhaps out of an `Option`.

use super::pair::Pair;
use crate::Blocked;
use crate::fixing::layout;
use crate::fixing::unerasing::Unerasing;
use crate::patterns::round_trip::{bound_local, is_reassigned};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Node};

/// `let local = view`, or `let Some(local) = view`, alone or as one half of a tuple.
#[derive(Clone, Copy)]
pub(super) struct Opening<'p> {
    field: Node<'p>,
    /// The field with its `&`, `as_ref()` or `take()`.
    view: Node<'p>,
    /// The `local` or `Some(local)`.
    pattern: Node<'p>,
    pub local: Local<'p>,
    /// The `LET_EXPR` or `LET_STMT`.
    holder: Node<'p>,
}

impl<'p> Opening<'p> {
    pub fn of(field: Node<'p>, is_optional: bool) -> Option<Opening<'p>> {
        let around = |node: &Node<'p>| {
            let is_view = |name| matches!(name, "as_ref" | "as_mut" | "as_deref" | "as_deref_mut" | "take");
            let call = node.chained_call().filter(|call| is_view(call.name())).map(|call| call.node);
            call.or(node.parent().filter(|parent| matches!(parent.kind(), REF_EXPR | PREFIX_EXPR)))
        };
        let view = std::iter::successors(Some(field), around).last()?;
        if !is_optional {
            let local = bound_local(view).filter(|local| !is_reassigned(*local))?;
            let holder = local.statement().filter(|statement| statement.written_type().is_none())?;
            return Some(Opening { field, view, pattern: local.declaration, local, holder });
        }
        let tuple = view.parent().filter(|it| it.kind() == TUPLE_EXPR && it.expressions().count() == 2);
        let holder = tuple.unwrap_or(view).parent().filter(|it| it.kind() == LET_EXPR || it.has(LET_ELSE))?;
        let pattern = match tuple {
            Some(tuple) => holder.pattern()?.patterns().nth(tuple.expressions().position(|it| it == view)?)?,
            None => holder.pattern()?,
        };
        let local = pattern.pattern()?.local().filter(|_| pattern.def().is_some_and(|it| it.is_std("Option::Some")))?;
        Some(Opening { field, view, pattern, local, holder })
    }

    fn takes(self) -> bool {
        self.view.calls().any(|call| call.name() == "take")
    }

    /// Whether the owner of the field is used as a whole before the last call, while the closure would be borrowed.
    fn is_contested(self) -> bool {
        let owner = self.field.descendants().find_map(Node::local);
        let between = self.holder.span().end..self.local.uses().last().map_or(0, |used| used.span().end);
        let mut uses = owner.into_iter().flat_map(Local::uses).filter(|used| between.contains(&used.span().start));
        uses.any(|used| used.parent().is_none_or(|parent| parent.kind() != FIELD_EXPR))
    }
}

/// Makes each opening of the callback give the closure, and removes those of the data.
pub(super) fn merge<'p>(
    change: &mut Unerasing<'p>,
    pair: &Pair<'p>,
    [callbacks, data]: &[Vec<Opening<'p>>; 2],
) -> Result<(), Blocked> {
    for callback in callbacks {
        let is_partner = |other: &&Opening<'p>| {
            let calls = callback.local.uses().filter_map(|used| used.ancestors().find(|it| it.kind() == CALL_EXPR));
            calls.into_iter().any(|call| other.local.uses().any(|used| call.contains(used)))
        };
        let (partner, field) = (data.iter().find(is_partner), callback.field.text());
        let (binding, view) = match (pair.closure_kind(), callback.takes() || partner.is_some_and(|it| it.takes())) {
            ("FnMut", true) => ("mut ", format!("{field}.take()")),
            (_, true) => ("", format!("{field}.take()")),
            ("FnOnce", false) => ("", field.to_owned()),
            _ if callback.is_contested() => {
                return Err(
                    change.blocked("the closure would be borrowed while its owner is used", callback.view.span())
                );
            }
            ("FnMut", false) => ("", format!("&mut {field}")),
            _ => ("", format!("&{field}")),
        };
        let is_shared = partner.is_some_and(|partner| partner.holder == callback.holder);
        let outer = |node: Node<'p>| node.parent().filter(|_| is_shared).unwrap_or(node).span();
        let pattern = format!("{binding}{}", callback.local.name());
        change.patch.replace(
            outer(callback.pattern),
            if pair.callback.is_optional { format!("Some({pattern})") } else { pattern },
        );
        change.patch.replace(outer(callback.view), view);
    }
    for opening in data.iter().filter(|opening| callbacks.iter().all(|it| it.holder != opening.holder)) {
        remove(change, *opening).ok_or_else(|| change.blocked("the data is opened on its own", opening.view.span()))?;
    }
    Ok(())
}

/// Removes a plain `let`, or leaves only the block of an `if let` that has no `else`, and is all of its own block.
fn remove<'p>(change: &mut Unerasing<'p>, opening: Opening<'p>) -> Option<()> {
    if opening.pattern == opening.local.declaration {
        change.patch.remove_statement(change.program, opening.holder);
        return Some(());
    }
    let test = opening.holder.parent().filter(|it| it.kind() == IF_EXPR && it.expressions().count() == 2)?;
    let outer = test.parent().filter(|outer| outer.tail() == Some(test) && outer.statements().count() == 0)?;
    let block = test.expressions().nth(1).filter(|_| opening.view.parent() == Some(opening.holder))?;
    let text = change.patch.render(change.program, block.span(), layout::indentation(change.program, outer.span()));
    change.patch.replace(outer.span(), text);
    Some(())
}
