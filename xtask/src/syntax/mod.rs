//! Holds our lexer and trees to `ra_ap_syntax`, which they stand in for. Each deliberate difference is stated where the
//! comparison allows for it.

#[cfg(test)]
mod tests;
mod tokens;
mod trees;

use crate::files;
use crate::setup::Setup;
use anyhow::{Result, ensure};
use ra_ap_syntax::{SourceFile, SyntaxNode};
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use unerase_analysis::limits::{PARSE_EVERYTHING_BYTES, STACK_BYTES};
use unerase_analysis::{Edition, FileId, Package, Program, ProgramInput, preamble_length};

/// A file is read in the first of these that it parses in.
const EDITIONS: [Edition; 3] = [Edition::E2021, Edition::E2024, Edition::E2015];

#[derive(clap::Args)]
pub struct Options {
    /// A folder of Rust files [default: the corpus]
    folder: Option<PathBuf>,
}

#[derive(Debug, PartialEq)]
enum Agreement {
    Whole,
    /// `ra_ap_syntax` finds an error. We promise no tree for broken code, do not validate literals or what only a
    /// compiler refuses, and take some old forms that it does not.
    TokensOnly,
}

/// Where, and what.
type Difference = (u32, String);

pub fn run(setup: &Setup, options: &Options) -> Result<()> {
    let folder = match &options.folder {
        Some(folder) => folder.clone(),
        None => setup.corpus()?.folder,
    };
    compare_folder(&folder)
}

fn compare_folder(folder: &Path) -> Result<()> {
    let mut names = files::list(folder)?;
    names.retain(|name| name.ends_with(".rs"));
    let compare_file = |name: &String| {
        let text = files::read(&folder.join(name))?;
        let line = |offset: u32| text.bytes().take(offset as usize).filter(|byte| *byte == b'\n').count() + 1;
        Ok(compare(&text).inspect_err(|(offset, what)| println!("{name}:{}: {what}", line(*offset))).ok())
    };
    let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES).build()?;
    let outcomes: Vec<Option<Agreement>> =
        pool.install(|| names.par_iter().map(compare_file).collect::<Result<_>>())?;
    let count = |wanted| outcomes.iter().filter(|outcome| **outcome == wanted).count();
    let (whole, broken) = (count(Some(Agreement::Whole)), count(Some(Agreement::TokensOnly)));
    println!("{} files: {whole} agree in tokens and trees, and {broken} with errors agree in tokens", names.len());
    ensure!(!names.is_empty(), "{} has no Rust file", folder.display());
    ensure!(count(None) == 0, "{} files differ", count(None));
    Ok(())
}

fn compare(text: &str) -> Result<Agreement, Difference> {
    // We read a file as it is saved. `ra_ap_syntax` wants no byte-order mark and no `\r\n`.
    let text = &text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    // Unlike rustc and us, it takes `#!` before a comment for a shebang, even if `[` follows.
    let is_attribute = text.starts_with("#!") && preamble_length(text) == 0;
    let text = &if is_attribute && text[2..].trim_start().starts_with('/') { format!(" {text}") } else { text.clone() };
    let usual = SourceFile::parse(text, Edition::default().into());
    let parse = |edition: Edition| match edition == Edition::default() {
        true => (edition, usual.clone()),
        false => (edition, SourceFile::parse(text, edition.into())),
    };
    tokens::compare(text, &usual)?;
    match EDITIONS.into_iter().map(parse).find(|(_, parsed)| parsed.errors().is_empty()) {
        Some((edition, parsed)) => compare_trees(text, edition, &parsed.syntax_node()).map(|()| Agreement::Whole),
        None => Ok(Agreement::TokensOnly),
    }
}

/// The outline is made in one way in a large workspace, and in another after an edit.
fn compare_trees(text: &str, edition: Edition, theirs: &SyntaxNode) -> Result<(), Difference> {
    let file = |path: &str, text: &str| unerase_analysis::SourceFile { path: path.into(), text: text.into() };
    let files = vec![file("/compared.rs", text), file("/padding.rs", &"/".repeat(PARSE_EVERYTHING_BYTES + 1))];
    let packages = vec![Package { root: "/".into(), edition, ..Package::default() }];
    let large = Program::new(ProgramInput { files, packages }, &[]);
    trees::compare_outline(&large, theirs)?;
    trees::compare_outline(&large.edited(FileId(0), text.into()), theirs)?;
    trees::compare_bodies(&large, theirs)
}
