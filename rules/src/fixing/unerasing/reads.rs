//! Takes the downcasts off a variable or a result that now has its type.

use super::Unerasing;
use crate::Blocked;
use crate::fixing::moving::inputs::{is_dereferenced_anyway, is_repeated};
use crate::fixing::moving::retyping::{self, Held, dereference_of};
use crate::fixing::precedence::{self, Precedence};
use crate::fixing::{layout, setting};
use crate::patterns::carrier::{Carrier, Reads, may_borrow, recovery_of};
use crate::patterns::downcast::Form;
use crate::patterns::round_trip::{Opening, Recovery, bound_local, is_reassigned};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Node, Ty};

/// Code that does no more than give a name to the downcast value.
pub(crate) struct Naming<'p> {
    pub local: Local<'p>,
    /// The `let`, `if let` or `match`.
    holder: Node<'p>,
    /// For an `if let` or a `match`, what runs when the downcast succeeds.
    success: Option<Node<'p>>,
    /// Whether the variable has the value itself, and not what the downcast gave.
    is_dereferenced: bool,
    form: Form,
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
            _ => return None,
        };
        let local = pattern.local().or_else(|| pattern.pattern()?.local())?;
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

/// Whether a use of a pointer to the value reads as well with the value itself.
fn needs_no_pointer(used: Node<'_>, form: Form) -> bool {
    let is_arithmetic = used.parent().is_some_and(|it| {
        it.kind() == BIN_EXPR && matches!(it.operator(), Some(PLUS | MINUS | STAR | SLASH | PERCENT))
    });
    let compares = used
        .chained_call()
        .is_some_and(|call| matches!(call.name(), "max" | "min" | "clamp") && call.arguments().count() > 0);
    dereference_of(used).is_some()
        || retyping::sees_through(used, form != Form::Owned) && !compares
        || is_arithmetic && used.ty().without_refs().primitive().is_some()
}

/// For the scrutinee of a `match` with two arms: the `match`, its `Some` or `Ok` arm, and the pattern in that.
fn success_arm(value: Node<'_>) -> Option<(Node<'_>, Node<'_>, Node<'_>)> {
    let holder = value.parent().filter(|parent| parent.kind() == MATCH_EXPR && parent.arms().count() == 2)?;
    let is_success =
        |arm: &Node<'_>| arm.pattern().and_then(Node::def).is_some_and(|def| matches!(def.name(), "Some" | "Ok"));
    let arm = holder.arms().find(is_success).filter(|arm| arm.guard().is_none())?;
    Some((holder, arm, arm.pattern()?.pattern()?))
}

