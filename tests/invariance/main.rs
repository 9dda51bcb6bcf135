//! Comments, layout and the names of a program's own items change no finding. Every program of `tests/cases` is
//! disguised in each of these ways, and must get the same rules at the same levels on the same tokens.
//!
//! `UNERASE_SEED` chooses other disguises, and `UNERASE_KEEP=1` keeps the disguised programs.

mod layout;
mod names;
mod renaming;
mod source;
#[path = "../support/mod.rs"]
mod support;

use fastrand::Rng;
use source::Source;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::LazyLock;
use support::{Case, Project, Sources, read_sources};

/// The files of each case, by its name.
type Programs = BTreeMap<String, Sources>;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Verdict {
    case: String,
    file: String,
    /// The positions of its first token, and of the one after its last.
    tokens: (usize, usize),
    rule: String,
    level: String,
}

static PROGRAMS: LazyLock<Programs> = LazyLock::new(|| {
    let cases = read_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases"));
    let program = |(path, text): (&String, &String)| {
        Some((path.strip_suffix(".rs")?.replace('/', "-"), Case::parse(text).expect("the case is well formed").files))
    };
    cases.iter().filter_map(program).collect()
});

static UNDISGUISED: LazyLock<BTreeSet<Verdict>> = LazyLock::new(|| verdicts(&PROGRAMS).0);

#[test]
fn comments_change_no_finding() {
    check(|files, rng| each_source(files, |source| layout::commented(source, rng)));
}

#[test]
fn layout_changes_no_finding() {
    check(|files, rng| each_source(files, |source| layout::reformatted(source, rng)));
}

#[test]
fn meaningless_names_change_no_finding() {
    check(renaming::meaningless);
}

#[test]
fn misleading_names_change_no_finding() {
    check(renaming::misleading);
}

fn each_source(files: &Sources, mut change: impl FnMut(&Source<'_>) -> String) -> Sources {
    let mut changed =
        |path: &str, text: &str| if path.ends_with(".rs") { change(&Source::new(text)) } else { text.into() };
    files.iter().map(|(path, text)| (path.clone(), changed(path, text))).collect()
}

fn check(disguise: impl Fn(&Sources, &mut Rng) -> Sources) {
    let seed: u64 = std::env::var("UNERASE_SEED").map_or(0, |seed| seed.parse().expect("the seed is a number"));
    // Each case has its own numbers, so that a new case disguises no other differently.
    let rng = |case: &str| Rng::with_seed(case.bytes().fold(seed, |sum, byte| sum.wrapping_mul(31) ^ u64::from(byte)));
    let disguised: Programs =
        PROGRAMS.iter().map(|(case, files)| (case.clone(), disguise(files, &mut rng(case)))).collect();
    assert!(disguised != *PROGRAMS, "nothing was disguised");
    let (found, project) = verdicts(&disguised);
    let describe = |verdict: &Verdict| {
        let Verdict { case, file, tokens, rule, level } = verdict;
        let [before, after] = [&*PROGRAMS, &disguised].map(|programs| Source::new(&programs[case][file]));
        let change = if found.contains(verdict) { "gains" } else { "loses" };
        let line = before.line_of(tokens.0);
        format!("{case}/{file}:{line} {change} {level}[{rule}] at `{}`", after.excerpt(tokens.0..tokens.1))
    };
    let changes: Vec<String> = found.symmetric_difference(&UNDISGUISED).map(describe).collect();
    assert!(changes.is_empty(), "with UNERASE_SEED={seed}, in {}:\n{}", project.root().display(), changes.join("\n"));
}

/// Lints all programs in one run, each as a workspace in a folder of its own.
fn verdicts(programs: &Programs) -> (BTreeSet<Verdict>, Project) {
    let files = programs
        .iter()
        .flat_map(|(case, files)| files.iter().map(move |(path, text)| (format!("{case}/{path}"), text)));
    let project = Project::new(files);
    let report = project.lint(&["--hints"]).unwrap_or_else(|fault| panic!("{fault}"));
    let verdict = |finding: support::Finding| {
        let (case, file) = finding.path.split_once('/').expect("each file is in the folder of a case");
        let source = Source::new(&programs[case][file]);
        let [start, end] = [finding.start, finding.end].map(|at| source.token_at(at.line, at.column));
        Verdict { case: case.into(), file: file.into(), tokens: (start, end), rule: finding.rule, level: finding.level }
    };
    let verdicts: BTreeSet<Verdict> = report.findings.into_iter().map(verdict).collect();
    assert!(verdicts.len() > programs.len(), "too few findings: the programs were not linted");
    (verdicts, project)
}
