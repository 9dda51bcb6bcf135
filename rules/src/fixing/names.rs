//! Names for what a fix introduces.

use unerase_analysis::{Item, ItemKind, Primitive, Ty, is_keyword, tokens};

/// `wanted`, or else `wanted2` and so on: the first that is no keyword and that `is_taken` lets through.
pub(crate) fn fresh(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{wanted}{number}"));
    std::iter::once(wanted.to_owned())
        .chain(numbered)
        .find(|name| !is_keyword(name) && !is_taken(name))
        .unwrap_or_default()
}

/// A name for a new local or generic parameter in `item` that hides nothing, format captures included.
pub(crate) fn fresh_in(item: Item<'_>, wanted: &str) -> String {
    let text = item.node().file_text();
    let tokens = tokens(text, item.span().range());
    let is_member = |at: usize| at > 1 && &text[tokens[at - 1].range()] == "." && &text[tokens[at - 2].range()] != ".";
    let words: Vec<&str> = (0..tokens.len()).filter(|at| !is_member(*at)).map(|at| &text[tokens[at].range()]).collect();
    let of_container = |name: &str| {
        item.container().is_some_and(|container| container.signature().generics.iter().any(|known| known == name))
    };
    fresh(wanted, |name| {
        words.contains(&name)
            || item.text().contains(&format!("{{{name}"))
            || of_container(name)
            || name.starts_with(char::is_uppercase) && item.sees_name(name)
    })
}

/// Whether a new item of this name could hide something in `place`, or be hidden: an item, a variable, or what a glob
/// may bring in from a dependency.
pub(crate) fn is_in_use(place: Item<'_>, name: &str) -> bool {
    let has_word = |item: Item<'_>| {
        let (text, range) = (item.node().file_text(), item.span().range());
        let is_free_standing = |at: usize| !text[..at].ends_with('.') && !text[..at].ends_with("::");
        item.text().contains(name)
            && tokens(text, range).iter().any(|it| &text[it.range()] == name && is_free_standing(it.start as usize))
    };
    let is_foreign = |glob: Item<'_>| glob.imported().is_none_or(|source| !source.is_own());
    let may_import = || place.module().descendants().filter(|it| it.name() == "*").any(is_foreign);
    let is_generic = |owner: Item<'_>| owner.signature().generics.iter().any(|generic| generic == name);
    place.sees_name(name)
        || place.container().is_some_and(is_generic)
        || place.kind() != ItemKind::Module && has_word(place)
        || has_word(place.module()) && may_import()
}

/// The words of `peer-list`, `peerList` or `PEER_LIST`, in lower case.
pub(crate) fn words(text: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut previous = ' ';
    for letter in text.chars() {
        if !letter.is_ascii_alphanumeric() || letter.is_uppercase() && previous.is_lowercase() {
            words.push(String::new());
        }
        words
            .last_mut()
            .into_iter()
            .for_each(|word| word.extend(letter.is_ascii_alphanumeric().then(|| letter.to_ascii_lowercase())));
        previous = letter;
    }
    words.retain(|word| !word.is_empty());
    words
}

pub(crate) fn snake_case(text: &str) -> String {
    words(text).join("_")
}

pub(crate) fn camel_case(text: &str) -> String {
    words(text).iter().map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

/// What a variable of this type might be called.
pub(crate) fn noun_for(ty: &Ty) -> String {
    let noun = match ty {
        _ if ty.is_text() => "text".into(),
        Ty::Primitive(Primitive::Bool) => "flag".into(),
        Ty::Primitive(Primitive::Char) => "letter".into(),
        Ty::Primitive(_) => "number".into(),
        Ty::Array(..) => "items".into(),
        Ty::Tuple(_) => "parts".into(),
        Ty::Named(def, _) if def.is_std("Vec") => "items".into(),
        Ty::Named(def, _) => snake_case(def.name()),
        _ => String::new(),
    };
    if noun.is_empty() || is_keyword(&noun) { "inner".into() } else { noun }
}
