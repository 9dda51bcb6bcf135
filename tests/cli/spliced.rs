//! A seeded property test: cut and spliced sources cause no panic, and no fix that fails to parse.
//! `UNERASE_SEED` draws other ones.

use crate::harness::*;
use crate::support::read_sources;
use fastrand::Rng;
use std::ops::Range;
use std::path::Path;

const MUTANTS: usize = 300;

/// A short stretch of whole lines, whole words or single characters.
fn piece(text: &str, random: &mut Rng) -> Range<usize> {
    let grain = random.u8(..4);
    let is_boundary = |character: char| match grain {
        0 => true,
        1 => !character.is_alphanumeric(),
        _ => character == '\n',
    };
    let inner = text.char_indices().filter(|(_, character)| is_boundary(*character)).map(|(at, _)| at);
    let boundaries: Vec<usize> = inner.chain([text.len()]).collect();
    let first = random.usize(..boundaries.len());
    boundaries[first]..boundaries[(first + random.usize(..4)).min(boundaries.len() - 1)]
}

fn mutant(samples: &[String], random: &mut Rng) -> String {
    let mut text = random.choice(samples).unwrap().clone();
    for _ in 0..random.usize(1..3) {
        let donor = if random.bool() { text.clone() } else { random.choice(samples).unwrap().clone() };
        let cut = piece(&text, random);
        match random.u8(..10) {
            0 => text.truncate(cut.start),
            1..4 => text.replace_range(cut, ""),
            _ => text.replace_range(cut, &donor[piece(&donor, random)]),
        }
    }
    text
}

#[test]
fn spliced_sources_cause_no_panic_and_no_fix_that_fails_to_parse() {
    let mut random = Rng::with_seed(std::env::var("UNERASE_SEED").map_or(1, |seed| seed.parse().unwrap()));
    let cases = read_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases"));
    let samples: Vec<String> =
        cases.into_iter().filter(|(path, _)| path.ends_with(".rs")).map(|(_, text)| text).collect();
    let mutants: Vec<(String, String)> =
        (0..MUTANTS).map(|index| (format!("m{index}/src/main.rs"), mutant(&samples, &mut random))).collect();
    let project = Project::new(mutants.clone());
    for (index, (_, text)) in mutants.iter().enumerate() {
        let dependencies: Vec<&str> = text.lines().filter_map(|line| line.strip_prefix("//@ dep: ")).collect();
        project.write(&format!("m{index}/Cargo.toml"), &crate::support::manifest("2021", &dependencies));
    }

    project.run("lint --hints --tests").exits(1);
    let ran = project.run("lint --hints --tests --fix --unsafe-fixes");
    assert!(matches!(ran.status, Some(0 | 1)), "{}", ran.stderr);
    let mut fixed = 0;
    for (path, before) in &mutants {
        let after = project.read(path);
        if after != *before {
            assert!(syn::parse_file(&after).is_ok(), "{path}:\n{after}");
            fixed += 1;
        }
        let unparsable =
            ran.stderr.lines().find(|line| line.contains(path) && line.contains("its result does not parse"));
        assert!(unparsable.is_none() || syn::parse_file(before).is_err(), "{unparsable:?} in:\n{before}");
    }
    assert!(fixed >= MUTANTS / 20, "only {fixed} files were fixed, which proves little");
}
