//! Files as people save them.

use crate::harness::*;
use serde_json::Value;

/// Text in several scripts, and a string that goes on over a line end.
const PROSE: &str = "pub const ПРИВЕТ: &str = \"こんにちは 🦀 \\\n    again\";\n";

/// Each finding's rule, message and range.
fn essence(ran: &Ran) -> Vec<[Value; 4]> {
    list(&ran.json()["findings"])
        .iter()
        .map(|it| ["rule", "message", "start", "end"].map(|key| it[key].clone()))
        .collect()
}

fn mixed_line_ends(text: &str) -> String {
    text.lines()
        .enumerate()
        .map(|(index, line)| line.to_string() + if index % 2 == 0 { "\r\n" } else { "\n" })
        .collect()
}

const SPELLINGS: [fn(&str) -> String; 6] = [
    |text| format!("\u{feff}{text}"),
    |text| text.replace('\n', "\r\n"),
    |text| format!("\u{feff}{}", text.replace('\n', "\r\n")),
    mixed_line_ends,
    |text| text.trim_end().to_string(),
    |text| text.replace("    ", "\t   "),
];

#[test]
fn marks_line_ends_and_tabs_change_no_finding_and_a_fix_changes_no_other_byte() {
    let source =
        |warning: &str| [&warning.replacen("{\n", "{", 1), PROSE, &warning.replace("doubled", "größe")].concat();
    let expected = essence(&library(&source(WARNING)).report(""));
    assert_eq!(expected.len(), 2);
    for spell in SPELLINGS {
        let project = package(&[("src/模块 é.rs", &spell(&source(WARNING)))]);
        let report = project.report("").exits(0);
        assert_eq!((essence(&report), report.problems()), (expected.clone(), vec![]));
        project.run("lint").exits(0).prints("src/模块 é.rs:1:");
        project.run("lint --fix --unsafe-fixes").exits(0);
        assert_eq!(project.read("src/模块 é.rs"), spell(&source(WARNING_FIXED)));
    }
}

#[test]
fn a_shebang_is_kept() {
    let script = |body| format!("#!/usr/bin/env rust-script\n{body}");
    let project = Project::new([("script.rs", script(WARNING))]);
    assert_eq!(project.report("--fix --unsafe-fixes").problems(), [""; 0]);
    assert_eq!(project.read("script.rs"), script(WARNING_FIXED));
}

#[test]
fn inserted_lines_get_the_line_ends_of_the_file_and_follow_its_mark() {
    let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let (plain, marked) = (package(&STORE), package(&[]));
    STORE.iter().for_each(|(path, text)| marked.write(path, &windows(text)));
    for project in [&plain, &marked] {
        project.run("lint --fix --unsafe-fixes --only erased-store").prints("Applied");
    }
    for (path, _) in STORE {
        assert_eq!(marked.read(path), windows(&plain.read(path)));
    }
}

#[test]
fn other_encodings_give_the_same_findings_and_a_note_and_are_never_rewritten() {
    let source = format!("// Größe, déjà vu: très élevé\n{WARNING}");
    let expected = essence(&library(&source).report(""));
    assert_eq!(expected.len(), 1);
    let marked = format!("\u{feff}{source}");
    // In Shift JIS the second byte of 表 and of ソ is a backslash.
    let japanese = b"const A: &str = \"\x82\xb1\x82\xea\x82\xcd\x83\x5c\x81\x5b\x83\x58\x82\xcc\x95\x5c\";\n";
    for (bytes, name) in [
        (utf16(&marked, u16::to_le_bytes), "UTF-16LE"),
        (utf16(&marked, u16::to_be_bytes), "UTF-16BE"),
        (utf16(&source, u16::to_le_bytes), "UTF-16LE"),
        (marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(), "UTF-32"),
        (source.chars().map(|character| u8::try_from(character).unwrap()).collect(), "windows-1252"),
        ([japanese, WARNING.as_bytes()].concat(), "Shift_JIS"),
    ] {
        let project = library("");
        project.write_bytes("src/lib.rs", &bytes);
        let report = project.report("--fix --unsafe-fixes").exits(0).prints(name).prints("rustc needs UTF-8");
        assert_eq!((essence(&report), report.problems()), (expected.clone(), vec!["src/lib.rs".into()]), "{name}");
        assert_eq!(std::fs::read(project.root().join("src/lib.rs")).unwrap(), bytes);
        let piped = project.run_with_input("lint --format json --stdin-filename src/lib.rs", &bytes).prints(name);
        assert_eq!(essence(&piped), expected);
    }
}

#[test]
fn settings_manifests_and_baselines_are_read_in_any_encoding() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
        |text| text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
    ];
    for (encode, is_utf8) in encodings.into_iter().zip([true, false, false, false]) {
        let project = library(&ERROR.replace("width", "größe"));
        project.run("lint --write-baseline baseline.json");
        project.write("src/new.rs", WARNING);
        project.write("unerase.toml", "# Größe\n[rules]\nunchecked-downcast = \"deny\"\n");
        project.write("Cargo.toml", &format!("# Größe\n{}", manifest("app")));
        let paths = ["Cargo.toml", "baseline.json", "unerase.toml"];
        for path in paths {
            project.write_bytes(path, &encode(&project.read(path)));
        }
        let report = project.report("-p app --baseline baseline.json").exits(1);
        assert_eq!(report.findings(), ["src/new.rs:2 unchecked-downcast"]);
        assert_eq!(report.problems(), if is_utf8 { &[] } else { &paths[..] });
    }
}

#[test]
fn a_stray_byte_does_not_change_the_other_characters() {
    let project = package(&STORE);
    ["src/read.rs", "src/write.rs"].iter().for_each(|path| project.replace(path, "port", "café"));
    project.write_bytes("src/read.rs", &[b"// \x92\n", project.read("src/read.rs").as_bytes()].concat());
    let report = project.report("").exits(0).prints("damaged UTF-8");
    assert_eq!(report.findings(), ["src/store.rs:6 erased-store"]);
}

#[test]
fn a_binary_file_is_a_problem_and_no_more() {
    let project = library(WARNING);
    let mut random = fastrand::Rng::with_seed(7);
    project.write_bytes("src/noise.rs", &Vec::from_iter((0..500).map(|_| random.u8(..))));
    let report = project.report("").exits(0);
    assert_eq!(report.findings(), ["src/lib.rs:2 unchecked-downcast"]);
    assert!(report.problems().contains(&"src/noise.rs".into()));
}
