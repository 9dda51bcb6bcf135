//! Lookups in JSON, TOML and YAML values.

use super::RULE;
use super::candidates::candidates;
use super::guards::vouches;
use super::insertions::Insertion;
use crate::context::Context;
use crate::fixing::early_return::{Unwrap, returned_some};
use crate::fixing::propagation::{self, Carrier};
use crate::fixing::{FixBuilder, names};
use crate::patterns::fate::{Fate, is_unwrap};
use crate::patterns::lookup::{self, Lookup, Step, accessed_kind, test_settles};
use crate::patterns::upstream::upstream;
use crate::{Blocked, Finding, Fix, Safety};
use std::cell::LazyCell;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Node, Program};

pub(super) fn check(cx: &Context<'_>) -> Vec<Finding> {
    let program = cx.program;
    if !lookup::LIBRARIES.iter().any(|name| program.uses_library(name)) {
        return Vec::new();
    }
    cx.each_body(candidates(cx), |item, body| {
        Lookup::all_in(body).into_iter().filter_map(move |lookup| {
            let (position, panic) = first_panic(program, &lookup).filter(|_| !cx.pairing().proves(lookup.span()))?;
            let (name, step) = (key_path(program, &lookup.steps[..=position]), lookup.steps[position]);
            let label = match step {
                Step::Accessor(call) => format!("panics if it is missing, or is not {}", accessed_kind(call.name())?),
                _ => "panics if it is missing".to_owned(),
            };
            let finding = Finding::new(&RULE, lookup.span(), format!("unchecked lookup of {name}")).label(label);
            Some(
                finding
                    .help("handle the miss, or deserialize into a struct")
                    .fix(fix(item, &lookup, step, panic, &name)),
            )
        })
    })
}

/// The last step of the chain whose miss panics, by its position, and the node that panics.
fn first_panic<'p>(program: &'p Program, lookup: &Lookup<'p>) -> Option<(usize, Node<'p>)> {
    let is_keyed = |steps: &[Step<'p>]| steps.iter().any(|step| step.has_text_key());
    // A `json!` value's shape is in sight.
    let earlier = || {
        let is_by_name = |source: Node<'p>| {
            let key = source.call().filter(|call| call.foreign_name() == "get").and_then(|call| call.argument(0));
            key.is_some_and(|key| key.ty().is_text()) || Lookup::ending_at(source).is_some_and(|it| is_keyed(&it.steps))
        };
        upstream(lookup.root).any(is_by_name) && upstream(lookup.root).all(|source| source.kind() != MACRO_EXPR)
    };
    // Whatever the type is, only a dynamic value is indexed by a string and then has an accessor to unwrap.
    let looks_dynamic = lookup.root.ty().is_unknown()
        && matches!(lookup.steps[..], [.., Step::Index(..), Step::Accessor(call)] if call.node.chained_call().is_some_and(is_unwrap));
    if !(lookup.is_on_dynamic_value() || looks_dynamic) {
        return None;
    }
    let guards = LazyCell::new(|| program.guards(lookup.node));
    // In `doc.as_object().unwrap().get("owner")`, the step that panics reads no key.
    let mut keyed =
        lookup.steps.iter().enumerate().rev().take_while(|(at, _)| is_keyed(&lookup.steps[..=*at]) || earlier());
    keyed.find_map(|(position, step)| {
        let panic = match (*step, Fate::of(program, step.node())) {
            (Step::Index(node, key), _) if key.text().starts_with('"') && index_panics(node) => node,
            (Step::Get(_) | Step::Accessor(_), fate) => fate.unchecked_panic()?,
            _ => return None,
        };
        let is_safe = guards.iter().any(|guard| vouches(program, guard, *step))
            || reads_insertion(program, &lookup.steps[..=position]);
        (!is_safe).then_some((position, panic))
    })
}

/// JSON and YAML values give null for a missing key. Their maps and all of TOML panic.
fn index_panics(index: Node<'_>) -> bool {
    let is_written = index.parent().is_some_and(|parent| parent.is_assignment() && parent.expression() == Some(index));
    !is_written
        && index.def().is_some_and(|def| {
            lookup::LIBRARIES.contains(&def.origin()) && (def.origin() == "toml" || def.owner() != "Value")
        })
}

/// Whether the last of `steps` reads a key that was just inserted, or asks its value for the kind that it was given.
fn reads_insertion<'p>(program: &'p Program, steps: &[Step<'p>]) -> bool {
    match *steps {
        [.., keyed, Step::Accessor(accessor)] => {
            let value = Insertion::before(program, keyed).and_then(|insertion| insertion.value);
            value.and_then(test_passed_by).is_some_and(|test| test_settles(&test, accessor.name()))
        }
        [.., keyed] => Insertion::before(program, keyed).is_some(),
        [] => false,
    }
}

/// `is_array` for `Value::Array(..)` or `json!([..])`.
fn test_passed_by(value: Node<'_>) -> Option<String> {
    let value = value.origin();
    let def = value.call().map_or(value.def(), Call::def).filter(|def| lookup::LIBRARIES.contains(&def.origin()))?;
    let kind = match value.child(TOKEN_TREE).and_then(|list| list.children().next()).map(Node::text) {
        Some(json) if json.starts_with('{') => "object",
        Some(json) if json.starts_with('[') => "array",
        _ => def.name(),
    };
    Some(format!("is_{}", kind.to_lowercase()))
}

