//! What the methods of `std` and of dependencies do, by their names. None of this holds for the program's own methods.

use super::Call;
use crate::Ty;

/// Methods that only read, and give the same each time.
#[rustfmt::skip]
pub(super) fn is_accessor(name: &str) -> bool {
    name.starts_with("is_") || name.starts_with("as_") && !name.contains("mut") || matches!(
        name,
        "len" | "get" | "is" | "first" | "last" | "type_id" | "data_type" | "column" | "columns" | "values" | "value"
            | "keys" | "field" | "fields" | "schema" | "payload" | "clone" | "iter" | "contains" | "contains_key"
            | "num_rows" | "num_columns" | "null_count" | "nulls" | "schema_ref" | "column_by_name"
            | "downcast_ref" | "to_string" | "to_owned" | "unwrap" | "expect" | "min" | "max" | "+" | "-" | "*" | "/"
    )
}

/// Methods that change nothing by themselves, but lend mutably or run what they are given.
#[rustfmt::skip]
pub(super) fn is_reading_adapter(name: &str) -> bool {
    matches!(
        name,
        "get_mut" | "first_mut" | "last_mut" | "downcast_mut" | "map" | "and_then" | "ok_or" | "ok_or_else" | "unwrap_or"
            | "unwrap_or_else" | "copied" | "cloned"
    )
}

/// Whether the call gives its receiver again, in another wrapping.
pub(super) fn gives_receiver(call: Call<'_>) -> bool {
    match (call.name(), call.inputs().count()) {
        ("as_ref" | "as_mut" | "as_deref" | "as_deref_mut" | "deref" | "deref_mut" | "borrow" | "borrow_mut", 1)
        | ("as_any" | "as_any_mut" | "into_any" | "clone" | "unwrap", 1)
        | ("expect", 2) => true,
        ("from" | "into", 1) => call.node.ty().integer().is_some(),
        _ => false,
    }
}

/// Whether its contents can change behind a shared reference.
pub(super) fn is_cell(ty: &Ty) -> bool {
    ["Cell", "RefCell", "LocalKey"].iter().any(|name| ty.is_std(name))
}
