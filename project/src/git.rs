//! What the Rust files were at an earlier commit.

use crate::walk::Source;
use crate::workspace::PlannedFile;
use crate::{Error, FileStatus, Overlay, Workspace, decode, paths, renames, text};
use rustc_hash::{FxHashMap, FxHashSet};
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
        let deleted = self.deleted_below(root).map(|(path, real)| (path, self.old_texts[real].clone()));
        let changed = files.iter().filter_map(|file| Some((file.path.clone(), self.old_text(&file.path)?.clone())));
        deleted.chain(changed).collect()
    }

    /// The path from `root` and the real path of each deleted file.
    fn deleted_below(&self, root: &Path) -> impl Iterator<Item = (PathBuf, &PathBuf)> {
        let real_root = paths::real(root);
        let below =
            self.old_texts.keys().filter_map(move |real| Some((root.join(real.strip_prefix(&real_root).ok()?), real)));
        below.filter(|(path, _)| !path.exists())
    }

    /// `workspace` with its files at their [former paths](Revision::former_paths), and with those that were deleted.
    #[doc(hidden)]
    pub fn former_workspace(&self, workspace: &Workspace, former_paths: &HashMap<PathBuf, PathBuf>) -> Workspace {
        let mut former = workspace.with_files_moved(former_paths);
        let renamed: FxHashSet<&PathBuf> = self.old_paths.values().collect();
        let mut listed: FxHashSet<PathBuf> = former.files.iter().map(|file| file.source.path.clone()).collect();
        let status = FileStatus { reported: true, read_only: None, settings: workspace.settings.clone() };
        for (path, real) in self.deleted_below(&workspace.root) {
            if paths::is_rust(&path) && !renamed.contains(real) && listed.insert(path.clone()) {
                former.files.push(PlannedFile { source: Source::at(path), status: status.clone() });
            }
        }
        // A new `a.rs` must not hide the old `a/mod.rs`, nor the reverse.
        former.files.retain(|PlannedFile { source: Source { path, .. }, .. }| {
            let other = if path.ends_with("mod.rs") {
                paths::folder(path).with_extension("rs")
            } else {
                path.with_extension("").join("mod.rs")
            };
            !listed.contains(&other) || self.old_text(path).is_none_or(|text| !text.is_empty())
        });
        former.files.sort_by(|a, b| a.source.path.cmp(&b.source.path));
        former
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
        ChangedLines::of(new, differences(old, new).map(|it| it.new_range()))
    }

    /// The lines of `old` that `new` does not have, by the same comparison as [`ChangedLines::new`].
    #[doc(hidden)]
    pub fn removed(old: &str, new: &str) -> ChangedLines {
        ChangedLines::of(old, differences(old, new).map(|it| it.old_range()))
    }

    fn of(text: &str, lines: impl Iterator<Item = Range<usize>>) -> ChangedLines {
        let starts: Vec<usize> =
            [0].into_iter().chain(memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1)).collect();
        let offset = |line: usize| starts.get(line).copied().unwrap_or(text.len());
        ChangedLines(lines.flatten().map(|line| offset(line)..offset(line + 1)).collect())
    }

    pub fn touch(&self, range: Range<usize>) -> bool {
        self.touching(range).next().is_some()
    }

    /// The changed lines of `text` that `range` touches, trimmed.
    #[doc(hidden)]
    pub fn lines<'t>(&self, text: &'t str, range: Range<usize>) -> impl Iterator<Item = &'t str> {
        self.touching(range).map(|line| text[line.clone()].trim_start_matches('\u{feff}').trim())
    }

    fn touching(&self, range: Range<usize>) -> impl Iterator<Item = &Range<usize>> {
        let later = &self.0[self.0.partition_point(|line| line.end <= range.start)..];
        later.iter().take_while(move |line| line.start < range.end.max(range.start + 1))
    }
}

fn differences(old: &str, new: &str) -> impl Iterator<Item = DiffOp> {
    // Git may have converted the line ends.
    let lines = |text| str::lines(str::trim_start_matches(text, '\u{feff}')).collect::<Vec<_>>();
    let operations = similar::capture_diff_slices(Algorithm::Patience, &lines(old), &lines(new));
    operations.into_iter().filter(|it| !matches!(it, DiffOp::Equal { .. }))
}
