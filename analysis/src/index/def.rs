//! What a name refers to.

use super::ItemId;
use crate::Name;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// An item of the program or of a library's interface, or else a name in a dependency about which nothing is known.
#[derive(Clone)]
pub struct Def(Arc<DefData>);

struct DefData {
    origin: Name,
    path: Name,
    name_start: usize,
    item: Option<ItemId>,
}

impl Def {
    pub(crate) fn new(origin: Name, path: Name, item: Option<ItemId>) -> Def {
        let name_start = path.bytes().rposition(|byte| byte == b':').map_or(0, |colon| colon + 1);
        Def(Arc::new(DefData { origin, path, name_start, item }))
    }

    /// A name whose definition is not in sight. It has no origin.
    pub fn unseen(name: &str) -> Def {
        Def::new(Name::default(), name.into(), None)
    }

    /// The [`Library`](crate::Library) or crate that it is from. `core` and `alloc` are `std`. A crate of the program
    /// that a library covers has that library's name.
    pub fn origin(&self) -> &str {
        &self.0.origin
    }

    /// `Name`, or `Owner::name` for a method, variant or field, where the owner is the type of its `impl` or the trait
    /// that declares it. Modules are left out, but for those of `std`'s interface: `io::Error`, `mem::transmute`.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    pub fn name(&self) -> &str {
        &self.path()[self.0.name_start..]
    }

    /// The path without its last segment.
    pub fn owner(&self) -> &str {
        &self.path()[..self.0.name_start.saturating_sub(2)]
    }

    pub fn item(&self) -> Option<ItemId> {
        self.0.item
    }

    pub fn is(&self, origin: &str, path: &str) -> bool {
        self.path() == path && self.origin() == origin
    }

    pub fn is_std(&self, path: &str) -> bool {
        self.is("std", path)
    }

    /// Whether its source is one of the program's files.
    pub fn is_own(&self) -> bool {
        self.item().is_some_and(|item| super::library::position_of(item.file).is_none())
    }
}

impl PartialEq for Def {
    fn eq(&self, other: &Def) -> bool {
        self.item() == other.item() && (self.item().is_some() || self.is(other.origin(), other.path()))
    }
}

impl Eq for Def {}

impl Hash for Def {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path().hash(state);
    }
}

impl fmt::Debug for Def {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}::{}", self.origin(), self.path())
    }
}
