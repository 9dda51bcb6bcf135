//! Searches in an item's text, which spare the parsing of most bodies. They find all that the code holds, however it
//! is laid out and commented. They may find more, inside a comment or a string, so they decide no finding.

/// `text` from its first token on.
pub(crate) fn after_trivia(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        text = match text.as_bytes() {
            [b'/', b'/', ..] => text.split_once('\n').map_or("", |(_, rest)| rest),
            [b'/', b'*', ..] => after_block_comment(text),
            _ => return text,
        };
    }
}

fn after_block_comment(text: &str) -> &str {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match text.as_bytes()[at..] {
            [] => return "",
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    &text[at..]
}

/// `text` up to the end of its last token. `None` if a comment may stand in the way.
pub(crate) fn before_trivia(text: &str) -> Option<&str> {
    let code = text.trim_end();
    let is_commented = || code.rsplit('\n').next().is_some_and(|line| line.contains("//"));
    (!(code.ends_with("*/") || text[code.len()..].contains('\n') && is_commented())).then_some(code)
}

/// What follows each place where `text` has these pieces, with only whitespace and comments between them.
pub(crate) fn after_each<'t>(text: &'t str, pieces: &'t [&str]) -> impl Iterator<Item = &'t str> {
    memchr::memmem::find_iter(text.as_bytes(), pieces[0])
        .filter_map(move |at| pieces.iter().try_fold(&text[at..], |rest, piece| after_trivia(rest).strip_prefix(piece)))
}

pub(crate) fn may_spell(text: &str, pieces: &[&str]) -> bool {
    after_each(text, pieces).next().is_some()
}

/// The word that `text` begins with, which may be empty, and the rest.
pub(crate) fn first_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|letter| !is_word(letter)).unwrap_or(text.len()))
}

/// What comes before the word that `text` ends with, and that word, which may be empty.
pub(crate) fn last_word(text: &str) -> (&str, &str) {
    text.split_at(text.trim_end_matches(is_word).len())
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}
