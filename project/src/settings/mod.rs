//! The settings of a file: those of every folder above it, where the nearer ones win.

mod file;
mod names;

pub use file::{RuleLevel, settings_schema};
pub use names::{nearest, unknown_rule};

use crate::cargo::MANIFEST;
use crate::requested::Requested;
use crate::text::{self, Plain};
use crate::{Error, FileProblem, paths};
use file::{Pattern, RuleLevels, RuleName, SettingsFile};
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use unerase_rules::{DeclaredStore, Finding, Level};

pub const SETTINGS_FILE: &str = "unerase.toml";

/// The settings in force in one folder.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The outermost comes first.
    layers: Vec<Arc<Layer>>,
    /// The files that could not be understood, each with the number of layers outside it.
    errors: Vec<(usize, Error)>,
    /// What was odd about the files that were understood.
    pub(crate) notes: Vec<FileProblem>,
}

#[derive(Debug)]
struct Layer {
    exclude: Patterns,
    rules: RuleLevels,
    overrides: Vec<(Patterns, RuleLevels)>,
    stores: Vec<DeclaredStore>,
}

#[derive(Debug)]
struct Patterns {
    folder: PathBuf,
    matcher: Gitignore,
}

impl Patterns {
    fn new(file: &Path, patterns: &[Pattern]) -> Result<Patterns, Error> {
        let invalid = |error: ignore::Error| Error::new(file, error.to_string());
        let mut builder = GitignoreBuilder::new(".");
        for Pattern(pattern) in patterns {
            builder.add_line(None, pattern).map_err(invalid)?;
        }
        Ok(Patterns { folder: paths::folder(file).to_path_buf(), matcher: builder.build().map_err(invalid)? })
    }

    fn cover(&self, file: &Path) -> bool {
        file.strip_prefix(&self.folder)
            .is_ok_and(|file| self.matcher.matched_path_or_any_parents(file, false).is_ignore())
    }
}

impl Settings {
    /// The level of a finding in the file at `path`. `None` when its rule is allowed there.
    pub fn level(&self, path: &Path, finding: &Finding) -> Option<Level> {
        let name = RuleName(finding.rule.name);
        let chosen = self.layers.iter().rev().find_map(|layer| {
            let by_path = layer.overrides.iter().rev().filter(|(paths, _)| paths.cover(path)).map(|(_, rules)| rules);
            by_path.chain([&layer.rules]).find_map(|rules| rules.0.get(&name))
        });
        chosen.map_or(Some(finding.level), |level| level.level())
    }

    pub(crate) fn stores(&self) -> impl Iterator<Item = &DeclaredStore> {
        self.layers.iter().flat_map(|layer| &layer.stores)
    }

    /// The outermost layer that excludes `file`. One that excludes the whole of a `requested` folder does not count.
    fn excluding_layer(&self, file: &Path, requested: &Requested) -> Option<usize> {
        self.layers.iter().map(|layer| &layer.exclude).position(|exclude| {
            let overrules = |folder: &Path| folder != exclude.folder && exclude.cover(&folder.join("_"));
            exclude.cover(file) && !requested.folders_above(file).any(overrules)
        })
    }

    pub(crate) fn excludes(&self, file: &Path, requested: &Requested) -> bool {
        self.excluding_layer(file, requested).is_some()
    }

    /// The errors that matter to `file`: not those of settings inside a folder that is excluded.
    pub(crate) fn errors(&self, file: &Path, requested: &Requested) -> impl Iterator<Item = &Error> + use<'_> {
        let excluding = self.excluding_layer(file, requested).unwrap_or(usize::MAX);
        self.errors.iter().filter(move |(outside, _)| *outside <= excluding).map(|(_, error)| error)
    }

    fn add(&mut self, path: &Path) {
        let layers = match text::read_plain(path) {
            Ok(Plain { text, note }) => {
                self.notes.extend(note);
                parse_layers(path, &text)
            }
            // It is reported as a manifest.
            Err(_) if path.ends_with(MANIFEST) => return,
            Err(error) => Err(error),
        };
        match layers {
            Ok(layers) => self.layers.extend(layers),
            Err(error) => self.errors.push((self.layers.len(), error)),
        }
    }
}

fn parse_layers(path: &Path, text: &str) -> Result<Vec<Arc<Layer>>, Error> {
    let files =
        if path.ends_with(MANIFEST) { file::parse_manifest(path, text)? } else { vec![file::parse(path, text)?] };
    let layer = |SettingsFile { exclude, rules, overrides, stores }| {
        let overrides = overrides.into_iter().map(|entry| Ok((Patterns::new(path, &entry.paths)?, entry.rules)));
        let overrides = overrides.collect::<Result<_, Error>>()?;
        Ok(Arc::new(Layer { exclude: Patterns::new(path, &exclude)?, rules, overrides, stores }))
    };
    files.into_iter().map(layer).collect()
}

/// Finds the settings of folders, and reads each file once.
pub(crate) enum SettingsFinder {
    Upward(FxHashMap<PathBuf, Arc<Settings>>),
    Fixed(Arc<Settings>),
}

impl SettingsFinder {
    pub fn new(config: Option<&Path>) -> SettingsFinder {
        let Some(config) = config else { return SettingsFinder::Upward(FxHashMap::default()) };
        let mut settings = Settings::default();
        settings.add(config);
        if settings.layers.is_empty() && settings.errors.is_empty() {
            settings.errors.push((0, Error::new(config, "found no `metadata.unerase` table in it")));
        }
        SettingsFinder::Fixed(Arc::new(settings))
    }

    pub fn in_folder(&mut self, folder: &Path) -> Arc<Settings> {
        match self {
            SettingsFinder::Fixed(settings) => settings.clone(),
            SettingsFinder::Upward(known) => find_upward(folder, known),
        }
    }
}

fn find_upward(folder: &Path, known: &mut FxHashMap<PathBuf, Arc<Settings>>) -> Arc<Settings> {
    if let Some(settings) = known.get(folder) {
        return settings.clone();
    }
    let mut settings = folder.parent().map(|parent| find_upward(parent, known)).unwrap_or_default();
    for path in [folder.join(MANIFEST), folder.join(SETTINGS_FILE)] {
        if path.symlink_metadata().is_ok() {
            Arc::make_mut(&mut settings).add(&path);
        }
    }
    known.insert(folder.to_path_buf(), settings.clone());
    settings
}
