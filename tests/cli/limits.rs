//! Input at and past the limits, and rare syntax.

use crate::harness::*;
use unerase_analysis::limits::{CHAIN, FILE_BYTES, NESTING};

/// Every shape of depth, `depth` deep, in a function that the rules must look into.
fn nested(depth: usize) -> Vec<String> {
    let around = |open: &str, inner: &str, close: &str| [&open.repeat(depth), inner, &close.repeat(depth)].concat();
    vec![
        around("(", "1", ")"),
        around("{", "1", "}"),
        around("[", "1", "]"),
        around("f(", "1", ")"),
        around("vec![", "1", "]"),
        around("!", "true", ""),
        around("&", "1", ""),
        around("|| ", "1", ""),
        around("return ", "None", ""),
        format!("None::<{}>", around("Vec<", "u8", ">")),
    ]
}

fn chained(length: usize) -> Vec<String> {
    let links = [" + 1", ".max(1)", "?", " as i64", "[0]", ".0"].map(|link| format!("x{}", link.repeat(length)));
    [&links[..], &[format!("{}{{ 0 }}", "if x == 1 { 1 } else ".repeat(length / 2))]].concat()
}

pub fn project_of(expressions: &[String]) -> Project {
    let project = library(WARNING);
    for (index, expression) in expressions.iter().enumerate() {
        let source = WARNING.replace("    Some(", &format!("    let _ = {expression};\n    Some("));
        project.write(&format!("src/deep{index:02}.rs"), &source);
    }
    project
}

#[test]
fn a_file_past_a_limit_is_refused_by_name_and_the_others_are_reported() {
    let expressions = [nested(CHAIN * 3), chained(CHAIN * 3)].concat();
    let report = project_of(&expressions).report("").exits(2).tells("src/deep00.rs: ");
    assert_eq!(report.findings(), ["src/lib.rs:2 unchecked-downcast"]);
    assert_eq!(report.problems(), Vec::from_iter((0..expressions.len()).map(|index| format!("src/deep{index:02}.rs"))));
}

#[test]
fn depth_counts_however_it_is_spelled() {
    let unclosed = format!("{}(", "!".repeat(CHAIN / 2)).repeat(100);
    let generic =
        format!("{}(", "Vec<".repeat(NESTING / 2)).repeat(400) + &format!("){}", ">".repeat(NESTING / 2)).repeat(400);
    let loops = format!("{}x{}", "for S {} in ".repeat(CHAIN * 10), " {}".repeat(CHAIN * 10));
    let qualified = format!("None::<{}u8{}>", "A<<T>::B, ".repeat(CHAIN * 5), ">".repeat(CHAIN * 5));
    let deep = [unclosed, format!("None::<{generic}>"), loops, qualified, "let a ".repeat(CHAIN * 10)];
    assert_eq!(project_of(&deep).report("").exits(2).problems().len(), deep.len());
    let flat = format!("[{}]", "a << b, a << <T>::B, a << T::<U>::B, ".repeat(NESTING * 2));
    assert_eq!(project_of(&[flat]).report("").exits(0).problems(), [""; 0]);
}

#[test]
fn a_file_just_within_the_limits_is_linted_and_fixed() {
    let expressions = [nested(NESTING - 10), chained(CHAIN / 2 - 10)].concat();
    let report = project_of(&expressions).report("--only unchecked-downcast --fix --unsafe-fixes").exits(0);
    assert_eq!(report.problems(), [""; 0]);
    assert_eq!(report.json()["summary"]["fixed"], expressions.len() + 1);
}

#[test]
fn a_file_past_the_size_limit_is_refused() {
    let project = library(WARNING);
    std::fs::File::create(project.root().join("src/huge.rs")).unwrap().set_len(FILE_BYTES as u64 + 1).unwrap();
    let report = project.report("").exits(2).tells("src/huge.rs: past the limit of 64 MiB");
    assert_eq!(report.findings(), ["src/lib.rs:2 unchecked-downcast"]);
    project.write("unerase.toml", "exclude = [\"huge.rs\"]\n");
    project.report("").exits(0);
}

