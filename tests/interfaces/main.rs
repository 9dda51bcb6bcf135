//! The compiler judges what Unerase believes of `std` and of the libraries in `tests/libraries`: each declaration of
//! their interfaces, and the type that is inferred for each method under each form of receiver.

mod calls;
mod compiler;
mod declarations;
mod inference;
mod libraries;
#[path = "../support/mod.rs"]
mod support;

use compiler::{Probe, Verdict};
use declarations::Confirmed;
use std::sync::LazyLock;
use unerase_analysis::{Edition, Program};

static SAMPLES: LazyLock<Program> = LazyLock::new(|| libraries::program(include_str!("samples.rsi"), Edition::E2021));
static DECLARATIONS: LazyLock<Confirmed> = LazyLock::new(|| declarations::confirm(&SAMPLES));

fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

/// Compares the types that are inferred for `expressions` with rustc's. At least `least` of them must be known.
fn assert_inferred(expressions: &[String], edition: Edition, least: usize) {
    let probes = inference::probes(expressions, edition);
    let verdicts = compiler::judge(&probes, edition);
    let fault = |(probe, verdict): (&Probe, &Verdict)| match verdict {
        Verdict::Wrong(why) => Some(format!("`{}` is not `{}`: {why}", probe.expression, probe.claim)),
        Verdict::Right | Verdict::Invalid(_) => None,
    };
    assert_none(&probes.iter().zip(&verdicts).filter_map(fault).collect::<Vec<_>>());
    let right = verdicts.iter().filter(|verdict| **verdict == Verdict::Right).count();
    println!("{right} of {} expressions are inferred and right", expressions.len());
    let invalid: Vec<&Verdict> = verdicts.iter().filter(|verdict| **verdict != Verdict::Right).take(10).collect();
    assert!(right >= least, "only {right} are; some that do not compile: {invalid:?}");
}

#[test]
fn every_declaration_is_the_real_one() {
    println!("{} declarations", DECLARATIONS.count);
    assert_none(&DECLARATIONS.faults);
}

#[test]
fn methods_have_the_real_type_under_every_receiver() {
    let calls = inference::method_calls(&SAMPLES, &DECLARATIONS);
    assert_inferred(&calls, Edition::E2021, calls.len() / 2);
}

#[test]
fn trait_methods_have_the_real_type_when_called_by_path() {
    let calls = inference::calls_by_path(&SAMPLES, &DECLARATIONS.methods);
    assert_inferred(&calls, Edition::E2021, calls.len() / 10);
}

#[test]
fn into_iter_follows_the_edition() {
    let mut calls = inference::method_calls(&SAMPLES, &DECLARATIONS);
    calls.retain(|call| call.ends_with(".into_iter()") && call.contains('['));
    for edition in [Edition::E2018, Edition::E2024] {
        assert_inferred(&calls, edition, 10);
    }
}

#[test]
fn macros_have_the_real_type() {
    let mut calls = Vec::new();
    for library in &libraries::ALL {
        for item in SAMPLES.library_item(library.name, "macros").into_iter().flat_map(|module| module.children()) {
            let start = format!("{}!", item.name());
            let call = library.macro_calls.iter().find(|call| call.starts_with(&start));
            calls.push(format!("{}::{}", library.package, call.unwrap_or_else(|| panic!("no call of `{start}`"))));
        }
    }
    // The result of `format_args!` is declared unknown.
    assert_inferred(&calls, Edition::E2021, calls.len() - 1);
}

#[test]
fn the_compiler_tells_wrong_from_invalid() {
    let claim = |expression: &str| Probe { expression: expression.into(), claim: unerase_analysis::Ty::BOOL };
    let verdicts = compiler::judge(&["true", "1_u8", "true.missing()"].map(claim), Edition::E2021);
    assert!(matches!(verdicts[..], [Verdict::Right, Verdict::Wrong(_), Verdict::Invalid(_)]), "{verdicts:?}");
}
