//! The part of the closure rewrite that gives a getter's result, or a setter's value, its type back.

use super::callers::{Callers, Site};
use crate::Blocked;
use crate::fixing::moving::Patch;
use crate::fixing::moving::captures::{is_constant, is_untyped_number, leading_statement};
use crate::fixing::moving::inputs::variable_names;
use crate::fixing::moving::retyping::{Held, retype, retype_result};
use crate::fixing::precedence::{self, Precedence};
use crate::fixing::{FixBuilder, names};
use crate::patterns::round_trip::{Erasure, Opening, Recovery, is_erased, success_type, success_value};
use crate::stores::dispatch::{Dispatch, arm_erasure, generic_source, result_path};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Mutability, Node, Ty};

const NOT_TYPED: &str = "a value is not simply boxed and downcast";

/// A getter's result as a new type parameter.
pub(super) struct GenericResult {
    /// As the closure gives it: `T`, `&T` or `&mut T`.
    pub written: String,
    held: Held,
    /// Its position, if the function has it already and downcasts to it.
    existing: Option<usize>,
}

impl GenericResult {
    /// Changes the signature, and the way from the ladder to the result.
    pub fn declare(dispatch: &Dispatch<'_>, patch: &mut Patch) -> Option<GenericResult> {
        if !is_erased(success_type(&dispatch.result())) {
            return GenericResult::reuse(dispatch, patch);
        }
        let (path, result) = (result_path(dispatch)?, dispatch.result());
        let function = dispatch.ladder.node.enclosing_function().filter(|function| !function.has(ASYNC_KW))?;
        let mut exits = function.descendants().filter(|node| matches!(node.kind(), RETURN_EXPR | TRY_EXPR));
        let is_last = |exit: Node<'_>| {
            let arms = dispatch.ladder.rungs.iter().map(|rung| rung.body);
            !dispatch.ladder.is_in_rung(exit)
                || arms
                    .into_iter()
                    .any(|arm| crate::patterns::ladder::last_expression(arm) == exit && exit.kind() == RETURN_EXPR)
        };
        if !exits.all(|exit| {
            exit.enclosing_function() != Some(function) || dispatch.ladder.span.contains(exit.span()) && is_last(exit)
        }) {
            return None;
        }
        let (parameter, written) = (names::fresh_in(dispatch.function, "T"), function.return_type()?);
        let lifetime = written.descendants_of(REF_TYPE).find_map(|it| it.child(LIFETIME));
        let lifetime = lifetime.map_or(String::new(), |lifetime| format!("{} ", lifetime.text()));
        let (sigil, held) = match success_type(&result) {
            Ty::Ref(Mutability::Shared, _) => (Some(""), Held::Reference),
            Ty::Ref(Mutability::Mutable, _) => (Some("mut "), Held::Reference),
            boxed if boxed.is_std("Box") => (None, Held::Temporary),
            _ => return None,
        };
        let spelled =
            |lifetime: &str| sigil.map_or(parameter.clone(), |sigil| format!("&{lifetime}{sigil}{parameter}"));
        patch.discard(written.span(), spelled(&lifetime));
        patch.declare_generic(function, &parameter);
        for step in path {
            match success_value(step) {
                Some(value) => patch.strip(step.span(), value.span()),
                None => patch.remove_annotation(step),
            }
        }
        Some(GenericResult { written: spelled(""), held, existing: None })
    }

    /// For `fn get<T>(..) -> T`, which downcasts what its ladder gives.
    fn reuse(dispatch: &Dispatch<'_>, patch: &mut Patch) -> Option<GenericResult> {
        let (ladder, generics) = (&dispatch.ladder, &dispatch.function.signature().generics);
        let (sigil, held) = match ladder.ty() {
            Ty::Ref(Mutability::Shared, _) => ("&", Held::Reference),
            Ty::Ref(Mutability::Mutable, _) => ("&mut ", Held::Reference),
            _ => ("", Held::Temporary),
        };
        generics.iter().enumerate().filter(|_| is_erased(&ladder.ty())).find_map(|(position, name)| {
            let mut attempt = patch.clone();
            retype_result(dispatch.function.program(), ladder.node, &Ty::Parameter(name.clone()), held, &mut attempt)?;
            *patch = attempt;
            Some(GenericResult { written: format!("{sigil}{name}"), held, existing: Some(position) })
        })
    }

    /// Takes the box off the arm in `moved`, and the downcast off the call in `patch`.
    pub fn adapt(&self, site: &Site<'_>, body: Node<'_>, moved: &mut Patch, patch: &mut Patch) -> Result<(), Blocked> {
        let is_plain = |erasure: &Erasure<'_>| erasure.is_boxed == (self.held == Held::Temporary);
        let erasure = arm_erasure(body).filter(is_plain).ok_or(NOT_TYPED)?;
        moved.discard(erasure.node.span().until(erasure.kept.span()), "");
        moved.discard(erasure.kept.span().after().to(erasure.node.span()), "");
        if let Some(position) = self.existing {
            return if site.call.type_argument(position).same_as(erasure.ty) { Ok(()) } else { Err(NOT_TYPED.into()) };
        }
        if let Some(last) = site.call.callee.generic_arguments().last() {
            patch.replace(last.span().after(), ", _");
        }
        Ok(retype_result(site.caller.program(), site.call.node, erasure.ty, self.held, patch).ok_or(NOT_TYPED)?)
    }
}

