//! Prints corpus findings with their source, to be labelled as true or as noise.

use crate::files;
use crate::setup::Setup;
use crate::unerase::{Finding, Position};
use anyhow::Result;
use std::collections::BTreeMap;
use std::path::Path;

/// Of a long span, only this many lines are shown.
const SPAN_LINES: usize = 6;

#[derive(clap::Args)]
pub struct Options {
    /// The same seed draws the same findings
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Findings to draw for each rule; errors are all shown
    #[arg(long, default_value_t = 30)]
    count: usize,
    /// Only these rules
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    rule: Vec<String>,
    /// Draw hints too
    #[arg(long)]
    hints: bool,
    /// Lines of source to show before each finding
    #[arg(long, default_value_t = 6)]
    context: usize,
}

pub fn run(setup: &Setup, options: &Options) -> Result<()> {
    let corpus = setup.corpus()?.folder;
    let rules = options.rule.join(",");
    let flags: &[&str] = if rules.is_empty() { &[] } else { &["--only", &rules] };
    let report = setup.unerase()?.lint(&corpus, flags)?;
    let mut groups: BTreeMap<(&str, &str), Vec<&Finding>> = BTreeMap::new();
    for finding in report.findings.iter().filter(|finding| options.hints || finding.level != "hint") {
        groups.entry((&finding.level, &finding.rule)).or_default().push(finding);
    }
    for ((level, rule), mut findings) in groups {
        let total = findings.len();
        if level != "error" {
            // A generator for each rule, so that a change to one rule leaves the other draws alone.
            fastrand::Rng::with_seed(options.seed).shuffle(&mut findings);
            findings.truncate(options.count);
            findings.sort();
        }
        println!("# {level} {rule}: {} of {total}\n", findings.len());
        for (index, finding) in findings.iter().enumerate() {
            println!("## {}. {finding}", index + 1);
            print_source(&corpus.join(&finding.path), finding.start, finding.end, options.context)?;
            for related in &finding.related {
                println!("{}:{}: {}", related.path, related.start.line, related.message);
                print_source(&corpus.join(&related.path), related.start, related.end, 1)?;
            }
            println!();
        }
    }
    Ok(())
}

fn print_source(path: &Path, start: Position, end: Position, context: usize) -> Result<()> {
    let shown = start.line.saturating_sub(context)..=end.line.min(start.line + SPAN_LINES) + context / 3;
    for (number, line) in (1..).zip(files::read(path)?.lines()).filter(|(number, _)| shown.contains(number)) {
        println!("{} {number:>5} | {line}", if (start.line..=end.line).contains(&number) { '>' } else { ' ' });
    }
    Ok(())
}
