//! Completion in `unerase.toml`, from its schema. The line being typed is rarely valid TOML, so it is not parsed.

use crate::text::Text;
use serde_json::Value;
use std::sync::LazyLock;
use tower_lsp_server::ls_types::*;
use unerase_rules::rule_named;

static SCHEMA: LazyLock<Value> =
    LazyLock::new(|| serde_json::from_str(&unerase_project::settings_schema()).unwrap_or_default());

pub fn completions(text: &Text, position: Position) -> Vec<CompletionItem> {
    let cursor = text.offset(position);
    let (above, line) = text.source()[..cursor].rsplit_once('\n').unwrap_or(("", &text.source()[..cursor]));
    let before_word = line.trim_end_matches(|c: char| c.is_alphanumeric() || c == '-' || c == '_');
    let word = text.range(cursor - (line.len() - before_word.len())..cursor);
    if line.contains('#') {
        return Vec::new();
    }
    let is_header = line.trim_start().starts_with('[');
    let header = above.lines().rev().map(str::trim).find(|line| line.starts_with('[')).filter(|_| !is_header);
    let header = header.and_then(|header| header.split(']').next());
    // In each inline table, only the entry that is still open leads to the cursor.
    let entries: Vec<&str> = before_word.split('{').filter_map(|table| table.rsplit(',').next()).collect();
    let keys = header.into_iter().chain(entries.iter().filter_map(|entry| entry.split('=').next()));
    let path = keys.flat_map(|key| key.split('.')).map(|key| key.trim_matches([' ', '\t', '[', '"', '\'']));
    let Some(schema) = path.filter(|key| !key.is_empty()).try_fold(&*SCHEMA, child) else { return Vec::new() };

    let item = |label: &str, about: Option<&str>, kind, text: String| CompletionItem {
        label: label.into(),
        kind: Some(kind),
        documentation: about.map(|about| Documentation::String(about.into())),
        text_edit: Some(TextEdit::new(word, text).into()),
        ..Default::default()
    };
    if entries.last().is_some_and(|entry| entry.contains('=')) {
        let quote = if before_word.ends_with(['"', '\'']) { "" } else { "\"" };
        let quoted =
            |(value, about)| item(value, about, CompletionItemKind::ENUM_MEMBER, format!("{quote}{value}{quote}"));
        return choices(schema).into_iter().map(quoted).collect();
    }
    let fits = |(key, _): &(&str, _)| !is_header || child(schema, key).is_some_and(|value| value["type"] == "object");
    let keys = property_names(schema).into_iter().filter(fits);
    keys.map(|(key, about)| item(key, about, CompletionItemKind::PROPERTY, key.into())).collect()
}

fn child<'s>(schema: &'s Value, key: &str) -> Option<&'s Value> {
    let open_ended = schema.get("additionalProperties").filter(|values| values.is_object());
    schema["properties"].get(key).or(open_ended).map(resolved)
}

/// Follows references, and steps into the items of an array.
fn resolved(schema: &Value) -> &Value {
    let target = schema["$ref"].as_str().and_then(|reference| SCHEMA.pointer(reference.trim_start_matches('#')));
    let inner = target.or(schema["allOf"].get(0)).or(schema["anyOf"].get(0)).or(schema.get("items"));
    inner.map_or(schema, resolved)
}

fn property_names(schema: &Value) -> Vec<(&str, Option<&str>)> {
    let declared = schema["properties"].as_object().into_iter().flatten();
    let rules = choices(&schema["propertyNames"]).into_iter();
    declared
        .map(|(name, property)| (name.as_str(), property["description"].as_str()))
        .chain(rules.map(|(name, _)| (name, rule_named(name).map(|rule| rule.summary))))
        .collect()
}

/// The strings that a schema allows, each with its description.
fn choices(schema: &Value) -> Vec<(&str, Option<&str>)> {
    let values = schema["enum"].as_array().into_iter().flatten().chain(schema.get("const")).filter_map(Value::as_str);
    let alternatives = schema["oneOf"].as_array().into_iter().flatten().flat_map(choices);
    values.map(|value| (value, schema["description"].as_str())).chain(alternatives).collect()
}
