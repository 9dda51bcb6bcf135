//! The folders that `[patch]` and `[replace]` put in the place of packages from a registry or from git.

use super::Manifest;
use super::package::Origin;
use crate::paths;
use std::path::{Path, PathBuf};
use toml::{Table, Value};

pub(super) struct Patch {
    /// The registry or URL whose package it stands in for. `[replace]` need not name one.
    source: Option<String>,
    pub folder: PathBuf,
}

impl Patch {
    pub fn covers(&self, origin: &Origin) -> bool {
        let canonical = |url: &str| url.trim_end_matches('/').trim_end_matches(".git").to_lowercase();
        match (origin, &self.source) {
            (Origin::Folder(_), _) => false,
            (_, None) => true,
            (Origin::Git { url, .. }, Some(source)) => canonical(url) == canonical(source),
            // A registry may be named by the address of its index, which only Cargo's own settings tie to its name.
            (Origin::Registry(name), Some(source)) => name == source || source.contains("index"),
        }
    }
}

/// Those of Cargo's settings and then of the workspace's root, which is the order in which they win.
pub(super) fn find(root: &Manifest) -> Vec<Patch> {
    let settings_in = |folder: &Path| {
        ["config", "config.toml"].iter().find_map(|name| Manifest::read_file(folder, &folder.join(".cargo").join(name)))
    };
    let settings: Vec<Manifest> = root.folder.ancestors().filter_map(settings_in).collect();
    settings.iter().chain([root]).flat_map(stated_in).collect()
}

fn stated_in(manifest: &Manifest) -> Vec<Patch> {
    let sources = manifest.get(&["patch"]).and_then(Value::as_table).into_iter().flatten();
    let tables = sources.map(|(source, entries)| (Some(source), entries));
    let tables = tables.chain(manifest.get(&["replace"]).map(|entries| (None, entries)));
    let mut patches = Vec::new();
    for (source, entries) in tables {
        let paths = entries.as_table().into_iter().flat_map(Table::values).filter_map(|it| it.get("path")?.as_str());
        let patch = |path| Patch { source: source.cloned(), folder: paths::resolve(&manifest.folder, path) };
        patches.extend(paths.map(patch));
    }
    patches
}
