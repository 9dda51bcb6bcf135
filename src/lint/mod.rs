//! `unerase lint`.

mod diff;
mod past;
mod select;
mod stdin;
mod verify;
mod workspace;

use crate::arguments::{Format, Lint, Subject};
use crate::failure::{FAILED, Failure};
use crate::report::{self, Diagnostic, Problem, Report, Summary};
use crate::{terminal, workspaces};
use select::Selector;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use stdin::Stdin;
use unerase_project::{Baseline, Change, FileProblem, Identity, Refused, Revision, RuleLevel, paths, write_file};

/// What is the same for every workspace.
struct Run<'a> {
    arguments: &'a Lint,
    here: PathBuf,
    /// The folder from which the report gives paths.
    base: PathBuf,
    stdin: Option<Stdin>,
    selector: Selector<'a>,
}

/// What is left of one or more workspaces once their programs are dropped.
#[derive(Default)]
struct Results {
    diagnostics: Vec<Diagnostic>,
    problems: Vec<FileProblem>,
    summary: Summary,
    changes: Vec<Change>,
    refused: Vec<Refused>,
    /// For `--write-baseline`.
    identities: Vec<Identity>,
}

pub fn run(arguments: &Lint) -> Result<ExitCode, Failure> {
    if arguments.diff && arguments.format != Format::Human && arguments.output().is_none() {
        return Err(Failure::new("`--diff` prints a patch in place of the report; give `--output FILE` to have both"));
    }
    let here = workspaces::current_folder()?;
    let stdin = Stdin::read(arguments, &here)?;
    let paths = match &stdin {
        Some(stdin) => vec![stdin.path.clone()],
        None => workspaces::named_paths(&arguments.scope, &here)?,
    };
    let revision =
        arguments.changed_since.as_ref().map(|name| find_revision(name, &paths, stdin.as_ref())).transpose()?;
    let selector = Selector::new(arguments, &here, revision)?;
    let discovery = workspaces::find(&arguments.scope, paths, &here)?;
    let run = Run { arguments, base: report::base_folder(arguments.format, &here), here, stdin, selector };
    let (each, panics) = workspaces::each(&discovery.workspaces, |workspace| run.lint(workspace));
    let of_inputs = run.stdin.iter().filter_map(Stdin::problem).chain(run.selector.problem()).collect();
    let problems = [discovery.problems, panics, of_inputs].concat();
    run.finish(each.into_iter().fold(Results { problems, ..Results::default() }, Results::merge))
}

fn find_revision(name: &str, paths: &[PathBuf], stdin: Option<&Stdin>) -> Result<Revision, Failure> {
    let folder = paths[0].ancestors().find(|path| path.is_dir()).unwrap_or(&paths[0]);
    let mut revision = Revision::find(folder, name)?;
    if let Some(outside) = paths.iter().find(|path| !revision.holds(path)) {
        return Err(
            unerase_project::Error::new(outside, "`--changed-since` needs every path in one git repository").into()
        );
    }
    if let Some(stdin) = stdin {
        revision.include(&stdin.path)?;
    }
    Ok(revision)
}

impl Results {
    fn merge(mut self, other: Results) -> Results {
        self.diagnostics.extend(other.diagnostics);
        self.problems.extend(other.problems);
        self.summary.add(&other.summary);
        self.changes.extend(other.changes);
        self.refused.extend(other.refused);
        self.identities.extend(other.identities);
        self
    }
}

impl Run<'_> {
    fn finish(&self, mut results: Results) -> Result<ExitCode, Failure> {
        if let Some(path) = &self.arguments.write_baseline {
            let recorded = terminal::count(results.identities.len(), "finding");
            Baseline::from_iter(results.identities).write(&paths::resolve(&self.here, path))?;
            terminal::note(&format!("recorded {recorded} in {}", path.display()));
        }
        if self.arguments.verify && results.summary.fixed == 0 {
            terminal::note("verified nothing, as no fix was applied");
        }
        results.diagnostics.sort_by(|a, b| a.order().cmp(&b.order()));
        results.changes.sort_by(|a, b| a.path.cmp(&b.path));
        results.refused.sort();
        let denies_warnings = self.arguments.levels.of(Subject::Warnings) == Some(RuleLevel::Deny);
        let report = Report {
            diagnostics: results.diagnostics,
            problems: Problem::list(results.problems, &self.base),
            fails: results.summary.errors > 0 || (denies_warnings && results.summary.warnings > 0),
            summary: results.summary,
            lists_hints: self.selector.wants_hints(),
            is_preview: self.arguments.diff,
            base: self.base.clone(),
        };
        results.refused.iter().for_each(|refused| tell_refused(refused, &self.here));
        self.print(&report, &results.changes)?;
        Ok(if report.is_incomplete() { FAILED } else { u8::from(report.fails) }.into())
    }

    fn print(&self, report: &Report, changes: &[Change]) -> Result<(), Failure> {
        let Lint { format, diff, fix, .. } = self.arguments;
        let output = self.arguments.output();
        // What takes the report's place on standard output.
        let product = match &self.stdin {
            _ if *diff => Some(diff::render(changes, &self.here)),
            Some(stdin) if *fix => Some(stdin.text_after(changes).to_string()),
            _ => None,
        };
        let on_stdout = output.is_none() && product.is_none();
        let quiet = on_stdout && *format == Format::Json;
        report.problems.iter().filter(|problem| problem.fatal || !quiet).for_each(Problem::tell);
        let rendered = || report.render(*format, on_stdout && terminal::stdout_has_colour());
        match output {
            Some(path) => write_file(&paths::resolve(&self.here, path), rendered().as_bytes())?,
            None if on_stdout => terminal::print(&rendered())?,
            None if *diff => {}
            None => terminal::tell(&rendered()),
        }
        product.map_or(Ok(()), |product| terminal::print(&product))?;
        let shown_in_report = output.is_none() && !diff && matches!(format, Format::Human | Format::Json);
        if !shown_in_report {
            terminal::tell(&report::summary_lines(report));
        }
        Ok(())
    }
}

fn tell_refused(Refused { path, line, rule, title, reason }: &Refused, here: &Path) {
    terminal::note(&format!(
        "{}:{line}: did not apply the {rule} fix \"{title}\": {reason}",
        paths::relative(here, path)
    ));
}
