//! The counts of a run, and the lines that end it.

use super::Report;
use crate::terminal::count;
use serde::Serialize;
use std::cmp::Ordering;
use std::collections::HashSet;
use unerase_project::Checked;
use unerase_rules::{Fix, Level, Safety};

#[derive(Default, Serialize)]
pub struct Summary {
    pub files: usize,
    pub errors: usize,
    pub warnings: usize,
    pub hints: usize,
    #[serde(skip_serializing_if = "is_zero")]
    pub baselined: usize,
    #[serde(skip_serializing_if = "is_zero")]
    pub fixed: usize,
    /// Those with a read among `reads`.
    #[serde(skip_serializing_if = "is_zero")]
    stores: usize,
    /// Those in reported files whose key has a write.
    #[serde(skip_serializing_if = "is_zero")]
    reads: usize,
    #[serde(skip_serializing_if = "is_zero")]
    unpaired_reads: usize,
    #[serde(skip)]
    pub fixed_files: usize,
    /// How many fixes were on offer and not refused. One fix can bring about another, or take its place.
    #[serde(skip)]
    pub foreseen_fixes: usize,
    #[serde(skip)]
    safe_fixes: usize,
    #[serde(skip)]
    unsafe_fixes: usize,
}

fn is_zero(number: &usize) -> bool {
    *number == 0
}

impl Summary {
    pub fn count(&mut self, level: Level, fix: Option<&Fix>) {
        match level {
            Level::Error => self.errors += 1,
            Level::Warning => self.warnings += 1,
            Level::Hint => self.hints += 1,
        }
        match fix.map(|fix| fix.safety) {
            Some(Safety::Safe) => self.safe_fixes += 1,
            Some(Safety::Unsafe) => self.unsafe_fixes += 1,
            None => {}
        }
    }

    /// A read that serves several stores counts once.
    pub fn count_reads(&mut self, checked: &Checked<'_>) {
        let (mut all, mut paired) = (HashSet::new(), HashSet::new());
        for store in &checked.outcome.stores {
            let mut is_paired = false;
            for row in &store.keys {
                for read in row.reads.iter().filter(|read| checked.is_reported(read.span)) {
                    all.insert(read.span);
                    paired.extend((!row.writes.is_empty()).then_some(read.span));
                    is_paired |= !row.writes.is_empty();
                }
            }
            self.stores += usize::from(is_paired);
        }
        self.reads += paired.len();
        self.unpaired_reads += all.len() - paired.len();
    }

    pub fn add(&mut self, other: &Summary) {
        self.files += other.files;
        self.errors += other.errors;
        self.warnings += other.warnings;
        self.hints += other.hints;
        self.baselined += other.baselined;
        self.fixed += other.fixed;
        self.stores += other.stores;
        self.reads += other.reads;
        self.unpaired_reads += other.unpaired_reads;
        self.fixed_files += other.fixed_files;
        self.foreseen_fixes += other.foreseen_fixes;
        self.safe_fixes += other.safe_fixes;
        self.unsafe_fixes += other.unsafe_fixes;
    }
}

pub fn summary_lines(report: &Report) -> String {
    let lines = [applied_line(report), Some(findings_line(report)), paired_line(&report.summary), offer_line(report)];
    lines.into_iter().flatten().map(|line| line + "\n").collect()
}

fn applied_line(Report { summary, is_preview, .. }: &Report) -> Option<String> {
    let verb = if *is_preview { "Would apply" } else { "Applied" };
    let Summary { fixed, fixed_files, foreseen_fixes: foreseen, .. } = *summary;
    let rest = match fixed.cmp(&foreseen) {
        Ordering::Greater => format!(", and {} more that became possible", fixed - foreseen),
        Ordering::Less => format!(", which took the place of {} more", foreseen - fixed),
        Ordering::Equal => String::new(),
    };
    (fixed > 0)
        .then(|| format!("{verb} {} to {}{rest}.", count(fixed.min(foreseen), "fix"), count(fixed_files, "file")))
}

/// What a run without an error or a warning rests on.
fn paired_line(summary: &Summary) -> Option<String> {
    let rest = match summary.unpaired_reads {
        0 => String::new(),
        unpaired => format!("; found no write for {unpaired} more"),
    };
    (summary.files > 0 && summary.errors + summary.warnings == 0)
        .then(|| format!("Paired {} in {}{rest}.", count(summary.reads, "read"), count(summary.stores, "store")))
}

fn findings_line(report: &Report) -> String {
    let Summary { files, errors, warnings, hints, baselined, .. } = report.summary;
    let kinds = [(errors, "error"), (warnings, "warning"), (hints, "hint")];
    let found: Vec<String> =
        kinds.iter().filter(|(number, _)| *number > 0).map(|(number, noun)| count(*number, noun)).collect();
    let found = if found.is_empty() { "no findings".to_string() } else { found.join(", ") };
    let hidden = if hints > 0 && !report.lists_hints { " (`--hints` lists hints)" } else { "" };
    let known = if baselined > 0 { format!("; {baselined} in the baseline") } else { String::new() };
    format!("Checked {}: {found}{hidden}{known}.", count(files, "file"))
}

fn offer_line(Report { summary, is_preview, .. }: &Report) -> Option<String> {
    match (summary.safe_fixes, summary.unsafe_fixes) {
        (0, 0) => None,
        (_, 0) if *is_preview => None,
        (safe, 0) => Some(format!("`--fix` can fix {safe}.")),
        (0, risky) => Some(format!("`--fix --unsafe-fixes` can fix {risky}.")),
        (safe, risky) => Some(format!("`--fix` can fix {safe}, and {risky} more with `--unsafe-fixes`.")),
    }
}
