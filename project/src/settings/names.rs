//! Help with a misspelled name.

use unerase_rules::RULES;

/// The candidate most like `name`, unless none is like it.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let scored = candidates.into_iter().map(|candidate| (strsim::jaro_winkler(&name, candidate), candidate));
    scored.filter(|(score, _)| *score > 0.7).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate)
}

/// The message for a name that is no rule's.
pub fn unknown_rule(name: &str) -> String {
    match nearest(name, RULES.iter().map(|rule| rule.name)) {
        Some(similar) => format!("unknown rule `{name}`; did you mean `{similar}`?"),
        None => format!("unknown rule `{name}`; `unerase rules` lists them"),
    }
}
