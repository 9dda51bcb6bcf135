//! The pointer that an erased value travels in, what is put into it, and what is read from it.

use super::downcast::Form;
use super::fate::Fate;
use super::round_trip::{Erasure, Recovery, is_erased, is_reassigned};

use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Local, Mutability, Node, Program, Ty};

/// How a value is held. Of an erased value, it says how that is held once it has its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carrier {
    Ref,
    Mut,
    /// A `Box<dyn Any>`, or the value itself.
    Value,
    /// An `Rc` or `Arc`.
    Shared,
}

impl Carrier {
    /// For a pointer to `dyn Any`, or a reference to such a pointer.
    pub fn of(ty: &Ty) -> Option<Carrier> {
        let is_box = |ty: &Ty| ty.is_std("Box") && is_erased(ty);
        match ty {
            Ty::Ref(Mutability::Shared, inner) if inner.boxed().unwrap_or(inner).is_dyn_any() => Some(Carrier::Ref),
            Ty::Ref(Mutability::Mutable, inner) if inner.is_dyn_any() || is_box(inner) => Some(Carrier::Mut),
            _ if is_box(ty) => Some(Carrier::Value),
            _ => ty.boxed().is_some_and(Ty::is_dyn_any).then_some(Carrier::Shared),
        }
    }

    /// What stands before a type or a variable that is held in this way.
    pub fn sigil(self) -> &'static str {
        match self {
            Carrier::Ref => "&",
            Carrier::Mut => "&mut ",
            Carrier::Value | Carrier::Shared => "",
        }
    }

    /// The downcast that gives a value held in this way.
    pub fn downcast_name(self) -> &'static str {
        match self {
            Carrier::Ref => "downcast_ref",
            Carrier::Mut => "downcast_mut",
            Carrier::Value | Carrier::Shared => "downcast",
        }
    }
}

/// `Any`, and the aliases of types that hold it.
pub(crate) fn words_for_any(program: &Program) -> Vec<&str> {
    let mut words = vec!["Any"];
    for _ in 0..2 {
        let aliases = program.mentioning(&words).into_iter().filter(|item| item.kind() == ItemKind::Alias);
        words.extend(aliases.filter(|alias| alias.ty().any(&mut Ty::is_dyn_any)).map(Item::name));
    }
    words
}

/// Whether a value of the type can hold a borrow.
pub(crate) fn may_borrow(program: &Program, ty: &Ty) -> bool {
    ty.any(&mut |part| match part {
        Ty::Named(def, _) => program.item_of(def).is_none_or(|item| {
            let is_guard =
                !item.is_own() && !matches!(def.name(), "String" | "Vec" | "Option" | "Result" | "Box" | "Rc" | "Arc");
            is_guard || item.node().child(GENERIC_PARAM_LIST).is_some_and(|list| list.has(LIFETIME_PARAM))
        }),
        _ => matches!(part, Ty::Ref(..) | Ty::Unknown | Ty::Opaque(_) | Ty::Function(_)),
    })
}

/// An erased variable that is only ever downcast, and to one type.
pub(crate) struct Reads<'p> {
    pub local: Local<'p>,
    pub carrier: Carrier,
    pub ty: &'p Ty,
    /// At least one.
    pub recoveries: Vec<Recovery<'p>>,
}

