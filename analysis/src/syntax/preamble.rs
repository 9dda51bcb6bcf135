//! What may stand before a file's code, and is not Rust.

use super::{comments, tokens};
use ra_ap_parser::SyntaxKind::L_BRACK;
use ra_ap_parser::is_rust_whitespace;

/// The length of a byte-order mark, a shebang line and a Cargo script's frontmatter, with their line ends.
#[doc(hidden)]
pub fn preamble_length(text: &str) -> usize {
    let mut rest = text.strip_prefix('\u{feff}').unwrap_or(text);
    if rest.starts_with("#!") && !continues_as_attribute(text, text.len() - rest.len() + 2) {
        rest = after_line(rest);
    }
    text.len() - after_frontmatter(rest).unwrap_or(rest).len()
}

/// As in rustc, plain comments may stand between `#!` and `[`.
fn continues_as_attribute(text: &str, start: usize) -> bool {
    let rest = text[start..].trim_start_matches(is_rust_whitespace);
    if !rest.starts_with("//") && !rest.starts_with("/*") {
        return rest.starts_with('[');
    }
    let is_documentation = |comment: &str| match comment.as_bytes() {
        [b'/', b'/', b'/', b'/', ..] | [b'/', b'*', b'*', b'*' | b'/', ..] => false,
        [_, _, b'!', ..] | [b'/', b'/', b'/', ..] | [b'/', b'*', b'*', ..] => true,
        _ => false,
    };
    tokens(text, start..text.len()).first().is_some_and(|first| {
        first.kind == L_BRACK
            && !comments(text, start..first.start as usize).into_iter().any(|comment| is_documentation(&text[comment]))
    })
}

/// A frontmatter lies between two lines that start with the same three or more dashes.
fn after_frontmatter(text: &str) -> Option<&str> {
    let (blank, opening) = text.split_at(text.find(|letter| !is_rust_whitespace(letter))?);
    let fence = &opening[..opening.find(|letter| letter != '-')?];
    if fence.len() < 3 || !(blank.is_empty() || blank.ends_with('\n')) {
        return None;
    }
    let (_, closed) = opening.split_once(&format!("\n{fence}"))?;
    closed.lines().next().unwrap_or_default().trim().is_empty().then(|| after_line(closed))
}

fn after_line(text: &str) -> &str {
    text.split_once('\n').map_or("", |(_, rest)| rest)
}
