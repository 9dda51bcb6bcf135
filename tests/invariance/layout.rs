//! Changes what stands between the tokens.

use crate::source::Source;
use fastrand::Rng;

const REMARKS: [&str; 11] = [
    "Never panics.",
    "# Panics",
    "This must match the extensions of the request.",
    "SAFETY: the type was tested above",
    "if !value.is::<u32>() { return; }",
    "let port = value.as_any().downcast_ref::<u16>().unwrap();",
    "match array.data_type() { DataType::Int32 => panic!(\"no\"), _ => {} }",
    "map.insert(\"key\", Box::new(1)); reply[\"key\"].as_str()",
    "fn get_u32(&self) -> &dyn Any; TypeId::of::<T>() as *const T",
    "length as u8 == \"unbalanced ( [ { ' \\",
    "größer als 255 → überläuft",
];
const SPACES: [&str; 6] = [" ", "  ", "\t", "\n", "\r\n", "\n\n        "];
const OPERATORS: [&str; 24] = [
    "::", "->", "=>", "==", "!=", "<=", ">=", "&&", "||", "<<", ">>", "..", ".=", "+=", "-=", "*=", "/=", "%=", "^=",
    "&=", "|=", "#!", "<-", "$(",
];

/// With comments of every kind and size added.
pub fn commented(source: &Source<'_>, rng: &mut Rng) -> String {
    let macros: Vec<_> = (0..source.tokens.len())
        .filter(|at| source.word(*at) == "!")
        .flat_map(|at| [source.group(at + 1), source.group(at + 2)])
        .collect();
    with_gaps(source, |at| {
        let starts_item = matches!(source.word(at), "fn" | "pub" | "struct" | "enum" | "impl" | "trait")
            && matches!(source.word_before(at, 1), "" | "{" | "}" | ";")
            && !macros.iter().any(|inside| inside.contains(&at));
        let (gap, remark) = (source.gap(at), REMARKS[rng.usize(..REMARKS.len())]);
        match rng.usize(..400) {
            _ if starts_item => format!("{gap}\n/// {remark}\n/// It panics on another type.\n"),
            0 => format!("{gap} {}", format!("// {remark}\n").repeat(100)),
            1..40 => format!("{gap} // {remark}\n"),
            40..80 => format!("{gap} /* {remark} */"),
            80..90 => format!(" /* {remark}\n/* {remark} */ */{gap}"),
            _ => gap.into(),
        }
    })
}

/// Without comments, and with the whitespace of every gap chosen anew.
pub fn reformatted(source: &Source<'_>, rng: &mut Rng) -> String {
    let is_delimiter = |word: &str| matches!(word, "(" | ")" | "[" | "]" | "{" | "}" | "," | ";");
    with_gaps(source, |at| {
        let may_touch =
            source.gap(at).is_empty() || is_delimiter(source.word_before(at, 1)) || is_delimiter(source.word(at));
        match rng.usize(..200) {
            0 => " ".repeat(2_500),
            1..100 if may_touch => String::new(),
            _ => SPACES[rng.usize(..SPACES.len())].into(),
        }
    })
}

/// Keeps the two halves of an operator together, and leaves alone the lines around a suppression comment or
/// `@generated`, and a script's `#!` line and frontmatter.
fn with_gaps(source: &Source<'_>, mut new_gap: impl FnMut(usize) -> String) -> String {
    let is_for_tools = |gap: &str| gap.contains("unerase:") || gap.contains("@generated");
    let suppressions = (0..=source.tokens.len()).filter(|at| is_for_tools(source.gap(*at)));
    let mut kept: Vec<_> = suppressions.map(|at| source.line_of(at.saturating_sub(1))..=source.line_of(at)).collect();
    let preamble = source.text.lines().zip(1..).filter(|(line, _)| line.starts_with("#!/") || line.starts_with("---"));
    kept.extend(preamble.last().map(|(_, end)| 1..=source.line_of(0).max(end)));
    source.rebuilt(|at| {
        let pair = format!("{}{}{}", source.word_before(at, 1), source.gap(at), source.word(at));
        let is_kept = OPERATORS.contains(&pair.as_str())
            || kept
                .iter()
                .any(|lines| [at.saturating_sub(1), at].iter().any(|at| lines.contains(&source.line_of(*at))));
        let gap = if is_kept { source.gap(at).into() } else { new_gap(at) };
        gap + source.word(at)
    })
}
