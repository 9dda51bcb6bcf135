//! What every fix needs: edits that keep comments and line ends, parentheses, names, imports, and what `?` may do.

pub(crate) mod apply;
mod builder;
pub(crate) mod checked_cast;
pub(crate) mod checked_downcast;
pub(crate) mod early_return;
mod imports;
pub(crate) mod layout;
pub(crate) mod moving;
pub(crate) mod names;
mod panics;
pub(crate) mod precedence;
pub(crate) mod propagation;
pub(crate) mod retype;
pub(crate) mod setting;
mod spelling;
pub(crate) mod unerasing;
pub(crate) mod unsafe_block;

pub(crate) use builder::FixBuilder;
