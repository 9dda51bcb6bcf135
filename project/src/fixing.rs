//! The fix loop: apply what does not overlap, check again, and repeat until nothing changes.

use crate::checked::changes;
use crate::verify::{Step, Verifier};
use crate::{Change, Checked, Error};
use std::collections::BTreeMap;
use std::path::PathBuf;
use unerase_analysis::{FileId, SourceFile};
use unerase_rules::{Finding, Fix, apply_fixes};

/// How many passes may leave as many fixes as there were before. Only fixes that undo each other go on for ever.
const MOST_IDLE_PASSES: usize = 20;

pub struct Fixed<'w> {
    /// The workspace after the fixes, unless none was applied.
    pub checked: Option<Checked<'w>>,
    pub applied: usize,
    pub changes: Vec<Change>,
    pub refused: Vec<Refused>,
}

/// A fix that was not applied, or was taken back.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Refused {
    pub path: PathBuf,
    pub line: usize,
    pub rule: &'static str,
    pub title: String,
    pub reason: String,
}

/// Names the findings to fix in a state of the workspace. The first fix of each is applied.
pub type Choose<'a> = &'a dyn Fn(&Checked<'_>) -> Vec<Finding>;

/// Works out the fixes in memory.
pub fn fix<'w>(start: &Checked<'w>, choose: Choose<'_>) -> Result<Fixed<'w>, Error> {
    Passes::default().run(start, choose, &mut |_| Ok(None))
}

/// Writes the fixes that add no error to `cargo check`. If it fails, every file is as it was.
pub fn fix_verified<'w>(start: &Checked<'w>, choose: Choose<'_>) -> Result<Fixed<'w>, Error> {
    fix_verified_aloud(start, choose, &|_| {})
}

/// Like [`fix_verified`], and tells each step as it is taken.
pub fn fix_verified_aloud<'w>(
    start: &Checked<'w>,
    choose: Choose<'_>,
    tell: &dyn Fn(Step<'_>),
) -> Result<Fixed<'w>, Error> {
    if choose(start).is_empty() {
        return fix(start, choose);
    }
    let mut verifier = Verifier::new(&start.workspace.root, start.program.files(), tell)?;
    let fixed = Passes::default().run(start, choose, &mut |files| verifier.new_error(files))?;
    verifier.settle(fixed.checked.as_ref().unwrap_or(start).program.files())?;
    Ok(fixed)
}

/// Says what is wrong with a state of the files, if anything.
type Judge<'a> = &'a mut dyn FnMut(&[SourceFile]) -> Result<Option<String>, Error>;

/// A fix apart from its position, which earlier passes move: its file, and each edit's old and new text.
type FixIdentity = (FileId, Vec<(String, String)>);

#[derive(Default)]
struct Passes {
    refused: BTreeMap<FixIdentity, Vec<Refused>>,
}

impl Passes {
    fn run<'w>(mut self, start: &Checked<'w>, choose: Choose<'_>, judge: Judge<'_>) -> Result<Fixed<'w>, Error> {
        let mut latest: Option<Checked<'w>> = None;
        let (mut applied, mut idle_passes, mut fewest_left) = (0, 0, usize::MAX);
        while idle_passes < MOST_IDLE_PASSES {
            let current = latest.as_ref().unwrap_or(start);
            let candidates = self.candidates(current, choose(current));
            if candidates.is_empty() {
                let changes = changes(start.program.files(), current.program.files());
                let refused = self.refused.into_values().flatten().collect();
                return Ok(Fixed { checked: latest, applied, changes, refused });
            }
            idle_passes += usize::from(candidates.len() >= fewest_left);
            fewest_left = fewest_left.min(candidates.len());
            if let Some((count, files)) = self.pass(current, &candidates, judge)? {
                applied += count;
                latest = Some(current.with_files(files));
            }
        }
        Err(Error::new(&start.workspace.root, "the fixes do not settle, which is a bug in Unerase; try `--only`"))
    }

    fn candidates(&mut self, checked: &Checked<'_>, mut findings: Vec<Finding>) -> Vec<Finding> {
        findings.retain(|finding| !self.refused.contains_key(&identity(checked, finding)));
        findings.retain(|finding| {
            let blocked = !checked.can_apply(&finding.fixes[0]);
            if blocked {
                self.refuse(checked, finding, "it edits a file that could not be checked in full".into());
            }
            !blocked
        });
        findings
    }

    /// Applies or refuses at least one candidate. Gives the number applied, and the files after them.
    fn pass(
        &mut self,
        checked: &Checked<'_>,
        candidates: &[Finding],
        judge: Judge<'_>,
    ) -> Result<Option<(usize, Vec<SourceFile>)>, Error> {
        let apply = |chosen: &[usize]| {
            let fixes: Vec<&Fix> = chosen.iter().map(|index| &candidates[*index].fixes[0]).collect();
            apply_fixes(&checked.program, &fixes)
        };
        let all = apply(&Vec::from_iter(0..candidates.len()));
        for index in &all.rejected {
            self.refuse(checked, &candidates[*index], "its result does not parse".into());
        }
        // A group that the judge rejects is halved, until the fixes to blame stand alone.
        let mut groups = vec![all.taken.clone()];
        let mut whole = Some(all);
        let mut accepted = Vec::new();
        let mut result = None;
        while let Some(group) = groups.pop().filter(|group| !group.is_empty()) {
            let trial = [&accepted[..], &group].concat();
            let files = checked.files_after(whole.take().unwrap_or_else(|| apply(&trial)));
            match (judge(&files)?, &group[..]) {
                (None, _) => {
                    result = Some((trial.len(), files));
                    accepted = trial;
                }
                (Some(reason), [index]) => self.refuse(checked, &candidates[*index], reason),
                (Some(_), _) => groups.extend(group.chunks(group.len().div_ceil(2)).rev().map(<[usize]>::to_vec)),
            }
        }
        Ok(result)
    }

    fn refuse(&mut self, checked: &Checked<'_>, finding: &Finding, reason: String) {
        let file = checked.file(finding.span.file);
        let line = memchr::memchr_iter(b'\n', &file.text.as_bytes()[..finding.span.start as usize]).count() + 1;
        let title = finding.fixes[0].title.clone();
        let refused = Refused { path: file.path.clone(), line, rule: finding.rule.name, title, reason };
        self.refused.entry(identity(checked, finding)).or_default().push(refused);
    }
}

fn identity(checked: &Checked<'_>, finding: &Finding) -> FixIdentity {
    let edits = finding.fixes[0].edits.iter();
    let texts = edits.map(|edit| (checked.file(edit.span.file).text[edit.span.range()].to_string(), edit.text.clone()));
    (finding.span.file, texts.collect())
}
