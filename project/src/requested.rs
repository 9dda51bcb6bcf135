//! The part of the disk whose findings are wanted.

use crate::cargo::MANIFEST;
use crate::{Request, paths};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};
use unerase_analysis::Package;

#[derive(Debug)]
pub(crate) struct Requested {
    /// A manifest stands for its folder.
    pub paths: FxHashSet<PathBuf>,
    packages: Vec<String>,
}

impl Requested {
    pub fn new(request: &Request) -> Requested {
        let as_folder =
            |path: &PathBuf| if path.ends_with(MANIFEST) { paths::folder(path).into() } else { path.clone() };
        Requested { paths: request.paths.iter().map(as_folder).collect(), packages: request.packages.clone() }
    }

    pub fn covers(&self, path: &Path) -> bool {
        path.ancestors().any(|path| self.paths.contains(path))
    }

    /// The requested folders that `file` is below.
    pub fn folders_above<'a>(&self, file: &'a Path) -> impl Iterator<Item = &'a Path> {
        file.ancestors().skip(1).filter(|folder| self.paths.contains(*folder))
    }

    pub fn selects(&self, package: Option<&Package>) -> bool {
        self.packages.is_empty() || package.is_some_and(|package| self.packages.contains(&package.name))
    }
}
