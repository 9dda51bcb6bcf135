//! Checks the workspaces that changed. Edits that arrive meanwhile are checked together, once.

use crate::features::diagnostics::{self, Sheet, Sheets};
use crate::file::{File, uri_of};
use crate::report::Report;
use crate::settings::EditorSettings;
use crate::state::{Shared, State};
use crate::workspace::Layout;
use rayon::ThreadPool;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use tokio::sync::oneshot;
use tower_lsp_server::ls_types::{DiagnosticSeverity, Range};
use unerase_analysis::{FileId, Problem, Program, ProgramInput, SourceFile};
use unerase_rules::{Finding, LIBRARIES, Options, Outcome, check_while};

/// Past this many changed files, as after a switch of branches, a new program is quicker than edits to the old.
const MANY_EDITS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Typing,
    Indexing,
}

pub async fn run(shared: Arc<Shared>, pool: Arc<ThreadPool>, lane: Lane) {
    loop {
        let job = shared.wait_for(|state| Job::next(state, lane)).await;
        let (shared, (done, ended)) = (shared.clone(), oneshot::channel());
        pool.spawn(move || _ = catch_unwind(AssertUnwindSafe(|| job.run(&shared))).map(|()| done.send(())));
        if ended.await.is_err() {
            crate::log("the findings of a workspace could not be reported");
        }
    }
}

struct Job {
    root: PathBuf,
    revision: u64,
    layout: Arc<Layout>,
    files: Vec<Arc<File>>,
    settings: Arc<EditorSettings>,
    previous: Option<Arc<Program>>,
}

impl Job {
    /// The workspace that changed last comes first.
    fn next(state: &mut State, lane: Lane) -> Option<Job> {
        let waiting = state.workspaces.iter_mut().filter(|(_, workspace)| {
            workspace.warm == (lane == Lane::Typing)
                && !workspace.is_being_checked
                && workspace.current_report().is_none()
        });
        let (root, workspace) = waiting.max_by_key(|(_, workspace)| workspace.revision)?;
        workspace.is_being_checked = true;
        Some(Job {
            root: root.clone(),
            revision: workspace.revision,
            layout: workspace.layout.clone(),
            files: workspace.files.clone(),
            settings: state.settings.clone(),
            previous: workspace.program.take(),
        })
    }

    fn run(mut self, shared: &Shared) {
        let (program, report) = catch_unwind(AssertUnwindSafe(|| self.analyse(shared))).unwrap_or_else(|_panic| {
            crate::log(format_args!("checking {} failed; it is tried again at the next change", self.root.display()));
            (None, Some(self.report(Outcome::default())))
        });
        shared.update(|state| {
            let is_alone = state.workspaces.len() == 1;
            let Some(workspace) = state.workspaces.get_mut(&self.root) else { return };
            workspace.is_being_checked = false;
            if let Some(report) = report.filter(|report| report.revision == workspace.revision) {
                workspace.report = Some(Arc::new(report));
            }
            // Fixes pair the program with the current report, so it must not be that of an overtaken job.
            if workspace.current_report().is_none_or(|report| report.revision == self.revision) {
                workspace.program = program.clone().filter(|_| workspace.warm || is_alone);
            }
        });
    }

    /// There is no report if a newer change has made it useless.
    fn analyse(&mut self, shared: &Shared) -> (Option<Arc<Program>>, Option<Report>) {
        let program = self.program();
        let is_current =
            || shared.read(|state| state.workspaces.get(&self.root).is_some_and(|it| it.revision == self.revision));
        let options = Options { tests: self.settings.tests, stores: self.layout.stores.clone(), ..Options::default() };
        let outcome = check_while(&program, &options, is_current).filter(|_| is_current());
        (Some(program), outcome.map(|outcome| self.report(outcome)))
    }

    fn program(&mut self) -> Arc<Program> {
        self.previous.take().and_then(|previous| self.edited(previous)).unwrap_or_else(|| {
            let source = |file: &Arc<File>| SourceFile { path: file.path.clone(), text: file.text.source().clone() };
            let input =
                ProgramInput { files: self.files.iter().map(source).collect(), packages: self.layout.packages.clone() };
            Arc::new(Program::new(input, LIBRARIES))
        })
    }

    fn edited(&self, previous: Arc<Program>) -> Option<Arc<Program>> {
        let same_paths = previous.files().iter().map(|file| &file.path).eq(self.files.iter().map(|file| &file.path));
        if !same_paths || previous.packages() != self.layout.packages {
            return None;
        }
        let texts = self.files.iter().map(|file| file.text.source()).zip(previous.files()).zip(0..);
        let differs = |new: &Arc<str>, old: &Arc<str>| !Arc::ptr_eq(new, old) && new != old;
        let edits: Vec<_> =
            texts.filter(|((new, old), _)| differs(new, &old.text)).map(|((new, _), id)| (FileId(id), new)).collect();
        let edit =
            |program: Arc<Program>, (file, text): (FileId, &Arc<str>)| Arc::new(program.edited(file, text.clone()));
        (edits.len() <= MANY_EDITS).then(|| edits.into_iter().fold(previous, edit))
    }

    fn report(&self, outcome: Outcome) -> Report {
        let mut report = Report {
            root: self.root.clone(),
            revision: self.revision,
            files: self.files.clone(),
            layout: self.layout.clone(),
            findings: outcome.findings.into_iter().filter_map(|finding| self.as_shown(finding)).collect(),
            stores: outcome.stores,
            sheets: Sheets::new(),
        };
        report.sheets = self.sheets(&report, &outcome.problems);
        report
    }

    fn is_reported(&self, file: FileId) -> bool {
        self.layout.statuses[file.index()].reported
    }

    fn as_shown(&self, mut finding: Finding) -> Option<Finding> {
        let file = Some(finding.span.file).filter(|file| self.is_reported(*file))?.index();
        finding.level = self.settings.level(&self.layout.statuses[file].settings, &self.files[file].path, &finding)?;
        finding.fixes.retain(|fix| self.layout.allows(fix));
        Some(finding)
    }

    fn sheets(&self, report: &Report, problems: &[Problem]) -> Sheets {
        fn sheet<'s>(sheets: &'s mut Sheets, file: &File) -> &'s mut Sheet {
            sheets.entry(file.path.clone()).or_insert_with(|| Sheet::new(file.uri.clone(), file.version))
        }
        let warning =
            |range, message: &str| diagnostics::of_problem(range, DiagnosticSeverity::WARNING, message.into());
        let mut sheets = Sheets::new();
        // An open file hears of every version, even when it has no finding.
        for (file, status) in self.files.iter().zip(&self.layout.statuses) {
            if status.reported && file.version.is_some() {
                sheet(&mut sheets, file);
            }
        }
        for finding in &report.findings {
            sheet(&mut sheets, report.file(finding.span.file)).push(diagnostics::of_finding(report, finding));
        }
        // Syntax errors are rust-analyzer's to show.
        for problem in problems.iter().filter(|problem| problem.fatal && self.is_reported(problem.span.file)) {
            let file = report.file(problem.span.file);
            crate::log(format_args!("{}: {}", file.path.display(), problem.message));
            sheet(&mut sheets, file).push(warning(report.range(problem.span), &problem.message));
        }
        for problem in &self.layout.problems {
            let sheet = sheets.entry(problem.path.clone()).or_insert_with(|| Sheet::new(uri_of(&problem.path), None));
            sheet.push(warning(Range::default(), &problem.message));
        }
        sheets
    }
}
