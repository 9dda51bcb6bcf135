//! One version of one file, and the way between paths and URIs.

use crate::text::Text;
use std::path::{Path, PathBuf};
use tower_lsp_server::ls_types::Uri;
use unerase_project::{SETTINGS_FILE, paths};

pub struct File {
    pub path: PathBuf,
    /// As the client spells it, while the file is open.
    pub uri: Uri,
    /// `None` unless the file is open.
    pub version: Option<i32>,
    pub text: Text,
}

impl File {
    pub fn is_settings(&self) -> bool {
        self.path.ends_with(SETTINGS_FILE)
    }
}

pub fn is_on_disk(uri: &Uri) -> bool {
    uri.scheme().as_str().eq_ignore_ascii_case("file")
}

/// A document that is not on disk, such as an untitled one, gets a path that no file has.
pub fn path_of(uri: &Uri) -> PathBuf {
    match uri.to_file_path() {
        Some(path) if is_on_disk(uri) => paths::resolve(Path::new("/"), path),
        _ => PathBuf::from(format!("/{}.rs", uri.as_str().replace('/', "%2F"))),
    }
}

pub fn uri_of(path: &Path) -> Uri {
    Uri::from_file_path(path).expect("the paths of a workspace are absolute")
}

pub fn is_rust(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rs")
}

/// Whether the file is in Cargo's cache or in the standard library, where "go to definition" often leads.
pub fn is_fetched(path: &Path) -> bool {
    let is_below = |name: &str| path.ancestors().any(|folder| folder.ends_with(name));
    let is_unpacked = || path.ancestors().any(|folder| folder.join(".cargo-ok").exists());
    is_below("lib/rustlib") || ((is_below("registry/src") || is_below("git/checkouts")) && is_unpacked())
}