/// Removes the parameter of a setter's value. A generic one goes with its type parameter, and the `let` that erases it.
pub(super) fn remove_value(
    dispatch: &Dispatch<'_>,
    callers: &Callers<'_>,
    value: Local<'_>,
    patch: &mut Patch,
) -> Option<()> {
    let source = generic_source(value);
    patch.remove_from_list(source.unwrap_or(value).declaration.parent()?);
    let Some(source) = source else { return Some(()) };
    let (function, statement) = (dispatch.function.body()?, value.statement()?);
    patch.remove_statement(dispatch.function.program(), statement);
    if source.declaration.parent()?.descendants_of(IMPL_TRAIT_TYPE).next().is_some() {
        return Some(());
    }
    let (Ty::Parameter(name), Some(list)) = (source.ty().without_refs(), function.child(GENERIC_PARAM_LIST)) else {
        return None;
    };
    let is_named_once = function.descendants_of(NAME_REF).filter(|word| word.text() == name).count() == 1;
    let is_inferred = callers.sites.iter().all(|site| site.call.callee.generic_arguments().next().is_none());
    let is_alone = list.children().filter(|it| !it.kind().is_punct()).map(Node::name).eq([name.as_str()]);
    (is_named_once && is_inferred && is_alone).then(|| patch.replace(list.span(), ""))
}

