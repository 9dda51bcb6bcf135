//! What Rust code means: syntax, names, types, guards and integer ranges. It never touches the disk.

mod input;
mod program;
mod span;

pub use input::{Dependency, Edition, Package, ProgramInput, SourceFile, Target, TargetKind};
pub use program::{Library, Program};
pub use span::{FileId, Problem, Span};

/// Limits on input. A file past one is refused by name, so that no input overflows a stack.
pub mod limits {
    /// The size of one file.
    pub const FILE_BYTES: usize = 64 << 20;
    /// Brackets, generic arguments, closures and prefix operators inside one another.
    pub const NESTING: usize = 1_000;
    /// Operators, calls and `else if` branches in one unbroken expression.
    pub const CHAIN: usize = 10_000;
    /// The stack that every thread which analyses code must have, rayon's included.
    pub const STACK_BYTES: usize = 512 << 20;
}
