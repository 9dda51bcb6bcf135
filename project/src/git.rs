//! What the Rust files were at an earlier commit.

use crate::{Error, Overlay, Workspace, decode, paths, renames, text};
use rustc_hash::FxHashMap;
use similar::{Algorithm, DiffOp};
use std::collections::HashMap;
use std::io::{Seek, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use unerase_analysis::SourceFile;

/// A commit, as far as it differs from the work tree.
pub struct Revision {
    top: PathBuf,
    commit: String,
    /// By real path. It is empty for a file that is new, and for a submodule that changed.
    old_texts: FxHashMap<PathBuf, Arc<str>>,
    /// From the real path of a file that was moved to the one that it had.
    old_paths: FxHashMap<PathBuf, PathBuf>,
}

impl Revision {
    /// The commit at which `name` and `HEAD` parted, in the repository that holds `folder`.
    pub fn find(folder: &Path, name: &str) -> Result<Revision, Error> {
        let top = paths::real(Path::new(&git_line(folder, &["rev-parse", "--show-toplevel"])?));
        let named = git_line(&top, &["rev-parse", "--verify", "--end-of-options", &format!("{name}^{{commit}}")])
            .map_err(|_| {
                Error::new(&top, format!("git knows no revision `{name}`; a shallow clone may need to fetch it"))
            })?;
        let commit = git_line(&top, &["merge-base", &named, "HEAD"]).unwrap_or(named);
        let mut revision = Revision { top, commit, old_texts: FxHashMap::default(), old_paths: FxHashMap::default() };
        revision.read_old_texts(revision.changed_names()?)?;
        revision.follow_renames();
        Ok(revision)
    }

    fn changed_names(&self) -> Result<Vec<String>, Error> {
        let list = |arguments: &[&str]| {
            git(&self.top, arguments, Stdio::null()).map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
        };
        let differing = list(&["diff", "--name-only", "-z", "--no-renames", &self.commit, "--"])?;
        let untracked = list(&["ls-files", "-z", "--others", "--exclude-standard"])?;
        let names = [&untracked, &differing].into_iter().flat_map(|names| names.split_terminator('\0'));
        let matters = |name: &&str| paths::is_rust(Path::new(name)) || self.top.join(name).join(".git").exists();
        Ok(names.filter(matters).map(str::to_string).collect())
    }

    /// Git sees no rename until both of its halves are staged, so they are paired here.
    fn follow_renames(&mut self) {
        let (new, old): (Vec<_>, Vec<_>) = self.old_texts.iter().partition(|(_, text)| text.is_empty());
        let deleted = old.into_iter().filter(|(path, _)| !path.exists());
        let deleted: Vec<_> = deleted.map(|(path, text)| (path.clone(), text.to_string())).collect();
        let added = new.into_iter().filter(|_| !deleted.is_empty());
        let added: Vec<_> = added.filter_map(|(path, _)| Some((path.clone(), text::read(path).ok()?.text))).collect();
        for (new, old) in renames::pair(&added, &deleted) {
            self.old_texts.insert(new.clone(), self.old_texts[&old].clone());
            self.old_paths.insert(new, old);
        }
    }

    fn read_old_texts(&mut self, names: Vec<String>) -> Result<(), Error> {
        // `cat-file` takes a name a line. A file whose name has a line break counts as new.
        let line = |old: &str| format!("{}:{}\n", self.commit, old.replace('\n', "//"));
        let lines: String = names.iter().map(|name| line(name)).collect();
        let requests = tempfile::tempfile()
            .and_then(|mut file| file.write_all(lines.as_bytes()).and_then(|()| file.rewind()).map(|()| file))
            .map_err(|error| Error::io(&std::env::temp_dir(), "write a temporary file", &error))?;
        let answers = git(&self.top, &["cat-file", "--batch=%(objectsize)"], requests.into())?;
        let mut rest = &answers[..];
        for name in names {
            let content = next_object(&mut rest).unwrap_or_default();
            let text = if paths::is_rust(Path::new(&name)) { decode(content.to_vec()).text } else { String::new() };
            self.old_texts.insert(paths::resolve(&self.top, name), text.into());
        }
        Ok(())
    }

    /// Makes `file` count as changed, for a text that is not on the disk.
    pub fn include(&mut self, file: &Path) -> Result<(), Error> {
        let (known, name) = (self.old_text(file).is_some(), paths::relative(&self.top, &paths::real(file)));
        if known { Ok(()) } else { self.read_old_texts(vec![name]) }
    }

    pub fn holds(&self, path: &Path) -> bool {
        paths::real(path).starts_with(&self.top)
    }

    fn old_text(&self, file: &Path) -> Option<&Arc<str>> {
        paths::real(file).ancestors().find_map(|path| self.old_texts.get(path))
    }

    /// The old texts of those `files` that changed, and of the deleted files below `root`.
    pub fn overlay(&self, root: &Path, files: &[SourceFile]) -> Overlay {
        let real_root = paths::real(root);
        let deleted = self.old_texts.iter().filter_map(|(path, text)| {
            let path = root.join(path.strip_prefix(&real_root).ok()?);
            (!path.exists()).then(|| (path, text.clone()))
        });
        let changed = files.iter().filter_map(|file| Some((file.path.clone(), self.old_text(&file.path)?.clone())));
        deleted.chain(changed).collect()
    }

    /// For each file of `workspace` that was moved, the path at which the old `mod` declarations look for it.
    #[doc(hidden)]
    pub fn former_paths(&self, workspace: &Workspace) -> HashMap<PathBuf, PathBuf> {
        let real_root = paths::real(&workspace.root);
        let spelled = |real: &PathBuf| real.strip_prefix(&real_root).map_or(real.clone(), |it| workspace.root.join(it));
        let moved = self.old_paths.iter().map(|(new, old)| (spelled(new), spelled(old)));
        renames::under_present_roots(moved.collect(), &workspace.packages)
    }
}

/// One answer of `cat-file --batch`: a line with the size and then the bytes, or a line that says "missing".
fn next_object<'a>(answers: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (header, rest) = answers.split_at(memchr::memchr(b'\n', answers)? + 1);
    *answers = rest;
    let size: usize = str::from_utf8(header).ok()?.trim().parse().ok()?;
    *answers = rest.get(size + 1..)?;
    Some(&rest[..size])
}