/// A setter's value, as one call gives it to the closure.
pub(super) struct Capture<'a, 'p> {
    pub dispatch: &'a Dispatch<'p>,
    pub site: &'a Site<'p>,
    /// The erased parameter, and its position.
    pub value: (Local<'p>, usize),
    pub body: Node<'p>,
    pub key: &'a str,
    /// The closure's own parameters.
    pub parameters: &'a [String],
}

impl<'p> Capture<'_, 'p> {
    /// Puts the value in the arm and removes its argument. Gives a `let` that must stand right before the closure.
    pub fn adapt(
        &self,
        fix: &mut FixBuilder<'p>,
        moved: &mut Patch,
        patch: &mut Patch,
    ) -> Result<Option<String>, Blocked> {
        let argument = self.site.call.inputs().nth(self.value.1).ok_or(NOT_TYPED)?;
        let erasure = self.dispatch.erasure_of(argument).ok_or(NOT_TYPED)?;
        let uses = self.value.0.uses().filter(|used| self.body.contains(*used));
        let recoveries: Vec<Recovery<'p>> = uses.map(Recovery::of).collect::<Option<_>>().ok_or(NOT_TYPED)?;
        let borrowed = erasure.kept.expression().filter(|_| !erasure.is_boxed && erasure.kept.kind() == REF_EXPR);
        let (value, held) = match borrowed.filter(|inner| self.can_inline(*inner, &recoveries)) {
            Some(inner) => (inner, if inner.local().is_some() { Held::Variable } else { Held::Temporary }),
            None if !erasure.is_boxed => (erasure.kept, Held::Reference),
            None if erasure.kept.local().is_none() && self.can_inline(erasure.kept, &recoveries) => {
                (erasure.kept, Held::Temporary)
            }
            None => (erasure.kept, Held::Variable),
        };
        if recoveries.iter().any(|recovery| recovery.downcast.form == crate::patterns::downcast::Form::Mut) {
            return Err(NOT_TYPED.into());
        }
        let is_inlined = self.can_inline(value, &recoveries);
        let name = if is_inlined { precedence::bare(value).to_owned() } else { self.fresh_name(recoveries.is_empty()) };
        for recovery in recoveries {
            retype(fix.program, recovery, erasure.ty, held, moved).ok_or(NOT_TYPED)?;
            moved.replace(recovery.source.span(), &name);
        }
        patch.remove_from_list(argument);
        if is_inlined {
            return Ok(None);
        }
        let annotation = match is_untyped_number(value) {
            true => format!(": {}", fix.spell(value.ty(), self.site.caller)?),
            false => String::new(),
        };
        let declaration = format!("let {name}{annotation} = {};", precedence::bare(value));
        let Some(statement) = leading_statement(argument, value) else { return Ok(Some(declaration)) };
        patch.insert_statement(fix.program, statement, &declaration);
        Ok(None)
    }

    /// Whether it makes no difference to evaluate `value` inside the closure.
    fn can_inline(&self, value: Node<'p>, recoveries: &[Recovery<'p>]) -> bool {
        let is_assigned = |recovery: &Recovery<'p>| {
            let outer =
                recovery.end.parent().filter(|parent| parent.operator() == Some(STAR) && parent.kind() == PREFIX_EXPR);
            recovery.opening == Opening::Unwrapped
                && outer.and_then(Node::parent).is_some_and(|it| it.operator() == Some(EQ))
        };
        if let Some(local) = value.local().filter(|_| value.kind() == PATH_EXPR) {
            let others = self.site.call.inputs().filter(|input| !input.contains(value));
            let is_lent = others.flat_map(Node::descendants).any(|node| node.local() == Some(local));
            let is_hidden = self.parameters.iter().any(|name| name == local.name())
                || self.body.descendants().any(|node| {
                    node.local() != Some(self.value.0)
                        && matches!(node.kind(), IDENT_PAT | PATH_EXPR)
                        && node.name() == local.name()
                });
            let is_untyped = local.value().is_some_and(is_untyped_number)
                && local.statement().is_some_and(|it| it.written_type().is_none());
            return !is_lent
                && !is_hidden
                && !recoveries.is_empty()
                && (!is_untyped || recoveries.iter().all(is_assigned));
        }
        let binds_tightly = precedence::of(value) == Precedence::Postfix && !is_untyped_number(value);
        is_constant(value)
            && value.kind() != RECORD_EXPR
            && matches!(recoveries, [only] if binds_tightly || is_assigned(only))
    }

    fn fresh_name(&self, is_unused: bool) -> String {
        let wanted = Some(names::snake_case(self.key)).filter(|name| name.starts_with(char::is_alphabetic));
        let wanted = format!("{}{}", if is_unused { "_" } else { "" }, wanted.as_deref().unwrap_or("value"));
        let in_arm = variable_names(&[self.body]);
        let is_taken = |name: &str| {
            in_arm.contains(name)
                || self.parameters.iter().any(|it| it == name)
                || names::fresh_in(self.site.caller, name) != name
        };
        names::fresh(&if is_taken(&wanted) && !is_unused { format!("new_{wanted}") } else { wanted }, is_taken)
    }
}
