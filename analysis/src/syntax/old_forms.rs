//! Old forms that rustc takes and rust-analyzer's grammar does not. Implied tokens make them the modern ones.

use super::Token;
use super::feed::{Fed, function_body};
use ra_ap_parser::SyntaxKind::*;
use ra_ap_parser::{Output, Step};

/// Gives `_:` to each unnamed parameter of a trait's method, which edition 2015 allows. An excerpt may be from a trait.
pub(super) fn name_parameters(tokens: &[Token], fed: &mut Vec<Fed>, is_excerpt: bool) {
    let mut trait_end = if is_excerpt { usize::MAX } else { 0 };
    let mut unnamed = Vec::new();
    for &Fed { index, kind, .. } in fed.iter() {
        match kind {
            TRAIT_KW => trait_end = trait_end.max(function_body(tokens, index).map_or(0, |at| tokens[at].closer as _)),
            FN_KW if index < trait_end && tokens.get(index + 1).is_some_and(|name| name.kind == IDENT) => {
                let after_generics = outermost(tokens, index + 2, tokens.len()).find(|at| tokens[*at].kind != L_ANGLE);
                if let Some(open) = after_generics.filter(|open| tokens[*open].kind == L_PAREN) {
                    unnamed.extend(unnamed_parameters(tokens, open));
                }
            }
            _ => {}
        }
    }
    unnamed.sort_unstable();
    let named = |fed: Fed| {
        let name = unnamed.binary_search(&fed.index).is_ok().then_some([UNDERSCORE, COLON]);
        name.into_iter().flatten().map(move |kind| Fed::implied(fed.index, kind)).chain([fed])
    };
    if !unnamed.is_empty() {
        *fed = fed.iter().copied().flat_map(named).collect();
    }
}

/// Where the type of each starts.
fn unnamed_parameters(tokens: &[Token], open: usize) -> Vec<usize> {
    let list: Vec<usize> = outermost(tokens, open + 1, tokens[open].closer as usize).collect();
    let is_colon = |at: usize| tokens[at].kind == COLON;
    let is_in_path = |at: usize| is_colon(at) && is_colon(at + 1) && tokens[at].end == tokens[at + 1].start;
    let start_of_type = |parameter: &[usize]| {
        let colons = parameter.iter().filter(|at| is_colon(**at));
        let mut runs = colons.filter(|at| !is_in_path(**at - 1));
        let has_name = runs.any(|at| !is_in_path(*at) || is_in_path(*at + 1));
        let mut start = *parameter.first()?;
        while tokens[start].kind == POUND && tokens[start + 1].closer != 0 {
            start = tokens[start + 1].closer as usize + 1;
        }
        (!has_name && !matches!(tokens[*parameter.last()?].kind, SELF_KW | DOT)).then_some(start)
    };
    list.split(|at| tokens[*at].kind == COMMA).filter_map(start_of_type).collect()
}

/// The tokens that stand in no brackets, not even in `<..>`. An opening one stands for its group.
fn outermost(tokens: &[Token], start: usize, end: usize) -> impl Iterator<Item = usize> {
    let next = move |at: &usize| Some((*at).max(tokens.get(*at)?.closer as usize) + 1);
    let mut angles = 0_usize;
    std::iter::successors(Some(start), next).take_while(move |at| *at < end).filter(move |at| {
        let was_outside = angles == 0;
        match tokens[*at].kind {
            L_ANGLE => angles += 1,
            R_ANGLE if tokens[*at - 1].kind != MINUS => angles = angles.saturating_sub(1),
            _ => {}
        }
        was_outside
    })
}

/// Gives `dyn` to each `(Trait) + Bound` that the parser stopped at, since only it can tell that from a sum.
pub(super) fn mark_trait_objects(output: &Output, fed: &mut Vec<Fed>) -> bool {
    if !fed.windows(2).any(|pair| pair[1].kind == PLUS && pair[0].kind == R_PAREN) {
        return false;
    }
    let (mut open, mut found) = (Vec::new(), Vec::new());
    let (mut next, mut just_read, mut stopped_at) = (0, None, None);
    for step in output.iter() {
        match step {
            Step::Enter { kind } => open.push((kind, next)),
            Step::Exit => just_read = open.pop().filter(|(kind, _)| *kind == PAREN_TYPE).or(just_read),
            Step::Token { n_input_tokens, .. } => (next, just_read) = (next + usize::from(n_input_tokens), None),
            Step::FloatSplit { .. } => return false,
            // The parentheses around it end here too, for want of their `)`.
            Step::Error { .. } if stopped_at.replace(next) == Some(next) => {}
            Step::Error { .. } if fed.get(next).is_some_and(|fed| fed.kind == PLUS) => {
                found.extend(just_read.map(|(_, start)| start));
            }
            Step::Error { .. } => {}
        }
    }
    found.sort_unstable();
    found.iter().rev().for_each(|&start| fed.insert(start, Fed::implied(fed[start].index, DYN_KW)));
    !found.is_empty()
}
