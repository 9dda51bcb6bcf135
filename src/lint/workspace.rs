//! Lints and fixes one workspace, and keeps only what the report needs.

use super::select::Past;
use super::stdin::Stdin;
use super::{Results, Run};
use crate::arguments::Format;
use crate::report::Describer;
use unerase_project::{Checked, Error, Fixed, Workspace, fix, fix_verified, write_changes};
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
            Ok(Fixed { checked, applied, changes, refused }) => {
                let remaining = checked.as_ref().filter(|_| !arguments.diff).unwrap_or(&start);
                let mut results = self.results(remaining, past.as_ref());
                (results.summary.fixed, results.summary.fixed_files) = (applied, changes.len());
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

    fn fix<'w>(&self, start: &Checked<'w>, past: Option<&Past>) -> Result<Fixed<'w>, Error> {
        let choose = |checked: &Checked<'_>| {
            let findings = self.selector.select(checked, past).findings.into_iter();
            let wanted = findings.filter(|(finding, level)| self.is_wanted(*level) && self.may_fix(finding));
            wanted.map(|(finding, _)| finding.clone()).collect()
        };
        if self.arguments.verify {
            return fix_verified(start, &choose);
        }
        let fixed = fix(start, &choose)?;
        if !self.arguments.diff && self.stdin.is_none() {
            write_changes(&fixed.changes)?;
        }
        Ok(fixed)
    }

    fn is_wanted(&self, level: Level) -> bool {
        level > Level::Hint || self.selector.wants_hints()
    }

    fn may_fix(&self, finding: &Finding) -> bool {
        let is_local =
            |fix: &Fix| fix.new_files.is_empty() && fix.edits.iter().all(|edit| edit.span.file == finding.span.file);
        let prints_one_file = self.stdin.is_some() && !self.arguments.diff;
        finding.fixes.first().is_some_and(|fix| {
            (fix.safety == Safety::Safe || self.arguments.unsafe_fixes) && (!prints_one_file || is_local(fix))
        })
    }

    fn results(&self, checked: &Checked<'_>, past: Option<&Past>) -> Results {
        let selection = self.selector.select(checked, past);
        let mut results = Results { problems: checked.problems(), ..Results::default() };
        results.summary.files = checked.files.iter().filter(|file| file.reported).count();
        results.summary.baselined = selection.known;
        if self.arguments.write_baseline.is_some() {
            results.identities =
                self.selector.identities(checked, selection.findings.iter().map(|(finding, _)| *finding));
            results.summary.baselined = results.identities.len();
            return results;
        }
        let mut describer = Describer::new(checked, &self.base, self.arguments.format);
        for (finding, level) in selection.findings {
            results.summary.count(level, finding.fixes.first().filter(|_| self.is_wanted(level)));
            if self.is_wanted(level) || self.arguments.format == Format::Json {
                results.diagnostics.push(describer.describe(finding, level));
            }
        }
        results
    }
}