#[test]
fn generated_bindings_of_several_megabytes_on_one_line_are_linted() {
    let item =
        |index| format!("pub const GENERATED_BINDING_WITH_A_LONG_NAME_{index}: ::std::os::raw::c_uint = {index}; ");
    let project = library(&(String::from_iter((0..40_000).map(item)) + &ERROR.replace('\n', " ")));
    let ran = project.run("lint").exits(1).prints("error[downcast-mismatch]").prints("src/lib.rs:1:");
    assert!(ran.stdout.len() < 2_000);
}

#[test]
fn a_huge_table_is_linted_and_fixed_in_place() {
    let table = format!("pub static TABLE: &[&str] = &[{}];\n", format!("\"{}\",", "x".repeat(97)).repeat(90_000));
    let project = library(&(table.clone() + WARNING));
    assert_eq!(project.report("--fix --unsafe-fixes").exits(0).problems(), [""; 0]);
    assert!(project.read("src/lib.rs") == table + WARNING_FIXED);
}

#[cfg(debug_assertions)]
#[test]
fn a_panic_in_a_rule_costs_one_file_and_is_reported() {
    let project = package(&[("src/lib.rs", WARNING), ("src/unlucky.rs", WARNING)]);
    let report = run(project.command("lint --format json").env("UNERASE_PANIC_IN", "unlucky.rs")).exits(2);
    assert_eq!(report.findings(), ["src/lib.rs:2 unchecked-downcast"]);
    assert_eq!(report.problems(), ["src/unlucky.rs"]);
    assert_eq!(report.tells("a bug in Unerase").stderr.lines().count(), 1);
}

#[test]
fn the_manual_states_the_limits() {
    let page = repository_file("docs/limits.md").replace(',', "");
    for limit in [format!("| {} MiB |", FILE_BYTES >> 20), format!("| {NESTING} |"), format!("| {CHAIN} |")] {
        assert!(page.contains(&limit), "docs/limits.md lacks {limit}");
    }
}

#[test]
fn what_stands_before_the_code_is_skipped_and_kept() {
    let preambles = [
        "---\n[dependencies]\nname = 'it\"s'\n---\n",
        "\u{feff}#!/usr/bin/env -S cargo -Zscript\r\n\r\n----cargo\r\ntext = '''\r\n---\r\n(\r\n'''\r\n----  \r\n",
        "---\n---\n",
        "#! /* a /* nested */\n comment */ [allow(\n    unused\n)]\n",
        "#!// a comment\n[allow(unused)]\n",
        "#! /** documentation */ [makes it a shebang\n",
    ];
    for preamble in preambles {
        let project = library(&format!("{preamble}{WARNING}"));
        let report = project.report("").exits(0);
        assert_eq!(report.problems(), [""; 0], "{preamble}");
        assert_eq!(report.findings(), [format!("src/lib.rs:{} unchecked-downcast", preamble.lines().count() + 2)]);
        project.run("lint --fix --unsafe-fixes").exits(0);
        assert_eq!(project.read("src/lib.rs"), format!("{preamble}{WARNING_FIXED}"));
    }
}

#[test]
fn a_file_that_only_the_second_parser_refuses_is_fixed_if_its_edition_may_be_why() {
    for (edition, source, is_fixed) in [
        ("2018", "type Callback = Box<Fn(u8)>;", true),
        ("2021", "type Held = Box<(Any) + Send>;", true),
        ("2021", "#[= broken] struct Marked;", false),
    ] {
        let project = library(&format!("{source}\n{WARNING}"));
        project.replace("Cargo.toml", "2021", edition);
        project.run("lint --fix --unsafe-fixes");
        assert_eq!(project.read("src/lib.rs").ends_with(WARNING_FIXED), is_fixed, "{source}");
    }
}

#[test]
fn an_old_form_is_a_syntax_error_only_where_rustc_refuses_it() {
    let is_refused = |edition: &str, source: &str| {
        let project = library(&format!("{source}\n{WARNING}"));
        project.replace("Cargo.toml", "2021", edition);
        !project.report("").problems().is_empty()
    };
    assert!(!is_refused("2015", "trait Sink { fn put(&self, u8); }"));
    assert!(is_refused("2018", "trait Sink { fn put(&self, u8); }"));
    assert!(is_refused("2015", "trait Sink {} fn put(u8) {}"));
    assert!(!is_refused("2018", "type Held = Box<(Any) + Send>;"));
    assert!(is_refused("2018", "type Held = Box<(Any, Any) + Send>;"));
    assert!(is_refused("2021", "---\n[package]\n--"));
}
