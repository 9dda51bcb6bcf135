//! Lints and fixes one workspace, and keeps only what the report needs.

use super::past::Past;
use super::stdin::Stdin;
use super::{Results, Run, verify};
use crate::arguments::Format;
use crate::report::Describer;
use unerase_project::{Checked, Error, FileProblem, Fixed, Refused, Workspace, fix, write_changes};
use unerase_rules::{Finding, Fix, Level, Options, Safety};

impl Run<'_> {
    pub(super) fn lint(&self, workspace: &Workspace) -> Results {
        let arguments = self.arguments;
        let options = Options { tests: arguments.tests, exhaustive: arguments.exhaustive, ..Options::default() };
        let overlay = self.stdin.as_ref().map(Stdin::overlay).unwrap_or_default();
        let start = Checked::new(workspace, workspace.load(&overlay), &options);
        let past = self.selector.past(&start, &options);
        if !arguments.fix && !arguments.diff {
            return self.results(&start, past.as_ref());
        }
        match self.fix(&start, past.as_ref()) {
            Ok((Fixed { checked, applied, changes, refused }, doubts)) => {
                let remaining = checked.as_ref().filter(|_| !arguments.diff).unwrap_or(&start);
                let mut results = self.results(remaining, past.as_ref());
                (results.summary.fixed, results.summary.fixed_files) = (applied, changes.len());
                results.summary.foreseen_fixes = self.foreseen_fixes(&start, past.as_ref(), &refused);
                results.problems.extend(doubts);
                Results { changes, refused, ..results }
            }
            Err(error) => {
                let mut results = self.results(&start, past.as_ref());
                let message = format!("{}; no fix was applied to its workspace", error.message);
                results.problems.push(Error { message, ..error }.into_problem(true));
                results
            }
        }
    }

    /// The fixes, and the doubts that `--verify` has about them.
    fn fix<'w>(&self, start: &Checked<'w>, past: Option<&Past>) -> Result<(Fixed<'w>, Vec<FileProblem>), Error> {
        let choose = |checked: &Checked<'_>| self.to_fix(checked, past).into_iter().cloned().collect();
        if self.arguments.verify {
            return verify::fix(start, &choose, &self.here);
        }
        let fixed = fix(start, &choose)?;
        if !self.arguments.diff && self.stdin.is_none() {
            write_changes(&fixed.changes)?;
        }
        Ok((fixed, Vec::new()))
    }

    fn to_fix<'c>(&self, checked: &'c Checked<'_>, past: Option<&Past>) -> Vec<&'c Finding> {
        let is_allowed = |fix: &Fix| fix.safety == Safety::Safe || self.arguments.unsafe_fixes;
        let findings = self.selector.select(checked, past).findings.into_iter();
        let wanted = findings.filter(|(finding, level)| self.fix_of(finding, *level).is_some_and(is_allowed));
        wanted.map(|(finding, _)| finding).collect()
    }

    /// How many fixes a report of `start` offers, less those that were refused.
    fn foreseen_fixes(&self, start: &Checked<'_>, past: Option<&Past>, refused: &[Refused]) -> usize {
        let mut unmatched: Vec<_> = refused.iter().map(|it| (&it.path, it.rule, &it.title)).collect();
        let is_kept = |finding: &&Finding| {
            let fix = (&start.file(finding.span.file).path, finding.rule.name, &finding.fixes[0].title);
            unmatched.iter().position(|it| *it == fix).map(|at| unmatched.swap_remove(at)).is_none()
        };
        self.to_fix(start, past).into_iter().filter(is_kept).count()
    }

    fn is_wanted(&self, level: Level) -> bool {
        level > Level::Hint || self.selector.wants_hints()
    }

    /// The fix that `--fix --unsafe-fixes` would try.
    fn fix_of<'f>(&self, finding: &'f Finding, level: Level) -> Option<&'f Fix> {
        let is_local =
            |fix: &Fix| fix.new_files.is_empty() && fix.edits.iter().all(|edit| edit.span.file == finding.span.file);
        let prints_one_file = self.stdin.is_some() && !self.arguments.diff;
        finding.fixes.first().filter(|fix| self.is_wanted(level) && (!prints_one_file || is_local(fix)))
    }

    fn results(&self, checked: &Checked<'_>, past: Option<&Past>) -> Results {
        let selection = self.selector.select(checked, past);
        let mut results = Results { problems: checked.problems(), ..Results::default() };
        results.summary.files = checked.files.iter().filter(|file| file.reported).count();
        results.summary.baselined = selection.known;
        results.summary.count_reads(checked);
        if self.arguments.write_baseline.is_some() {
            results.identities =
                self.selector.identities(checked, selection.findings.iter().map(|(finding, _)| *finding));
            results.summary.baselined = results.identities.len();
            return results;
        }
        let mut describer = Describer::new(checked, &self.base, self.arguments.format);
        let shows_every_fix = self.arguments.diff && self.arguments.unsafe_fixes;
        for (finding, level) in selection.findings {
            let offer = self.fix_of(finding, level).filter(|fix| checked.can_apply(fix) && !shows_every_fix);
            results.summary.count(level, offer);
            if self.is_wanted(level) || self.arguments.format == Format::Json {
                results.diagnostics.push(describer.describe(finding, level));
            }
        }
        results
    }
}
