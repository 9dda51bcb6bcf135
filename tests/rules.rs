//! Holds each rule to what it says of itself: its examples, the style of its texts, and its page in `docs/rules`.

mod support;

use libtest_mimic::{Arguments, Failed, Trial};
use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};
use support::{Outcome, Project, Report, ensure, manifest};
use unerase_rules::{Level, RULES, Rule};

type Check = fn(&Rule) -> Outcome;

fn main() -> ExitCode {
    let checks: [(&str, Check); 3] =
        [("bad", bad_is_reported), ("good", good_is_accepted), ("texts", texts_are_in_style)];
    let mut trials = vec![Trial::test("pages", pages_are_current), Trial::test("order", || Ok(rules_are_sorted()?))];
    for rule in RULES {
        trials
            .extend(checks.map(|(name, check)| Trial::test(format!("{}/{name}", rule.name), move || Ok(check(rule)?))));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn lint_example(rule: &Rule, example: &str) -> Outcome<Report> {
    let manifest = manifest("2021", rule.example_dependencies);
    let project = Project::new([("Cargo.toml", manifest.as_str()), ("src/lib.rs", example)]);
    if project.is_buildable()? {
        project.build().map_err(|errors| format!("the example does not compile:\n{errors}"))?;
    }
    let report = project.lint(&["--hints"])?;
    ensure(report.problems.is_empty(), || format!("the report has problems:\n{}", report.listing()))?;
    Ok(report)
}

fn bad_is_reported(rule: &Rule) -> Outcome {
    let report = lint_example(rule, rule.bad)?;
    let is_reported = report.of_rule(rule.name).any(|finding| finding.level == rule.level.name());
    ensure(is_reported, || format!("no {} of this rule; reported:\n{}", rule.level.name(), report.listing()))?;
    let faults: Vec<String> = report.findings.iter().flat_map(support::Finding::style_faults).collect();
    ensure(faults.is_empty(), || faults.join("\n"))
}

/// Advice that earns an error from another rule is no good either.
fn good_is_accepted(rule: &Rule) -> Outcome {
    let report = lint_example(rule, rule.good)?;
    let is_accepted = report.findings.iter().all(|finding| finding.rule != rule.name && finding.level != "error");
    ensure(is_accepted, || format!("reported:\n{}", report.listing()))
}

fn texts_are_in_style(rule: &Rule) -> Outcome {
    let is_kebab_case =
        rule.name.split('-').all(|word| !word.is_empty() && word.bytes().all(|it| it.is_ascii_lowercase()));
    ensure(is_kebab_case, || "the name is not in kebab case".to_string())?;
    if let Some(fault) = support::phrase_fault(rule.summary) {
        return Err(format!("the summary, which completes \"Finds …\", {fault}"));
    }
    for (part, text) in [("explanation", rule.explanation.trim()), ("fix", rule.fix.trim())] {
        let is_prose = !text.starts_with(char::is_lowercase) && text.ends_with(['.', '`', '|']);
        ensure(is_prose, || format!("the {part} is not in full sentences"))?;
    }
    Ok(())
}

fn rules_are_sorted() -> Outcome {
    ensure(RULES.is_sorted_by(|left, right| left.name < right.name), || format!("not sorted by name: {RULES:?}"))
}

/// `cargo xtask docs` sets `UPDATE_PAGES`, which writes the pages first.
fn pages_are_current() -> Result<(), Failed> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/rules");
    let pages = pages();
    if env::var_os("UPDATE_PAGES").is_some() {
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(&folder)?;
        pages.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))?;
    }
    let present = fs::read_dir(&folder)?.flatten().map(|entry| entry.file_name().display().to_string());
    let mut stale: Vec<String> = present.filter(|name| !pages.contains_key(name)).collect();
    let is_current =
        |name: &str, text: &str| fs::read_to_string(folder.join(name)).is_ok_and(|it| it.lines().eq(text.lines()));
    stale.extend(pages.iter().filter(|(name, text)| !is_current(name, text)).map(|(name, _)| name.clone()));
    Ok(ensure(stale.is_empty(), || format!("run `cargo xtask docs`; out of date: {}", stale.join(", ")))?)
}

/// The text of each page, by its file name.
fn pages() -> BTreeMap<String, String> {
    let pages = RULES.iter().map(|rule| (format!("{}.md", rule.name), rule.documentation()));
    pages.chain([("README.md".to_string(), index())]).collect()
}

fn index() -> String {
    let mut page =
        "# Rules\n\n`unerase rules` lists them, and `unerase explain RULE` prints a rule's page.\n".to_string();
    for (level, heading, meaning) in [
        (Level::Error, "Errors", "An error is proven from the source."),
        (Level::Warning, "Warnings", "A warning marks code that can fail, where nothing guards it."),
        (Level::Hint, "Hints", "A hint offers a typed form of an erased design. `--hints` lists and fixes them."),
    ] {
        page += &format!("\n## {heading}\n\n{meaning}\n\n| Rule | Finds |\n|---|---|\n");
        for rule in RULES.iter().filter(|rule| rule.level == level) {
            page += &format!("| [`{0}`]({0}.md) | {1} |\n", rule.name, rule.summary.replace('|', "\\|"));
        }
    }
    page
}
