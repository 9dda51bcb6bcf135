//! What the text of a cast shows before anything is parsed, so that most bodies need no inference.

use unerase_analysis::{Item, ItemKind, Primitive};

/// Whether the item has an `as` before an integer type, or before what may stand for one, that is not plainly lossless.
pub(super) fn may_lose_a_value(item: Item<'_>) -> bool {
    let text = item.text();
    let is_keyword = |at: &usize| !text[..*at].ends_with(is_word) && !text[at + 2..].starts_with(is_word);
    let may_lose = |at: usize| {
        let (operand, target) = (text[..at].trim_end(), text[at + 2..].trim_start());
        let (name, rest) = target.split_at(target.find(|letter| !is_word(letter)).unwrap_or(target.len()));
        !is_lossless(operand, name) && may_be_integer(item, name, rest)
    };
    matches!(item.kind(), ItemKind::Function | ItemKind::Const | ItemKind::Static | ItemKind::MacroCall)
        && memchr::memmem::find_iter(text.as_bytes(), "as").filter(is_keyword).any(may_lose)
}

/// Whether an operand that ends like this is a constant or a variant, or a length that is given 64 bits or more.
pub(super) fn is_lossless(operand: &str, target: &str) -> bool {
    let before = operand.trim_end_matches(is_word);
    let is_constant = operand[before.len()..].starts_with(|first: char| first.is_ascii_uppercase());
    is_constant && !before.ends_with('.')
        || operand.ends_with(".len()") && matches!(target, "u64" | "i64" | "u128" | "i128")
}

fn may_be_integer(item: Item<'_>, name: &str, rest: &str) -> bool {
    match Primitive::named(name) {
        Some(primitive) => primitive.is_integer(),
        None if name.is_empty() => rest.starts_with(['(', '<', '/', ':']),
        None if name == "_" || name == "Self" || name.starts_with("c_") || rest.trim_start().starts_with("::") => true,
        // `<T as Trait>::`
        None if rest.starts_with(">::") => false,
        None => {
            let alias = item.resolve_type_name(name).and_then(|def| item.program().item_of(&def));
            alias.is_some_and(|alias| {
                alias.kind() == ItemKind::Alias && alias.ty().integer().or(super::widest_c_type(alias.ty())).is_some()
            })
        }
    }
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}
