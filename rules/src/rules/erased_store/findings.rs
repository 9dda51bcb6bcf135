//! What is said of one store, and which rewrites are offered for it.

use super::adding::{self, Offer, Scope};
use super::rewrite::{Obstacle, Outcome, obstacle};
use super::{RULE, plain, replacing};
use crate::context::Context;
use crate::patterns::wording::location;
use crate::stores::maps::values::layers;
use crate::stores::maps::{Declaration, ErasedMap};
use crate::stores::model::Store;
use crate::{Finding, Fix, Level};
use rustc_hash::FxHashSet;
use unerase_analysis::{Program, Span};

/// `misspelt` are the keys that are proven never to be written.
pub(super) fn of<'p>(cx: &Context<'p>, store: &Store<'p>, misspelt: &FxHashSet<Span>) -> Vec<Finding> {
    let Some(map) = &store.erased_map else { return Vec::new() };
    let reported: Vec<_> = map.declarations.iter().filter(|it| cx.reports_warnings_in(it.item)).collect();
    if reported.is_empty() {
        return Vec::new();
    }
    let (program, scope) = (cx.program, Scope::All { with_tests: cx.options.tests });
    // A constant for a key that nothing writes would hide the mistake.
    let mistake = store.reads.iter().find(|read| misspelt.contains(&read.key_span));
    let mistake = mistake.map(|read| obstacle(read.key_span, format!("nothing writes `{}`", read.key)));
    if adding::has_begun(program, map) {
        return if mistake.is_some() { Vec::new() } else { of_uses(adding::offer(program, map, scope)) };
    }
    let is_dynamic = adding::is_dynamic(program, map);
    let level = if is_dynamic || is_mostly_polymorphic(map) { Level::Hint } else { Level::Warning };
    let (fixes, notes) = mistake.map_or_else(|| rewrites(program, map, scope), |mistake| (Err(mistake), Vec::new()));
    let finding = |declaration: &Declaration<'p>| {
        let message = format!("`{}` erases the types of its values", declaration.name);
        let finding =
            Finding::new(&RULE, declaration.span, message).label("a read with the wrong type or key still compiles");
        let finding = match is_dynamic {
            true => finding.help("its keys are known only at run time; if its values have few types, store an enum"),
            false => finding.help("give each key its type, with `Key<T>` constants"),
        };
        let finding = finding.level(level);
        let finding = match &fixes {
            Ok(fixes) => fixes.iter().cloned().map(Ok).fold(finding, Finding::fix),
            Err(Obstacle { reason, span: None }) => finding.fix(Err(reason.into())),
            Err(Obstacle { reason, span: Some(span) }) => finding
                .related(*span, "this blocks the rewrite to typed keys")
                .fix(Err(format!("{reason} ({})", location(program, *span)).into())),
        };
        notes.iter().fold(finding, Finding::note)
    };
    reported.into_iter().map(finding).collect()
}

/// Whether the values are objects that are more often used through their trait than downcast, as plug-ins are.
fn is_mostly_polymorphic(map: &ErasedMap<'_>) -> bool {
    let (program, slots) = (map.declarations[0].item.program(), || map.accesses.slots.iter().map(|(_, slot)| slot));
    let object = layers(program, map.declarations[0].map.argument(1)).last();
    let as_objects = slots().filter(|slot| slot.lost.is_some() && !slot.is_downcast());
    object.is_some_and(|object| !object.is_dyn_any())
        && as_objects.count() > slots().filter(|it| it.is_downcast()).count()
}

/// The preferred one first, with the notes on what it leaves.
fn rewrites<'p>(program: &'p Program, map: &ErasedMap<'p>, scope: Scope) -> (Outcome<Vec<Fix>>, Vec<String>) {
    let plain = plain::rewrite(program, map);
    let obstacle = match replacing::rewrite(program, map) {
        Ok(replaced) => return (Ok([replaced].into_iter().chain(plain).collect()), Vec::new()),
        Err(obstacle) => obstacle,
    };
    let Offer { fix, notes, .. } = adding::offer(program, map, scope);
    match (fix, plain) {
        // Only a plain map types the keys that are computed, too.
        (added, Some(plain)) if added.is_err() || !map.accesses.computed.is_empty() => {
            (Ok([plain].into_iter().chain(added).collect()), Vec::new())
        }
        (Ok(added), plain) => (Ok([added].into_iter().chain(plain).collect()), notes),
        (Err(Obstacle { span: None, .. }), _) if notes.is_empty() => (Err(obstacle), notes),
        (Err(obstacle), _) => (Err(obstacle), notes),
    }
}

/// A store that has typed methods is reported only where a use could take them.
fn of_uses(Offer { fix, moved, .. }: Offer) -> Vec<Finding> {
    let Ok(fix) = fix else { return Vec::new() };
    let finding = |(span, name): (Span, String)| {
        Finding::new(&RULE, span, format!("{name} is used as a string, and the store takes typed keys"))
            .label("a wrong type still compiles here")
            .help("use a `Key<T>`")
            .fix(Ok(fix.clone()))
    };
    moved.into_iter().map(finding).collect()
}
