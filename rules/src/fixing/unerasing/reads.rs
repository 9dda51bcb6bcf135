//! Takes the downcasts off a variable or a result that now has its type.

use super::Unerasing;
use super::destructuring::Destructuring;
use super::naming::{Naming, needs_no_pointer};
use crate::Blocked;
use crate::fixing::moving::inputs::{is_dereferenced_anyway, is_repeated};
use crate::fixing::moving::retyping::{self, Held};
use crate::fixing::moving::{branch, statement_of};
use crate::fixing::precedence::{self, Precedence};
use crate::fixing::{layout, setting};
use crate::patterns::carrier::{Carrier, Reads, may_borrow};
use crate::patterns::downcast::Form;
use crate::patterns::round_trip::{Opening, Recovery, as_unwrapped, dereference_of};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Mutability, Node, Ty};

impl Reads<'_> {
    /// Whether the downcasts can go, with what they do about another type.
    pub fn can_lose_failure(&self) -> bool {
        Naming::of(self).is_some_and(|naming| naming.fits(self.carrier))
            || !self.recoveries.iter().any(|recovery| leaves_dead_code(as_unwrapped(*recovery)))
    }
}

fn leaves_dead_code(recovery: Recovery<'_>) -> bool {
    match recovery.opening {
        Opening::Bound(holder, _) => holder.expressions().nth(1).is_some_and(Node::diverges),
        opening => opening == Opening::Left,
    }
}

impl<'p> Unerasing<'p> {
    /// Whether a parameter that was borrowed reads better by value.
    pub fn prefers_copy(&self, reads: &Reads<'p>, function: Item<'p>) -> bool {
        let is_copied = |recovery: &Recovery<'_>| {
            let recovery = as_unwrapped(*recovery);
            recovery.opening == Opening::Unwrapped
                && (recovery.copy.is_some()
                    || dereference_of(recovery.end).is_some()
                    || is_dereferenced_anyway(recovery.end)
                    || retyping::is_arithmetic(recovery.end))
        };
        let is_named = Naming::of(reads).is_some_and(|naming| {
            naming.fits(Carrier::Value)
                && (naming.is_dereferenced || naming.local.uses().all(|used| needs_no_pointer(used, Form::Ref)))
        });
        let has_lifetime = reads.local.declaration.parent().is_some_and(|parameter| parameter.text().contains('\''));
        let is_small = matches!(reads.carrier, Carrier::Ref | Carrier::Mut)
            && !reads.is_mutable()
            && matches!(reads.ty, Ty::Primitive(_) | Ty::Ref(Mutability::Shared, _));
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
        if let Some(parts) = Destructuring::of(self.program, reads).filter(|_| held == reads.carrier) {
            setting::ensure_plain_code(parts.holder)?;
            self.settled.push(reads.local);
            self.patch.replace(declaration.span(), parts.pattern.text());
            self.remove_test(reads.recoveries[0], parts.holder, parts.success);
            return Ok(());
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
        self.remove_test(reads.recoveries[0], naming.holder, naming.success);
        Ok(())
    }

    /// Leaves of `holder` only what runs when its downcast succeeds.
    fn remove_test(&mut self, recovery: Recovery<'p>, holder: Node<'p>, success: Option<Node<'p>>) {
        let Some(success) = success else {
            self.patch.remove_statement(self.program, holder);
            self.patch.dropped.push(recovery.downcast.node().span().after().to(holder.span()));
            return;
        };
        self.patch
            .dropped
            .extend([recovery.end.span().after().until(success.span()), success.span().after().to(holder.span())]);
        let indentation = layout::indentation(self.program, holder.span());
        let is_in_block = holder.parent().is_some_and(|parent| parent.kind() == BLOCK_EXPR);
        let inside = self.program.text(success.span()).strip_prefix('{').and_then(|it| it.strip_suffix('}'));
        let span = match inside.filter(|_| success.kind() == BLOCK_EXPR && is_in_block) {
            Some(inside) if !inside.trim().is_empty() => {
                let start = success.span().start as usize + 1 + inside.len() - inside.trim_start().len();
                unerase_analysis::Span::new(success.span().file, start..start + inside.trim().len())
            }
            _ => branch::without_braces(success).span(),
        };
        let is_cut = self.program.text(span).lines().last().is_some_and(|line| line.contains("//"));
        let text = self.patch.render(self.program, span, indentation);
        let is_discarded = holder.text().ends_with(';') && !text.ends_with([';', '}']) && !is_cut && !text.is_empty();
        self.patch.replace(holder.span(), text + if is_discarded { ";" } else { "" });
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
                (Carrier::Shared, Form::Ref) if retyping::is_arithmetic(recovery.end) => "*",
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

    pub(super) fn take_read(&mut self, recovery: Recovery<'p>, held: Held) -> Result<(), Blocked> {
        setting::ensure_plain_code(recovery.end)?;
        self.untidy.push(statement_of(recovery.end));
        let retyped = (!leaves_dead_code(recovery))
            .then(|| retyping::retype(self.program, recovery, recovery.downcast.target, held, &mut self.patch));
        retyped
            .flatten()
            .ok_or_else(|| self.blocked("code that handles another type would be left over", recovery.downcast.span()))
    }
}