/// The keys of the chain, as a message names them.
fn key_path(program: &Program, steps: &[Step<'_>]) -> String {
    let keys: Option<Vec<String>> =
        steps.iter().filter(|step| step.has_text_key()).map(|step| program.constant_text(step.key()?)).collect();
    keys.filter(|keys| !keys.is_empty()).map_or("a key".to_owned(), |keys| format!("`{}`", keys.join(".")))
}

fn fix<'p>(item: Item<'p>, lookup: &Lookup<'p>, step: Step<'p>, panic: Node<'p>, name: &str) -> Result<Fix, Blocked> {
    let mut fix = FixBuilder::new(item.program());
    let message = match step {
        Step::Accessor(call) => {
            format!("{name} is missing or is not {}", accessed_kind(call.name()).unwrap_or_default())
        }
        _ => format!("{name} is missing"),
    };
    let unwrap = Unwrap::of(panic).ok().filter(|unwrap| unwrap.receiver == lookup.node);
    let only_reads = lookup.steps.iter().all(|step| !step.node().name().ends_with("_mut"));
    let is_plain = lookup.links().all(|link| {
        link.kind() == INDEX_EXPR
            || link.kind() == METHOD_CALL_EXPR
                && link.name() != "and_then"
                && (!link.call().is_some_and(is_unwrap) || Unwrap::of(link).is_ok())
    });
    let has_plain_keys = lookup
        .steps
        .iter()
        .filter_map(|step| step.key())
        .all(|key| key.descendants().all(|part| !matches!(part.kind(), TRY_EXPR | AWAIT_EXPR | RETURN_EXPR)));
    let title = match unwrap.filter(|_| only_reads && is_plain && has_plain_keys && lookup.is_on_dynamic_value()) {
        Some(unwrap) if propagation::result_at(panic).is_ok() => chain(&mut fix, item, lookup, unwrap, &message)?,
        _ if panic.kind() == INDEX_EXPR => checked_index(&mut fix, panic, &message)?,
        _ => fix.fail_without_panic(panic, &message)?,
    };
    fix.finish(title, Safety::Unsafe)
}

fn chain<'p>(
    fix: &mut FixBuilder<'p>,
    item: Item<'p>,
    lookup: &Lookup<'p>,
    unwrap: Unwrap<'p>,
    message: &str,
) -> Result<&'static str, Blocked> {
    let message = unwrap.message.map_or_else(|| format!("{message:?}"), |literal| literal.text().to_owned());
    let ending = fix.propagation(unwrap.node, Carrier::Option, &message)?;
    let value = names::fresh_in(item, "value");
    let mut text = String::new();
    for (position, step) in lookup.steps.iter().enumerate() {
        let method = if let Step::Get(call) | Step::Accessor(call) = step { call.name() } else { "get" };
        let call = format!(".{method}({})", step.key().map_or("", Node::text));
        text += &match (position, &*ending) {
            (0, _) => call,
            (_, "?") => format!("?{call}"),
            _ => format!(".and_then(|{value}| {value}{call})"),
        };
    }
    let some =
        returned_some(unwrap.node).filter(|some| ending == "?" && some.node.ty().argument(0).same_as(unwrap.node.ty()));
    some.iter().for_each(|some| fix.remove(some.node.span().until(unwrap.node.span())));
    let end = some.map_or(unwrap.node, |some| some.node).span();
    fix.replace(lookup.root.span().after().to(end), if some.is_some() { text } else { text + &ending });
    Ok("Return the miss with `?`")
}

/// `table["key"]` becomes `table.get("key")?`, where a reference serves as well.
fn checked_index<'p>(fix: &mut FixBuilder<'p>, index: Node<'p>, message: &str) -> Result<&'static str, Blocked> {
    let (owner, key) = index.operands().ok_or("the index is incomplete")?;
    let whole = std::iter::successors(Some(index), |node| {
        node.parent().filter(|parent| parent.kind() == INDEX_EXPR && parent.expression() == Some(*node))
    })
    .last()
    .unwrap_or(index);
    let borrow = whole.parent().filter(|parent| parent.kind() == REF_EXPR && !parent.has(MUT_KW));
    let is_read = borrow.is_some()
        || whole.chained_call().is_some_and(|call| {
            accessed_kind(call.name()).is_some() && !call.name().ends_with("_mut")
                || matches!(call.name(), "get" | "clone" | "to_string")
        });
    if !is_read {
        return Err("the value is not simply read".into());
    }
    let ending = fix.propagation(index, Carrier::Option, &format!("{message:?}"))?;
    borrow.filter(|_| whole == index).iter().for_each(|borrow| fix.remove(borrow.span().until(index.span())));
    fix.replace(owner.span().after().to(index.span()), format!(".get({}){ending}", key.text()));
    Ok("Return the miss with `?`")
}
