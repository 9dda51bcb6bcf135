//! The real libraries of `tests/libraries`, built once and handed to rustc with `--extern`.

use super::Outcome;
use cargo_metadata::semver::{Version, VersionReq};
use cargo_metadata::{Artifact, Message};
use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;
use toml::{Table, Value};

pub const LOCK_FILE: &str = include_str!("../libraries/Cargo.lock");

static VERSIONS: LazyLock<Table> = LazyLock::new(|| {
    let manifest: Table = include_str!("../libraries/Cargo.toml").parse().expect("the manifest is valid");
    manifest["dependencies"].as_table().expect("it has dependencies").clone()
});

static ARTIFACTS: LazyLock<Outcome<Vec<Artifact>>> = LazyLock::new(build);

/// The packages that a project takes from a registry, by the name under which it imports them.
#[derive(Default)]
pub struct Imports {
    packages: BTreeMap<String, String>,
    /// Those that a `[patch]` puts in a folder of the project. Cargo builds them.
    patched: BTreeSet<String>,
}

impl Imports {
    /// Moves the registry dependencies out of a manifest, so that Cargo has none to build.
    /// A workspace's own manifest must come before those of its members.
    pub fn take_from(&mut self, manifest: &mut Table) {
        let sources = manifest.get("patch").and_then(Value::as_table).into_iter().flat_map(Table::values);
        self.patched.extend(sources.filter_map(Value::as_table).flat_map(Table::keys).cloned());
        if let Some(Value::Table(workspace)) = manifest.get_mut("workspace") {
            self.take_from(workspace);
        }
        for section in ["dependencies", "dev-dependencies", "build-dependencies"] {
            if let Some(Value::Table(dependencies)) = manifest.get_mut(section) {
                dependencies.retain(|name, dependency| !self.take(name, dependency));
            }
        }
    }

    fn take(&mut self, name: &str, dependency: &Value) -> bool {
        if dependency.get("workspace").is_some() {
            return self.packages.contains_key(name);
        }
        let package = dependency.get("package").and_then(Value::as_str).unwrap_or(name);
        if dependency.get("path").is_some() || self.patched.contains(package) {
            return false;
        }
        self.packages.insert(name.to_string(), package.to_string());
        true
    }

    /// A package that `tests/libraries` does not have.
    pub fn missing(&self) -> Option<&str> {
        self.packages.values().map(String::as_str).find(|package| !VERSIONS.contains_key(*package))
    }

    pub fn rustc_flags(&self) -> Outcome<Vec<String>> {
        if let Some(package) = self.missing() {
            return Err(format!("`{package}` is not in tests/libraries: add it there, or say `//@ not-built: why`"));
        }
        let mut flags = vec![format!("-Ldependency={}", target_folder().join("debug/deps").display())];
        for (name, package) in &self.packages {
            flags.push(format!("--extern={}={}", name.replace('-', "_"), library_file(package)?));
        }
        Ok(flags)
    }
}

fn target_folder() -> PathBuf {
    let default = || PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("libraries");
    env::var_os("UNERASE_LIBRARIES_TARGET").map_or_else(default, PathBuf::from)
}

fn build() -> Outcome<Vec<Artifact>> {
    let output = Command::new(env!("CARGO"))
        .args(["build", "--locked", "--message-format=json-render-diagnostics", "--target-dir"])
        .arg(target_folder())
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/libraries"))
        .output()
        .map_err(|error| format!("cannot run cargo: {error}"))?;
    if !output.status.success() {
        return Err(format!("cannot build tests/libraries:\n{}", String::from_utf8_lossy(&output.stderr)));
    }
    let artifact = |message| if let Ok(Message::CompilerArtifact(artifact)) = message { Some(artifact) } else { None };
    Ok(Message::parse_stream(output.stdout.as_slice()).filter_map(artifact).collect())
}

/// Some packages are built in two versions; this is the one that `tests/libraries` asks for.
fn library_file(package: &str) -> Outcome<String> {
    let dependency = &VERSIONS[package];
    let wanted = dependency.get("version").unwrap_or(dependency).as_str().and_then(|text| VersionReq::parse(text).ok());
    let wanted = wanted.ok_or_else(|| format!("`{package}` has no version in tests/libraries"))?;
    let is_wanted = |artifact: &&Artifact| {
        let version = artifact.package_id.repr.rsplit_once(&format!("#{package}@"));
        version.and_then(|(_, version)| Version::parse(version).ok()).is_some_and(|version| wanted.matches(&version))
    };
    let mut files = ARTIFACTS.as_ref()?.iter().filter(is_wanted).flat_map(|artifact| &artifact.filenames);
    let library = files.find(|file| file.extension() == Some("rlib"));
    library.map(ToString::to_string).ok_or_else(|| format!("cargo built no library for `{package}`"))
}
