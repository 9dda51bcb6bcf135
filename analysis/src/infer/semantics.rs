//! What inference found, and how a node is asked for it.

use crate::facts::Reference;
use crate::{Def, ItemId, Name, Node, Ty};
use std::sync::OnceLock;

pub(crate) struct Semantics {
    pub owner: ItemId,
    pub slots: Box<[u32]>,
    pub entries: Box<[Entry]>,
    /// Sorted by node.
    pub coercions: Box<[(u32, Ty)]>,
    pub locals: Box<[LocalData]>,
    /// Each statement that may establish a guard for those after it, behind its block; sorted.
    pub exits: OnceLock<Box<[(u32, u32)]>>,
    /// Sorted.
    pub references: OnceLock<Box<[Reference]>>,
}

#[derive(Default)]
pub(crate) struct Entry {
    pub ty: Ty,
    pub target: Target,
}

#[derive(Default)]
pub(crate) enum Target {
    #[default]
    None,
    Local(u32),
    Item(Box<Instance>),
}

/// An item, as one place uses it.
pub(crate) struct Instance {
    pub def: Def,
    /// The item's own generic parameters first; then its container's, and `Self`.
    pub arguments: Vec<(Name, Ty)>,
    pub own_arguments: usize,
    pub has_self: bool,
    pub takes_mutable_self: bool,
}

impl Target {
    pub fn plain(def: Def) -> Target {
        Target::Item(Box::new(Instance {
            def,
            arguments: Vec::new(),
            own_arguments: 0,
            has_self: false,
            takes_mutable_self: false,
        }))
    }
}

#[derive(Default)]
pub(crate) struct LocalData {
    pub declaration: u32,
    pub uses: Vec<u32>,
    pub twin: Option<u32>,
    /// The uses that may change it, each with the place that it changes.
    pub changes: OnceLock<Box<[u32]>>,
}

static NOTHING: Entry = Entry { ty: Ty::Unknown, target: Target::None };

impl<'t> Node<'t> {
    pub(crate) fn entry(self) -> &'t Entry {
        self.tree
            .semantics
            .get()
            .map_or(&NOTHING, |semantics| &semantics.entries[semantics.slots[self.id as usize] as usize])
    }

    pub(crate) fn instance(self) -> Option<&'t Instance> {
        if let Target::Item(instance) = &self.entry().target { Some(instance) } else { None }
    }

    /// The type of an expression (before any coercion), pattern, parameter or outermost written type of a body.
    pub fn ty(self) -> &'t Ty {
        &self.entry().ty
    }

    /// The pointer to a trait object, or the raw pointer, that this expression is coerced to.
    pub fn coerced_to(self) -> Option<&'t Ty> {
        let coercions = &self.tree.semantics.get()?.coercions;
        coercions.binary_search_by_key(&self.id, |(node, _)| *node).ok().map(|found| &coercions[found].1)
    }

    /// What a path, method call, field access, struct literal or its field, pattern, index or macro call refers to.
    pub fn def(self) -> Option<&'t Def> {
        self.instance().map(|instance| &instance.def)
    }

    /// Whether control never comes out of this expression.
    pub fn diverges(self) -> bool {
        matches!(self.ty(), Ty::Never)
    }
}
