//! One module a rule. To add a rule, write its module and declare it below.

use crate::Rule;

pub(crate) mod check_then_downcast;
pub(crate) mod container_as_any;
pub(crate) mod downcast_mismatch;
pub(crate) mod erased_callback;
pub(crate) mod erased_signature;
pub(crate) mod erased_store;
pub(crate) mod forgeable_type_check;
pub(crate) mod key_type_mismatch;
pub(crate) mod lossy_cast;
pub(crate) mod narrowing_cast;
pub(crate) mod partial_panic_payload;
pub(crate) mod string_dispatch;
pub(crate) mod type_dispatch;
pub(crate) mod unchecked_conversion;
pub(crate) mod unchecked_downcast;
pub(crate) mod unchecked_lookup;
pub(crate) mod unchecked_pointer_downcast;
pub(crate) mod unchecked_transmute;
pub(crate) mod unknown_key;
pub(crate) mod unused_allow;

/// Every rule, sorted by name. `build.rs` lists the modules above.
pub static RULES: &[&Rule] = include!(concat!(env!("OUT_DIR"), "/rules.rs"));
