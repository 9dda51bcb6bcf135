//! Applies every fix to copies of real crates. They must compile with no new warning, and a second run must do nothing.

use crate::corpus::{Crate, CrateFilter};
use crate::setup::Setup;
use crate::unerase::{Report, Unerase};
use crate::{cargo, files};
use anyhow::{Result, ensure};
use cargo_metadata::diagnostic::Diagnostic;
use similar::TextDiff;
use std::collections::{BTreeMap, BTreeSet};

const CRATES: [&str; 18] = [
    "actix-web",
    "anyhow",
    "arrow-array",
    "arrow-cast",
    "axum",
    "bevy_ecs",
    "bevy_reflect",
    "clap_builder",
    "cursive_core",
    "egui",
    "http",
    "hyperfine",
    "image",
    "parquet",
    "rhai",
    "sqlx-postgres",
    "tokio",
    "tracing-subscriber",
];

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    crates: CrateFilter,
    /// Only the fixes of these rules
    #[arg(long, value_name = "RULE,...")]
    only: Option<String>,
}

struct Outcome {
    /// By rule.
    applied: BTreeMap<String, usize>,
    /// Lines with a new error or warning.
    broken: usize,
    is_settled: bool,
}

pub fn run(setup: &Setup, options: &Options) -> Result<()> {
    let (unerase, stores) = (setup.unerase()?, setup.stores()?);
    let (with_stores, corpus) = (stores.names(), setup.corpus()?.and(stores));
    let flags: Vec<&str> = options.only.iter().flat_map(|rules| ["--only", rules]).chain(["--hints"]).collect();
    let packages = corpus.select(&options.crates, |name| CRATES.contains(&name) || with_stores.contains(&name))?;
    let (mut applied, mut broken, mut failed) = (BTreeMap::<String, usize>::new(), 0, Vec::new());
    println!("{:<20} {:>7} {:>7} {:>7}  second run", "", "stores", "others", "broken");
    for package in &packages {
        let outcome = fix(setup, &unerase, package, &flags)?;
        let second = if outcome.is_settled { "no change" } else { "CHANGES THE CODE" };
        println!("{:<20} {} {:>7}  {second}", package.name, counts(&outcome.applied), outcome.broken);
        if outcome.broken > 0 || !outcome.is_settled {
            failed.push(package.name);
        }
        broken += outcome.broken;
        for (rule, count) in outcome.applied {
            *applied.entry(rule).or_default() += count;
        }
    }
    println!("{:<20} {} {broken:>7}\n", format!("{} crates", packages.len()), counts(&applied));
    for (rule, count) in applied.iter().filter(|(_, count)| **count > 0) {
        println!("{count:>6} {rule}");
    }
    println!("the diffs and the compiler's messages are in {}", setup.work("fixes")?.display());
    ensure!(failed.is_empty(), "fixes went wrong in {}", failed.join(", "));
    Ok(())
}

/// The rewrites of stores, and the other fixes. One of the first may change hundreds of lines.
fn counts(applied: &BTreeMap<String, usize>) -> String {
    let stores = applied.get("erased-store").copied().unwrap_or_default();
    format!("{stores:>7} {:>7}", applied.values().sum::<usize>() - stores)
}

fn fix(setup: &Setup, unerase: &Unerase, package: &Crate, flags: &[&str]) -> Result<Outcome> {
    let before = cargo::check_original(setup, package, &[])?;
    let _lock = setup.lock(package.name)?;
    let copy = setup.work("crates")?.join(package.name);
    package.copy_to(&copy)?;
    let fixing = [flags, &["--fix", "--unsafe-fixes"]].concat();

    let original = files::rust_sources(&copy)?;
    let mut applied = fixable(&unerase.lint(&copy, flags)?);
    for (rule, left) in fixable(&unerase.lint(&copy, &fixing)?) {
        applied.entry(rule).and_modify(|count| *count = count.saturating_sub(left));
    }
    let fixed = files::rust_sources(&copy)?;
    let after = if fixed == original { Vec::new() } else { cargo::check(setup, package, &copy, &[])? };
    let new = new_diagnostics(&before, &after);
    unerase.lint(&copy, &fixing)?;
    let again = files::rust_sources(&copy)?;

    let results = setup.work("fixes")?;
    let mut log: String = new.iter().map(ToString::to_string).collect();
    if again != fixed {
        log += &format!("the second run changes:\n{}", diff(&fixed, &again));
    }
    files::write(&results.join(format!("{}.diff", package.name)), diff(&original, &fixed))?;
    files::write(&results.join(format!("{}.log", package.name)), log)?;
    let lines = new.iter().filter_map(|it| cargo::primary_span(it)).map(|span| (&span.file_name, span.line_start));
    Ok(Outcome { applied, broken: lines.collect::<BTreeSet<_>>().len(), is_settled: again == fixed })
}

/// Several findings may carry one fix, as the fields that hold one store do.
fn fixable(report: &Report) -> BTreeMap<String, usize> {
    let fixes = report.findings.iter().filter_map(|finding| Some((&finding.rule, finding.fixes.first()?)));
    let mut counts = BTreeMap::new();
    for (rule, _) in fixes.collect::<BTreeSet<_>>() {
        *counts.entry(rule.clone()).or_default() += 1;
    }
    counts
}

/// Fixes move lines, so a warning is told by its file and its message.
fn new_diagnostics<'a>(before: &[Diagnostic], after: &'a [Diagnostic]) -> Vec<&'a Diagnostic> {
    let identity = |it: &Diagnostic| (cargo::primary_span(it).map(|span| span.file_name.clone()), it.message.clone());
    let mut known: Vec<_> = before.iter().map(identity).collect();
    let is_new = |diagnostic: &&Diagnostic| {
        let wanted = identity(diagnostic);
        known.iter().position(|old| *old == wanted).map(|index| known.swap_remove(index)).is_none()
    };
    after.iter().filter(is_new).collect()
}

fn diff(old: &BTreeMap<String, String>, new: &BTreeMap<String, String>) -> String {
    let changed = new.iter().filter(|(path, text)| old.get(*path) != Some(text));
    let of_file = |(path, text): (&String, &String)| {
        let before = old.get(path).map_or("", String::as_str);
        TextDiff::from_lines(before, text.as_str())
            .unified_diff()
            .header(&format!("a/{path}"), &format!("b/{path}"))
            .to_string()
    };
    changed.map(of_file).collect()
}
