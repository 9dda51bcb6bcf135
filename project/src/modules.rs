//! Guesses which other files a file's modules are in, for those that no walk lists.
//!
//! A guess too many only reads one more file: the analysis links the modules itself.

use crate::paths;
use memchr::memmem;
use std::path::{Path, PathBuf};

/// Where the files named by `mod name;` and `#[path = ".."]` in `text` may be. Each inner list holds alternatives.
pub(crate) fn declared(file: &Path, text: &str) -> Vec<Vec<PathBuf>> {
    let folder = paths::folder(file);
    let bases = [file.with_extension(""), folder.to_path_buf()];
    let after =
        |word: &'static str| memmem::find_iter(text.as_bytes(), word).map(|at| text[at + word.len()..].trim_start());
    let by_name = after("mod ").filter_map(module_name).map(|name| {
        bases.iter().flat_map(|base| [base.join(format!("{name}.rs")), base.join(name).join("mod.rs")]).collect()
    });
    let by_path = after("path").filter_map(attribute_value).map(|path| vec![paths::resolve(folder, path)]);
    by_name.chain(by_path).collect()
}

fn module_name(text: &str) -> Option<&str> {
    let text = text.strip_prefix("r#").unwrap_or(text);
    let (name, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_')?);
    (!name.is_empty() && rest.trim_start().starts_with(';')).then_some(name)
}

fn attribute_value(text: &str) -> Option<&str> {
    let (value, rest) = text.strip_prefix('=')?.trim_start().strip_prefix('"')?.split_once('"')?;
    (value.ends_with(".rs") && rest.trim_start().starts_with([']', ')'])).then_some(value)
}

/// The files that may have a loose `file` among their modules, up to the root of its crate.
pub(crate) fn parents(file: &Path) -> Vec<PathBuf> {
    let mut parents = Vec::new();
    for folder in file.ancestors().skip(1) {
        let roots = existing([folder.join("main.rs"), folder.join("lib.rs")]);
        let modules = existing([folder.join("mod.rs"), folder.with_extension("rs")]);
        let goes_on = roots.is_empty() && !modules.is_empty();
        parents.extend(roots.into_iter().chain(modules));
        if !goes_on {
            break;
        }
    }
    parents
}

fn existing(files: [PathBuf; 2]) -> Vec<PathBuf> {
    files.into_iter().filter(|file| file.is_file()).collect()
}
