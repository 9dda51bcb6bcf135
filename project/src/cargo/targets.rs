//! A package's targets: those its manifest lists, and those Cargo finds by their place.

use super::Manifest;
use crate::paths;
use std::path::{Path, PathBuf};
use toml::Value;
use unerase_analysis::{Target, TargetKind};

/// The manifest's key, the key that turns discovery off, and the folder.
const LAYOUT: [(TargetKind, &str, &str, &str); 4] = [
    (TargetKind::Binary, "bin", "autobins", "src/bin"),
    (TargetKind::Example, "example", "autoexamples", "examples"),
    (TargetKind::Test, "test", "autotests", "tests"),
    (TargetKind::Bench, "bench", "autobenches", "benches"),
];

pub(super) fn find(manifest: &Manifest, package: &str) -> Vec<Target> {
    let at = |path: &str| paths::resolve(&manifest.folder, path);
    let text = |keys: &[&str]| manifest.get(keys).and_then(Value::as_str);
    let enabled = |key: &str| manifest.get(&["package", key]).and_then(Value::as_bool) != Some(false);
    let mut targets = Vec::new();
    if enabled("autolib") || manifest.get(&["lib"]).is_some() {
        let name = text(&["lib", "name"]).unwrap_or(package).replace('-', "_");
        targets.push(Target {
            name,
            kind: TargetKind::Library,
            root: at(text(&["lib", "path"]).unwrap_or("src/lib.rs")),
        });
    }
    if enabled("build") {
        let root = at(text(&["package", "build"]).unwrap_or("build.rs"));
        targets.push(Target { name: "build-script-build".into(), kind: TargetKind::BuildScript, root });
    }
    for (kind, key, automatic, folder) in LAYOUT {
        let mut placed = placed_in(&at(folder));
        if kind == TargetKind::Binary {
            placed.push((package.to_string(), at("src/main.rs")));
        }
        let entries = manifest.get(&[key]).and_then(Value::as_array).into_iter().flatten();
        let mut chosen: Vec<_> = entries.filter_map(|entry| listed(manifest, entry, &placed)).collect();
        if enabled(automatic) {
            placed.retain(|(name, root)| !chosen.iter().any(|other| other.0 == *name || other.1 == *root));
            chosen.extend(placed);
        }
        targets.extend(chosen.into_iter().map(|(name, root)| Target { name, kind, root }));
    }
    targets.retain(|target| target.root.is_file());
    targets
}

fn listed(manifest: &Manifest, entry: &Value, placed: &[(String, PathBuf)]) -> Option<(String, PathBuf)> {
    let name = entry.get("name")?.as_str()?;
    match entry.get("path").and_then(Value::as_str) {
        Some(path) => Some((name.to_string(), paths::resolve(&manifest.folder, path))),
        None => placed.iter().find(|(other, _)| other == name).cloned(),
    }
}

/// Each `name.rs` and `name/main.rs`.
fn placed_in(folder: &Path) -> Vec<(String, PathBuf)> {
    let target = |path: PathBuf| {
        let name = path.file_stem()?.to_string_lossy().into_owned();
        let root = if paths::is_rust(&path) { path } else { path.join("main.rs") };
        (!name.starts_with('.')).then_some((name, root))
    };
    let mut targets: Vec<_> =
        folder.read_dir().into_iter().flatten().flatten().filter_map(|entry| target(entry.path())).collect();
    targets.sort();
    targets
}
