//! The one store model: writes, reads, and whether the writes are complete.

pub(crate) mod declared;
pub(crate) mod table;
