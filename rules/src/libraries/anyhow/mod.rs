//! anyhow and eyre: a downcast finds only the type that the error was made from, and its contexts.

mod sources;

use crate::context::Context;
use crate::fixing::retype;
use crate::patterns::downcast::{self, Downcast, Form};
use crate::patterns::fate::{self, Fate};
use crate::patterns::type_test::TypeTest;
use crate::patterns::upstream::upstream;
use crate::patterns::wording::contrast;
use crate::rules::downcast_mismatch::RULE;
use crate::{Finding, Level};
use sources::{Source, Sources};
use unerase_analysis::{Def, Node, Program, Ty};

/// No more of an error's sources are shown.
const SHOWN: usize = 3;

pub(crate) fn mismatches(cx: &Context<'_>) -> Vec<Finding> {
    let program = cx.program;
    if !program.uses_library("anyhow") && !program.uses_library("eyre") {
        return Vec::new();
    }
    cx.each_body(cx.mentioning(downcast::WORDS.into_iter().chain(["is"])), |_, body| {
        Downcast::all_in(body).filter_map(move |downcast| mismatch(program, body, downcast))
    })
}

/// Whether the downcast cannot fail.
pub(crate) fn vouches_for<'p>(cx: &Context<'p>, downcast: Downcast<'p>) -> bool {
    let holds_it = |source: &Source<'p>| source.types.iter().any(|ty| ty.same_as(downcast.target));
    sources_of(cx.program, downcast).is_some_and(|sources| !sources.is_partial && sources.found.iter().all(holds_it))
}

fn is_report(ty: &Ty) -> bool {
    ty.is("anyhow", "Error") || ty.is("eyre", "Report")
}

fn sources_of<'p>(program: &'p Program, downcast: Downcast<'p>) -> Option<Sources<'p>> {
    if is_report(downcast.call.self_type()) {
        return sources::of(program, downcast.operand, downcast.call.self_type().def());
    }
    let boxed = downcast.operand.ty().without_refs().boxed()?.dyn_trait()?;
    let sources = sources::of(program, downcast.operand, None).filter(|_| boxed.def.is_std("error::Error"))?;
    sources.found.iter().any(|source| is_report(&source.types[0])).then_some(sources)
}

fn mismatch<'p>(program: &'p Program, body: Node<'p>, downcast: Downcast<'p>) -> Option<Finding> {
    let (Sources { found: mut sources, is_partial }, target) = (sources_of(program, downcast)?, downcast.target);
    if sources.iter().any(|source| may_hold(source, target)) {
        return None;
    }
    let is_boxed = !is_report(downcast.call.self_type());
    sources.sort_by_key(|source| loss(source, target, is_boxed).is_none());
    let (first, lost) = (&sources[0], loss(&sources[0], target, is_boxed));
    // What could not be followed may well give a dependency's error, but seldom gives the project's own.
    let is_telling = || lost.is_some() && (target.def().is_some_and(Def::is_own) || first.types[0].boxed().is_some());
    if is_partial && !is_telling() {
        return None;
    }
    let fate = match Fate::of(program, downcast.node()) {
        fate if downcast.form == Form::Test && fate != Fate::Expected => fate::of_condition(downcast.node()),
        fate => fate,
    };
    let is_meant = match fate {
        Fate::Expected => true,
        Fate::Panics(_) => {
            TypeTest::around(program, downcast.node()).iter().any(|test| test.is_about(downcast.operand))
        }
        // A handler may well provide for more errors than there are today.
        _ if lost.is_none() && sources.len() > 1 => true,
        _ => tries(program, body, downcast, first),
    };
    let (held, wanted) = contrast(&first.types[0], target);
    let mut finding =
        Finding::new(&RULE, downcast.span(), format!("the error holds `{held}` but is downcast to `{wanted}`"))
            .label(fate.consequence())
            .help(lost.unwrap_or_else(|| format!("downcast to `{held}`, or make the error from a `{wanted}`")));
    for source in sources.iter().take(if is_partial { 1 } else { SHOWN }) {
        finding = finding.related(source.node.span(), format!("made from `{}` here", source.types[0]));
    }
    if is_partial {
        finding = finding.level(Level::Warning).note("the error is also made in ways that could not be followed");
    } else if sources.len() == 1 && first.formatted.is_empty() && !is_report(&first.types[0]) {
        finding = finding.fix(retype::downcast_to(program, downcast, &first.types[0]));
    }
    (!is_meant).then_some(finding)
}

fn may_hold(source: &Source<'_>, target: &Ty) -> bool {
    // No dependency calls a string its error.
    source.types.iter().any(|ty| !(ty.differs_from(target) || ty.is_text() && ty.likely_differs_from(target)))
}

/// How to keep a `target` that went into the error and cannot be found in it.
fn loss(source: &Source<'_>, target: &Ty, is_boxed: bool) -> Option<String> {
    let made_from = &source.types[0];
    if source.formatted.iter().any(|ty| ty.same_as(target)) {
        Some(format!("formatting keeps only the text of the `{target}`; add a context to it instead"))
    } else if is_report(made_from) && is_boxed {
        Some("a `Box<dyn Error>` hides what the error holds; downcast it before it is boxed".into())
    } else if is_report(made_from) {
        Some(format!("the `{made_from}` is kept whole, as a message; downcast to it first, and then downcast that"))
    } else {
        let is_wrapped = made_from.pointee().is_some_and(|inner| inner.same_as(target));
        is_wrapped.then(|| format!("downcast to `{made_from}`, or make the error from the `{target}` itself"))
    }
}

/// Whether the same error is also asked for a type that `source` has.
fn tries<'p>(program: &'p Program, body: Node<'p>, downcast: Downcast<'p>, source: &Source<'p>) -> bool {
    let is_of_same_error = |other: &Downcast<'p>| {
        program.place(other.operand) == program.place(downcast.operand)
            || upstream(other.operand).any(|node| node == downcast.node())
    };
    Downcast::all_in(body).filter(is_of_same_error).any(|other| may_hold(source, other.target))
}
