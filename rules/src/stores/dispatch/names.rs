//! A look at a function's text, which spares the parsing of nearly all: a rung has a string, or a constant that holds
//! one, before `=>`, next to `==`, or in `matches!` or `eq`.

use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::{REF_TYPE, RENAME};
use unerase_analysis::{Item, ItemKind, Primitive, Program};

pub(super) struct Names<'p> {
    constants: FxHashSet<&'p str>,
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

impl<'p> Names<'p> {
    pub fn of(program: &'p Program) -> Names<'p> {
        let may_be_text = |item: &Item<'_>| match item.kind() {
            ItemKind::Const | ItemKind::Static => item.node().written_type().is_some_and(|written| {
                written.kind() == REF_TYPE || Primitive::named(written.name()).is_none() && item.ty().is_text()
            }),
            ItemKind::Import => item.node().has(RENAME),
            _ => false,
        };
        Names { constants: program.items().filter(may_be_text).map(Item::name).collect() }
    }

    pub fn may_be_compared_in(&self, function: Item<'_>) -> bool {
        let text = function.text();
        let mut tests = memchr::memchr_iter(b'=', text.as_bytes()).filter(|at| {
            let (before, after) = (&text[..*at], &text[at + 1..]);
            after.starts_with(['>', '=']) && self.ends_in_name(before.trim_end())
                || after.strip_prefix('=').is_some_and(|after| self.starts_with_name(after))
        });
        let in_call = |opening: &'static str| {
            text.match_indices(opening).any(|(at, _)| {
                let arguments = text[at + opening.len()..].split(['{', ';']).next().unwrap_or_default();
                arguments.split([',', '(']).any(|argument| self.starts_with_name(argument))
            })
        };
        tests.nth(1).is_some() || in_call("matches!") || in_call(".eq(") || in_call(".eq_ignore_ascii_case(")
    }

    fn ends_in_name(&self, text: &str) -> bool {
        // A comment may hide the name.
        text.ends_with(['"', '#', '/'])
            || text.rsplit(|it| !is_word(it)).next().is_some_and(|it| self.constants.contains(it))
    }

    fn starts_with_name(&self, text: &str) -> bool {
        let text = text.trim_start().trim_start_matches(['&', '*']);
        let path = text.split(|letter| !is_word(letter) && letter != ':').next().unwrap_or_default();
        text.starts_with(['"', '/']) || text.starts_with("r\"") || text.starts_with("r#") || self.ends_in_name(path)
    }
}
