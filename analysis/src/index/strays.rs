//! Finds a module by the place of its file, where the files that would declare it are missing.

use super::{Item, Program};
use crate::Node;
use std::path::{Path, PathBuf};

impl Program {
    /// The module that the longest start of a path stands for, and the number of segments in that start.
    pub(super) fn stray_module<'p>(&'p self, scope: Item<'p>, segments: &[Node<'_>]) -> Option<(Item<'p>, usize)> {
        scope.krate().filter(|krate| krate.detached || krate.has_unseen_code || krate.package.is_none())?;
        let module = scope.module();
        let file: &Path = &self.files()[module.id.file.index()].path;
        let is_whole_file = module == self.module(module.id.file);
        let own_folder = || match file.file_stem()?.to_str()? {
            _ if !is_whole_file => None,
            "mod" | "lib" | "main" => file.parent().map(Path::to_owned),
            _ => Some(file.with_extension("")),
        };
        let mut folder = match segments.first()?.name() {
            "crate" => file.ancestors().find(|outer| outer.ends_with("src"))?.to_owned(),
            _ => own_folder()?,
        };
        let mut found = None;
        for (position, segment) in segments.iter().enumerate() {
            match segment.name() {
                "crate" | "self" => {}
                "super" => _ = folder.pop(),
                name => folder.push(name),
            }
            let stray = files_of(&folder).into_iter().find_map(|path| self.links.strays.get(&path));
            found =
                stray.map(|file| (self.module(*file), position + 1)).filter(|(other, _)| *other != module).or(found);
        }
        found
    }
}

/// The files that may be the module whose own modules lie in `folder`.
fn files_of(folder: &Path) -> [PathBuf; 2] {
    if folder.ends_with("src") {
        [folder.join("lib.rs"), folder.join("main.rs")]
    } else {
        [folder.with_extension("rs"), folder.join("mod.rs")]
    }
}
