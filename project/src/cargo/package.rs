//! The facts that one manifest states, with those it inherits from its workspace.

use super::{Manifest, targets};
use crate::paths;
use std::path::PathBuf;
use toml::{Table, Value};
use unerase_analysis::{Dependency, Edition, Package};

pub(super) const DEPENDENCY_SECTIONS: [&str; 5] =
    ["dependencies", "dev-dependencies", "dev_dependencies", "build-dependencies", "build_dependencies"];

/// Where a manifest says that a dependency comes from.
pub(super) enum Origin {
    Folder(PathBuf),
    Git { url: String, tag: Option<String> },
    Registry(String),
}

impl Origin {
    pub fn into_folder(self) -> Option<PathBuf> {
        if let Origin::Folder(folder) = self { Some(folder) } else { None }
    }
}

/// The package, less its dependencies.
pub(super) fn describe(manifest: &Manifest, workspace: Option<&Manifest>) -> Package {
    let field = |key: &str| field(manifest, workspace, key);
    let text = |key: &str| field(key).and_then(Value::as_str);
    let folder_name = || manifest.folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let name = text("name").map_or_else(folder_name, str::to_string);
    let states_no_edition = manifest.get(&["package"]).is_some_and(|package| package.get("edition").is_none());
    let edition = match text("edition") {
        None if states_no_edition => Edition::E2015,
        None => Edition::default(),
        Some("2015") => Edition::E2015,
        Some("2018") => Edition::E2018,
        Some("2021") => Edition::E2021,
        Some(_) => Edition::E2024,
    };
    let private = |value: &Value| value.as_bool() == Some(false) || value.as_array().is_some_and(Vec::is_empty);
    Package {
        targets: targets::find(manifest, &name),
        name,
        root: manifest.folder.clone(),
        edition,
        rust_version: text("rust-version").and_then(major_and_minor),
        publish: !field("publish").is_some_and(private),
        dependencies: Vec::new(),
    }
}

pub(super) fn field<'m>(manifest: &'m Manifest, workspace: Option<&'m Manifest>, key: &str) -> Option<&'m Value> {
    let value = manifest.get(&["package", key])?;
    if inherits(value) { workspace?.get(&["workspace", "package", key]) } else { Some(value) }
}

fn inherits(value: &Value) -> bool {
    value.get("workspace").and_then(Value::as_bool) == Some(true)
}

fn major_and_minor(version: &str) -> Option<(u32, u32)> {
    let mut numbers = version.split('.');
    Some((numbers.next()?.parse().ok()?, numbers.next().unwrap_or("0").parse().ok()?))
}

/// Each dependency once, whatever its target, with its origin.
pub(super) fn dependencies(manifest: &Manifest, workspace: Option<&Manifest>) -> Vec<(Dependency, Origin)> {
    let by_target = manifest.get(&["target"]).and_then(Value::as_table).into_iter().flat_map(Table::values);
    let scopes: Vec<&Table> = [&manifest.table].into_iter().chain(by_target.filter_map(Value::as_table)).collect();
    let mut found: Vec<(Dependency, Origin)> = Vec::new();
    for section in DEPENDENCY_SECTIONS {
        for (key, entry) in scopes.iter().filter_map(|scope| scope.get(section)?.as_table()).flatten() {
            let name = key.replace('-', "_");
            if found.iter().any(|(known, _)| known.name == name) {
                continue;
            }
            let inherited = workspace
                .filter(|_| inherits(entry))
                .and_then(|workspace| Some((workspace, workspace.get(&["workspace", "dependencies", key])?)));
            let (owner, entry) = inherited.unwrap_or((manifest, entry));
            let text = |key: &str| entry.get(key).and_then(Value::as_str);
            let dependency = Dependency {
                name,
                package: text("package").unwrap_or(key).to_string(),
                version: entry.as_str().or(text("version")).map(str::to_string),
                local: None,
                development: section != "dependencies",
            };
            let origin = match (text("path"), text("git")) {
                (Some(path), _) => Origin::Folder(paths::resolve(&owner.folder, path)),
                (None, Some(url)) => Origin::Git { url: url.into(), tag: text("tag").map(str::to_string) },
                (None, None) => Origin::Registry(text("registry").unwrap_or("crates-io").into()),
            };
            found.push((dependency, origin));
        }
    }
    found
}
