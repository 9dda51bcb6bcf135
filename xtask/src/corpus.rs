//! The pinned crates of a list in `data/`, unpacked side by side.

use crate::{cargo, files, setup};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::{env, fs};

pub struct Corpus {
    pub folder: PathBuf,
    crates: Vec<Crate>,
}

pub struct Crate {
    pub name: &'static str,
    pub version: &'static str,
    pub folder: PathBuf,
}

#[derive(clap::Args)]
pub struct CrateFilter {
    /// Only these crates, named without their versions
    #[arg(long = "crate", value_name = "NAME", value_delimiter = ',')]
    names: Vec<String>,
}

impl Corpus {
    /// Fetches the crates that the folder lacks.
    pub fn fetch(folder: PathBuf, list: &'static str) -> Result<Corpus> {
        let mut crates = Vec::new();
        for line in list.lines() {
            let (name, version) = line.split_once('@').context("each line of a list of crates reads NAME@VERSION")?;
            let unpacked = Crate { name, version, folder: folder.join(format!("{name}-{version}")) };
            if !unpacked.folder.exists() {
                unpacked.fetch(&folder).with_context(|| format!("cannot fetch {line}"))?;
            }
            crates.push(unpacked);
        }
        Ok(Corpus { folder, crates })
    }

    /// The same folder, with the crates of `other` too.
    pub fn and(mut self, other: Corpus) -> Corpus {
        self.crates.extend(other.crates);
        self
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.crates.iter().map(|it| it.name).collect()
    }

    /// The crates that the filter names, or else the usual ones for a command.
    pub fn select(&self, filter: &CrateFilter, usual: impl Fn(&str) -> bool) -> Result<Vec<&Crate>> {
        for name in &filter.names {
            ensure!(self.crates.iter().any(|it| it.name == name), "`{name}` is in no list of xtask/data");
        }
        let is_named = |name: &str| filter.names.iter().any(|it| it == name);
        Ok(self
            .crates
            .iter()
            .filter(|it| if filter.names.is_empty() { usual(it.name) } else { is_named(it.name) })
            .collect())
    }

    pub fn describe(&self) -> Result<()> {
        let (files, lines) = files::size(&self.folder)?;
        println!("{}: {} crates, {files} files, {lines} lines", self.folder.display(), self.crates.len());
        Ok(())
    }
}

impl Crate {
    /// `cargo info` unpacks a crate into Cargo's home, from where it is copied.
    fn fetch(&self, corpus: &Path) -> Result<()> {
        let Crate { name, version, folder } = self;
        eprintln!("fetching {name} {version}");
        let mut info = cargo::command(&env::temp_dir());
        setup::run(info.args(["info", "--quiet", &format!("{name}@{version}")]).stdout(std::process::Stdio::null()))?;
        let home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
        let registries = fs::read_dir(home.context("cannot find Cargo's home")?.join("registry/src"))?;
        let mut places = registries.flatten().map(|registry| registry.path().join(format!("{name}-{version}")));
        let unpacked = places.find(|place| place.exists()).context("cargo did not unpack it")?;
        // An interrupted copy must not pass for a whole crate.
        files::create_folder(corpus)?;
        let partial = tempfile::tempdir_in(corpus)?;
        files::copy_folder(&unpacked, &partial.path().join(name))?;
        Ok(fs::rename(partial.path().join(name), folder)?)
    }

    /// Replaces `to` with a copy that is a workspace of its own. A lock file that Cargo made there is kept.
    pub fn copy_to(&self, to: &Path) -> Result<()> {
        let lock = fs::read(to.join("Cargo.lock"));
        if to.exists() {
            fs::remove_dir_all(to).with_context(|| format!("cannot remove {}", to.display()))?;
        }
        if let Ok(lock) = lock {
            files::write(&to.join("Cargo.lock"), lock)?;
        }
        files::copy_folder(&self.folder, to)?;
        files::write(&to.join("Cargo.toml"), files::read(&to.join("Cargo.toml"))? + "\n[workspace]\n")
    }
}
