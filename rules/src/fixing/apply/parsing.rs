//! Checks rewritten files with a second parser, `syn`. Our own stands in where that cannot judge.

use super::Applied;
use unerase_analysis::{Edition, Program, is_shallow, is_well_formed, preamble_length};

/// The trees of `syn` take up to 300 times the room of their text.
const MOST_BYTES: usize = 1 << 20;

pub(super) fn parses(program: &Program, applied: &Applied) -> bool {
    let edited = applied.texts.iter().map(|(file, new)| {
        let edition = program.module(*file).krate().map(|krate| krate.edition).unwrap_or_default();
        (&*program.files()[file.index()].text, new, edition)
    });
    let created = applied.new_files.iter().map(|file| ("", &file.text, Edition::default()));
    edited.chain(created).all(|(old, new, edition)| match second_opinion(new) {
        Some(true) => true,
        Some(false) if edition >= Edition::E2021 => false,
        // It refuses some forms of the older editions, such as unnamed parameters and `Box<Fn()>`.
        Some(false) => second_opinion(old) != Some(true) && is_well_formed(new, edition),
        None => is_well_formed(new, edition),
    })
}

/// Whether `syn` takes the text, if there is room to ask it. On input at the limits, it needs 36 to 300 MiB of stack.
fn second_opinion(text: &str) -> Option<bool> {
    let parses = || syn::parse_str::<syn::File>(&text[preamble_length(text)..].replace("\r\n", "\n")).is_ok();
    (text.len() <= MOST_BYTES && is_shallow(text)).then(parses)
}
