//! Which findings count, and at which level: settings, flags, the baseline and `--changed-since`.

use crate::arguments::{Lint, Subject};
use crate::failure::Failure;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use unerase_analysis::{FileId, Span};
use unerase_project::{
    Baseline, ChangedLines, Checked, FileProblem, Identifier, Identity, Overlay, Revision, RuleLevel, paths,
};
use unerase_rules::{Finding, Level, Options};

pub struct Selector<'a> {
    arguments: &'a Lint,
    baseline: Option<Baseline>,
    /// The folder from which a baseline gives paths.
    baseline_folder: PathBuf,
    revision: Option<Revision>,
}

/// One workspace as it was at the revision of `--changed-since`.
pub struct Past {
    texts: Overlay,
    /// `None` when none of its files has changed.
    findings: Option<Baseline>,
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
        let revision = self.revision.as_ref()?;
        let texts = revision.overlay(&checked.workspace.root, checked.program.files());
        let findings = (!texts.is_empty()).then(|| {
            let former_paths = revision.former_paths(checked.workspace);
            let mut overlay = texts.clone();
            overlay.extend(former_paths.iter().filter_map(|(new, old)| Some((old.clone(), texts.get(new)?.clone()))));
            let workspace = checked.workspace.with_files_moved(&former_paths);
            let past = Checked::new(&workspace, workspace.load(&overlay), options);
            let name = |path| paths::relative(&self.baseline_folder, path);
            let new_names: HashMap<_, _> = former_paths.iter().map(|(new, old)| (name(old), name(new))).collect();
            let renamed =
                |old: Identity| Identity { path: new_names.get(&old.path).unwrap_or(&old.path).clone(), ..old };
            self.identities(&past, &past.outcome.findings).into_iter().map(renamed).collect()
        });
        Some(Past { texts, findings })
    }

    pub fn select<'c>(&self, checked: &'c Checked<'_>, past: Option<&Past>) -> Selection<'c> {
        let levelled =
            checked.outcome.findings.iter().filter_map(|finding| Some((finding, self.level(checked, finding)?)));
        let findings: Vec<_> = levelled.collect();
        let in_baseline =
            |baseline: &Baseline| baseline.knows(&self.identities(checked, findings.iter().map(|it| it.0)));
        let known = self.baseline.as_ref().map(in_baseline).unwrap_or_default();
        let existed = past.and_then(|past| past.findings.as_ref()).map(in_baseline).unwrap_or_default();
        let mut changed_lines = HashMap::new();
        // A finding may be new with none of its lines changed, as when the only write of its key was deleted.
        let counts = |(index, (finding, _)): &(usize, (&Finding, Level))| {
            let mut spans = finding.related.iter().map(|related| related.span).chain([finding.span]);
            let is_recent = |past: &Past| {
                existed.get(*index) == Some(&false)
                    || spans.any(|span| past.has_changed(checked, span, &mut changed_lines))
            };
            known.get(*index) != Some(&true) && past.is_none_or(is_recent)
        };
        let findings = findings.iter().copied().enumerate().filter(counts).map(|(_, finding)| finding).collect();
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

impl Past {
    fn has_changed(&self, checked: &Checked<'_>, span: Span, lines: &mut HashMap<FileId, ChangedLines>) -> bool {
        let file = checked.file(span.file);
        let Some(old) = self.texts.get(&file.path) else { return false };
        lines.entry(span.file).or_insert_with(|| ChangedLines::new(old, &file.text)).touch(span.range())
    }
}
