//! Replaces files so that each is always whole, and a set of them changes together or not at all.

use crate::interrupt::Deferred;
use crate::{Error, paths};
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tempfile::TempPath;

/// `None` stands for a file that does not exist.
#[derive(Clone, Debug)]
pub struct Change {
    pub path: PathBuf,
    pub before: Option<Arc<str>>,
    pub after: Option<Arc<str>>,
}

/// Makes every change, or none. It refuses a file that is read-only, or no longer holds its `before`.
pub fn write_changes(changes: &[Change]) -> Result<(), Error> {
    if changes.is_empty() {
        return Ok(());
    }
    let _interrupt = Deferred::new();
    let new_files = changes.iter().filter(|change| change.before.is_none());
    let folders: Vec<&Path> = new_files.map(|change| paths::folder(&change.path)).filter(|it| !it.exists()).collect();
    let made = folders.iter().try_for_each(|folder| fs::create_dir_all(folder).map_err(unwritable(folder)));
    made.and_then(|()| replace_all(changes))
        .inspect_err(|_| folders.iter().for_each(|folder| _ = fs::remove_dir(folder)))
}

fn replace_all(changes: &[Change]) -> Result<(), Error> {
    let stage_after = |change: &Change| stage_text(&change.path, &change.after).map_err(unwritable(&change.path));
    let staged: Vec<Staged> = changes.iter().map(stage_after).collect::<Result<_, _>>()?;
    changes.iter().try_for_each(check_unchanged)?;
    for (done, (change, staged)) in changes.iter().zip(staged).enumerate() {
        if let Err(error) = staged.commit() {
            changes[..done].iter().try_for_each(take_back)?;
            return Err(unwritable(&change.path)(error));
        }
    }
    Ok(())
}

/// Writes a report or a baseline, with any folder that it needs.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    // A device or a pipe is written to and not replaced, even where the shell has put a file behind it.
    let is_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|stream| path.starts_with(stream));
    if is_stream || path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return File::options()
            .append(true)
            .open(path)
            .and_then(|mut file| file.write_all(bytes))
            .map_err(unwritable(path));
    }
    let _interrupt = Deferred::new();
    fs::create_dir_all(paths::folder(path)).and_then(|()| stage(path, bytes)?.commit()).map_err(unwritable(path))
}

fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    |error| Error::io(path, "write it", &error)
}

fn check_unchanged(change: &Change) -> Result<(), Error> {
    let unchanged = match &change.before {
        Some(before) => fs::read(&change.path).is_ok_and(|bytes| bytes == before.as_bytes()),
        None => change.path.symlink_metadata().is_err(),
    };
    if unchanged { Ok(()) } else { Err(Error::new(&change.path, "cannot write it: it changed after it was read")) }
}

fn take_back(change: &Change) -> Result<(), Error> {
    let restored = stage_text(&change.path, &change.before).and_then(Staged::commit);
    restored.map_err(|error| Error::io(&change.path, "take back its fixes after another file failed", &error))
}

/// A file's next content, complete on the disk beside it.
struct Staged {
    target: PathBuf,
    content: Option<TempPath>,
}

impl Staged {
    fn commit(self) -> io::Result<()> {
        match self.content {
            Some(content) => content.persist(&self.target).map_err(|failure| failure.error),
            None => fs::remove_file(&self.target),
        }
    }
}

fn stage_text(path: &Path, text: &Option<Arc<str>>) -> io::Result<Staged> {
    match text {
        Some(text) => stage(path, text.as_bytes()),
        None => Ok(Staged { target: path.to_path_buf(), content: None }),
    }
}

fn stage(path: &Path, bytes: &[u8]) -> io::Result<Staged> {
    // Replacing the target of a link keeps the link.
    let target = paths::real(path);
    let original = target.metadata().ok();
    // A rename asks only the folder for permission.
    let is_denied = |error: io::Error| error.kind() == io::ErrorKind::PermissionDenied;
    if let Some(original) = &original
        && (original.permissions().readonly() || File::options().write(true).open(&target).is_err_and(is_denied))
    {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    // Unlike tempfile's own way, `File::create_new` gives a new file the usual permissions.
    let temporary =
        tempfile::Builder::new().prefix(".unerase-").make_in(paths::folder(&target), |path| File::create_new(path))?;
    let (mut file, content) = temporary.into_parts();
    if let Some(original) = original {
        keep_owner(&file, &original);
        file.set_permissions(original.permissions())?;
    }
    file.write_all(bytes)?;
    file.sync_all()?;
    Ok(Staged { target, content: Some(content) })
}

/// Only root may give a file away, so this is an attempt.
#[cfg(unix)]
fn keep_owner(file: &File, original: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ =
        fchown(file, Some(original.uid()), Some(original.gid())).or_else(|_| fchown(file, None, Some(original.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}
