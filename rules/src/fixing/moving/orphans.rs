//! What only dropped code used. Left alone, the compiler would warn that it is unused.

use crate::Blocked;
use crate::fixing::{FixBuilder, layout};
use crate::patterns::formatting::captured_locals;
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Local, Node, Program, Span};

/// Removes the constants and the variables that only `dropped` code uses, and fails for anything else of that kind.
/// `kept` are variables that the new code uses or that the fix removes itself.
pub(crate) fn remove<'p>(fix: &mut FixBuilder<'p>, mut dropped: Vec<Span>, kept: &[Local<'p>]) -> Result<(), Blocked> {
    let program = fix.program;
    let mut seen: (FxHashSet<Local<'p>>, FxHashSet<Item<'p>>) = (kept.iter().copied().collect(), FxHashSet::default());
    // What is removed may itself have been the last user of something.
    loop {
        dropped.retain(|span| !span.range().is_empty());
        dropped.sort_by_key(|span| (span.file, span.start, u32::MAX - span.end));
        dropped.dedup_by(|inner, outer| outer.contains(*inner));
        let is_dropped = |node: Node<'_>| {
            let after =
                dropped.partition_point(|span| (span.file, span.start) <= (node.span().file, node.span().start));
            after.checked_sub(1).is_some_and(|span| dropped[span].contains(anchor(node)))
        };
        let (locals, items) = used_in(program, &dropped);
        let mut removed = Vec::new();
        for local in locals.into_iter().filter(|local| !is_dropped(local.declaration) && local.uses().all(is_dropped)) {
            if seen.0.insert(local) && !local.name().starts_with('_') && local.name() != "self" {
                removed.push(removable_statement(program, local).ok_or_else(|| unused(local.name()))?);
            }
        }
        for item in items.into_iter().filter(|item| is_orphaned(*item, &is_dropped)) {
            if item.kind() != ItemKind::Const || item.belongs_to_trait() {
                return Err(unused(item.name()));
            }
            removed.extend(seen.1.insert(item).then(|| item.span()));
        }
        if removed.is_empty() {
            return Ok(());
        }
        remove_lines(fix, &mut removed);
        dropped.extend(removed);
    }
}

/// Where a use is written: for a method or a field, its name.
pub(crate) fn anchor(node: Node<'_>) -> Span {
    node.child(NAME_REF).unwrap_or(node).span()
}

fn unused(name: &str) -> Blocked {
    format!("`{name}` would be left unused").into()
}

pub(crate) fn used_in<'p>(program: &'p Program, spans: &[Span]) -> (Vec<Local<'p>>, Vec<Item<'p>>) {
    let (mut locals, mut items) = (Vec::new(), Vec::new());
    for span in spans {
        let inner = program.node_at(*span);
        let outer = inner.ancestors().take_while(|outer| span.contains(outer.span())).last().unwrap_or(inner);
        let nodes = outer.descendants().filter(|node| span.contains(anchor(*node)));
        for node in nodes {
            locals.extend(captured_locals(node));
            locals.extend(node.local());
            let item = node.def().filter(|def| def.is_own()).and_then(|def| program.item_of(def));
            items.extend(item.filter(|item| keeps_alive(node, *item)));
        }
    }
    locals.sort_by_key(|local| local.declaration.span());
    locals.dedup();
    items.sort_by_key(|item| item.id());
    items.dedup();
    (locals, items)
}

/// Whether the compiler counts this as a use: a field must be read or set through a pointer, and a variant built.
fn keeps_alive(node: Node<'_>, item: Item<'_>) -> bool {
    let is_assigned = || node.parent().is_some_and(|it| it.operator() == Some(EQ) && it.expression() == Some(node));
    let is_behind_reference = || node.expression().is_some_and(|owner| owner.ty().pointee().is_some());
    match item.kind() {
        ItemKind::Field => node.kind() != RECORD_EXPR_FIELD && (!is_assigned() || is_behind_reference()),
        ItemKind::Variant => !unerase_analysis::is_pattern(node.kind()),
        _ => true,
    }
}

pub(crate) fn is_orphaned(item: Item<'_>, is_dropped: &impl Fn(Node<'_>) -> bool) -> bool {
    let reads_fields = |owner: Item<'_>| ["PartialEq", "Hash", "Serialize"].iter().any(|name| owner.derives(name));
    if item.is_exported() || item.kind() == ItemKind::Field && item.parent().is_some_and(reads_fields) {
        return false;
    }
    let counts =
        |node: &Node<'_>| keeps_alive(*node, item) && (item.is_test() || !item.program().owner(*node).is_test());
    let references = item.references();
    let is_captured = |user: &Item<'_>| user.text().contains(&format!("{{{}", item.name()));
    let is_used_elsewhere = || match item.kind() {
        // A constant goes only if nothing at all needs it.
        ItemKind::Const => {
            !references.iter().all(|node| is_dropped(*node))
                || item
                    .program()
                    .mentioning([item.name()])
                    .iter()
                    .any(|user| user.kind() != ItemKind::Import && user.body().is_none())
                || item.module().descendants().any(|user| user.kind() == ItemKind::Function && is_captured(&user))
        }
        _ => references.iter().filter(|node| counts(node)).any(|node| !is_dropped(*node)),
    };
    !is_used_elsewhere()
}

/// The `let` of a variable whose value costs nothing to leave out.
fn removable_statement(program: &Program, local: Local<'_>) -> Option<Span> {
    let value = local.value()?;
    let is_pure = program.constant(value).is_some()
        || value
            .calls()
            .all(|call| call.is_std("TypeId::of") || matches!(call.name(), "type_id" | "is" | "as_any" | "as_str"))
            && value.descendants().all(|node| !matches!(node.kind(), MACRO_EXPR | TRY_EXPR | INDEX_EXPR | BIN_EXPR));
    local.statement().filter(|_| is_pure).map(Node::span)
}

/// Removes lines, and one of the blank lines that would meet.
fn remove_lines(fix: &mut FixBuilder<'_>, spans: &mut [Span]) {
    let program = fix.program;
    spans.sort();
    let lines: Vec<Span> = spans.iter().map(|span| layout::with_own_lines(program, *span)).collect();
    for run in lines.chunk_by(|a, b| a.after() == b.before()) {
        fix.remove(super::with_gap(program, run[0].to(run[run.len() - 1])));
    }
}
