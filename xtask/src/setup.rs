//! The options that every command shares: which binary, which corpus, and where to work.

use crate::corpus::Corpus;
use crate::unerase::Unerase;
use crate::{cargo, files};
use anyhow::{Context, Result, ensure};
use cargo_metadata::Message;
use std::env;
use std::fs::File;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};

#[derive(clap::Args)]
pub struct Setup {
    /// The unerase binary [default: a release build]
    #[arg(long, global = true, value_name = "PATH")]
    binary: Option<PathBuf>,
    /// The unpacked corpus; missing crates are fetched [default: $UNERASE_CORPUS, or corpus/ in the work folder]
    #[arg(long, global = true, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Where caches and results are kept [default: $UNERASE_WORK, or target/xtask]
    #[arg(long, global = true, value_name = "DIR")]
    work: Option<PathBuf>,
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the repository")
}

pub fn data_file(name: &str) -> PathBuf {
    repository().join("xtask/data").join(name)
}

/// Runs a command with its output shown, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {}", command.get_program().display()))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

impl Setup {
    pub fn unerase(&self) -> Result<Unerase> {
        match &self.binary {
            Some(path) => Unerase::at(path),
            None => Unerase::at(&build_release()?),
        }
    }

    pub fn corpus(&self) -> Result<Corpus> {
        let folder = match self.corpus.clone().or_else(|| env::var_os("UNERASE_CORPUS").map(PathBuf::from)) {
            Some(folder) => path::absolute(folder)?,
            None => self.work("corpus")?,
        };
        Corpus::fetch(folder, include_str!("../data/corpus.txt"))
    }

    /// Crates with a hand-written store. They lie apart, so that the corpus and its figures stay the same.
    pub fn stores(&self) -> Result<Corpus> {
        Corpus::fetch(self.work("stores")?, include_str!("../data/stores.txt"))
    }

    /// A folder that is kept between runs.
    pub fn work(&self, name: &str) -> Result<PathBuf> {
        let root = self.work.clone().or_else(|| env::var_os("UNERASE_WORK").map(PathBuf::from));
        let folder = path::absolute(root.unwrap_or_else(|| repository().join("target/xtask")))?.join(name);
        files::create_folder(&folder)?;
        Ok(folder)
    }

    /// Keeps other runs away from the named thing until the result is dropped.
    pub fn lock(&self, name: &str) -> Result<File> {
        let file = File::create(self.work("locks")?.join(name))?;
        if file.try_lock().is_err() {
            eprintln!("waiting for another run to finish with {name}");
            file.lock()?;
        }
        Ok(file)
    }
}

fn build_release() -> Result<PathBuf> {
    let mut build = cargo::command(repository());
    build.args(["build", "--release", "--bin", "unerase", "--message-format=json-render-diagnostics"]);
    let output = build.stderr(Stdio::inherit()).output().context("cannot run cargo")?;
    let executable = Message::parse_stream(output.stdout.as_slice()).find_map(|message| match message {
        Ok(Message::CompilerArtifact(artifact)) => artifact.executable,
        _ => None,
    });
    executable.map(PathBuf::from).context("the release build failed")
}
