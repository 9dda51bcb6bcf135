//! The settings that the editor sends. They override the project's.

use serde::Deserialize;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;
use unerase_project::{RuleLevel, Settings, unknown_rule};
use unerase_rules::{Finding, Level, rule_named};

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(default)]
pub struct EditorSettings {
    rules: BTreeMap<String, RuleLevel>,
    hints: bool,
    pub tests: bool,
}

impl Default for EditorSettings {
    fn default() -> EditorSettings {
        EditorSettings { rules: BTreeMap::new(), hints: true, tests: false }
    }
}

impl EditorSettings {
    pub fn parse(value: &Value) -> Result<EditorSettings, String> {
        let mut value = value.clone();
        // Lua and Lisp clients cannot tell an empty table from an empty list or from nothing.
        if let Some(fields) = value.as_object_mut() {
            fields.retain(|_, field| !field.is_null() && !field.as_array().is_some_and(Vec::is_empty));
        }
        let settings = EditorSettings::deserialize(value).map_err(|error| error.to_string())?;
        match settings.rules.keys().find(|name| rule_named(name).is_none()) {
            Some(name) => Err(unknown_rule(name)),
            None => Ok(settings),
        }
    }

    /// `None` for a finding that is not shown.
    pub fn level(&self, project: &Settings, path: &Path, finding: &Finding) -> Option<Level> {
        let level = self.rules.get(finding.rule.name).map_or_else(|| project.level(path, finding), |own| own.level());
        level.filter(|level| self.hints || *level != Level::Hint)
    }
}
