//! The writes of a store that is keyed by type, as far as their types are known or can be guessed.

use super::access::Access;
use super::guess::{Guess, is_resource};
use super::wrappers::{core, head, is_concrete, layers};
use crate::stores::pairing::vouches_for;
use rustc_hash::FxHashMap;
use unerase_analysis::{Def, Ty, is_type};

/// A write or a read, with its type.
pub(super) struct Typed<'a, 'p> {
    pub access: &'a Access<'p>,
    /// What inference proved.
    pub known: &'a Ty,
    pub likely: Guess,
}

impl<'a, 'p> Typed<'a, 'p> {
    pub fn of(access: &'a Access<'p>) -> Typed<'a, 'p> {
        let known = access.ty.as_ref().unwrap_or(&Ty::Unknown);
        let shown = access.shown_by.filter(|node| core(known).is_unknown() && !matches!(node.ty(), Ty::Function(_)));
        let guess = shown.and_then(|node| {
            let guess = Guess::of(access.item, node);
            let shown = &if is_type(node.kind()) { access.item.lower(node) } else { node.ty().clone() };
            let adds_a_wrapper = layers(known).len() == layers(shown).len() + 1 && known.argument(0) == shown;
            let guess = if adds_a_wrapper { guess.inside(known.def()?.clone()) } else { guess };
            Some(guess).filter(|guess| !guess.ty.likely_differs_from(known))
        });
        let likely =
            guess.unwrap_or_else(|| Guess { is_open: core(known).is_unknown(), ..Guess::exact(known.clone()) });
        Typed { access, known, likely }
    }

    pub fn ty(&self) -> &Ty {
        &self.likely.ty
    }

    pub fn is_guessed(&self) -> bool {
        self.ty() != self.known
    }

    /// Whether this write, which has the key of `wanted`, may have its wrappers too.
    pub fn may_be(&self, wanted: &Ty) -> bool {
        let (ours, theirs) = (layers(self.ty()), layers(wanted));
        match () {
            () if self.known.likely_differs_from(wanted) => false,
            () if self.likely.is_open => theirs.starts_with(&ours),
            () if self.is_guessed() => ours == theirs,
            () => true,
        }
    }
}

pub(super) struct Registry<'a, 'p> {
    pub writes: &'a [Typed<'a, 'p>],
    by_head: FxHashMap<&'a str, Vec<&'a Typed<'a, 'p>>>,
    /// Those whose types are not proven in full.
    pub vague: Vec<&'a Typed<'a, 'p>>,
}

impl<'a, 'p> Registry<'a, 'p> {
    pub fn new(writes: &'a [Typed<'a, 'p>]) -> Registry<'a, 'p> {
        let mut by_head = FxHashMap::<&str, Vec<_>>::default();
        for write in writes.iter().filter(|write| !core(write.ty()).is_unknown() && !write.ty().is_generic()) {
            by_head.entry(head(write.ty())).or_default().push(write);
        }
        Registry { writes, by_head, vague: writes.iter().filter(|write| !is_concrete(write.known)).collect() }
    }

    /// The writes that may run with `read`, and have its type but for wrappers.
    pub fn of_key(&self, read: &Typed<'_, 'p>) -> Vec<&'a Typed<'a, 'p>> {
        let (program, wanted) = (read.access.item.program(), core(read.ty()));
        let runs_with = |write: &&Typed<'a, 'p>| vouches_for(program, write.access.item, read.access.item);
        let is_alike = |write: &&Typed<'a, 'p>| {
            write.is_guessed()
                || read.is_guessed()
                || wanted.dyn_trait().is_some()
                || !core(write.ty()).likely_differs_from(wanted)
        };
        let named = self.by_head.get(head(wanted)).into_iter().flatten().copied();
        let mut found: Vec<_> = named.filter(is_alike).filter(runs_with).collect();
        // `Options::new().connect()` shows no more than the dependency that its result is from.
        let origin = wanted.def().filter(|def| def.item().is_none() || is_resource(def.origin())).map(Def::origin);
        let is_from_there = |write: &&Typed<'a, 'p>| {
            core(write.ty()).is_unknown() && origin.is_some() && write.likely.maker.as_deref() == origin
        };
        found.extend(self.vague.iter().copied().filter(is_from_there).filter(runs_with));
        found
    }
}
