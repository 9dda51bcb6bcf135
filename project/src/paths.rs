//! Paths as the analysis wants them, and as reports show them.

use std::path::{Component, Path, PathBuf};

/// `path` from the folder `base`, without `.` or `..`. Links stay as they are spelled, unless `..` steps out of one.
pub fn resolve(base: &Path, path: impl AsRef<Path>) -> PathBuf {
    let mut resolved = PathBuf::new();
    for component in base.join(path).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => {
                if resolved.is_symlink() {
                    resolved = real(&resolved);
                }
                resolved.pop();
            }
            other => resolved.push(other),
        }
    }
    resolved
}

/// `path` with its links followed, as far as it exists.
pub fn real(path: &Path) -> PathBuf {
    match (dunce::canonicalize(path), path.parent(), path.file_name()) {
        (Ok(real), ..) => real,
        (Err(_), Some(parent), Some(name)) => real(parent).join(name),
        _ => path.to_path_buf(),
    }
}

/// The way from the folder `base` to `path`, with `/`. It is `path` itself on another Windows drive.
pub fn relative(base: &Path, path: &Path) -> String {
    let shared = base.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    }
    let up = base.components().skip(shared).map(|_| "..".into());
    let down = path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
    let parts: Vec<_> = up.chain(down).collect();
    if parts.is_empty() { ".".into() } else { parts.join("/") }
}

/// The folder that holds `path`.
pub fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

pub fn is_rust(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rs")
}
