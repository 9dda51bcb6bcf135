mod callers;
mod closure;
mod enumeration;
mod erased;
mod escapes;
mod picked;
mod relocation;

use crate::context::Context;
use crate::patterns::downcast::Downcast;
use crate::patterns::upstream::upstream;
use crate::stores::dispatch::{Dispatch, Selected, dispatches};
use crate::{Blocked, Finding, Fix, Level, Rule};
use callers::Callers;

pub(crate) static RULE: Rule = Rule {
    name: "string-dispatch",
    level: Level::Warning,
    summary: "a name that selects a field, getter, setter or comparator, and panics on other names or goes through `Any`",
    explanation: "\
The compiler does not check a string. A misspelled or outdated name compiles, and fails only when that call runs. \
Where the value goes in or out as `dyn Any`, its type is unchecked too.

The rule reads `match`, `else if` chains, and runs of `if`s that each return. The arms count as the keys of a store, so \
a call with a name that no arm has is an `unknown-key`, and one with the wrong type is a `key-type-mismatch`.

A parser is not a dispatch. The rule is silent where the arms build values or run commands, where they fill fields from \
a file or a command line, and where other names give `None`, an error or a default and no `Any` is involved.",
    fix: "\
The name becomes a closure parameter, and each call passes its arm. Functions that only pass the name on change with it. \
Arms that are functions already are passed as they are. \
If the name has another use, such as in a message, it stays beside the closure. A getter that returned `dyn Any` becomes \
generic in its result, and its callers lose their downcasts. A setter's `dyn Any` value is captured by the closure.

Where a name is computed at run time, or an arm uses what a caller cannot see, the name becomes an enum with `FromStr`, \
and calls with a computed name parse it. A wrong name then panics at the call, even if the function would not have \
reached the `match`.

The closure is a safe fix when the function is not `pub`, every arm has a caller, and no `Any` is involved. There is no \
fix for a function that a trait declares, or for a public function of a library that no binary of its package calls.",
    bad: r#"
struct Parcel {
    weight: u32,
    price: u32,
}

fn total(parcels: &[Parcel], column: &str) -> u32 {
    let cell = |parcel: &Parcel| match column {
        "weight" => parcel.weight,
        "price" => parcel.price,
        _ => panic!("unknown column"),
    };
    parcels.iter().map(cell).sum()
}

fn totals(parcels: &[Parcel]) -> (u32, u32) {
    (total(parcels, "weight"), total(parcels, "price"))
}
"#,
    good: "
struct Parcel {
    weight: u32,
    price: u32,
}

fn total(parcels: &[Parcel], get: impl Fn(&Parcel) -> u32) -> u32 {
    parcels.iter().map(get).sum()
}

fn totals(parcels: &[Parcel]) -> (u32, u32) {
    (total(parcels, |parcel| parcel.weight), total(parcels, |parcel| parcel.price))
}
",
    example_dependencies: &[],
    clippy: &[],
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    let all = dispatches(cx);
    let reported = all.iter().filter(|dispatch| cx.reports_warnings_in(dispatch.function));
    reported.filter_map(|dispatch| Some(finding(dispatch, dispatch.selected?))).collect()
}

fn finding(dispatch: &Dispatch<'_>, selected: Selected) -> Finding {
    let what = match selected {
        Selected::Getter | Selected::Field => "a field or getter",
        Selected::Comparator => "a comparator",
        Selected::Setter => "a setter",
    };
    let label = match dispatch.gives_any() || dispatch.value.is_some() {
        true => "the compiler checks neither the name nor the value's type",
        false => "the compiler does not check the name",
    };
    let mut finding = Finding::new(&RULE, dispatch.ladder.head(), format!("a string selects {what}")).label(label);
    if let Some(otherwise) = dispatch.ladder.otherwise.filter(|_| dispatch.panics()) {
        finding = finding.related(otherwise.span(), "any other name panics here");
    }
    let finding = finding.help("pass a closure, or parse the name into an enum where it enters the program");
    // The label already says that the value's type is unchecked.
    let is_of_value = |downcast: &Downcast<'_>| {
        dispatch.value.is_some_and(|(value, _)| upstream(downcast.operand).any(|it| it.local() == Some(value)))
    };
    let downcasts = dispatch.ladder.rungs.iter().flat_map(|rung| Downcast::all_in(rung.body)).filter(is_of_value);
    with_fixes(finding, dispatch).supersedes(downcasts.map(Downcast::span).collect::<Vec<_>>())
}

/// The closure rewrite of a function that builds a value by name, if it gives every caller its type.
pub(super) fn generic_factory(dispatch: &Dispatch<'_>) -> Result<Fix, Blocked> {
    closure::typed_fix(dispatch, &Callers::of(dispatch)?)
}

fn with_fixes(finding: Finding, dispatch: &Dispatch<'_>) -> Finding {
    let callers = match Callers::of(dispatch) {
        Ok(callers) => callers,
        Err(blocked) => return finding.fix(Err(blocked)),
    };
    match (closure::fix(dispatch, &callers), enumeration::fix(dispatch, &callers)) {
        (Ok(closure), Ok(enumeration)) => finding.fix(Ok(closure)).fix(Ok(enumeration)),
        (Ok(closure), Err(_)) => finding.fix(Ok(closure)),
        (Err(Blocked(reason)), Ok(enumeration)) => {
            finding.note(format!("a closure will not do: {reason}")).fix(Ok(enumeration))
        }
        (Err(Blocked(closure)), Err(Blocked(enumeration))) => {
            finding.fix(Err(format!("for a closure, {closure}; for an enum, {enumeration}").into()))
        }
    }
}
