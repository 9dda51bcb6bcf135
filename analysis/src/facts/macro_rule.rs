//! The rules of a `macro_rules!`, as words. Macros are never expanded, but the simplest show what they do.

use crate::{Item, ItemKind, tokens};

pub struct MacroRule<'p> {
    matcher: Vec<&'p str>,
    /// Each token between its outer brackets.
    pub body: Vec<&'p str>,
}

impl<'p> MacroRule<'p> {
    /// The names in `$a:expr, $b:ty`, if it is so plain a list.
    pub fn parameters(&self) -> Option<Vec<&'p str>> {
        let list = self.matcher.strip_suffix(&["$", "(", ",", ")", "?"]).unwrap_or(&self.matcher);
        let name = |part: &[&'p str]| if let ["$", name, ":", _] = part { Some(*name) } else { None };
        list.split(|word| *word == ",").filter(|part| !part.is_empty()).map(name).collect()
    }

    /// Whether it begins by returning or panicking, as a `bail!` does.
    pub(crate) fn leaves(&self) -> bool {
        begins_by_leaving(&self.body)
    }

    /// Whether it has a `let $name` outside any block, which outlives the call.
    pub(crate) fn binds_an_argument(&self) -> bool {
        let mut depth = 0;
        self.body.windows(3).any(|words| {
            depth += i32::from(words[0] == "{") - i32::from(words[0] == "}");
            depth == 0 && matches!(words, ["let", "$", _] | ["let", "mut" | "(", "$"])
        })
    }

    /// Whether it leaves unless its first argument is true, as an `ensure!` does. It may pass the argument on to an
    /// assertion, or to another rule of its macro, which is named `own`.
    pub(crate) fn asserts(&self, own: &str) -> bool {
        let ["$", first, ":", "expr", ..] = self.matcher[..] else { return false };
        let words = opened(&self.body);
        if let ["if", "!", "$", tested, "{", then @ ..] | ["if", "!", "(", "$", tested, ")", "{", then @ ..] = words {
            return *tested == first && statements(then).any(begins_by_leaving);
        }
        let [callee, "!", "(", "$", passed, "," | ")", ..] = *unqualified(words) else { return false };
        passed == first && (callee == own || matches!(callee, "assert" | "debug_assert" | "ensure"))
    }
}

/// From the start of each statement of the block that `words` begin inside of.
fn statements<'w, 'p>(words: &'w [&'p str]) -> impl Iterator<Item = &'w [&'p str]> {
    let depths = words.iter().scan(0, |depth, word| {
        *depth += i32::from(matches!(*word, "{" | "(" | "[")) - i32::from(matches!(*word, "}" | ")" | "]"));
        (*depth >= 0).then_some(*depth)
    });
    let ends = depths.enumerate().filter(|(at, depth)| *depth == 0 && words[*at] == ";");
    std::iter::once(words).chain(ends.map(|(at, _)| &words[at + 1..]))
}

/// Without a leading `$crate::` or `::std::`.
fn unqualified<'w, 'p>(words: &'w [&'p str]) -> &'w [&'p str] {
    match words {
        ["$", "crate", ":", ":", rest @ ..] | [":", ":", rest @ ..] | [_, ":", ":", rest @ ..] => unqualified(rest),
        _ => words,
    }
}

/// What follows the opening brackets that `words` begin with.
fn opened<'w, 'p>(words: &'w [&'p str]) -> &'w [&'p str] {
    &words[words.iter().take_while(|word| matches!(**word, "{" | "(" | "[")).count()..]
}

fn begins_by_leaving(words: &[&str]) -> bool {
    matches!(unqualified(opened(words)), ["return" | "panic" | "unreachable" | "bail", ..])
}

impl<'p> Item<'p> {
    /// Empty unless this is a well-formed `macro_rules!`.
    pub fn macro_rules(self) -> Vec<MacroRule<'p>> {
        let rules = || {
            let text = self.node().file_text();
            let all = tokens(text, self.span().range());
            let words: Vec<&str> = all.iter().map(|token| &text[token.range()]).collect();
            let closer = |open: usize| Some(all.get(open)?.closer as usize).filter(|closer| *closer != 0);
            let outer = words.iter().position(|word| *word == "macro_rules")? + 3;
            let (mut rules, mut matcher, end) = (Vec::new(), outer + 1, closer(outer)?);
            while matcher < end {
                let body = closer(matcher)? + 3;
                let inside = |open: usize| Some(words[open + 1..closer(open)?].to_vec());
                rules.push(MacroRule { matcher: inside(matcher)?, body: inside(body)? });
                matcher = closer(body)? + 2;
            }
            Some(rules)
        };
        (self.kind() == ItemKind::MacroRules).then(rules).flatten().unwrap_or_default()
    }

    /// The rule of a macro that has no other.
    pub fn only_macro_rule(self) -> Option<MacroRule<'p>> {
        <[_; 1]>::try_from(self.macro_rules()).ok().map(|[only]| only)
    }

    pub(crate) fn has_only_macro_rules_that(self, test: impl Fn(&MacroRule<'p>) -> bool) -> bool {
        let rules = self.macro_rules();
        !rules.is_empty() && rules.iter().all(test)
    }
}
