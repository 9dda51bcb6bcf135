//! Types, the signatures of items, and what impls give to a type.

mod compare;
mod display;
mod impls;
mod lower;
mod members;
mod primitive;
mod signature;
mod structural;
mod ty;

pub(crate) use impls::ImplIndex;
pub(crate) use lower::{HOLE, generic_names};
pub(crate) use members::Member;
pub use primitive::Primitive;
pub use signature::Signature;
pub use ty::{Bound, Mutability, Ty};
