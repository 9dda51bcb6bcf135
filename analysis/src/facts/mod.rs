//! What is known about values in an inferred body: calls, locals, constants, guards and integer ranges.

mod call;
mod callee;
mod constant;
mod conventions;
mod guard;
mod local;
mod macro_rule;
mod place;
mod range;
mod references;

pub use call::Call;
pub use constant::Constant;
pub use guard::{Guard, Test};
pub use local::Local;
pub use macro_rule::MacroRule;
pub use place::Place;
pub use range::IntRange;
pub(crate) use references::{Reference, UsesByName};
