//! Compares the tokens and comments of a text.

use super::Difference;
use ra_ap_syntax::SyntaxKind::{self, *};
use ra_ap_syntax::{NodeOrToken, Parse, SourceFile};
use std::ops::Range;
use unerase_analysis::{Edition, comments, tokens};

type Lexeme = (SyntaxKind, Range<usize>);

pub fn compare(text: &str, parsed: &Parse<SourceFile>) -> Result<(), Difference> {
    let mut ours: Vec<Lexeme> = tokens(text, 0..text.len()).iter().map(|token| (token.kind, token.range())).collect();
    ours.extend(comments(text, 0..text.len()).into_iter().map(|range| (COMMENT, range)));
    ours.sort_by_key(|(_, range)| range.start);
    let mut theirs = Vec::new();
    for token in parsed.syntax_node().descendants_with_tokens().filter_map(NodeOrToken::into_token) {
        push_in_our_terms(&mut theirs, text, token.kind(), token.text_range().into());
    }
    let Some(at) = (0..ours.len().max(theirs.len())).find(|at| ours.get(*at) != theirs.get(*at)) else { return Ok(()) };
    // They make one token of what is malformed, such as `'ab'`. We leave its parts for the parser to stumble on.
    let is_malformed = |(_, range): &Lexeme| parsed.errors().iter().any(|error| Range::from(error.range()) == *range);
    if theirs.get(at).is_some_and(is_malformed) {
        return Ok(());
    }
    let show = |lexeme: Option<&Lexeme>| {
        lexeme.map_or("nothing".into(), |(kind, range)| {
            format!("{kind:?} `{:.40}`", text[range.clone()].escape_debug().to_string())
        })
    };
    let start = ours.get(at).or(theirs.get(at)).map_or(0, |(_, range)| range.start.try_into().unwrap_or(0));
    Err((start, format!("we lex {}, and ra_ap_syntax {}", show(ours.get(at)), show(theirs.get(at)))))
}

fn push_in_our_terms(lexemes: &mut Vec<Lexeme>, text: &str, kind: SyntaxKind, range: Range<usize>) {
    let mut earlier = lexemes.iter().rev().map(|(kind, _)| *kind).filter(|kind| *kind != COMMENT);
    let is_field = earlier.next() == Some(DOT) && earlier.next() != Some(DOT);
    let (spelling, edition) = (&text[range.clone()], Edition::default().into());
    match kind {
        // We keep none of these.
        WHITESPACE | SHEBANG | FRONTMATTER => {}
        // Their parser joins punctuation and tells keywords from names by their place, and ours does so in the tree alone.
        _ if kind.is_punct() && range.len() > 1 => {
            let single = |(offset, sign)| {
                (SyntaxKind::from_char(sign).unwrap_or(ERROR), range.start + offset..range.start + offset + 1)
            };
            lexemes.extend(spelling.char_indices().map(single));
        }
        _ if kind == IDENT || kind.is_contextual_keyword(edition) => {
            lexemes.push((SyntaxKind::from_keyword(spelling, edition).unwrap_or(IDENT), range));
        }
        // We split the `0.1` of `pair.0.1` while lexing, so in a macro's arguments too.
        FLOAT_NUMBER if is_field && let Some(offset) = spelling.find('.') => {
            let dot = range.start + offset;
            let last = if spelling.contains(['e', 'E']) { FLOAT_NUMBER } else { INT_NUMBER };
            let parts = [(INT_NUMBER, range.start..dot), (DOT, dot..dot + 1), (last, dot + 1..range.end)];
            lexemes.extend(parts.into_iter().filter(|(_, range)| !range.is_empty()));
        }
        _ => lexemes.push((kind, range)),
    }
}
