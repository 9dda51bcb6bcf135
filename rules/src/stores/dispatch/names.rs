//! A look at a function's text, which spares the parsing of nearly all: a rung has a string, or a constant that holds
//! one, before `=>`, next to `==`, or in `matches!` or `eq`.

use crate::patterns::skimming::{after_trivia, before_trivia, first_word, last_word, may_spell};
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::{REF_TYPE, RENAME, STRING};
use unerase_analysis::{Item, ItemKind, Primitive, Program, tokens};

pub(super) const PANICS: [&str; 4] = ["panic", "unreachable", "unimplemented", "todo"];
/// How many tokens after a `match` are searched for its panic.
const NEAR: usize = 16;

pub(super) struct Names<'p> {
    constants: FxHashSet<&'p str>,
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
            after.starts_with(['>', '=']) && before_trivia(before).is_none_or(|code| self.ends_in_name(code))
                || after.strip_prefix('=').is_some_and(|after| self.starts_with_name(after))
        });
        let calls: [&[&str]; 3] = [&["matches", "!"], &[".", "eq", "("], &[".", "eq_ignore_ascii_case", "("]];
        tests.nth(1).is_some() || calls.iter().any(|pieces| may_spell(text, pieces))
    }

    /// A closer look, for a function that has no `Any`: a `match` on names whose last arm may panic, or two conditions
    /// that compare the same word with a name.
    pub fn may_guard_a_panic_in(&self, function: Item<'_>) -> bool {
        let text: &str = function.program().files()[function.id().file.index()].text.as_ref();
        let tokens = tokens(text, function.span().range());
        let word = |at: usize| tokens.get(at).map_or("", |token| &text[token.range()]);
        let is_name =
            |at: usize| tokens.get(at).is_some_and(|it| it.kind == STRING) || self.constants.contains(word(at));
        let is_pair = |at: usize, second: &str| word(at) == "=" && word(at + 1) == second;
        let is_match = |open: usize| {
            let next = |at: &usize| Some((*at).max(tokens[*at].closer as usize) + 1);
            let inside =
                std::iter::successors(Some(open + 1), next).take_while(|at| *at < tokens[open].closer as usize);
            let arrows: Vec<usize> = inside.filter(|at| is_pair(*at, ">")).collect();
            // A panic may also follow the `match`, or be a call of a function.
            let may_panic = |last: &usize| {
                (last + 2..tokens[open].closer as usize + NEAR).any(|at| PANICS.contains(&word(at)))
                    || !matches!(word(last + 2), "Some" | "Ok" | "Err") && word(last + 3) == "("
            };
            arrows.iter().any(|arrow| is_name(arrow - 1)) && arrows.last().is_some_and(may_panic)
        };
        let path_end = |start: usize| (start..).step_by(3).find(|at| word(at + 1) != ":").unwrap_or(start);
        let subject = |at: usize| match () {
            () if is_name(path_end(at + 2 + usize::from(matches!(word(at + 2), "&" | "*")))) => Some(word(at - 1)),
            () => is_name(at - 1).then_some(""),
        };
        let mut subjects = FxHashSet::default();
        (1..tokens.len()).any(|at| match word(at) {
            "{" => tokens[at].closer != 0 && is_match(at),
            "=" => is_pair(at, "=") && subject(at).is_some_and(|it| it.is_empty() || !subjects.insert(it)),
            "matches" | "eq" | "eq_ignore_ascii_case" => {
                let arguments = tokens.iter().skip(at + 1).take(2).find(|token| token.closer != 0);
                arguments.is_some_and(|open| (at..open.closer as usize).any(is_name))
            }
            _ => false,
        })
    }

    fn ends_in_name(&self, code: &str) -> bool {
        code.ends_with(['"', '#']) || self.constants.contains(last_word(code).1)
    }

    fn starts_with_name(&self, text: &str) -> bool {
        let mut rest = after_trivia(text);
        loop {
            let (word, after) = first_word(rest);
            let after = after_trivia(after);
            let prefix = after.strip_prefix(['&', '*']).filter(|_| word.is_empty());
            match after.strip_prefix("::").or(prefix) {
                Some(inner) => rest = after_trivia(inner),
                None => return after.starts_with(['"', '#']) || self.constants.contains(word),
            }
        }
    }
}
