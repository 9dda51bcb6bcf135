//! From text to trees. rust-analyzer's parser decides the grammar; its events are kept in a flat arena.

mod attribute;
mod builder;
mod feed;
mod lexer;
mod literal;
mod macro_arguments;
mod nesting;
mod old_forms;
mod parts;
mod preamble;
mod token_order;
mod tree;
mod words;

pub use attribute::Meta;
pub use builder::is_well_formed;
pub(crate) use builder::{SyntaxError, lacks_signature, parse_arguments, parse_item, parse_outline, parse_signature};
pub(crate) use lexer::{Lexed, lex};
pub use lexer::{Token, comments, is_keyword, tokens};
pub use literal::Literal;
pub use nesting::is_shallow;
pub use parts::{is_expression, is_item, is_pattern, is_type};
pub use preamble::preamble_length;
pub use tree::Node;
pub(crate) use tree::Tree;
