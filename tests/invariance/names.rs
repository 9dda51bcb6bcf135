//! Finds the names that a program chose itself, and that mean nothing else in it. This reads tokens only, so that it
//! shares no mistake with the resolver under test.

use crate::source::Source;
use crate::support::{Sources, read_sources};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::LazyLock;
use unerase_analysis::Primitive;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Function,
    /// A type, trait, variant or type parameter.
    Type,
    Constant,
    Macro,
    /// A local, parameter or field.
    Value,
    /// A value that a `match` or `if let` binds. With a capital, it could not be told from a dependency's constant.
    Matched,
}

/// The entry point, and the names by which the module that the typed-key rewrite writes is known again.
const RESERVED: [&str; 4] = ["main", "Key", "name", "named"];

static STD: LazyLock<BTreeSet<String>> = LazyLock::new(|| declared_by_interfaces("analysis/src/index"));
static LIBRARIES: LazyLock<BTreeSet<String>> =
    LazyLock::new(|| declared_by_interfaces("rules/src/libraries/interfaces"));

fn declared_by_interfaces(folder: &str) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    let files = read_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    for source in files.iter().filter(|(path, _)| path.ends_with(".rsi")).map(|(_, text)| Source::new(text)) {
        let is_item = |at: &usize| {
            source.word(*at).starts_with(char::is_uppercase) || matches!(source.word_before(*at, 1), "fn" | "mod")
        };
        names.extend((0..source.tokens.len()).filter(is_item).map(|at| source.word(at).to_owned()));
    }
    names
}

/// The names that can be changed wherever they stand.
pub fn renameable(files: &Sources) -> BTreeMap<&str, Role> {
    let (code, settings): (Vec<_>, Vec<_>) = files.iter().partition(|(path, _)| path.ends_with(".rs"));
    let sources: Vec<Source<'_>> = code.iter().map(|(_, text)| Source::new(text)).collect();
    let mut own = BTreeMap::new();
    for (name, role) in sources.iter().flat_map(declarations) {
        own.entry(name).and_modify(|known: &mut Role| *known = role.min(*known)).or_insert(role);
    }
    let fixed: BTreeSet<&str> = sources.iter().flat_map(|source| fixed_names(source, &own)).collect();
    let has_dependencies = settings.iter().any(|(_, text)| !text.trim_end().ends_with("[dependencies]"));
    own.retain(|name, role| {
        let is_foreign = *role != Role::Value && (STD.contains(*name) || has_dependencies && LIBRARIES.contains(*name));
        let is_in_settings = settings.iter().any(|(_, text)| words(text).any(|word| word == *name));
        !(is_foreign
            || is_in_settings
            || fixed.contains(name)
            || RESERVED.contains(name)
            || Primitive::named(name).is_some()
            || name.starts_with("r#"))
    });
    for name in sources.iter().flat_map(matched_names) {
        own.entry(name).and_modify(|role| *role = if *role == Role::Value { Role::Matched } else { *role });
    }
    own
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
}

fn declarations<'t>(source: &Source<'t>) -> Vec<(&'t str, Role)> {
    let enums = (0..source.tokens.len()).filter(|at| source.word(*at) == "enum");
    let variants: Vec<_> = enums.map(|at| source.group(source.find(at, &["{"]))).collect();
    let role = |at: usize| {
        let has_type = source.word(at + 1) == ":" && source.word(at + 2) != ":";
        let is_capital = source.word(at).starts_with(char::is_uppercase);
        Some(match (source.word_before(at, 2), source.word_before(at, 1)) {
            (_, "fn") => Role::Function,
            (_, "struct" | "enum" | "trait" | "type") => Role::Type,
            (_, "const" | "static") | ("static", "mut") if has_type => Role::Constant,
            ("macro_rules", "!") => Role::Macro,
            (_, "{" | ",") if is_capital && variants.iter().any(|list| is_directly_in(source, list, at)) => Role::Type,
            (_, "$") => return None,
            _ if is_capital => return None,
            (_, "let" | "for") | ("let", "mut")
                if !matches!(source.word(at + 1), "(" | "{") && (has_type || source.word(at + 1) != ":") =>
            {
                Role::Value
            }
            _ if has_type => Role::Value,
            _ => return None,
        })
    };
    (0..source.tokens.len())
        .filter(|at| source.is_name(*at))
        .filter_map(|at| Some((source.word(at), role(at)?)))
        .collect()
}

/// The names that may end a pattern, as in `Some(name) =>` or `Ok((name, _)) = ..`.
fn matched_names<'t>(source: &Source<'t>) -> Vec<&'t str> {
    let continues =
        |at: &usize| source.is_name(*at) || ["(", ")", "]", "}", ",", ".", "_", "|", "@"].contains(&source.word(*at));
    let is_matched = |at: &usize| {
        let end = (*at..).find(|at| !continues(at)).unwrap_or(*at);
        !matches!(source.word_before(*at, 1), "let" | "mut") && matches!(source.word(end), "=" | "if")
    };
    (0..source.tokens.len()).filter(|at| source.is_name(*at)).filter(is_matched).map(|at| source.word(at)).collect()
}

