//! Tells Cargo's output from source in a folder that is also named `target`.

use crate::cargo::MANIFEST;
use crate::paths;
use std::path::Path;

const NAME: &str = "target";

/// Whether a walk leaves out `folder`, which is `depth` levels below its start.
pub(crate) fn is_skipped(folder: &Path, depth: usize) -> bool {
    if is_output(folder) {
        return true;
    }
    if !folder.ends_with(NAME) {
        return false;
    }
    let is_source = holds_any(folder, &[MANIFEST, "mod.rs", "main.rs"]) || folder.with_extension("rs").exists();
    let in_sources = || paths::folder(folder).ancestors().take(depth).any(|above| above.ends_with("src"));
    !is_source && (is_beside_a_manifest(folder) || holds_any(folder, &["debug", "release"]) && !in_sources())
}

/// The outermost folder named `target` on the way from `base` down to `path`.
pub(crate) fn namesake<'p>(base: &Path, path: &'p Path) -> Option<&'p Path> {
    below(base, path).filter(|folder| folder.ends_with(NAME)).last()
}

/// Whether a tool wrote one of the folders on the way from `base` down to `path`.
pub(crate) fn is_in_output(base: &Path, path: &Path) -> bool {
    below(base, path).any(is_output)
}

fn below<'p>(base: &Path, path: &'p Path) -> impl Iterator<Item = &'p Path> {
    path.ancestors().take_while(move |folder| *folder != base && folder.starts_with(base))
}

/// Cargo tags only a folder that it creates. In one that a package lives in, its output is told by name and content.
fn is_output(folder: &Path) -> bool {
    let parent = paths::folder(folder);
    let has_cargos_name = || ["debug", "release", "doc", "package", "tmp"].iter().any(|name| folder.ends_with(name));
    holds_any(folder, &["CACHEDIR.TAG"])
        || parent.ends_with(NAME)
            && (holds_any(folder, &[".fingerprint"]) || has_cargos_name() && is_beside_a_manifest(parent))
}

fn is_beside_a_manifest(folder: &Path) -> bool {
    folder.with_file_name(MANIFEST).exists()
}

fn holds_any(folder: &Path, names: &[&str]) -> bool {
    names.iter().any(|name| folder.join(name).exists())
}
