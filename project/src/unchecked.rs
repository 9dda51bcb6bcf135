//! What a check left out, and why.

use crate::cargo::MANIFEST;
use crate::{Checked, FileProblem};
use line_index::{LineIndex, TextSize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use unerase_analysis::{FileId, Problem, Span};
use unerase_rules::{StoreTable, skipped_checks};

/// The names of the stores that are incomplete, by the place of the reason.
type Incomplete<'a> = BTreeMap<Span, BTreeSet<&'a str>>;

impl Checked<'_> {
    /// For each reported file, the worst problem that the analysis met; and whatever else cost those files a check.
    pub fn problems(&self) -> Vec<FileProblem> {
        let incomplete = self.incomplete_stores();
        let missing_modules = self.program.missing_modules();
        let mut by_file: BTreeMap<FileId, Vec<&Problem>> = BTreeMap::new();
        let hides_a_store = |problem: &&Problem| incomplete.contains_key(&problem.span);
        let met = self.outcome.problems.iter().filter(|problem| self.is_wanted(problem) || hides_a_store(problem));
        for problem in met.chain(missing_modules.iter().filter(hides_a_store)) {
            if problem.fatal || !self.is_fixture(problem.span.file) {
                by_file.entry(problem.span.file).or_default().push(problem);
            }
        }
        let worst = by_file.values().filter_map(|problems| problems.iter().min_by_key(|it| (!it.fatal, it.span)));
        let in_files = worst.map(|problem| self.describe(problem, &incomplete));
        in_files.chain(self.load_problems.iter().cloned()).chain(self.library_problems()).collect()
    }

    fn is_wanted(&self, problem: &Problem) -> bool {
        // A panic in work that spans the program is put at its very start, which may be in a file that is only context.
        let spans_program = problem.span == Span::new(FileId(0), 0..0) && !self.program.problems().contains(problem);
        self.is_reported(problem.span) || spans_program && problem.fatal
    }

    /// It need not be Rust, unless the user named it.
    fn is_fixture(&self, file: FileId) -> bool {
        !self.workspace.requested.paths.contains(&self.file(file).path) && self.program.belongs_to_no_crate(file)
    }

    /// Of the stores that a reported file declares or reads.
    fn incomplete_stores(&self) -> Incomplete<'_> {
        let is_wanted = |store: &&StoreTable| {
            let reads = store.keys.iter().flat_map(|row| &row.reads).map(|read| read.span);
            reads.chain([store.declaration]).any(|span| self.is_reported(span))
        };
        let mut incomplete = Incomplete::new();
        for store in self.outcome.stores.iter().filter(is_wanted) {
            if let Some(reason) = &store.incomplete {
                incomplete.entry(reason.span).or_default().insert(&store.name);
            }
        }
        incomplete
    }

    fn describe(&self, problem: &Problem, incomplete: &Incomplete<'_>) -> FileProblem {
        let file = self.file(problem.span.file);
        let mut message = problem.message.clone();
        let place = LineIndex::new(&file.text).try_line_col(TextSize::new(problem.span.start));
        message.extend(place.filter(|_| problem.span.end > 0).map(|place| format!(" (line {})", place.line + 1)));
        if let Some(stores) = incomplete.get(&problem.span) {
            let stores = first_of(stores.iter().copied(), "store");
            message += &format!("; this may hide a part of {stores}, whose reads were not fully checked");
        }
        FileProblem { path: file.path.clone(), message, fatal: problem.fatal && self.is_wanted(problem) }
    }

    /// One for each cause, at the manifest of the first package that has it, or else at the first loose file.
    fn library_problems(&self) -> Vec<FileProblem> {
        let mut by_cause: BTreeMap<&str, BTreeSet<&Path>> = BTreeMap::new();
        for (file, cause) in skipped_checks(&self.program) {
            if self.files[file.index()].reported {
                by_cause.entry(cause).or_default().insert(&self.file(file).path);
            }
        }
        let problem = |(cause, files): (&str, BTreeSet<&Path>)| {
            let packages = files.iter().filter_map(|file| self.workspace.package_of(file));
            let packages: BTreeMap<&Path, &str> = packages.map(|it| (it.root.as_path(), it.name.as_str())).collect();
            let (path, message) = match packages.keys().next() {
                Some(root) => {
                    (root.join(MANIFEST), format!("in {}, {cause}", first_of(packages.into_values(), "package")))
                }
                None => (files.first()?.to_path_buf(), format!("without a manifest, {cause}")),
            };
            Some(FileProblem { path, message, fatal: false })
        };
        by_cause.into_iter().filter_map(problem).collect()
    }
}

/// "the store `a`", "the store `a` and 2 more".
fn first_of<'a>(mut names: impl Iterator<Item = &'a str>, noun: &str) -> String {
    let first = names.next().unwrap_or_default().replace('`', "");
    match names.count() {
        0 => format!("the {noun} `{first}`"),
        others => format!("the {noun} `{first}` and {others} more"),
    }
}
