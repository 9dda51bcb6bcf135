//! Judges our type inference by the compiler's: each cast that we report must have the types that clippy gives it.

use crate::corpus::{Crate, CrateFilter};
use crate::setup::Setup;
use crate::unerase::Unerase;
use crate::{cargo, files};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeMap;

const CRATES: [&str; 8] = ["arrow-array", "arrow-cast", "egui", "http", "image", "parquet", "rhai", "sqlx-postgres"];

const CLIPPY_FLAGS: [&str; 7] = [
    "-Aclippy::all",
    "-Wclippy::cast_possible_truncation",
    "-Wclippy::cast_possible_wrap",
    "-Wclippy::cast_sign_loss",
    "-Wclippy::cast_lossless",
    "-Wclippy::cast_precision_loss",
    "-Wclippy::unnecessary_cast",
];

/// The other lints are on only because they too name a cast's types.
const LOSSY_LINTS: [&str; 3] =
    ["clippy::cast_possible_truncation", "clippy::cast_possible_wrap", "clippy::cast_sign_loss"];

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    crates: CrateFilter,
    /// Also list the casts that only one of the two tools reports
    #[arg(long)]
    list: bool,
}

/// A file, and the line and column where a cast's target type ends.
type Place = (String, usize, usize);

struct Cast {
    types: (String, String),
    is_lossy: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Agree,
    Disagree,
    /// Clippy is silent: the code is compiled out, or it knows the value's range.
    OnlyOurs,
    OnlyClippy,
    OnlyClippyFloat,
}

const COLUMNS: [(Verdict, &str); 5] = [
    (Verdict::Agree, "agree"),
    (Verdict::Disagree, "disagree"),
    (Verdict::OnlyOurs, "only ours"),
    (Verdict::OnlyClippy, "only clippy"),
    (Verdict::OnlyClippyFloat, "only clippy, float"),
];

pub fn run(setup: &Setup, options: &Options) -> Result<()> {
    let (unerase, corpus) = (setup.unerase()?, setup.corpus()?);
    let mut rows = Vec::new();
    for package in corpus.select(&options.crates, |name| CRATES.contains(&name))? {
        rows.push((package.name, judge(setup, &unerase, package, options.list)?));
    }
    let all: Vec<Verdict> = rows.iter().flat_map(|row| &row.1).copied().collect();
    println!("\n{:<16}{}", "", COLUMNS.map(|(_, title)| format!("  {title}")).concat());
    for (name, verdicts) in rows.iter().chain([&("total", all.clone())]) {
        let count = |verdict| verdicts.iter().filter(|it| **it == verdict).count();
        println!(
            "{name:<16}{}",
            COLUMNS.map(|(verdict, title)| format!("  {:>1$}", count(verdict), title.len())).concat()
        );
    }
    ensure!(!all.contains(&Verdict::Disagree), "some of our types are not the compiler's");
    Ok(())
}

fn judge(setup: &Setup, unerase: &Unerase, package: &Crate, list: bool) -> Result<Vec<Verdict>> {
    let sources = files::rust_sources(&package.folder)?;
    let mut clippy = clippy_casts(setup, package, &sources)?;
    let mut verdicts = Vec::new();
    let mut record = |verdict, (path, line, _): &Place, what: String| {
        if verdict == Verdict::Disagree || (list && verdict != Verdict::Agree) {
            let code = sources[path].lines().nth(line - 1).unwrap_or_default().trim();
            println!("{}:{line}: {what}\n    {code}", package.folder.join(path).display());
        }
        verdicts.push(verdict);
    };
    for finding in unerase.lint(&package.folder, &["--only", "lossy-cast,narrowing-cast"])?.findings {
        let ours = types_in(&finding.message).with_context(|| format!("no `SOURCE` to `TARGET` in {finding}"))?;
        let at = place(&sources, &finding.path, finding.end.line, finding.end.column).context("no such place")?;
        match clippy.remove(&at) {
            Some(cast) if cast.types == ours => record(Verdict::Agree, &at, String::new()),
            Some(cast) => record(Verdict::Disagree, &at, format!("we say {ours:?}, clippy says {:?}", cast.types)),
            None => record(Verdict::OnlyOurs, &at, format!("only ours: {ours:?}")),
        }
    }
    for (at, cast) in clippy.iter().filter(|(_, cast)| cast.is_lossy) {
        let is_float = matches!(cast.types.0.as_str(), "f32" | "f64");
        let verdict = if is_float { Verdict::OnlyClippyFloat } else { Verdict::OnlyClippy };
        record(verdict, at, format!("only clippy: {:?}", cast.types));
    }
    Ok(verdicts)
}

/// Casts inside a macro's definition are left out: they have no one pair of types.
fn clippy_casts(setup: &Setup, package: &Crate, sources: &BTreeMap<String, String>) -> Result<BTreeMap<Place, Cast>> {
    let mut casts = BTreeMap::new();
    for diagnostic in cargo::check_original(setup, package, &CLIPPY_FLAGS)? {
        let lint = cargo::code(&diagnostic);
        let span =
            cargo::primary_span(&diagnostic).filter(|span| lint.starts_with("clippy::") && span.expansion.is_none());
        let at = span.and_then(|span| place(sources, &span.file_name, span.line_end, span.column_end));
        if let (Some(at), Some(types)) = (at, types_in(&diagnostic.message)) {
            casts.entry(at).or_insert(Cast { types, is_lossy: false }).is_lossy |= LOSSY_LINTS.contains(&lint);
        }
    }
    Ok(casts)
}

/// The compiler's span takes in the parentheses around a cast, and ours does not.
fn place(sources: &BTreeMap<String, String>, path: &str, line: usize, end_column: usize) -> Option<Place> {
    let path = path.replace('\\', "/");
    let before: String = sources.get(&path)?.lines().nth(line - 1)?.chars().take(end_column - 1).collect();
    Some((path, line, before.trim_end_matches([')', ' ']).len()))
}

/// The first "`A` to `B`" or "`A` -> `B`" of a message.
fn types_in(message: &str) -> Option<(String, String)> {
    let parts: Vec<&str> = message.split('`').collect();
    let mut quoted_pairs = parts.get(1..)?.windows(3).step_by(2);
    quoted_pairs.find(|pair| matches!(pair[1], " to " | " -> ")).map(|pair| (pair[0].to_string(), pair[2].to_string()))
}
