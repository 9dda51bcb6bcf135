//! Dependencies whose source is not part of the program, described by their signatures.

use super::summary::Summary;
use crate::{Edition, FileId};
use std::sync::OnceLock;

/// Interfaces are numbered from here, past any real file.
const FIRST_FILE: u32 = 1 << 31;

/// What is known of a dependency.
///
/// The interface is Rust with `;` for bodies, and holds only what inference needs: what it leaves out is unknown.
/// It is flat: a path into the library finds an item by its last name, whatever modules it goes through. Every name
/// of `std` is in scope, and another library is reached by its [`Library::name`]. A `#[derive]` stands for an impl.
/// `mod macros` gives each macro as a function: only its result counts, and its one type parameter, if it has one,
/// is the macro's argument.
pub struct Library {
    /// The [`Def::origin`](crate::Def::origin) of what it declares.
    pub name: &'static str,
    /// The packages that it covers, with `_` for `-`. A trailing `*` stands for any ending.
    pub packages: &'static [&'static str],
    interface: &'static str,
    summary: OnceLock<Summary>,
}

impl Library {
    pub const fn new(name: &'static str, packages: &'static [&'static str], interface: &'static str) -> Library {
        Library { name, packages, interface, summary: OnceLock::new() }
    }

    pub(super) fn covers(&self, package: &str) -> bool {
        self.packages
            .iter()
            .any(|known| known.strip_suffix('*').map_or(*known == package, |start| package.starts_with(start)))
    }

    pub(super) fn summary(&self, position: usize) -> &Summary {
        self.summary.get_or_init(|| {
            let summary = Summary::new(file_of(position), &self.interface.into(), Edition::E2024, true);
            debug_assert_eq!(summary.problem, None, "the interface of {}", self.name);
            summary
        })
    }
}

pub(super) static STD: Library = Library::new("std", &["std", "core", "alloc"], include_str!("std.rsi"));

pub(super) fn file_of(position: usize) -> FileId {
    FileId(FIRST_FILE + position as u32) // unerase: allow(lossy-cast) there are a few dozen interfaces
}

pub(super) fn position_of(file: FileId) -> Option<usize> {
    file.0.checked_sub(FIRST_FILE).map(|position| position as usize)
}

/// The names that every module sees.
#[rustfmt::skip]
pub(super) fn is_in_prelude(name: &str) -> bool {
    matches!(
        name,
        "Option" | "Some" | "None" | "Result" | "Ok" | "Err" | "Box" | "String" | "Vec" | "Clone" | "Copy" | "Send"
            | "Sync" | "Sized" | "Unpin" | "Default" | "Drop" | "Fn" | "FnMut" | "FnOnce" | "From" | "Into" | "TryFrom"
            | "TryInto" | "AsRef" | "AsMut" | "Iterator" | "IntoIterator" | "FromIterator" | "Extend"
            | "DoubleEndedIterator" | "ExactSizeIterator" | "ToString" | "ToOwned" | "PartialEq" | "Eq" | "PartialOrd"
            | "Ord" | "Future" | "drop" | "size_of" | "size_of_val" | "align_of"
    )
}
