//! Settings as they are written. The comments on these types are the schema's descriptions.

use super::names::{nearest, unknown_rule};
use crate::Error;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, de};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;
use unerase_rules::{DeclaredStore, Level, RULES, rule_named};

/// The settings of Unerase: `unerase.toml`, `[workspace.metadata.unerase]` or `[package.metadata.unerase]`.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[schemars(title = "Unerase settings")]
pub(super) struct SettingsFile {
    /// Files that are neither reported nor fixed, as `.gitignore` patterns from this file's folder.
    pub exclude: Vec<Pattern>,
    /// The level of each rule that should not have its default.
    pub rules: RuleLevels,
    /// Rule levels for some paths. A later entry wins.
    pub overrides: Vec<Override>,
    /// The project's own stores.
    pub stores: Vec<DeclaredStore>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Override {
    /// `.gitignore` patterns from this file's folder.
    pub paths: Vec<Pattern>,
    /// The levels in those paths.
    pub rules: RuleLevels,
}

/// How a rule's findings are reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum RuleLevel {
    /// Not at all.
    #[serde(alias = "off")]
    Allow,
    /// As hints.
    Hint,
    /// As warnings.
    #[serde(alias = "warning")]
    Warn,
    /// As errors.
    #[serde(alias = "error")]
    Deny,
}

impl RuleLevel {
    pub fn level(self) -> Option<Level> {
        match self {
            RuleLevel::Allow => None,
            RuleLevel::Hint => Some(Level::Hint),
            RuleLevel::Warn => Some(Level::Warning),
            RuleLevel::Deny => Some(Level::Error),
        }
    }
}

#[derive(Debug, Default, Deserialize)]
#[serde(transparent)]
pub(super) struct RuleLevels(pub BTreeMap<RuleName, RuleLevel>);

impl JsonSchema for RuleLevels {
    fn schema_name() -> Cow<'static, str> {
        "RuleLevels".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "type": "object",
            "propertyNames": { "enum": RULES.iter().map(|rule| rule.name).collect::<Vec<_>>() },
            "additionalProperties": generator.subschema_for::<RuleLevel>(),
        })
    }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RuleName(pub &'static str);

impl<'de> Deserialize<'de> for RuleName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<RuleName, D::Error> {
        let name = String::deserialize(deserializer)?;
        rule_named(&name).map(|rule| RuleName(rule.name)).ok_or_else(|| de::Error::custom(unknown_rule(&name)))
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(inline)]
pub(super) struct Pattern(pub String);

impl TryFrom<String> for Pattern {
    type Error = ignore::Error;

    fn try_from(pattern: String) -> Result<Pattern, ignore::Error> {
        let pattern = pattern.strip_prefix('.').filter(|rest| rest.starts_with('/')).unwrap_or(&pattern);
        ignore::gitignore::GitignoreBuilder::new("").allow_unclosed_class(false).add_line(None, pattern)?;
        Ok(Pattern(pattern.to_string()))
    }
}

#[derive(Deserialize)]
struct CargoManifest {
    workspace: Option<CargoSection>,
    package: Option<CargoSection>,
}

#[derive(Deserialize)]
struct CargoSection {
    metadata: Option<CargoMetadata>,
}

#[derive(Deserialize)]
struct CargoMetadata {
    unerase: Option<SettingsFile>,
}

pub(super) fn parse(path: &Path, text: &str) -> Result<SettingsFile, Error> {
    toml::from_str(text).map_err(|error| explain(Error::toml(path, text, &error)))
}

/// The workspace's settings, then the package's. A manifest that is not TOML is reported elsewhere.
pub(super) fn parse_manifest(path: &Path, text: &str) -> Result<Vec<SettingsFile>, Error> {
    if !text.contains("unerase") || text.parse::<toml::Table>().is_err() {
        return Ok(Vec::new());
    }
    let manifest: CargoManifest = toml::from_str(text).map_err(|error| explain(Error::toml(path, text, &error)))?;
    Ok([manifest.workspace, manifest.package].into_iter().filter_map(|section| section?.metadata?.unerase).collect())
}

/// Adds the nearest name to serde's "unknown field `a`, expected one of `b`, `c`".
fn explain(mut error: Error) -> Error {
    let message =
        error.message.replacen("unknown field", "unknown key", 1).replacen("unknown variant", "unknown value", 1);
    let mut names = message.split('`').skip(1).step_by(2);
    let similar = names.next().filter(|_| message != error.message).and_then(|unknown| nearest(unknown, names));
    error.message = match similar {
        Some(similar) => format!("{message}; did you mean `{similar}`?"),
        None => message,
    };
    error
}

/// The JSON schema of `unerase.toml`.
pub fn settings_schema() -> String {
    let schema = schemars::generate::SchemaSettings::draft07().into_generator().into_root_schema_for::<SettingsFile>();
    format!("{:#}\n", schema.as_value())
}
