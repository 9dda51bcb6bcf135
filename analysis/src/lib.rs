//! What Rust code means: syntax, names, types, guards and integer ranges. It never touches the disk.
//!
//! A [`Program`] holds an outline of every file. [`Program::mentioning`] finds the [`Item`]s that hold a word, and
//! [`Item::body`] parses and infers one of them. The [`Node`]s of a body answer for their own type and meaning.

mod facts;
mod index;
mod infer;
mod input;
mod span;
mod syntax;
mod types;

pub use facts::{Call, Constant, Guard, IntRange, Local, MacroRule, Place, Test};
pub use index::{Arguments, Crate, Def, Item, ItemId, ItemKind, Library, Program, Visibility};
pub use input::{Dependency, Edition, Package, ProgramInput, SourceFile, Target, TargetKind};
pub use ra_ap_parser::SyntaxKind;
pub use span::{FileId, Problem, Span};
pub use syntax::{
    Literal, Meta, Node, Token, comments, is_expression, is_item, is_keyword, is_pattern, is_type, tokens,
};
#[doc(hidden)]
pub use syntax::{is_shallow, is_well_formed, preamble_length};
pub use types::{Bound, Mutability, Primitive, Signature, Ty};

pub type Name = smol_str::SmolStr;

/// Limits on input. A file past one is refused by name, so that no input overflows a stack.
pub mod limits {
    /// The size of one file.
    pub const FILE_BYTES: usize = 64 << 20;
    /// Brackets and generic arguments inside one another.
    pub const NESTING: usize = 1_000;
    /// Operators, calls, closures and `else if` branches in one unbroken expression.
    pub const CHAIN: usize = 10_000;
    /// Up to this size of a program, all bodies are parsed, so every syntax error is found. Past it, a body that no
    /// rule needs is parsed only if its tokens are in an impossible order.
    pub const PARSE_EVERYTHING_BYTES: usize = 256 << 10;
    /// The stack that every thread which analyses code must have, rayon's included. Input at the limits takes
    /// under half of it, optimised or not.
    pub const STACK_BYTES: usize = 32 << 20;
}
