//! Checks hand-written stores against rustc, on generated programs: a sound one gets no error, a planted mistake is
//! found, and either rewrite to typed keys compiles, prints the same, and refuses a value of another type.
//!
//! `UNERASE_PROGRAMS` sets how many programs are made, and `UNERASE_SEED` the seed of the first batch.

mod layout;
mod program;
mod shape;
#[path = "../support/mod.rs"]
mod support;

use program::{PLANTED, PROBE, Program};
use std::sync::atomic::{AtomicU64, Ordering};
use support::{Build, Outcome, Project, Sources, ensure};

/// The programs of a batch are modules of one package, so that they share the runs of rustc.
const BATCH: u64 = 6;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap_or_else(|_| panic!("{name} is no number")))
}

#[test]
fn generated_programs_agree_with_rustc() {
    let (first, batches) = (setting("UNERASE_SEED", 0), setting("UNERASE_PROGRAMS", 36).div_ceil(BATCH));
    let next = AtomicU64::new(first);
    let work = || -> Vec<String> {
        let seeds = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let failure = |seed| check(seed).err().map(|fault| format!("with UNERASE_SEED={seed}: {fault}"));
        seeds.take_while(|seed| *seed < first + batches).filter_map(failure).collect()
    };
    let failures: Vec<String> = std::thread::scope(|scope| {
        let count = std::thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..count).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("a check does not panic")).collect()
    });
    println!("{} programs in {batches} batches, of which {} failed", batches * BATCH, failures.len());
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

fn check(seed: u64) -> Outcome {
    let mut random = fastrand::Rng::with_seed(seed);
    let programs: Vec<Program> = (0..BATCH).map(|number| Program::random(number, &mut random)).collect();
    let has_library = seed % 6 == 5;
    check_mistakes(&programs, layout::package(&programs, has_library, true))?;
    check_rewrite(&programs, layout::package(&programs, has_library, false))
}

fn check_mistakes(programs: &[Program], sources: Sources) -> Outcome {
    let project = Project::new(&sources);
    let (build, report) = (project.build()?, project.lint(&[])?);
    for program in programs {
        let name = &program.name;
        ensure(build.run(&[name])?[0].code == Some(101), || format!("the mistake in {name} does not panic"))?;
        let files = sources.iter().filter(|(path, _)| path.contains(name));
        let mut places =
            files.filter_map(|(path, text)| Some((path, text.lines().position(|it| it.contains(PLANTED))?)));
        let (path, index) = places.next().ok_or("no mistake was planted")?;
        let is_found = report.of_rule(program.rule()).any(|it| it.level == "error" && it.covers(path, index + 1));
        ensure(is_found, || format!("the mistake is missed:\n{}\n{}", listing(&sources, name), report.listing()))?;
    }
    let errors = report.findings.iter().filter(|finding| finding.level == "error").count();
    ensure(errors == programs.len(), || format!("there is more than one error a mistake:\n{}", report.listing()))
}

fn check_rewrite(programs: &[Program], sources: Sources) -> Outcome {
    let project = Project::new(&sources);
    let (before, report) = (project.build()?, project.lint(&[])?);
    let is_fair = report.findings.iter().all(|finding| finding.rule == "erased-store" || finding.level == "hint");
    let is_whole = report.of_rule("erased-store").count() == programs.len();
    ensure(is_fair && is_whole, || format!("sound programs get these findings:\n{}", report.listing()))?;

    let left = project.lint(&["--only", "erased-store", "--fix", "--unsafe-fixes"])?;
    ensure(left.findings.is_empty(), || format!("a rewrite is declined:\n{}", left.listing()))?;
    let (after, rewritten) = (project.build()?, project.sources());
    for program in programs {
        let text = listing(&rewritten, &program.name);
        ensure(text.contains("TypedMap") != program.keeps_map(), || format!("this is the other form:\n{text}"))?;
    }
    let warnings = after.warnings_since(&before);
    ensure(warnings.is_empty(), || format!("the rewrite adds warnings:\n{warnings}"))?;
    for program in programs {
        let (old, new) = (before.run(&[&program.name])?.remove(0), after.run(&[&program.name])?.remove(0));
        let is_same = old.code == Some(0) && new.code == Some(0) && old.stdout == new.stdout && !old.stdout.is_empty();
        ensure(is_same, || format!("{} ran as {old:?}, and now as {new:?}", program.name))?;
    }
    let report = project.lint(&[])?;
    ensure(report.findings.is_empty(), || format!("the rewritten programs get findings:\n{}", report.listing()))?;

    let mut mistyped = project.sources();
    mistyped.values_mut().for_each(|text| *text = text.replace(PROBE, "4242_i64"));
    let errors = Build::new(mistyped).err().unwrap_or_default();
    let accepted = programs.iter().find(|program| !errors.contains(&format!("--> src/{}", program.name)));
    accepted.map_or(Ok(()), |program| Err(format!("{} takes a value of another type:\n{errors}", program.name)))
}

fn listing(sources: &Sources, name: &str) -> String {
    sources.iter().filter(|(path, _)| path.contains(name)).map(|(path, text)| format!("//- {path}\n{text}")).collect()
}
