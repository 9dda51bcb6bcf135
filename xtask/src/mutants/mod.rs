//! Breaks one read at a time in real crates, and counts the mutants that Unerase reports.
//! The reads are found with `syn`, so that what Unerase cannot see still counts against it.

mod arrow;
mod arrow_casts;
mod clap_reads;
mod source;

use crate::corpus::{Crate, CrateFilter};
use crate::files;
use crate::setup::Setup;
use crate::unerase::{Finding, Unerase};
use anyhow::Result;
use source::Source;
use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    crates: CrateFilter,
    /// Only these kinds of mutant
    #[arg(long, value_delimiter = ',')]
    kind: Vec<Kind>,
    /// Try only every Nth mutant, for a quick estimate
    #[arg(long, value_name = "N", default_value = "1")]
    every: std::num::NonZeroUsize,
    /// List the mutants without linting them
    #[arg(long)]
    list: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
enum Kind {
    /// The written type of a clap read
    Type,
    /// `get_flag` for `get_count`, or the reverse
    Flag,
    /// One letter of the id of a clap read
    Id,
    /// The array type of a cast, under an arm of a match on that array's `data_type()`
    Arrow,
    /// The same, where the match is on another array or on a `DataType` from elsewhere
    ArrowIndirect,
}

struct Mutant {
    kind: Kind,
    range: Range<usize>,
    replacement: String,
    /// The lines of the read, where a finding must be.
    lines: RangeInclusive<usize>,
}

#[derive(Clone, Copy, Default)]
struct Score {
    mutants: usize,
    caught: usize,
    as_errors: usize,
}

impl Kind {
    fn name(self) -> String {
        clap::ValueEnum::to_possible_value(&self).map(|value| value.get_name().to_string()).unwrap_or_default()
    }

    fn rule(self) -> &'static str {
        match self {
            Kind::Type | Kind::Flag => "key-type-mismatch",
            Kind::Id => "unknown-key",
            Kind::Arrow | Kind::ArrowIndirect => "downcast-mismatch",
        }
    }
}

fn uses_clap(name: &str) -> bool {
    matches!(name, "bat" | "hyperfine") || name.starts_with("uu_")
}

fn uses_arrow(name: &str) -> bool {
    name == "parquet" || name.starts_with("arrow-") || name.starts_with("datafusion-")
}

pub fn run(setup: &Setup, options: &Options) -> Result<()> {
    let corpus = setup.corpus()?;
    let unerase = if options.list { None } else { Some(setup.unerase()?) };
    let mut scores = BTreeMap::new();
    for package in corpus.select(&options.crates, |name| uses_clap(name) || uses_arrow(name))? {
        let sources = source::outside_tests(&package.folder)?;
        let mutants = find(package, &sources, options);
        let Some(unerase) = &unerase else {
            mutants.iter().for_each(|(source, mutant)| print_mutant("mutant", package, source, mutant));
            continue;
        };
        for (kind, score) in try_mutants(unerase, package, &mutants)? {
            scores.insert((kind, package.name), score);
        }
    }
    if !options.list {
        print_scores(&scores);
    }
    Ok(())
}

fn find<'s>(package: &Crate, sources: &'s [Source], options: &Options) -> Vec<(&'s Source, Mutant)> {
    let ids = clap_reads::Ids::of(sources);
    let in_source = |source| match uses_arrow(package.name) {
        true => arrow::mutants(source, package.name),
        false => clap_reads::mutants(source, &ids),
    };
    let mut all: Vec<_> =
        sources.iter().flat_map(|it| in_source(it).into_iter().map(move |mutant| (it, mutant))).collect();
    all.retain(|(_, mutant)| options.kind.is_empty() || options.kind.contains(&mutant.kind));
    all.sort_by_key(|(_, mutant)| mutant.kind);
    all.into_iter().step_by(options.every.get()).collect()
}

fn try_mutants(unerase: &Unerase, package: &Crate, mutants: &[(&Source, Mutant)]) -> Result<BTreeMap<Kind, Score>> {
    let mut scores = BTreeMap::<Kind, Score>::new();
    if mutants.is_empty() {
        return Ok(scores);
    }
    let scratch = tempfile::tempdir()?;
    let copy = scratch.path().join(package.name);
    package.copy_to(&copy)?;
    let unchanged = unerase.lint(&copy, &[])?.findings;
    for (source, mutant) in mutants {
        let mut text = source.text.clone();
        text.replace_range(mutant.range.clone(), &mutant.replacement);
        files::write(&copy.join(&source.path), text)?;
        let findings = unerase.lint(&copy, &[])?.findings;
        files::write(&copy.join(&source.path), &source.text)?;

        let is_on_read = |finding: &&Finding| {
            let overlaps = finding.start.line <= *mutant.lines.end() && *mutant.lines.start() <= finding.end.line;
            overlaps && finding.path == source.path && finding.rule == mutant.kind.rule()
        };
        let is_caught = findings.iter().filter(is_on_read).count() > unchanged.iter().filter(is_on_read).count();
        let score = scores.entry(mutant.kind).or_default();
        score.mutants += 1;
        score.caught += usize::from(is_caught);
        score.as_errors += usize::from(is_caught && findings.iter().filter(is_on_read).any(|it| it.level == "error"));
        if !is_caught {
            print_mutant("missed", package, source, mutant);
        }
    }
    Ok(scores)
}

fn print_mutant(verdict: &str, package: &Crate, source: &Source, mutant: &Mutant) {
    let (path, line) = (package.folder.join(&source.path), mutant.lines.start());
    let (old, new) = (&source.text[mutant.range.clone()], &mutant.replacement);
    println!("{verdict} {}: {}:{line}: {old} => {new}", mutant.kind.name(), path.display());
}

fn print_scores(scores: &BTreeMap<(Kind, &str), Score>) {
    let print_sum = |kind: &str, name: &str, includes: &dyn Fn(Kind, &str) -> bool| {
        let included = || scores.iter().filter(|((kind, name), _)| includes(*kind, name)).map(|(_, score)| score);
        let sum = |field: fn(&Score) -> usize| included().map(field).sum::<usize>();
        let (mutants, caught, as_errors) = (sum(|it| it.mutants), sum(|it| it.caught), sum(|it| it.as_errors));
        if mutants > 0 {
            let rate = caught as f64 * 100.0 / mutants as f64;
            println!("{kind:<16} {name:<26} {mutants:>7} {caught:>7} {rate:>6.1}% {as_errors:>10}");
        }
    };
    println!("\n{:<43} {:>7} {:>7} {:>7} {:>10}", "", "mutants", "caught", "rate", "as errors");
    for key in scores.keys() {
        print_sum(&key.0.name(), key.1, &|kind, name| (kind, name) == *key);
    }
    println!();
    for wanted in <Kind as clap::ValueEnum>::value_variants() {
        print_sum(&wanted.name(), "all crates", &|kind, _| kind == *wanted);
    }
    print_sum("both arrow kinds", "all crates", &|kind, _| matches!(kind, Kind::Arrow | Kind::ArrowIndirect));
}