fn git_line(folder: &Path, arguments: &[&str]) -> Result<String, Error> {
    Ok(String::from_utf8_lossy(&git(folder, arguments, Stdio::null())?).trim_end_matches(['\r', '\n']).to_string())
}

fn git(folder: &Path, arguments: &[&str], input: Stdio) -> Result<Vec<u8>, Error> {
    let output = Command::new("git").args(arguments).current_dir(folder).stdin(input).output();
    let output = output.map_err(|error| Error::io(folder, "run git", &error))?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let said = String::from_utf8_lossy(&output.stderr);
    Err(Error::new(folder, format!("`git {}` failed: {}", arguments[0], said.lines().next().unwrap_or_default())))
}

/// The byte ranges of a text's lines that an older text did not have.
pub struct ChangedLines(Vec<Range<usize>>);

impl ChangedLines {
    pub fn new(old: &str, new: &str) -> ChangedLines {
        // Git may have converted the line ends.
        let lines = |text| str::lines(str::trim_start_matches(text, '\u{feff}')).collect::<Vec<_>>();
        let starts: Vec<usize> =
            [0].into_iter().chain(memchr::memchr_iter(b'\n', new.as_bytes()).map(|at| at + 1)).collect();
        let offset = |line: usize| starts.get(line).copied().unwrap_or(new.len());
        let operations = similar::capture_diff_slices(Algorithm::Patience, &lines(old), &lines(new));
        let added = operations.iter().filter(|it| matches!(it, DiffOp::Insert { .. } | DiffOp::Replace { .. }));
        ChangedLines(added.map(|it| offset(it.new_range().start)..offset(it.new_range().end)).collect())
    }

    pub fn touch(&self, range: Range<usize>) -> bool {
        let next = self.0.get(self.0.partition_point(|changed| changed.end <= range.start));
        next.is_some_and(|changed| changed.start < range.end.max(range.start + 1))
    }
}
