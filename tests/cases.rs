//! Runs each file under `tests/cases` as a test. `tests/cases/README.md` describes the format.

mod support;

use libtest_mimic::{Arguments, Trial};
use similar::TextDiff;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};
use support::{Build, Case, Expectation, Outcome, Project, Report, Sources, ensure};
use unerase_analysis::limits::PARSE_EVERYTHING_BYTES;

const PANIC: i32 = 101;

fn main() -> ExitCode {
    let files = support::read_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases"));
    let cases = files.into_iter().filter(|(name, _)| name.ends_with(".rs"));
    let trials = cases.map(|(name, text)| Trial::test(name, move || Ok(check(&Case::parse(&text)?)?)));
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}

fn check(case: &Case) -> Outcome {
    check_truth(case)?;
    if env::var_os("UNERASE_TRUTH_ONLY").is_some() {
        return Ok(());
    }
    let project = Project::new(&case.files);
    let checked = check_findings(case, &project)
        .and_then(|()| check_shortcuts(case, &project))
        .and_then(|()| check_no_fix(case, &project))
        .and_then(|()| check_rewrite(case, &project));
    let root = project.root().display();
    checked.map_err(|fault| {
        format!("{fault}\n{}(in {root}; UNERASE_KEEP=1 keeps it)", diff(&case.files, &project.sources()))
    })
}

fn is_built(case: &Case) -> bool {
    case.all("not-built").is_empty()
}

fn lint(case: &Case, project: &Project, flags: &[&str]) -> Outcome<Report> {
    let own = case.all("flags").into_iter().flat_map(str::split_whitespace);
    project.lint(&own.chain(flags.iter().copied()).collect::<Vec<_>>())
}

fn fix(case: &Case, project: &Project, rules: &[&str]) -> Outcome<Sources> {
    lint(case, project, &["--only", &rules.join(","), "--fix", "--unsafe-fixes"])?;
    Ok(project.sources())
}

/// Checks the case itself. That does not depend on Unerase, so a pass is remembered until the case changes.
fn check_truth(case: &Case) -> Outcome {
    let mut hasher = DefaultHasher::new();
    (&case.files, case.all("rejects"), support::toolchain_identity(), include_str!("cases.rs")).hash(&mut hasher);
    let passed = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("true-case-{:016x}", hasher.finish()));
    if !is_built(case) || passed.exists() {
        return Ok(());
    }
    let build = Build::new(case.files.clone()).map_err(|errors| format!("the case does not compile:\n{errors}"))?;
    for (name, arguments) in entry_points(case) {
        expect_exit(&build, name, &arguments, if name.starts_with("bad_") { PANIC } else { 0 })?;
    }
    for edit in case.all("rejects") {
        Build::new(with_wrong_edit(&case.files, edit)?)
            .map_err(|errors| format!("`{edit}` must compile before the rewrite, or it proves nothing:\n{errors}"))?;
    }
    fs::write(&passed, "").map_err(|error| format!("cannot write {}: {error}", passed.display()))
}

/// Each function to run, with the arguments that select it.
fn entry_points(case: &Case) -> Vec<(&str, Vec<&'static str>)> {
    if case.entries.is_empty() {
        return vec![("main", Vec::new())];
    }
    case.entries.iter().enumerate().map(|(index, name)| (name.as_str(), vec!["x"; index])).collect()
}

fn expect_exit(build: &Build, name: &str, arguments: &[&str], expected: i32) -> Outcome {
    let Some(run) = build.run(arguments)?.into_iter().find(|run| run.code != Some(expected)) else { return Ok(()) };
    let wanted = if expected == PANIC { "panic" } else { "succeed" };
    Err(format!("`{name}` must {wanted}, but exits with {:?}\n{}", run.code, run.stderr))
}

fn with_wrong_edit(sources: &Sources, edit: &str) -> Outcome<Sources> {
    let (right, wrong) = edit.split_once(" => ").ok_or("`rejects` reads `right => wrong`")?;
    let mut edited = sources.clone();
    let file = edited.iter_mut().find(|(path, text)| path.ends_with(".rs") && text.contains(right));
    let (_, text) = file.ok_or(format!("no file holds `{right}`"))?;
    *text = text.replacen(right, wrong, 1);
    Ok(edited)
}

fn check_findings(case: &Case, project: &Project) -> Outcome {
    let report = lint(case, project, &[])?;
    let mut faults = Vec::new();
    for mark in &case.marks {
        let (line, code) = (mark.case_line, &mark.code);
        if matches!(mark.expectation, Expectation::Finding { .. }) && !report.findings.iter().any(|it| mark.expects(it))
        {
            faults.push(format!("line {line}: no {} on `{code}`", mark.text));
        }
        let forbidden = report.findings.iter().filter(|finding| mark.forbids(finding));
        faults.extend(forbidden.map(|finding| format!("line {line}: {} on sound code `{code}`", finding.rule)));
    }
    for finding in &report.findings {
        if finding.level != "hint" && !case.marks.iter().any(|mark| mark.expects(finding)) {
            faults.push(format!("no mark expects {finding}"));
        }
        faults.extend(finding.style_faults());
    }
    if is_built(case) && !report.problems.is_empty() {
        faults.push("the report has problems, though the case compiles".to_string());
    }
    ensure(faults.is_empty(), || format!("{}\nreported:\n{}", faults.join("\n"), report.listing()))
}

