//! Which findings are new since the revision of `--changed-since`.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::PathBuf;
use unerase_analysis::{FileId, Span};
use unerase_project::{Baseline, ChangedLines, Checked, Identifier, Identity, Overlay, Revision, paths};
use unerase_rules::{Finding, Options};

/// One workspace as it was at the revision.
#[derive(Default)]
pub struct Past {
    /// Of the files that changed, by their present paths.
    texts: Overlay,
    findings: Baseline,
    /// The findings whose first line left its place, without their paths.
    departed: Baseline,
    /// The lines that left their place, trimmed.
    removed_lines: HashSet<String>,
}

impl Past {
    pub fn new(revision: &Revision, checked: &Checked<'_>, options: &Options) -> Past {
        let root = &checked.workspace.root;
        let texts = revision.overlay(root, checked.program.files());
        if texts.is_empty() {
            return Past::default();
        }
        let former_paths = revision.former_paths(checked.workspace);
        let mut overlay = texts.clone();
        overlay.extend(former_paths.iter().filter_map(|(new, old)| Some((old.clone(), texts.get(new)?.clone()))));
        let workspace = revision.former_workspace(checked.workspace, &former_paths);
        let mut loaded = workspace.load(&overlay);
        // Code may have come from a file that this run does not report.
        for (status, file) in loaded.files.iter_mut().zip(&loaded.input.files) {
            status.reported |= overlay.contains_key(&file.path);
        }
        let past = Checked::new(&workspace, loaded, options);

        let new_paths: HashMap<&PathBuf, &PathBuf> = former_paths.iter().map(|(new, old)| (old, new)).collect();
        let new_texts: HashMap<_, _> = checked.program.files().iter().map(|file| (&file.path, &*file.text)).collect();
        let (mut removals, mut removed_lines) = (HashMap::new(), HashSet::new());
        for file in past.program.files().iter().filter(|file| overlay.contains_key(&file.path)) {
            let new_text = new_texts.get(new_paths.get(&file.path).unwrap_or(&&file.path));
            let removed = ChangedLines::removed(&file.text, new_text.unwrap_or(&""));
            removed_lines.extend(removed.lines(&file.text, 0..file.text.len()).map(str::to_string));
            removals.insert(&file.path, removed);
        }

        let mut identifier = Identifier::new(past.program.files(), root);
        let (mut findings, mut departed) = (Vec::new(), Vec::new());
        for finding in &past.outcome.findings {
            let (identity, path) = (identifier.identify(finding), &past.file(finding.span.file).path);
            if removals.get(path).is_some_and(|removed| removed.touch(start(finding))) {
                departed.push(anywhere(identity.clone()));
            }
            findings.push(Identity { path: paths::relative(root, new_paths.get(path).unwrap_or(&path)), ..identity });
        }
        Past { texts, findings: Baseline::from_iter(findings), departed: Baseline::from_iter(departed), removed_lines }
    }

    /// For each finding, whether it did not exist then, or has a line that was written since and not just moved.
    pub fn are_new(&self, checked: &Checked<'_>, findings: &[&Finding]) -> Vec<bool> {
        if self.texts.is_empty() {
            return vec![false; findings.len()];
        }
        let mut added: HashMap<FileId, ChangedLines> = HashMap::new();
        for span in findings.iter().flat_map(|finding| spans(finding)) {
            let file = checked.file(span.file);
            if let Some(old) = self.texts.get(&file.path) {
                added.entry(span.file).or_insert_with(|| ChangedLines::new(old, &file.text));
            }
        }
        let has_arrived = |finding: &Finding| added.get(&finding.span.file).is_some_and(|it| it.touch(start(finding)));
        let is_written = |span: Span| {
            let text = &checked.file(span.file).text;
            let mut lines = added.get(&span.file).into_iter().flat_map(|added| added.lines(text, span.range()));
            lines.any(|line| !self.removed_lines.contains(line))
        };

        let mut identifier = Identifier::new(checked.program.files(), &checked.workspace.root);
        let (mut arrived, mut stayed) = (Vec::new(), Vec::new());
        for finding in findings {
            let identity = identifier.identify(finding);
            if has_arrived(finding) { arrived.push(anywhere(identity)) } else { stayed.push(identity) }
        }
        let mut arrived = self.departed.knows(&arrived).into_iter();
        let mut stayed = self.findings.knows(&stayed).into_iter();
        // A finding may be new with none of its lines changed, as when the only write of its key was deleted.
        let is_new = |finding: &&Finding| {
            let existed = if has_arrived(finding) { arrived.next() } else { stayed.next() };
            existed != Some(true) || spans(finding).any(is_written)
        };
        findings.iter().map(is_new).collect()
    }
}

fn spans(finding: &Finding) -> impl Iterator<Item = Span> {
    finding.related.iter().map(|related| related.span).chain([finding.span])
}

fn start(finding: &Finding) -> Range<usize> {
    finding.span.start as usize..finding.span.start as usize
}

fn anywhere(identity: Identity) -> Identity {
    Identity { path: String::new(), ..identity }
}
