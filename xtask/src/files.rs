//! File operations whose errors name the path.

use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use walkdir::WalkDir;

/// One file of the corpus is not UTF-8.
pub fn read(path: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&read_bytes(path)?).into_owned())
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Also makes the file's folder.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    path.parent().map(create_folder).transpose()?;
    fs::write(path, contents).with_context(|| format!("cannot write {}", path.display()))
}

pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).with_context(|| format!("cannot create {}", path.display()))
}

/// The files below a folder, sorted, each by its path from there with `/`.
pub fn list(folder: &Path) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name() {
        let entry = entry?;
        if entry.file_type().is_file() {
            names.push(entry.path().strip_prefix(folder)?.to_string_lossy().replace('\\', "/"));
        }
    }
    Ok(names)
}

/// The text of each Rust file below a folder.
pub fn rust_sources(folder: &Path) -> Result<BTreeMap<String, String>> {
    let names = list(folder)?.into_iter().filter(|name| name.ends_with(".rs"));
    names.map(|name| read(&folder.join(&name)).map(|text| (name, text))).collect()
}

/// The number of Rust files below a folder, and of their lines. It holds one file at a time, since a child
/// process inherits this one's peak memory.
pub fn size(folder: &Path) -> Result<(usize, usize)> {
    let mut names = list(folder)?.into_iter().filter(|name| name.ends_with(".rs"));
    names.try_fold((0, 0), |(files, lines), name| Ok((files + 1, lines + read(&folder.join(name))?.lines().count())))
}

/// The copies are writable, and newer than any build.
pub fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    list(from)?.iter().try_for_each(|name| write(&to.join(name), read_bytes(&from.join(name))?))
}
