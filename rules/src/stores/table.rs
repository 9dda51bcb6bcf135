//! A store as users see it: for `unerase stores`, and for hover, definitions, references and completion.

use crate::Related;
use unerase_analysis::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoreTable {
    /// Such as `Context::slots`, or `clap command "pack"`.
    pub name: String,
    pub declaration: Span,
    /// Why unseen code could write to it. `None` when its writes are complete.
    pub incomplete: Option<Related>,
    /// Keys are types, so there is no key string to hover or complete.
    pub keyed_by_type: bool,
    /// Sorted by key. A key that is read and never written is listed too.
    pub keys: Vec<KeyRow>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyRow {
    /// A string key's value, or the name of a variant or type.
    pub key: String,
    pub writes: Vec<KeyUse>,
    pub reads: Vec<KeyUse>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyUse {
    /// The key as written: a literal with its quotes, a constant's path, or a type.
    pub span: Span,
    /// The type written or read, when it is known.
    pub ty: Option<String>,
}
