//! A pattern that takes a downcast parameter apart, which can stand in the parameter's place.

use crate::patterns::carrier::{Carrier, Reads};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{ItemKind, Node, Program};

/// `if let Some(Click { x, y }) = event.downcast_ref()` as all of a body, or such a `let else` as its start.
pub(crate) struct Destructuring<'p> {
    pub(super) pattern: Node<'p>,
    pub(super) holder: Node<'p>,
    /// The block of an `if let`.
    pub(super) success: Option<Node<'p>>,
    pub failure: Option<Node<'p>>,
}

impl<'p> Destructuring<'p> {
    pub fn of(program: &Program, reads: &Reads<'p>) -> Option<Destructuring<'p>> {
        let ([recovery], (function, _)) = (&reads.recoveries[..], reads.local.parameter()?) else { return None };
        let is_borrowed = matches!(reads.carrier, Carrier::Ref | Carrier::Mut)
            && recovery.downcast.call.name() == reads.carrier.downcast_name();
        let test = recovery.end.parent().filter(|_| is_borrowed && recovery.end == recovery.downcast.node())?;
        let pattern = test.pattern().filter(|it| it.def().is_some_and(|def| def.is_std("Option::Some")))?.pattern()?;
        let body = function.expression()?;
        let (holder, success, failure) = match test.kind() {
            LET_STMT => (test, None, Some(test.child(LET_ELSE)?.expression()?)),
            _ => {
                let holder = test.parent().filter(|it| it.kind() == IF_EXPR && test.kind() == LET_EXPR)?;
                let statement = holder.parent().filter(|it| it.kind() == EXPR_STMT).unwrap_or(holder);
                (statement, holder.expressions().nth(1), holder.expressions().nth(2))
            }
        };
        let mut steps = body.statements().chain(body.tail());
        let is_first = holder == body || steps.next() == Some(holder) && (success.is_none() || steps.next().is_none());
        let names = |pattern: Node<'p>| pattern.descendants().filter_map(Node::local).map(|local| local.name());
        let mut others = function.parameters().flat_map(names).filter(|name| *name != reads.local.name());
        let is_free = others.all(|other| names(pattern).all(|name| name != other));
        let is_whole = pattern.local().is_none() && pattern.kind() != REF_PAT && always_matches(program, pattern);
        (is_first && is_free && is_whole && !holder.has(ATTR)).then_some(Destructuring {
            pattern,
            holder,
            success,
            failure,
        })
    }
}

fn always_matches(program: &Program, pattern: Node<'_>) -> bool {
    let is_struct = |node: Node<'_>| {
        node.def().and_then(|def| program.item_of(def)).is_some_and(|item| item.kind() == ItemKind::Struct)
    };
    pattern.descendants().filter(|node| unerase_analysis::is_pattern(node.kind())).all(|node| match node.kind() {
        IDENT_PAT => node.local().is_some() || is_struct(node),
        TUPLE_STRUCT_PAT | RECORD_PAT | PATH_PAT => is_struct(node),
        kind => matches!(kind, TUPLE_PAT | WILDCARD_PAT | REST_PAT | PAREN_PAT),
    })
}
