//! The keys of stores, as symbols: a key is defined where it is written.

use crate::report::View;
use crate::text::Text;
use std::collections::{BTreeMap, BTreeSet};
use tower_lsp_server::ls_types::*;
use unerase_analysis::{Node, Program, Span};
use unerase_rules::{Fix, KeyRow, KeyUse, StoreTable, type_key};

/// A key under the cursor.
pub struct Key<'v> {
    pub store: &'v StoreTable,
    pub row: &'v KeyRow,
    pub span: Span,
}

/// There are several where one call serves several stores, as in a module that two binaries share.
pub fn at(view: &View, position: Position) -> Vec<Key<'_>> {
    let cursor = view.cursor(position);
    let mut keys = Vec::new();
    // A type is rust-analyzer's symbol, even where it serves as a key.
    for store in view.report.stores.iter().filter(|store| !store.keyed_by_type) {
        for row in &store.keys {
            let uses = row.writes.iter().chain(&row.reads).filter(|used| used.span.contains(cursor));
            keys.extend(uses.map(|used| Key { store, row, span: used.span }).next());
        }
    }
    keys
}

/// The fix that gives the key under the cursor a type.
pub fn typed(view: &View, program: &Program, position: Position) -> Option<Fix> {
    let cursor = view.cursor(position);
    // The search for stores is too dear for every move of the cursor, and the tables list no computed keys.
    let computes =
        |node: Node<'_>| node.is_std_macro(&["format"]) || node.call().is_some_and(|it| it.name() == "type_name");
    let may_be_computed = || {
        view.report.stores.iter().any(|store| !store.keyed_by_type) && program.node_at(cursor).ancestors().any(computes)
    };
    let may_be_key = !at(view, position).is_empty() || may_be_computed();
    may_be_key.then(|| type_key(program, cursor))?.filter(|fix| view.report.layout.allows(fix))
}

pub fn definitions(view: &View, position: Position) -> Option<Vec<Location>> {
    locations(view, at(view, position).iter().flat_map(|key| &key.row.writes))
}

pub fn references(view: &View, position: Position, with_writes: bool) -> Option<Vec<Location>> {
    let keys = at(view, position);
    let writes = keys.iter().flat_map(|key| &key.row.writes).filter(|_| with_writes);
    locations(view, writes.chain(keys.iter().flat_map(|key| &key.row.reads)))
}

fn locations<'v>(view: &View, uses: impl Iterator<Item = &'v KeyUse>) -> Option<Vec<Location>> {
    let spans: BTreeSet<Span> = uses.map(|used| used.span).collect();
    (!spans.is_empty()).then(|| spans.into_iter().map(|span| view.report.location(span)).collect())
}

pub fn may_be_in_string(text: &Text, position: Position) -> bool {
    text.source()[text.bytes(Range::new(Position::new(position.line, 0), position))].contains('"')
}

/// The keys that are written to the store whose key string holds the cursor.
pub fn completions(view: &View, position: Position) -> Vec<CompletionItem> {
    let mut items = BTreeMap::new();
    for Key { store, span, .. } in at(view, position) {
        let Some((content, is_raw)) = string_content(view, span) else { continue };
        if !content.contains(view.cursor(position)) {
            continue;
        }
        for row in store.keys.iter().filter(|row| row.writes.iter().any(|write| write.span != span)) {
            let spelled = if is_raw { row.key.clone() } else { escaped(&row.key) };
            items.entry(&row.key).or_insert_with(|| CompletionItem {
                label: row.key.clone(),
                kind: Some(CompletionItemKind::CONSTANT),
                detail: Some(stored_types(row).join(" or ")).filter(|types| !types.is_empty()),
                documentation: Some(Documentation::String(format!("A key of {}", store.name))),
                text_edit: Some(TextEdit::new(view.report.range(content), spelled).into()),
                ..Default::default()
            });
        }
    }
    items.into_values().collect()
}

pub fn stored_types(row: &KeyRow) -> Vec<&str> {
    let types: BTreeSet<&str> = row.writes.iter().filter_map(|write| write.ty.as_deref()).collect();
    types.into_iter().collect()
}

/// What stands between the quotes, if the key is written as a string literal, and whether that is a raw one.
fn string_content(view: &View, key: Span) -> Option<(Span, bool)> {
    let written = view.text().source().get(key.range())?;
    let (open, close) = (written.find('"')?, written.rfind('"')?);
    let is_literal = open < close && matches!(written[..open].trim_end_matches('#'), "" | "r");
    let start = key.start as usize;
    is_literal.then(|| (Span::new(key.file, start + open + 1..start + close), open > 0))
}

fn escaped(key: &str) -> String {
    let quoted = format!("{key:?}");
    quoted[1..quoted.len() - 1].to_owned()
}