/// A `match` that only takes the value out is an `unwrap`.
fn as_unwrapped(recovery: Recovery<'_>) -> Recovery<'_> {
    let unwrapped = || {
        let (holder, arm, pattern) = success_arm(recovery.end).filter(|_| recovery.copy.is_none())?;
        let (value, local) = (arm.expression()?.peeled(), pattern.local()?);
        let used = local.uses().next().filter(|_| local.uses().len() == 1)?;
        let is_copy = recovery.downcast.form != Form::Owned && dereference_of(used) == Some(value);
        let copy = if is_copy { Some("copied") } else { None };
        (is_copy || used == value).then_some(Recovery { end: holder, opening: Opening::Unwrapped, copy, ..recovery })
    };
    unwrapped().unwrap_or(recovery)
}

impl<'p> Unerasing<'p> {
    /// Whether a parameter that was borrowed reads better by value.
    pub fn prefers_copy(&self, reads: &Reads<'p>, function: Item<'p>) -> bool {
        let is_copied = |recovery: &Recovery<'_>| {
            let recovery = as_unwrapped(*recovery);
            recovery.opening == Opening::Unwrapped
                && (recovery.copy.is_some()
                    || dereference_of(recovery.end).is_some()
                    || is_dereferenced_anyway(recovery.end))
        };
        let is_named = Naming::of(reads).is_some_and(|naming| {
            naming.fits(Carrier::Value)
                && (naming.is_dereferenced || naming.local.uses().all(|used| needs_no_pointer(used, Form::Ref)))
        });
        let has_lifetime = reads.local.declaration.parent().is_some_and(|parameter| parameter.text().contains('\''));
        let is_small = reads.carrier == Carrier::Ref && reads.ty.primitive().is_some();
        is_small
            && !has_lifetime
            && !may_borrow(self.program, function.ty())
            && (is_named || reads.recoveries.iter().all(is_copied))
    }

    /// Gives a parameter of a function or closure the type that it is read as, held as `held` says.
    pub fn retype_parameter(&mut self, reads: &Reads<'p>, held: Carrier) -> Result<(), Blocked> {
        let declaration = reads.local.declaration;
        let (owner, target) = (self.program.owner(declaration), reads.recoveries[0].downcast.written_target());
        if reads.local.parameter().is_some_and(|(function, _)| function.kind() == FN) {
            self.changes(owner)?;
            self.ensure_fits_signature(reads.ty, target, owner)?;
        }
        let name = self.type_name(reads.ty, target, owner)?;
        match declaration.parent().and_then(Node::written_type) {
            Some(written) => self.retype(owner, written, held, &name)?,
            None => {
                let text = self.held_type(reads.local.ty(), held, &name, owner)?;
                self.patch.replace(declaration.span().after(), format!(": {text}"));
            }
        }
        match Naming::of(reads).filter(|naming| naming.fits(held)) {
            Some(naming) => {
                self.patch.replace(declaration.span(), naming.pattern(held));
                self.adopt(reads, &naming, held)
            }
            None => self.take_reads(reads, held),
        }
    }

    /// Removes the code that names the value, whose variable is now declared elsewhere.
    pub fn adopt(&mut self, reads: &Reads<'p>, naming: &Naming<'p>, held: Carrier) -> Result<(), Blocked> {
        setting::ensure_plain_code(naming.holder)?;
        self.settled.extend([reads.local, naming.local]);
        for used in naming.local.uses().filter(|_| held == Carrier::Value && !naming.is_dereferenced) {
            let (node, text, tightness) = match dereference_of(used) {
                Some(outer) => (outer, used.text().to_owned(), Precedence::Postfix),
                None if used.kind() == LITERAL || needs_no_pointer(used, naming.form) => continue,
                None if naming.form == Form::Mut => (used, format!("&mut {}", used.text()), Precedence::Prefix),
                None => (used, format!("&{}", used.text()), Precedence::Prefix),
            };
            let (span, text) = precedence::in_place_of(node, text, tightness);
            self.patch.replace(span, text);
        }
        let (holder, recovery) = (naming.holder, reads.recoveries[0]);
        let Some(success) = naming.success else {
            self.patch.remove_statement(self.program, holder);
            self.patch.dropped.push(recovery.downcast.node().span().after().to(holder.span()));
            return Ok(());
        };
        self.patch
            .dropped
            .extend([recovery.end.span().after().until(success.span()), success.span().after().to(holder.span())]);
        let indentation = layout::indentation(self.program, holder.span());
        let is_in_block = holder.parent().is_some_and(|parent| parent.kind() == BLOCK_EXPR);
        let inside = self.program.text(success.span()).strip_prefix('{').and_then(|it| it.strip_suffix('}'));
        let span = match inside.filter(|_| success.kind() == BLOCK_EXPR && is_in_block) {
            Some(inside) => {
                let start = success.span().start as usize + 1 + inside.len() - inside.trim_start().len();
                unerase_analysis::Span::new(success.span().file, start..start + inside.trim().len())
            }
            None => success.span(),
        };
        let is_cut = self.program.text(span).lines().last().is_some_and(|line| line.contains("//"));
        let text = self.patch.render(self.program, span, indentation);
        let is_discarded = holder.text().ends_with(';') && !text.ends_with([';', '}']) && !is_cut && !text.is_empty();
        self.patch.replace(holder.span(), text + if is_discarded { ";" } else { "" });
        Ok(())
    }

    /// Takes the downcasts off a variable that keeps its name.
    pub fn take_reads(&mut self, reads: &Reads<'p>, held: Carrier) -> Result<(), Blocked> {
        for recovery in &reads.recoveries {
            let recovery = as_unwrapped(*recovery);
            let is_moved = reads.recoveries.len() == 1 && !is_repeated(recovery.source, reads.local);
            let is_followed = dereference_of(recovery.end).is_some()
                || recovery.copy.is_some()
                || retyping::sees_through(recovery.end, held != Carrier::Shared);
            let reborrow = match (held, recovery.downcast.form) {
                (Carrier::Shared, Form::Ref) if recovery.copy == Some("cloned") => "(*",
                (Carrier::Mut | Carrier::Shared, Form::Ref) if !is_followed => "&*",
                (Carrier::Mut, Form::Mut) if !is_followed && !is_moved => "&mut *",
                _ => "",
            };
            self.take_read(recovery, if held == Carrier::Value { Held::Variable } else { Held::Reference })?;
            let is_receiver = recovery.opening == Opening::Unwrapped && recovery.end.chained_call().is_some();
            match (reborrow, recovery.source.text()) {
                ("", _) => {}
                ("(*", name) => self.patch.replace(recovery.source.span(), format!("(*{name})")),
                (prefix, name) if is_receiver => {
                    self.patch.replace(recovery.source.span(), format!("({prefix}{name})"))
                }
                (prefix, name) => self.patch.replace(recovery.source.span(), format!("{prefix}{name}")),
            }
        }
        Ok(())
    }

    fn take_read(&mut self, recovery: Recovery<'p>, held: Held) -> Result<(), Blocked> {
        setting::ensure_plain_code(recovery.end)?;
        let leaves_dead_code = match recovery.opening {
            Opening::Bound(holder, _) => holder.expressions().nth(1).is_some_and(Node::diverges),
            opening => opening == Opening::Left,
        };
        let retyped = (!leaves_dead_code)
            .then(|| retyping::retype(self.program, recovery, recovery.downcast.target, held, &mut self.patch));
        retyped
            .flatten()
            .ok_or_else(|| self.blocked("code that handles another type would be left over", recovery.downcast.span()))
    }

    /// Takes the downcasts off the result of a call, which is now a `ty` held as `held` says.
    pub fn take_result(&mut self, value: Node<'p>, ty: &Ty, held: Carrier) -> Result<(), Blocked> {
        let stays_erased = self.blocked("the result is also used as an `Any`", value.span());
        if let Some(local) = receiving_local(value) {
            let reads = Reads::of(local).filter(|reads| reads.ty.same_as(ty)).ok_or(stays_erased)?;
            self.remove_annotation(local);
            return self.take_reads(&reads, held);
        }
        if value.parent().is_some_and(|parent| parent.kind() == EXPR_STMT) {
            let must_use = ty.is_std("Result")
                || ty
                    .def()
                    .and_then(|def| self.program.item_of(def))
                    .is_some_and(|it| it.node().attributes_named("must_use").next().is_some());
            return if must_use { Err(self.blocked("the result would have to be used", value.span())) } else { Ok(()) };
        }
        let fits = |it: &Recovery<'_>| {
            it.downcast.target.same_as(ty) && (held != Carrier::Shared || it.downcast.form == Form::Owned)
        };
        let recovery = recovery_of(value).filter(fits).ok_or(stays_erased)?;
        self.take_read(as_unwrapped(recovery), if held == Carrier::Value { Held::Temporary } else { Held::Reference })
    }
}

/// The erased variable that `value` goes to: by `let`, or by a pattern that opens its `Option` or `Result`.
pub(crate) fn receiving_local(value: Node<'_>) -> Option<Local<'_>> {
    let opened = || {
        let parent = value.parent().filter(|parent| matches!(parent.kind(), LET_EXPR | LET_STMT | MATCH_EXPR))?;
        let patterns = parent.arms().chain([parent]).filter_map(Node::pattern);
        let mut bound =
            patterns.flat_map(Node::descendants).filter_map(Node::local).filter(|it| it.ty().any(&mut Ty::is_dyn_any));
        bound.next().filter(|_| bound.next().is_none() && parent.written_type().is_none())
    };
    bound_local(value).or_else(opened).filter(|local| Carrier::of(local.ty()).is_some() && !is_reassigned(*local))
}
