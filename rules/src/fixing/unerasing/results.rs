//! Follows the result of a call, through options and collections, to the downcasts of what is in it.

use super::Unerasing;
use crate::Blocked;
use crate::fixing::moving::retyping::Held;
use crate::patterns::callable::known_calls;
use crate::patterns::carrier::{Carrier, Reads, recovery_of};
use crate::patterns::downcast::{Downcast, Form};
use crate::patterns::round_trip::{Recovery, as_unwrapped, bound_local, is_reassigned};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Local, Node, Program, Ty};

/// Where the erased values of one result end up.
#[derive(Default)]
pub(crate) struct Ends<'p> {
    /// The variables on the way.
    locals: Vec<Local<'p>>,
    variables: Vec<Reads<'p>>,
    temporaries: Vec<Recovery<'p>>,
    discarded: Option<Node<'p>>,
    /// A box that the caller returns as it is.
    returned: Option<Node<'p>>,
    /// The first use that needs them erased.
    stray: Option<Node<'p>>,
}

pub(crate) fn holds_any(ty: &Ty) -> bool {
    ty.any(&mut Ty::is_dyn_any)
}

impl<'p> Ends<'p> {
    fn of(value: Node<'p>) -> Ends<'p> {
        let mut ends = Ends::default();
        ends.follow(value);
        ends
    }

    /// A downcast of the result of `call`, there or in the callers of a function that only passes it on.
    pub fn downcast_of(program: &'p Program, call: Call<'p>) -> Option<Downcast<'p>> {
        let ends = Ends::of(call.node);
        let further = || {
            known_calls(program.owner(ends.returned?))?.into_iter().find_map(|it| Ends::of(it.node).first_downcast())
        };
        ends.first_downcast().or_else(further)
    }

    fn first_downcast(&self) -> Option<Downcast<'p>> {
        let all = self.temporaries.iter().chain(self.variables.iter().flat_map(|reads| &reads.recoveries));
        all.map(|recovery| recovery.downcast).next()
    }

    fn follow(&mut self, value: Node<'p>) {
        if let Some(recovery) = recovery_of(value).filter(|_| Carrier::of(value.ty()).is_some()) {
            return self.temporaries.push(recovery);
        }
        let Some(parent) = value.wrapped().parent() else { return };
        let is_container = Carrier::of(value.ty()).is_none() && holds_any(value.ty());
        match (parent.kind(), value.chained_call()) {
            (EXPR_STMT, _) => self.discarded = Some(value),
            (AWAIT_EXPR, _) => self.follow(parent),
            (LET_STMT, _) if bound_local(value).is_some() => self.bind(parent),
            _ if value.call().is_some() && Carrier::of(value.ty()) == Some(Carrier::Value) && is_returned(value) => {
                self.returned = Some(value)
            }
            _ if !is_container => _ = self.stray.get_or_insert(value),
            (LET_STMT | LET_EXPR | FOR_EXPR | MATCH_EXPR, _) if parent.written_type().is_none() => {
                parent.arms().chain([parent]).for_each(|holder| self.bind(holder));
            }
            (TRY_EXPR | REF_EXPR | INDEX_EXPR, _) => self.follow(parent),
            (_, Some(call)) if call.is_from("std") && call.callee.generic_arguments().all(|it| !holds_any(it.ty())) => {
                for argument in call.arguments() {
                    let gives_any = |closure: &Ty| closure.arguments().last().is_none_or(holds_any);
                    match argument.kind() {
                        CLOSURE_EXPR if !gives_any(argument.ty()) => argument.parameters().for_each(|it| self.bind(it)),
                        _ if holds_any(argument.ty()) || argument.ty().is_unknown() => self.stray = Some(argument),
                        _ => {}
                    }
                }
                if holds_any(call.node.ty()) || call.node.ty().is_unknown() {
                    self.follow(call.node);
                }
            }
            _ => _ = self.stray.get_or_insert(value),
        }
    }

    /// Follows the variables of the pattern in `holder`.
    fn bind(&mut self, holder: Node<'p>) {
        for local in holder.pattern().into_iter().flat_map(Node::descendants).filter_map(Node::local) {
            let is_declared = holder.kind() == PARAM && holder.written_type().is_some();
            match Reads::of(local) {
                _ if !holds_any(local.ty()) && !local.ty().is_unknown() => continue,
                _ if is_declared || is_reassigned(local) => self.stray = Some(local.declaration),
                Some(reads) => self.variables.push(reads),
                None => local.uses().for_each(|used| self.follow(used)),
            }
            self.locals.push(local);
        }
    }
}

fn is_returned(value: Node<'_>) -> bool {
    value
        .enclosing_function()
        .is_some_and(|function| function.kind() == FN && function.returned_values().contains(&value))
}

impl<'p> Unerasing<'p> {
    /// Takes the downcasts off the result of a call, in which each erased value is now a `ty` held as `held` says.
    pub fn take_result(&mut self, value: Node<'p>, ty: &Ty, held: Carrier) -> Result<(), Blocked> {
        let ends = Ends::of(value);
        let stays_erased = |node: Node<'_>| self.blocked("the result is also used as an `Any`", node.span());
        let mut recoveries = ends.temporaries.iter().chain(ends.variables.iter().flat_map(|reads| &reads.recoveries));
        let is_lent_pointer = |it: &&Recovery<'_>| held == Carrier::Shared && it.downcast.form != Form::Owned;
        let unfit =
            recoveries.find(|it| !it.downcast.target.same_as(ty)).or(ends.temporaries.iter().find(is_lent_pointer));
        if let Some(node) = ends.stray.or(unfit.map(|recovery| recovery.source)) {
            return Err(stays_erased(node));
        }
        let declaration = ty.def().and_then(|def| self.program.item_of(def));
        let must_use =
            ty.is_std("Result") || declaration.is_some_and(|it| it.node().attributes_named("must_use").count() > 0);
        if let Some(discarded) = ends.discarded.filter(|_| must_use) {
            return Err(self.blocked("the result would have to be used", discarded.span()));
        }
        if let Some(returned) = ends.returned {
            self.patch.replace(returned.span().before(), "Box::new(");
            self.patch.replace(returned.span().after(), ")");
        }
        // A reference to a box becomes a reference to the value.
        let held_at = |erased: &Ty| Carrier::of(erased).filter(|_| held == Carrier::Value).unwrap_or(held);
        ends.locals.iter().for_each(|local| self.remove_annotation(*local));
        ends.variables.iter().try_for_each(|reads| self.take_reads(reads, held_at(reads.local.ty())))?;
        ends.temporaries.iter().try_for_each(|recovery| {
            let held = match held_at(recovery.source.ty()) {
                Carrier::Value if recovery.source.kind() == INDEX_EXPR => Held::Variable,
                Carrier::Value => Held::Temporary,
                _ => Held::Reference,
            };
            self.take_read(as_unwrapped(*recovery), held)
        })
    }
}
