//! The version of a dependency whose requirement leaves it open: from Cargo.lock, or else from a git tag.

use super::LOCK_FILE;
use super::package::Origin;
use crate::text;
use serde::Deserialize;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use unerase_analysis::Dependency;

pub(super) struct Versions {
    lock_file: PathBuf,
    /// Most workspaces never need it.
    lock: OnceCell<Lock>,
}

#[derive(Default, Deserialize)]
struct Lock {
    package: Vec<Locked>,
}

#[derive(Deserialize)]
struct Locked {
    name: String,
    version: String,
    source: Option<String>,
    /// Each is `name`, or `name version` and perhaps a source where the name alone is ambiguous.
    #[serde(default)]
    dependencies: Vec<String>,
}

impl Versions {
    pub fn of_workspace(root: &Path) -> Versions {
        Versions { lock_file: root.join(LOCK_FILE), lock: OnceCell::new() }
    }

    /// `user` is the name of the package that depends on it.
    pub fn find(&self, user: &str, dependency: &Dependency, origin: &Origin) -> Option<String> {
        let tagged = || match origin {
            Origin::Git { tag, .. } => in_tag(tag.as_ref()?, &dependency.package),
            _ => None,
        };
        self.locked(user, dependency, origin).or_else(tagged).map(str::to_string)
    }

    fn locked(&self, user: &str, dependency: &Dependency, origin: &Origin) -> Option<&str> {
        let read = || toml::from_str(&text::read_plain(&self.lock_file).ok()?.text).ok();
        let packages = &self.lock.get_or_init(|| read().unwrap_or_default()).package;
        let own_entry = packages.iter().find(|it| it.name == user && it.source.is_none());
        let is_used = |locked: &&Locked| {
            let names = |entry: &String| entry.split(' ').zip([&locked.name, &locked.version]).all(|(a, b)| a == b);
            own_entry.is_none_or(|own| own.dependencies.iter().any(names))
        };
        let named = packages.iter().filter(|it| it.name == dependency.package && dependency.allows(&it.version));
        let mut candidates: Vec<&Locked> = named.filter(is_used).collect();
        if candidates.len() > 1 {
            let is_from_git = |locked: &Locked| locked.source.as_ref().is_some_and(|it| it.starts_with("git+"));
            candidates.retain(|locked| is_from_git(locked) == matches!(origin, Origin::Git { .. }));
        }
        if let [only] = candidates[..] { Some(&only.version) } else { None }
    }
}

/// The `3.2.25` of `v3.2.25` or `clap-v3.2.25`. A repository's other packages have tags too, such as `clap_lex-v0.7.0`.
fn in_tag<'t>(tag: &'t str, package: &str) -> Option<&'t str> {
    let rest = tag.strip_prefix(package).map_or(tag, |rest| rest.trim_start_matches(['-', '_', '@', '/']));
    let version = rest.trim_start_matches(['v', 'V']);
    let numbers: Vec<&str> = version.split(['-', '+']).next()?.split('.').collect();
    // A bare number may be a date or a build.
    let is_version =
        numbers.iter().all(|number| number.parse::<u8>().is_ok()) && (numbers.len() > 1 || version != rest);
    is_version.then_some(version)
}
