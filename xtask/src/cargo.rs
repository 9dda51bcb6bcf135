//! Compiles copies of corpus crates, all into one target folder.

use crate::corpus::Crate;
use crate::files;
use crate::setup::Setup;
use anyhow::{Context, Result, bail, ensure};
use cargo_metadata::Message;
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel, DiagnosticSpan};
use std::env::consts::EXE_SUFFIX;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn command(folder: &Path) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(folder);
    cargo
}

/// The rustc beside Cargo, since rustup's proxy would obey a dependency's own toolchain file.
fn rustc() -> PathBuf {
    let sibling = Path::new(env!("CARGO")).with_file_name(format!("rustc{EXE_SUFFIX}"));
    if sibling.exists() { sibling } else { PathBuf::from("rustc") }
}

/// The features that compile most of a crate without slow or native dependencies.
fn features(name: &str) -> &'static [&'static str] {
    match name {
        "arrow-array" => &["--features=ffi"],
        "bevy_reflect" => &["--features=functions"],
        "image" => &["--no-default-features", "--features=bmp,dds,ff,gif,hdr,ico,jpeg,png,pnm,qoi,tga,tiff,webp"],
        "parquet" => &["--no-default-features", "--features=arrow"],
        "rhai" => &["--features=serde,metadata,internals,debugging"],
        "sqlx-postgres" => &["--features=any,json,migrate"],
        "tokio" => &["--features=full"],
        _ => &[],
    }
}

/// The compiler's errors and warnings for a copy of a crate. With `clippy_flags`, clippy's too.
pub fn check(setup: &Setup, package: &Crate, copy: &Path, clippy_flags: &[&str]) -> Result<Vec<Diagnostic>> {
    let mut cargo = command(copy);
    cargo.args([if clippy_flags.is_empty() { "check" } else { "clippy" }, "--message-format=json"]);
    cargo.args(features(package.name));
    if !clippy_flags.is_empty() {
        cargo.arg("--").args(clippy_flags);
    }
    // Some of the crates are older than lints that now deny by default.
    cargo.envs([("RUSTFLAGS", "--cap-lints=warn"), ("CARGO_INCREMENTAL", "0"), ("CARGO_PROFILE_DEV_DEBUG", "0")]);
    cargo.env("RUSTC", rustc()).env("CARGO_TARGET_DIR", setup.work("target")?);
    let output = cargo.output().context("cannot run cargo")?;
    let diagnostics = Message::parse_stream(output.stdout.as_slice()).filter_map(|message| match message {
        Ok(Message::CompilerMessage(message)) if !message.message.spans.is_empty() => Some(message.message),
        _ => None,
    });
    let diagnostics: Vec<Diagnostic> = diagnostics.collect();
    let is_explained = output.status.success() || diagnostics.iter().any(is_error);
    ensure!(is_explained, "cargo failed on {}:\n{}", package.name, String::from_utf8_lossy(&output.stderr));
    Ok(diagnostics)
}

/// [`check`] for the unchanged crate, which must compile. The answer is kept until the toolchain or a flag changes.
pub fn check_original(setup: &Setup, package: &Crate, clippy_flags: &[&str]) -> Result<Vec<Diagnostic>> {
    let Crate { name, version, .. } = package;
    let mut hasher = DefaultHasher::new();
    (Command::new(rustc()).arg("-vV").output()?.stdout, features(name), clippy_flags).hash(&mut hasher);
    let cache = setup.work("diagnostics")?.join(format!("{name}-{version}-{:016x}.json", hasher.finish()));
    if let Some(diagnostics) = files::read(&cache).ok().and_then(|text| serde_json::from_str(&text).ok()) {
        return Ok(diagnostics);
    }
    eprintln!("compiling {name} {version}");
    let _lock = setup.lock(name)?;
    let copy = setup.work("crates")?.join(name);
    package.copy_to(&copy)?;
    let diagnostics = check(setup, package, &copy, clippy_flags)?;
    if let Some(error) = diagnostics.iter().find(|it| is_error(it)) {
        bail!("{name} does not compile as published:\n{error}");
    }
    files::write(&cache, serde_json::to_vec(&diagnostics)?)?;
    Ok(diagnostics)
}

pub fn is_error(diagnostic: &Diagnostic) -> bool {
    matches!(diagnostic.level, DiagnosticLevel::Error | DiagnosticLevel::Ice)
}

pub fn code(diagnostic: &Diagnostic) -> &str {
    diagnostic.code.as_ref().map_or("", |code| &code.code)
}

pub fn primary_span(diagnostic: &Diagnostic) -> Option<&DiagnosticSpan> {
    diagnostic.spans.iter().find(|span| span.is_primary)
}
