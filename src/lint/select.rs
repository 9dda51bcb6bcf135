//! Which findings count, and at which level: settings, flags, the baseline and `--changed-since`.

use super::past::Past;
use crate::arguments::{Lint, Subject};
use crate::failure::Failure;
use std::path::{Path, PathBuf};
use unerase_project::{Baseline, Checked, FileProblem, Identifier, Identity, Revision, RuleLevel, paths};
use unerase_rules::{Finding, Level, Options};

pub struct Selector<'a> {
    arguments: &'a Lint,
    baseline: Option<Baseline>,
    /// The folder from which a baseline gives paths.
    baseline_folder: PathBuf,
    revision: Option<Revision>,
}

pub struct Selection<'c> {
    /// Each with the level that it is reported at.
    pub findings: Vec<(&'c Finding, Level)>,
    /// How many the baseline holds.
    pub known: usize,
}

impl<'a> Selector<'a> {
    pub fn new(arguments: &'a Lint, here: &Path, revision: Option<Revision>) -> Result<Selector<'a>, Failure> {
        let baseline =
            arguments.baseline.as_ref().map(|path| Baseline::read(&paths::resolve(here, path))).transpose()?;
        let file = arguments.baseline.as_ref().or(arguments.write_baseline.as_ref());
        let baseline_folder = file.map_or(here.into(), |file| paths::folder(&paths::resolve(here, file)).into());
        Ok(Selector { arguments, baseline, baseline_folder, revision })
    }

    pub fn problem(&self) -> Option<FileProblem> {
        self.baseline.as_ref()?.note.clone()
    }

    pub fn wants_hints(&self) -> bool {
        self.arguments.hints || !self.arguments.only.is_empty()
    }

    pub fn past(&self, checked: &Checked<'_>, options: &Options) -> Option<Past> {
        Some(Past::new(self.revision.as_ref()?, checked, options))
    }

    pub fn select<'c>(&self, checked: &'c Checked<'_>, past: Option<&Past>) -> Selection<'c> {
        let levelled =
            checked.outcome.findings.iter().filter_map(|finding| Some((finding, self.level(checked, finding)?)));
        let findings: Vec<_> = levelled.collect();
        let all: Vec<_> = findings.iter().map(|(finding, _)| *finding).collect();
        let in_baseline = |baseline: &Baseline| baseline.knows(&self.identities(checked, all.iter().copied()));
        let known = self.baseline.as_ref().map(in_baseline).unwrap_or_default();
        let new = past.map(|past| past.are_new(checked, &all)).unwrap_or_default();
        let counts = |index: usize| known.get(index) != Some(&true) && new.get(index) != Some(&false);
        let findings = findings.into_iter().enumerate().filter(|(index, _)| counts(*index)).map(|it| it.1).collect();
        Selection { findings, known: known.iter().filter(|known| **known).count() }
    }

    pub fn identities<'f>(
        &self,
        checked: &Checked<'_>,
        findings: impl IntoIterator<Item = &'f Finding>,
    ) -> Vec<Identity> {
        let mut identifier = Identifier::new(checked.program.files(), &self.baseline_folder);
        findings.into_iter().map(|finding| identifier.identify(finding)).collect()
    }

    fn level(&self, checked: &Checked<'_>, finding: &Finding) -> Option<Level> {
        let Lint { only, levels, .. } = self.arguments;
        if !only.is_empty() && !only.contains(&finding.rule) {
            return None;
        }
        if let Some(flag) = levels.of(Subject::Rule(finding.rule)) {
            return flag.level();
        }
        let file = finding.span.file;
        let level = checked.files[file.index()].settings.level(&checked.file(file).path, finding)?;
        (level != Level::Warning || levels.of(Subject::Warnings) != Some(RuleLevel::Allow)).then_some(level)
    }
}
