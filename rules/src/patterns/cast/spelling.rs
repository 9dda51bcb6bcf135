//! What the text of a cast shows before anything is parsed, so that most bodies need no inference.

use crate::patterns::skimming::{after_trivia, before_trivia, first_word, last_word};
use unerase_analysis::{Item, ItemKind, Primitive};

/// Whether the item has an `as` before an integer type, or before what may stand for one, that is not plainly lossless.
pub(super) fn may_lose_a_value(item: Item<'_>) -> bool {
    let text = item.text();
    let is_keyword = |at: &usize| last_word(&text[..*at]).1.is_empty() && first_word(&text[at + 2..]).0.is_empty();
    let may_lose = |at: usize| {
        let (target, rest) = first_word(after_trivia(&text[at + 2..]));
        may_be_integer(item, target, rest)
            && !before_trivia(&text[..at]).is_some_and(|operand| ends_in_constant(item, operand))
    };
    matches!(item.kind(), ItemKind::Function | ItemKind::Const | ItemKind::Static | ItemKind::MacroCall)
        && memchr::memmem::find_iter(text.as_bytes(), "as").filter(is_keyword).any(may_lose)
}

/// Whether an operand that ends like this is a constant or a variant.
fn ends_in_constant(item: Item<'_>, operand: &str) -> bool {
    let (before, name) = last_word(operand);
    let is_constant = |before: &str| before.ends_with("::") || !before.ends_with('.') && item.sees_constant(name);
    // Only a name with a capital is worth the look-up.
    name.starts_with(char::is_uppercase) && before_trivia(before).is_some_and(is_constant)
}

fn may_be_integer(item: Item<'_>, name: &str, rest: &str) -> bool {
    let rest = after_trivia(rest);
    match Primitive::named(name) {
        Some(primitive) => primitive.is_integer(),
        None if name.is_empty() => rest.starts_with(['(', '<', ':']),
        None if name == "_" || name == "Self" || name.starts_with("c_") || rest.starts_with("::") => true,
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
