//! The counts of a run, and the lines that end it.

use super::Report;
use crate::terminal::count;
use serde::Serialize;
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
    #[serde(skip)]
    pub fixed_files: usize,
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

    pub fn add(&mut self, other: &Summary) {
        self.files += other.files;
        self.errors += other.errors;
        self.warnings += other.warnings;
        self.hints += other.hints;
        self.baselined += other.baselined;
        self.fixed += other.fixed;
        self.fixed_files += other.fixed_files;
        self.safe_fixes += other.safe_fixes;
        self.unsafe_fixes += other.unsafe_fixes;
    }
}

pub fn summary_lines(report: &Report) -> String {
    let lines = [applied_line(report), Some(findings_line(report)), offer_line(report)];
    lines.into_iter().flatten().map(|line| line + "\n").collect()
}

fn applied_line(Report { summary, is_preview, .. }: &Report) -> Option<String> {
    let verb = if *is_preview { "Would apply" } else { "Applied" };
    (summary.fixed > 0)
        .then(|| format!("{verb} {} to {}.", count(summary.fixed, "fix"), count(summary.fixed_files, "file")))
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
        (safe, risky) if *is_preview && summary.fixed >= safe + risky => None,
        (safe, 0) => Some(format!("`--fix` can fix {safe}.")),
        (0, risky) => Some(format!("`--fix --unsafe-fixes` can fix {risky}.")),
        (safe, risky) => Some(format!("`--fix` can fix {safe}, and {risky} more with `--unsafe-fixes`.")),
    }
}
