//! The form in which settings describe a store.

use schemars::JsonSchema;
use serde::Deserialize;

/// A store, described by the functions that write and read it.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct DeclaredStore {
    /// What findings call the store.
    pub name: String,
}