/// Analysing every body on one thread must give what a large project gets, which takes every shortcut.
fn check_shortcuts(case: &Case, project: &Project) -> Outcome {
    let large = Project::new(&case.files);
    let (path, text) = case.files.iter().find(|(path, _)| path.ends_with(".rs")).ok_or("the case has no source")?;
    large.write(path, &format!("{text}//{}\n", " ".repeat(PARSE_EVERYTHING_BYTES)));
    let flags: Vec<&str> = case.all("flags").into_iter().flat_map(str::split_whitespace).collect();
    let thorough = project.findings_on_threads(1, &[&flags[..], &["--exhaustive"]].concat())?;
    let quick = large.findings_on_threads(4, &flags)?;
    let difference = || TextDiff::from_lines(&thorough, &quick).unified_diff().to_string();
    ensure(thorough == quick, || format!("the shortcuts change the findings:\n{}", difference()))
}

fn check_no_fix(case: &Case, project: &Project) -> Outcome {
    for rule in case.words("no-fix") {
        ensure(lint(case, project, &["--only", rule])?.of_rule(rule).next().is_some(), || {
            format!("no {rule} finding")
        })?;
        ensure(fix(case, project, &[rule])? == case.files, || format!("{rule} must not rewrite this"))?;
    }
    Ok(())
}

fn check_rewrite(case: &Case, project: &Project) -> Outcome {
    let rules = case.words("fix");
    if rules.is_empty() {
        let idle = ["has", "gone", "left", "mends", "rejects"].into_iter().find(|name| !case.all(name).is_empty());
        return idle.map_or(Ok(()), |name| Err(format!("`{name}` checks nothing without `fix`")));
    }
    let rewritten = fix(case, project, &rules)?;
    let left = lint(case, project, &["--only", &rules.join(",")])?;
    ensure(rewritten != case.files, || format!("nothing was rewritten\n{}", left.listing()))?;
    if is_built(case) {
        check_behaviour(case, &rewritten)?;
    }
    check_text(case, &rewritten)?;
    let (expected, found) = (case.all("left").first().copied().unwrap_or("0"), left.findings.len().to_string());
    ensure(found == expected, || format!("the rewrite leaves {found} findings, not {expected}:\n{}", left.listing()))?;
    ensure(fix(case, project, &rules)? == rewritten, || "a second --fix changes the code again".to_string())
}

fn check_behaviour(case: &Case, rewritten: &Sources) -> Outcome {
    let after = Build::new(rewritten.clone()).map_err(|errors| format!("the rewrite does not compile:\n{errors}"))?;
    let before = Build::new(case.files.clone())?;
    let warnings = after.warnings_since(&before);
    ensure(warnings.is_empty(), || format!("the rewrite adds compiler warnings:\n{warnings}"))?;
    for (name, arguments) in entry_points(case).iter().filter(|(name, _)| !name.starts_with("bad_")) {
        for (old, new) in before.run(arguments)?.iter().zip(after.run(arguments)?) {
            let is_same = (old.code, &old.stdout) == (new.code, &new.stdout);
            ensure(is_same, || format!("the rewrite changes what `{name}` does:\nbefore: {old:?}\nafter: {new:?}"))?;
        }
    }
    for name in case.words("mends") {
        let entry = entry_points(case).into_iter().find(|entry| entry.0 == name);
        let (_, arguments) = entry.ok_or(format!("the case has no `{name}` to mend"))?;
        expect_exit(&after, name, &arguments, 0).map_err(|fault| format!("after the rewrite, {fault}"))?;
    }
    for edit in case.all("rejects") {
        let is_rejected = Build::new(with_wrong_edit(rewritten, edit)?).is_err();
        ensure(is_rejected, || format!("still not type-safe: compiles with `{edit}`"))?;
    }
    Ok(())
}

fn check_text(case: &Case, rewritten: &Sources) -> Outcome {
    let joined = |sources: &Sources| sources.values().map(String::as_str).collect::<String>();
    let (old, new) = (joined(&case.files), joined(rewritten));
    for comment in old.lines().filter_map(|line| Some(&line[line.find("// keep:")?..])) {
        ensure(new.contains(comment), || format!("lost the comment `{comment}`"))?;
    }
    let adds_unsafe = new.matches("unsafe ").count() > old.matches("unsafe ").count();
    ensure(!adds_unsafe, || "the rewrite adds unsafe code".to_string())?;
    for text in case.all("gone") {
        let mut own = case.files.keys().filter_map(|path| rewritten.get(path));
        ensure(!own.any(|file| file.contains(text)), || format!("`{text}` is still there"))?;
    }
    case.all("has").iter().try_for_each(|text| ensure(new.contains(text), || format!("the rewrite has no `{text}`")))
}

fn diff(old: &Sources, new: &Sources) -> String {
    let of_file = |(path, text): (&String, &String)| {
        let before = old.get(path).map_or("", String::as_str);
        TextDiff::from_lines(before, text.as_str()).unified_diff().header(path, path).to_string()
    };
    new.iter().map(of_file).collect()
}
