//! Compares the findings on the corpus with the counts in `data/snapshot.txt`, or with another binary's.

use crate::files;
use crate::setup::{self, Setup};
use crate::unerase::{Finding, Report, Unerase};
use anyhow::{Context, Result, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// Write the new counts
    #[arg(long)]
    update: bool,
    /// List each finding that differs from those of this older binary, and ignore the committed counts
    #[arg(long, value_name = "PATH", conflicts_with = "update")]
    base: Option<PathBuf>,
}

/// By "rule level crate".
type Counts = BTreeMap<String, usize>;

pub fn run(setup: &Setup, options: &Options) -> Result<()> {
    let corpus = setup.corpus()?.folder;
    let report = setup.unerase()?.lint(&corpus, &[])?;
    print_totals(&report, files::size(&corpus)?.1);
    if let Some(base) = &options.base {
        print_differences(&Unerase::at(base)?.lint(&corpus, &[])?.findings, &report.findings);
        return Ok(());
    }
    let path = setup::data_file("snapshot.txt");
    let old = parse(&files::read(&path)?).with_context(|| format!("in {}", path.display()))?;
    let new = count(&report, |finding| {
        format!("{} {} {}", finding.rule, finding.level, finding.path.split('/').next().unwrap_or_default())
    });
    for key in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
        let [before, after] = [&old, &new].map(|counts| counts.get(key).copied().unwrap_or(0));
        if before != after {
            println!(
                "{}{:<5} {key}: {before} -> {after}",
                if after > before { '+' } else { '-' },
                after.abs_diff(before)
            );
        }
    }
    if options.update {
        return files::write(&path, new.iter().map(|(key, count)| format!("{key} {count}\n")).collect::<String>());
    }
    ensure!(old == new, "the findings differ from the snapshot; `cargo xtask snapshot --update` accepts them");
    println!("the findings match the snapshot");
    Ok(())
}

fn count(report: &Report, key: impl Fn(&Finding) -> String) -> Counts {
    let mut counts = Counts::new();
    for finding in &report.findings {
        *counts.entry(key(finding)).or_default() += 1;
    }
    counts
}

fn parse(text: &str) -> Result<Counts> {
    let entry =
        |line: &str| line.rsplit_once(' ').and_then(|(key, count)| Some((key.to_string(), count.parse().ok()?)));
    text.lines().map(|line| entry(line).with_context(|| format!("`{line}` does not end in a count"))).collect()
}

fn print_totals(report: &Report, lines: usize) {
    for (key, count) in count(report, |finding| format!("{:<8} {}", finding.level, finding.rule)) {
        println!("{count:>6} {key}");
    }
    let warnings = report.findings.iter().filter(|finding| finding.level == "warning").count();
    println!("{:.2} warnings in 1,000 lines", warnings as f64 * 1000.0 / lines as f64);
    for problem in &report.problems {
        println!("problem: {problem}");
    }
    println!();
}

fn print_differences(old: &[Finding], new: &[Finding]) {
    let [old, new] = [old, new].map(|findings| findings.iter().map(Finding::to_string).collect::<BTreeSet<_>>());
    for finding in old.symmetric_difference(&new) {
        println!("{} {finding}", if new.contains(finding) { '+' } else { '-' });
    }
    println!("{} added, {} removed", new.difference(&old).count(), old.difference(&new).count());
}
