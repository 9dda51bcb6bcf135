//! The project index: every file's items, the crates and modules that they form, and what a name refers to.

mod crates;
mod def;
mod exports;
mod item;
mod library;
mod macros;
mod names;
mod program;
mod resolve;
mod strays;
mod summary;
mod twins;
mod words;

pub use crates::Crate;
pub use def::Def;
pub use item::{Arguments, Item, Visibility};
pub use library::Library;
pub use program::Program;
pub(crate) use resolve::{Named, Namespace};
pub use summary::{ItemId, ItemKind};
