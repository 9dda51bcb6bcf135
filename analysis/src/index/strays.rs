//! Files that no target reaches: which module one may be, and whether it is code at all.

use super::{Crate, Item, ItemKind, Program};
use crate::{FileId, Node};
use std::path::{Path, PathBuf};

impl Program {
    /// Whether no target of a manifest is this crate.
    #[doc(hidden)]
    pub fn is_stray(&self, krate: &Crate) -> bool {
        self.links.strays.contains_key(&self.files()[krate.root.index()].path)
    }

    /// Whether a file of a Cargo workspace is in none of its crates, as a template or a fixture is.
    #[doc(hidden)]
    pub fn belongs_to_no_crate(&self, file: FileId) -> bool {
        let module = self.module(file);
        let is_template = module.package().is_some_and(|package| package.name.contains("{{"));
        let is_unused = |krate| self.is_stray(krate) && !self.may_be_included(krate);
        is_template || !self.packages().is_empty() && module.crates().all(is_unused)
    }

    /// Whether `include!` names the root of a stray crate, or a macro call beside it may declare it as a module.
    fn may_be_included(&self, stray: &Crate) -> bool {
        let path = &self.files()[stray.root.index()].path;
        let place = if path.ends_with("mod.rs") { path.parent().unwrap_or(path) } else { &path.with_extension("") };
        let [name, module] = [path, place].map(|path| path.file_name().unwrap_or_default().to_string_lossy());
        let is_built = |item: &Item<'_>| item.crates().any(|it| it.package == stray.package && !self.is_stray(it));
        let includes = |item: &Item<'_>| {
            let mut arguments = item.text().split("include!").skip(1).filter_map(|rest| rest.split(';').next());
            arguments.any(|argument| argument.split(['"', '/']).any(|part| part == name))
        };
        let declares = |item: &Item<'_>| {
            let file = &self.files()[item.id.file.index()].path;
            matches!(item.kind(), ItemKind::MacroCall | ItemKind::MacroRules)
                && [file.parent(), Some(&file.with_extension(""))].contains(&place.parent())
        };
        let includers = self.mentioning(["include"]).into_iter().filter(includes);
        includers.chain(self.mentioning([module]).into_iter().filter(declares)).any(|item| is_built(&item))
    }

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
