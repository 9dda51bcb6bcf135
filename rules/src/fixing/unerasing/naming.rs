//! The `let` that gives a downcast parameter its real name, which the parameter can take over.

use crate::fixing::moving::retyping;
use crate::patterns::carrier::{Carrier, Reads};
use crate::patterns::downcast::Form;
use crate::patterns::round_trip::{Opening, as_unwrapped, bound_local, dereference_of, success_arm};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Node};

/// Code that does no more than give a name to the downcast value.
pub(crate) struct Naming<'p> {
    pub local: Local<'p>,
    /// The `let`, `if let` or `match`.
    pub(super) holder: Node<'p>,
    /// For an `if let` or a `match`, what runs when the downcast succeeds.
    pub(super) success: Option<Node<'p>>,
    /// Whether the variable has the value itself, and not what the downcast gave.
    pub(super) is_dereferenced: bool,
    pub(super) form: Form,
}

impl<'p> Naming<'p> {
    /// The one read of a parameter, if the parameter can take over the name that it binds.
    pub fn of(reads: &Reads<'p>) -> Option<Naming<'p>> {
        let ([recovery], (function, _)) = (&reads.recoveries[..], reads.local.parameter()?) else { return None };
        let recovery = as_unwrapped(*recovery);
        let (holder, pattern, success) = match (recovery.opening, success_arm(recovery.end)) {
            (Opening::Unwrapped, _) => {
                let local = bound_local(dereference_of(recovery.end).unwrap_or(recovery.end))?;
                let statement = local.statement()?;
                let is_coerced =
                    statement.written_type().is_some() && !local.ty().same_as(statement.expression()?.ty());
                (statement, Some(local.declaration).filter(|_| !is_coerced)?, None)
            }
            (Opening::Bound(holder, pattern), _) => (holder, pattern, holder.expressions().nth(1)),
            (_, Some((holder, arm, pattern))) => (holder, pattern, arm.expression()),
            _ => {
                let (holder, closure, _) = defaulted(recovery.end)?;
                (holder, closure.parameters().next()?.pattern()?, closure.expression())
            }
        };
        let local = pattern.local().or_else(|| pattern.pattern().filter(|_| pattern.kind() == REF_PAT)?.local())?;
        let (body, statement) =
            (function.expression()?, holder.parent().filter(|it| it.kind() == EXPR_STMT).unwrap_or(holder));
        let is_at_top = statement == body
            || statement.parent() == Some(body) && body.kind() == BLOCK_EXPR && !body.is_function_like();
        let is_alone = statement == body || body.statements().chain(body.tail()).count() == 1;
        let earlier = function.descendants().take_while(|node| *node != holder);
        let is_free = earlier.filter(|node| !reads.local.declaration.contains(*node)).all(|node| match node.kind() {
            IDENT_PAT | PATH_EXPR | IDENT => node.text() != local.name() && node.name() != local.name(),
            LITERAL => !node.text().contains(&format!("{{{}", local.name())),
            _ => true,
        });
        let is_dereferenced = pattern.kind() == REF_PAT
            || recovery.copy.is_some()
            || recovery.opening == Opening::Unwrapped && dereference_of(recovery.end).is_some();
        let is_plain = recovery.copy != Some("cloned") && !local.declaration.has(REF_KW) && !statement.has(ATTR);
        let naming = Naming { local, holder: statement, success, is_dereferenced, form: recovery.downcast.form };
        (is_at_top && is_free && is_plain && (success.is_none() || is_alone)).then_some(naming)
    }

    /// Whether its uses can be made to fit a variable that holds the value as `held` says.
    pub fn fits(&self, held: Carrier) -> bool {
        let is_plain = |used: Node<'p>| {
            let is_captured =
                used.ancestors().take_while(|it| !it.contains(self.local.declaration)).any(|it| it.has(MOVE_KW));
            !is_captured
                && used.kind() != IDENT
                && used.parent().is_none_or(|it| it.kind() != RECORD_EXPR_FIELD || it.has(NAME_REF))
        };
        match (held, self.form) {
            (Carrier::Value, form) if self.is_dereferenced => {
                form == Form::Owned || self.local.changes().next().is_none()
            }
            (_, _) if self.is_dereferenced => false,
            (Carrier::Value, Form::Owned) => self.local.uses().all(|used| needs_no_pointer(used, Form::Owned)),
            (Carrier::Value, _) => !self.local.declaration.has(MUT_KW) && self.local.uses().all(is_plain),
            (Carrier::Mut, Form::Ref) => self.local.uses().all(|used| retyping::sees_through(used, true)),
            (Carrier::Shared, Form::Ref) => {
                self.local.uses().all(|used| dereference_of(used).is_some() || retyping::sees_through(used, false))
            }
            (held, form) => matches!(
                (held, form),
                (Carrier::Ref, Form::Ref) | (Carrier::Mut, Form::Mut) | (Carrier::Shared, Form::Owned)
            ),
        }
    }

    /// The pattern for a variable that holds the value as `held` says.
    pub fn pattern(&self, held: Carrier) -> String {
        let is_lent_mutably = held == Carrier::Value && self.form == Form::Mut && !self.is_dereferenced;
        format!("{}{}", if is_lent_mutably { "mut " } else { "" }, self.local.declaration.text())
    }
}

/// For `option.map_or(literal, |value| ..)` or `is_some_and`: the call, its closure, and what it gives for `None`.
pub(crate) fn defaulted(option: Node<'_>) -> Option<(Node<'_>, Node<'_>, &str)> {
    let call = option.chained_call()?;
    let default = match call.name() {
        "is_some_and" => "false",
        "map_or" => call.argument(0).filter(|default| default.kind() == LITERAL)?.text(),
        _ => return None,
    };
    let closure = call.arguments().last().filter(|it| it.kind() == CLOSURE_EXPR && !it.has(RET_TYPE))?;
    let is_plain = closure.descendants().all(|node| !matches!(node.kind(), RETURN_EXPR | TRY_EXPR));
    is_plain.then_some((call.node, closure, default))
}

/// Whether a use of a pointer to the value reads as well with the value itself.
pub(super) fn needs_no_pointer(used: Node<'_>, form: Form) -> bool {
    let compares = used
        .chained_call()
        .is_some_and(|call| matches!(call.name(), "max" | "min" | "clamp") && call.arguments().count() > 0);
    dereference_of(used).is_some()
        || retyping::sees_through(used, form != Form::Owned) && !compares
        || retyping::is_arithmetic(used)
        || used.parent().is_some_and(|it| it.kind() == PREFIX_EXPR)
}
