//! Arrow: a cast of an array must agree with the test of its `DataType`.

mod cast;
mod conflict;
mod data_type;
mod fix;
mod helpers;
mod indirect;
mod kinds;
mod knowledge;
mod macros;
mod names;
mod target;
mod vouching;

use crate::context::Context;
use crate::patterns::downcast::Downcast;
use crate::patterns::fate::Fate;
use crate::rules::downcast_mismatch::RULE;
use crate::{Finding, Level};
use cast::{Cast, Spelling};
use conflict::{Body, Conflict, Doubt, Extent};
use helpers::Helpers;
use unerase_analysis::SyntaxKind::{BANG, MATCH_KW};
use unerase_analysis::{Item, ItemKind, Program, Token, tokens};

const LIBRARY: &str = "arrow";

pub(crate) fn mismatches(cx: &Context<'_>) -> Vec<Finding> {
    let program = cx.program;
    if !program.uses_library(LIBRARY) {
        return Vec::new();
    }
    let mut words = names::words();
    let casting = program.mentioning(&words);
    let helpers = Helpers::among(program, &casting);
    let macros = casting.iter().filter(|item| item.kind() == ItemKind::MacroRules).map(|item| item.name());
    words.extend(helpers.names().chain(macros).map(str::to_owned));
    let mut testing = cx.also_mentioning(cx.mentioning(words), ["data_type", "DataType"]);
    // A test that casts without choosing among data types fails on its first run, and such tests are most of the code.
    let asking = program.mentioning(["data_type"]);
    let chooses =
        |item: &Item<'_>| asking.binary_search_by_key(&item.id(), |other| other.id()).is_ok() && has_a_match(*item);
    testing.retain(|item| cx.reports_warnings_in(*item) || chooses(item));
    cx.each_body(testing, |_, body| {
        let casts = helpers.tested_casts_in(body);
        let body = Body { program, casts: &casts };
        casts.iter().filter_map(|cast| Some(report(program, cast, &body.conflict(cast)?))).collect::<Vec<_>>()
    })
}

/// Whether an item has a `match` or a `matches!`. Its tokens show that, so its body need not be parsed.
fn has_a_match(item: Item<'_>) -> bool {
    let text = item.node().file_text();
    let is_match = |pair: &[Token]| {
        pair[0].kind == MATCH_KW
            || pair[1].kind == BANG && matches!(&text[pair[0].range()], "matches" | "assert_matches")
    };
    tokens(text, item.span().range()).windows(2).any(is_match)
}

/// Whether the downcast cannot fail, or is guarded.
pub(crate) fn vouches_for<'p>(cx: &Context<'p>, downcast: Downcast<'p>) -> bool {
    cx.program.uses_library(LIBRARY) && vouching::is_guarded(cx.program, downcast)
}

fn report<'p>(program: &'p Program, cast: &Cast<'p>, conflict: &Conflict<'p>) -> Finding {
    let (failing, asked, fate) = (conflict.failing, cast.kinds.array(), cast.fate(program));
    let (message, tested, help) = match conflict.extent {
        Extent::Always => ("is", "the data type is tested here", format!("cast it to {}", failing.array())),
        Extent::Sometimes => ("may be", "let through here", format!("give {failing} a branch with a cast of its own")),
        Extent::Excluded => ("is not", "turned away here", "reverse the test, or cast to another type".to_owned()),
    };
    let label = match (conflict.extent, fate) {
        (Extent::Sometimes, Fate::Panics(_)) => format!("panics for {failing}"),
        (Extent::Sometimes, _) => format!("fails for {failing}"),
        _ => fate.consequence().to_owned(),
    };
    let mut finding = Finding::new(&RULE, cast.span, format!("the array {message} {failing}, but is cast to {asked}"))
        .label(label)
        .help(help)
        .supersedes([cast.span]);
    if let Some(test) = conflict.tests.first() {
        finding = finding.related(test.node.span(), tested);
    }
    if let Spelling::Helper { inner, .. } = cast.spelling {
        finding = finding.related(inner, "the function casts it here");
    }
    let finding = match conflict.doubt {
        None => finding,
        Some(Doubt::Careless) => {
            return finding
                .level(Level::Warning)
                .note("the pattern takes every unit or key type, and the cast only one");
        }
        Some(Doubt::Fallback) => finding.level(Level::Warning).note("the failure is handled, perhaps on purpose"),
        Some(Doubt::Guarded(guard)) => finding.level(Level::Warning).related(guard, "unless this keeps it away"),
        Some(Doubt::Indirect(witness)) => witness
            .into_iter()
            .fold(finding, |finding, span| {
                finding.related(span, "this arm casts the array to the type that it matches")
            })
            .level(Level::Warning)
            .note("this holds if the data type that is matched is the array's own"),
    };
    finding.fix(fix::retarget(program, cast, conflict))
}