impl<'p> Reads<'p> {
    pub fn of(local: Local<'p>) -> Option<Reads<'p>> {
        let carrier = Carrier::of(local.ty())?;
        let recoveries: Vec<Recovery<'p>> = local.uses().map(recovery_of).collect::<Option<_>>()?;
        let ty = recoveries.first()?.downcast.target;
        let is_one_type = recoveries.iter().all(|recovery| recovery.downcast.target.same_as(ty));
        let tries_others = recoveries.iter().any(|recovery| is_tried_again(recovery.downcast.node()));
        (is_one_type && !tries_others && !is_reassigned(local)).then_some(Reads { local, carrier, ty, recoveries })
    }

    /// Whether every call of the function or closure reaches a downcast.
    pub fn is_unconditional(&self) -> bool {
        let first = self.recoveries[0].downcast.node();
        let Some((function, _)) = self.local.parameter() else { return false };
        let mut steps =
            std::iter::once(first).chain(first.ancestors()).zip(first.ancestors().take_while(|it| *it != function));
        let is_branch = steps.any(|(inner, outer)| match outer.kind() {
            IF_EXPR | WHILE_EXPR | FOR_EXPR | MATCH_EXPR => outer.expression() != Some(inner),
            BIN_EXPR => matches!(outer.operator(), Some(AMP2 | PIPE2)),
            _ => outer.is_function_like(),
        });
        let mut earlier = function.descendants().take_while(|node| *node != first).filter(|node| !node.contains(first));
        !is_branch
            && !function.has(ASYNC_KW)
            && !earlier.any(|node| {
                matches!(node.kind(), RETURN_EXPR | TRY_EXPR) || node.kind() == MACRO_EXPR && node.diverges()
            })
    }

    /// Whether it may be changed through a downcast.
    pub fn is_mutable(&self) -> bool {
        self.recoveries.iter().any(|recovery| recovery.downcast.form == Form::Mut)
    }

    /// Whether a value of any other type makes it panic.
    pub fn insists(&self, program: &'p Program) -> bool {
        self.recoveries.iter().all(|recovery| matches!(Fate::of(program, recovery.downcast.node()), Fate::Panics(_)))
    }
}

/// Whether the box that a failed `downcast` gives back is downcast in its turn.
fn is_tried_again(downcast: Node<'_>) -> bool {
    let patterns = downcast.parent().into_iter().flat_map(Node::arms).filter_map(Node::pattern);
    let given_back = patterns.filter_map(|pattern| pattern.pattern()?.local()).filter(|local| is_erased(local.ty()));
    given_back.flat_map(Local::uses).any(|used| Recovery::of(used).is_some())
}

/// The downcast of what `source` holds: neither a test, nor a downcast of its box.
pub(crate) fn recovery_of(source: Node<'_>) -> Option<Recovery<'_>> {
    let recovery = Recovery::of(source).filter(|it| source.kind() != LITERAL && it.downcast.form != Form::Test)?;
    let call = recovery.downcast.call;
    (call.callee == call.node || is_erased(recovery.downcast.operand.ty())).then_some(recovery)
}

/// A value of a known type, at a place that wants it erased.
#[derive(Clone, Copy)]
pub(crate) struct Supply<'p> {
    pub site: Node<'p>,
    /// The use of an erased variable in `site`, if the value was erased at its `let`.
    pub variable: Option<Node<'p>>,
    /// The expression that erases the value.
    pub erasing: Node<'p>,
    /// The part of that which stays.
    pub kept: Node<'p>,
    pub held: Carrier,
    /// Whether `kept` is a `Box` of the value.
    pub is_in_box: bool,
    pub ty: &'p Ty,
}

impl<'p> Supply<'p> {
    /// `wanted` is the erased type of the place.
    pub fn of(site: Node<'p>, wanted: &Ty) -> Option<Supply<'p>> {
        // A `&Box<dyn Any>` that is coerced to `&dyn Any` supplies the box, and not what is in it.
        let is_view = is_erased(site.peeled().ty()) || !is_erased(wanted);
        let root = if is_view { without_views(site) } else { site };
        let shared =
            root.call().filter(|call| call.name() == "clone" && Carrier::of(root.ty()) == Some(Carrier::Shared));
        let root = shared.and_then(|call| call.inputs().next()).map_or(root, Node::without_borrows);
        let local = root.local().filter(|local| is_erased(local.ty()));
        let erasing = match local {
            Some(local) => local.initializer().filter(|_| !is_reassigned(local))?,
            None => root,
        };
        let inner = erasing.peeled();
        let inner = if inner.kind() == CAST_EXPR { inner.expression()?.peeled() } else { inner };
        let (kept, held, is_in_box, ty) = match Erasure::of(erasing) {
            Some(Erasure { kept, is_boxed: true, ty, .. }) => (kept, Carrier::Value, false, ty),
            Some(Erasure { kept, ty, .. }) if matches!(kept.ty(), Ty::Ref(Mutability::Mutable, _)) => {
                (kept, Carrier::Mut, false, ty)
            }
            Some(Erasure { kept, ty, .. }) => (kept, Carrier::Ref, false, ty),
            None if inner.ty().is_std("Box") => (inner, Carrier::Value, true, inner.ty().argument(0)),
            None => (inner, Carrier::Shared, false, inner.ty().boxed()?),
        };
        let is_known = !matches!(ty, Ty::Dyn(_) | Ty::Unknown);
        is_known.then_some(Supply { site, variable: local.map(|_| root), erasing, kept, held, is_in_box, ty })
    }

    /// One for each branch of `site`, or nothing for a branch whose type is not known.
    pub fn all_of(site: Node<'p>, wanted: &Ty) -> Vec<(Node<'p>, Option<Supply<'p>>)> {
        let values = site.branch_values().into_iter().filter(|value| !value.diverges());
        values.map(|value| (value, Supply::of(value, wanted))).collect()
    }
}

/// The erased value that `node` only lends: `boxed` for `&*boxed` or `boxed.as_ref()`.
pub(crate) fn without_views(node: Node<'_>) -> Node<'_> {
    let node = node.peeled();
    let inner = match node.call() {
        Some(call) if matches!(call.name(), "as_ref" | "as_mut" | "deref" | "deref_mut") => call.receiver(),
        _ if node.kind() == REF_EXPR || node.kind() == PREFIX_EXPR && node.operator() == Some(STAR) => {
            node.expression()
        }
        _ => None,
    };
    let is_still_erased = |inner: &Node<'_>| {
        let ty = inner.ty().without_refs();
        ty.is_dyn_any() || is_erased(ty)
    };
    inner.filter(is_still_erased).map_or(node, without_views)
}
