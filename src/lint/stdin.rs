//! `--stdin-filename`: one file's text from standard input, in its project.

use crate::arguments::Lint;
use crate::failure::Failure;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use unerase_analysis::limits;
use unerase_project::{Change, Error, FileProblem, Overlay, check_size, decode, paths};

pub struct Stdin {
    pub path: PathBuf,
    text: Arc<str>,
    encoding: Option<&'static str>,
}

impl Stdin {
    pub fn read(arguments: &Lint, here: &Path) -> Result<Option<Stdin>, Failure> {
        let Some(name) = &arguments.stdin_filename else { return Ok(None) };
        let path = paths::resolve(here, name);
        if arguments.scope.paths.iter().any(|path| path.as_os_str() != "-") {
            return Err(Failure::new("`--stdin-filename` lints that one file, so give no other path"));
        }
        if !paths::is_rust(&path) || path.is_dir() {
            return Err(Error::new(&path, "`--stdin-filename` needs the path of a `.rs` file").into());
        }
        let mut bytes = Vec::new();
        let read = io::stdin().take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes);
        read.map_err(|error| Error::io(&path, "read it from standard input", &error))?;
        check_size(&path, bytes.len() as u64)?;
        let decoded = decode(bytes);
        if let Some(encoding) = decoded.encoding.filter(|_| arguments.fix || arguments.diff) {
            return Err(Error::new(&path, format!("cannot fix it: it is {encoding}, and rustc needs UTF-8")).into());
        }
        Ok(Some(Stdin { path, text: decoded.text.into(), encoding: decoded.encoding }))
    }

    pub fn overlay(&self) -> Overlay {
        Overlay::from([(self.path.clone(), self.text.clone())])
    }

    pub fn problem(&self) -> Option<FileProblem> {
        self.encoding.map(|encoding| FileProblem::not_utf8(&self.path, encoding))
    }

    pub fn text_after<'a>(&'a self, changes: &'a [Change]) -> &'a str {
        changes
            .iter()
            .find(|change| change.path == self.path)
            .and_then(|change| change.after.as_deref())
            .unwrap_or(&self.text)
    }
}
