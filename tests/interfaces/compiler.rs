//! Asks rustc whether expressions have the types that are claimed for them.

use crate::libraries;
use crate::support::{Build, Sources, manifest};
use unerase_analysis::{Def, Edition, Ty};

pub struct Probe {
    pub expression: String,
    pub claim: Ty,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Right,
    Wrong(String),
    /// The expression itself does not compile.
    Invalid(String),
}

/// An open type, as that of a bare `any()`, and an unstable item are no faults of a probe.
const TOLERATED: [&str; 5] = ["E0282", "E0283", "E0284", "E0790", "E0658"];

/// Parsers that an interface makes up, because the real ones differ from call to call.
const MADE_UP_PARSERS: [&str; 2] = ["InferredParser", "Mapped"];
/// Types that their library does not export.
const PRIVATE: [&str; 2] = ["Occurrences", "OccurrencesRef"];
/// Types that each stand for several real ones of the same name.
const MERGED: [&str; 2] = ["Entry", "Parts"];

const HELPERS: &str = "
    use std::marker::PhantomData as Type;
    trait Returns { type Output; }
    impl<R> Returns for fn() -> R { type Output = R; }
    type Never = <fn() -> ! as Returns>::Output;
    fn type_of<T>(_: T) -> Type<T> { Type }
    fn item_of<T: Iterator>(_: Type<T>) -> Type<T::Item> { Type }
    fn output_of<T: std::future::Future>(_: Type<T>) -> Type<T::Output> { Type }
    fn parsed_by<T: clap::builder::TypedValueParser>(_: Type<T>) -> Type<T::Value> { Type }
";

/// Each probe is a function of two lines: the expression, and the test of its type. Both are dead code, so that
/// nothing is borrow-checked. `actual` is taken first, so that the value is not coerced to what is claimed.
pub fn judge(probes: &[Probe], edition: Edition) -> Vec<Verdict> {
    let mut code = format!("#![allow(warnings)]\n{}{HELPERS}{}\n", libraries::real_prelude(), crate::inference::FORMS);
    let first_line = code.lines().count() + 1;
    // Some errors end a compilation before it checks types. Then this one would pass, like all the others.
    let canary = Probe { expression: "1_u8".into(), claim: Ty::BOOL };
    for (number, probe) in probes.iter().chain([&canary]).enumerate() {
        let (actual, claim) = observable("actual".into(), &probe.claim);
        let claim = spell(&blurred(claim));
        // What `bail!` returns.
        let library = if probe.expression.starts_with("eyre::") { "eyre" } else { "anyhow" };
        code += &format!(
            "unsafe fn probe{number}() -> {library}::Result<()> {{ loop {{}} let value = {};\n",
            probe.expression
        );
        code += &format!("let actual = type_of(value); let _: Type<{claim}> = {actual}; Ok(()) }}\n");
    }
    let dependencies: Vec<String> = libraries::packages().map(dependency_line).collect();
    let year = format!("{edition:?}").replace('E', "");
    let sources = Sources::from([("Cargo.toml".into(), manifest(&year, &dependencies)), ("src/lib.rs".into(), code)]);
    let mut verdicts = vec![Verdict::Right; probes.len() + 1];
    for (line, message) in errors(&Build::new(sources).err().unwrap_or_default()) {
        let offset = line.checked_sub(first_line).unwrap_or_else(|| panic!("the prelude does not compile: {message}"));
        let verdict = &mut verdicts[offset / 2];
        if offset % 2 == 0 {
            *verdict = Verdict::Invalid(message);
        } else if *verdict == Verdict::Right {
            *verdict = Verdict::Wrong(message);
        }
    }
    let is_checked = matches!(verdicts.pop(), Some(Verdict::Wrong(_)));
    assert!(is_checked, "rustc checked no types: {:?}", verdicts.iter().find(|it| **it != Verdict::Right));
    verdicts
}

fn dependency_line(package: &str) -> String {
    let is_dashed = package.starts_with("arrow") || package.starts_with("actix");
    format!("{} = \"*\"", if is_dashed { package.replace('_', "-") } else { package.into() })
}

/// The line and gist of each error in rustc's output.
fn errors(output: &str) -> Vec<(usize, String)> {
    let output = format!("\n{output}");
    let read = |error: &str| {
        let heading = error.lines().next()?;
        if heading.contains("aborting due to") || TOLERATED.iter().any(|code| heading.contains(code)) {
            return None;
        }
        let place = error.split_once("--> src/lib.rs:").unwrap_or_else(|| panic!("an error has no place: {error}")).1;
        let found = error.lines().rfind(|line| line.contains("found ")).unwrap_or_default();
        Some((place.split(':').next()?.parse().ok()?, format!("{heading} {}", found.trim())))
    };
    output.split("\nerror").skip(1).filter_map(read).collect()
}

/// A type with no name is judged by what it yields.
fn observable(actual: String, claim: &Ty) -> (String, &Ty) {
    let associated = |name: &str| match claim {
        Ty::Opaque(bounds) => bounds.iter().find_map(|bound| bound.associated(name)),
        _ => None,
    };
    match (associated("Item"), associated("Output")) {
        (Some(item), _) => observable(format!("item_of({actual})"), item),
        (_, Some(output)) => observable(format!("output_of({actual})"), output),
        _ if is_one_of(claim, &MADE_UP_PARSERS) => (format!("parsed_by({actual})"), claim.argument(0)),
        _ => (actual, claim),
    }
}

pub fn has_no_path(ty: &Ty) -> bool {
    is_one_of(ty, &MADE_UP_PARSERS) || is_one_of(ty, &PRIVATE)
}

fn is_one_of(ty: &Ty, names: &[&str]) -> bool {
    ty.def().is_some_and(|def| names.contains(&def.name()))
}

/// Leaves open each part that claims no one type.
fn blurred(ty: &Ty) -> Ty {
    match ty {
        Ty::Opaque(_) | Ty::Integer | Ty::Float => Ty::Unknown,
        _ if has_no_path(ty) || is_one_of(ty, &MERGED) => Ty::Unknown,
        _ => ty.map(&mut blurred),
    }
}

pub fn path_of(def: &Def) -> String {
    if def.is_own() || def.item().is_none() {
        def.path().into()
    } else {
        format!("in_{}::{}", def.origin(), def.path())
    }
}

pub fn spell(ty: &Ty) -> String {
    let text = ty.render("", &mut |def, arguments| Some(Ty::with_arguments(&path_of(def), &arguments)));
    text.expect("every type has a path").replace('!', "Never")
}
