//! Times Unerase, with all its rules, beside ast-grep with the rules of `data/ast-grep.yml`.

use crate::setup::{self, Setup};
use crate::{files, measure};
use anyhow::{Context, Result, ensure};
use std::env::consts::EXE_SUFFIX;
use std::num::NonZeroUsize;
use std::path::{self, PathBuf};
use std::process::Command;
use std::thread;

const AST_GREP_VERSION: &str = "0.51.3";

#[derive(clap::Args)]
pub struct Options {
    /// Timed runs of each tool
    #[arg(long, default_value = "5")]
    runs: NonZeroUsize,
    /// The ast-grep binary [default: installed from PyPI into the work folder]
    #[arg(long, value_name = "PATH")]
    ast_grep: Option<PathBuf>,
}

pub fn run(setup: &Setup, options: &Options) -> Result<()> {
    let (unerase, corpus) = (setup.unerase()?, setup.corpus()?.folder);
    let ast_grep = match &options.ast_grep {
        Some(path) => path::absolute(path)?,
        None => install_ast_grep(setup)?,
    };
    let peer = || {
        let mut scan = Command::new(&ast_grep);
        scan.args(["scan", "--inline-rules", include_str!("../data/ast-grep.yml"), "--json=stream", "."]);
        scan.current_dir(&corpus);
        scan
    };
    let [ours, theirs] = measure::side_by_side([unerase.command(&corpus), peer()], options.runs)?;

    let (files, lines) = files::size(&corpus)?;
    let report = unerase.lint(&corpus, &[])?;
    let matches = String::from_utf8_lossy(&peer().output()?.stdout).lines().count();
    ensure!(matches > 0, "ast-grep matched nothing, so its time means nothing");
    let version = Command::new(&ast_grep).arg("--version").output()?.stdout;
    let (cores, linted) = (thread::available_parallelism()?, report.summary.files);
    println!("{files} files ({linted} linted), {cores} cores, median of {} runs\n", options.runs);
    measure::print_heading();
    ours.print("unerase", lines, report.findings.len());
    theirs.print(String::from_utf8_lossy(&version).trim(), lines, matches);
    let (ratio, cpu_ratio) = (theirs.seconds / ours.seconds, theirs.cpu_seconds / ours.cpu_seconds);
    println!("\nunerase is {ratio:.1} times as fast as ast-grep ({cpu_ratio:.1} by CPU time)");
    Ok(())
}

fn install_ast_grep(setup: &Setup) -> Result<PathBuf> {
    let folder = setup.work(&format!("ast-grep-{AST_GREP_VERSION}"))?;
    let binary = folder.join(format!("bin/ast-grep{EXE_SUFFIX}"));
    if !binary.exists() {
        let mut pip = Command::new("python3");
        pip.args(["-m", "pip", "install", "--quiet", &format!("ast-grep-cli=={AST_GREP_VERSION}"), "--target"]);
        setup::run(pip.arg(&folder)).context("cannot install ast-grep; name one with --ast-grep")?;
    }
    Ok(binary)
}
