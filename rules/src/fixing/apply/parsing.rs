//! Checks rewritten files with a second parser, `syn`. Our own stands in where that cannot judge.

use super::Applied;
use std::sync::{Mutex, PoisonError};
use std::thread;
use unerase_analysis::{Edition, Program, is_shallow, is_well_formed, preamble_length};

/// The trees of `syn` take up to 300 times the room of their text.
const MOST_BYTES: usize = 1 << 20;
/// On input at the limits, `syn` needs 36 MiB of stack, and 170 MiB unless it is optimised.
const DEEP_STACK_BYTES: usize = 256 << 20;

pub(super) fn parses(program: &Program, applied: &Applied) -> bool {
    let edited = applied.texts.iter().map(|(file, new)| {
        let edition = program.module(*file).krate().map(|krate| krate.edition).unwrap_or_default();
        (&*program.files()[file.index()].text, new, edition)
    });
    let created = applied.new_files.iter().map(|file| ("", &file.text, Edition::default()));
    edited.chain(created).all(|(old, new, edition)| match second_opinion(new, edition) {
        Some(true) => true,
        Some(false) if edition >= Edition::E2021 => false,
        // It refuses some forms of the older editions, such as unnamed parameters and `Box<Fn()>`.
        Some(false) => second_opinion(old, edition) != Some(true) && is_well_formed(new, edition),
        None => is_well_formed(new, edition),
    })
}

/// Whether `syn` takes the text, if there is room to ask it.
fn second_opinion(text: &str, edition: Edition) -> Option<bool> {
    static DEEP_STACK: Mutex<()> = Mutex::new(());
    let parse = || syn::parse_str::<syn::File>(&text[preamble_length(text)..].replace("\r\n", "\n")).is_ok();
    if text.len() > MOST_BYTES {
        return None;
    }
    if is_shallow(text) {
        return Some(parse());
    }
    // Nothing bounds the depth of a text that is past the limits.
    if !is_well_formed(text, edition) {
        return Some(false);
    }
    let _turn = DEEP_STACK.lock().unwrap_or_else(PoisonError::into_inner);
    thread::scope(|scope| {
        thread::Builder::new().stack_size(DEEP_STACK_BYTES).spawn_scoped(scope, parse).ok()?.join().ok()
    })
}