fn is_directly_in(source: &Source<'_>, list: &std::ops::Range<usize>, at: usize) -> bool {
    list.contains(&at) && !(list.start + 1..at).any(|open| source.group(open).contains(&at))
}

/// The words that are, or may be, bound to something outside the program's own code.
fn fixed_names<'t>(source: &Source<'t>, own: &BTreeMap<&str, Role>) -> Vec<&'t str> {
    let is_own = |word: &str| own.get(word) == Some(&Role::Type) || matches!(word, "Self" | "self" | "super" | "crate");
    let is_own_module =
        |word: &str| (0..source.tokens.len()).any(|at| source.word(at) == "mod" && source.word(at + 1) == word);
    let is_own_path = |word: &str| is_own(word) || word == "case" || is_own_module(word);
    let mut fixed = Vec::new();
    for at in 0..source.tokens.len() {
        let (before, word, after) = (source.word_before(at, 1), source.word(at), source.word(at + 1));
        let role = own.get(word);
        let tokens = match word {
            "#" => attribute_and_derived_ids(source, at),
            "use" if !is_own_path(after) => at..source.find(at, &[";"]),
            "mod" => at..at + 2,
            "extern" => source.group(at + 2),
            "stringify" | "arg" if after == "!" => source.group(at + 2),
            "impl" => {
                let block = source.find(at, &["{", ";"]);
                let head = at..source.find(at, &["for"]);
                let path = head.clone().rfind(|at| source.is_name(*at) && angle_depth(source, head.start..*at) == 0);
                let is_foreign = head.end < block && path.is_some_and(|name| !is_own(source.word(name)));
                let members =
                    source.group(block).filter(|at| matches!(source.word_before(*at, 1), "fn" | "type" | "const"));
                fixed.extend(members.filter(|_| is_foreign).map(|at| source.word(at)));
                continue;
            }
            // A format string may capture a local or a constant.
            _ if word.ends_with(['"', '#']) => {
                fixed.extend(word.split('{').skip(1).flat_map(|rest| words(rest.split('}').next().unwrap_or(rest))));
                continue;
            }
            _ if role.is_none() => continue,
            _ if before == ":" && source.word_before(at, 2) == ":" && source.gap(at - 1).is_empty() => {
                let owner = source.word_before(at, 3);
                let is_foreign = role == Some(&Role::Value) || owner != ">" && !is_own_path(owner);
                at..at + usize::from(is_foreign)
            }
            // A method, macro or crate that only shares its name with one of the program's values.
            _ => {
                let is_path = after == ":" && source.word(at + 2) == ":";
                let is_foreign = after == "!" && source.word(at + 2) != "=" && role != Some(&Role::Macro)
                    || role == Some(&Role::Value) && (is_path || after == "(")
                    || role == Some(&Role::Function) && is_path && source.word(at + 3) != "<";
                at..at + usize::from(is_foreign)
            }
        };
        fixed.extend(tokens.map(|at| source.word(at)));
    }
    // The words of a suppression comment, and the fields of a dependency's struct.
    let gaps = (0..=source.tokens.len()).map(|at| source.gap(at));
    fixed.extend(gaps.filter(|gap| gap.contains("unerase:")).flat_map(words));
    for open in (1..source.tokens.len()).filter(|at| source.word(*at) == "{") {
        let owner = source.word_before(open, 1);
        let is_literal = owner.starts_with(char::is_uppercase) && matches!(source.word(open + 2), ":" | "," | "}");
        let fields = source.group(open).filter(|at| matches!(source.word_before(*at, 1), "{" | ","));
        fixed.extend(fields.filter(|_| is_literal && !is_own(owner)).map(|at| source.word(at)));
    }
    fixed
}

fn angle_depth(source: &Source<'_>, tokens: std::ops::Range<usize>) -> i32 {
    let closes = |at: usize| source.word(at) == ">" && source.word_before(at, 1) != "-";
    tokens.map(|at| i32::from(source.word(at) == "<") - i32::from(closes(at))).sum()
}

/// The attribute at `hash`; and all of its item, if clap makes ids of the names in that.
fn attribute_and_derived_ids(source: &Source<'_>, hash: usize) -> std::ops::Range<usize> {
    let attribute = source.group(source.find(hash, &["["]));
    let makes_ids =
        attribute.clone().any(|at| matches!(source.word(at), "Parser" | "Args" | "Subcommand" | "ValueEnum"));
    if makes_ids { hash..source.group(source.find(attribute.end, &["{"])).end } else { attribute }
}
