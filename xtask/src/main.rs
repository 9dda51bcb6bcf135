//! Benchmarks, corpus checks and generated files. `docs/development.md` describes each command.

mod bench;
mod cargo;
mod casts;
mod corpus;
mod files;
mod fixes;
mod measure;
mod mutants;
mod sample;
mod scaling;
mod setup;
mod snapshot;
mod syntax;
mod unerase;

use anyhow::Result;
use clap::{Parser, Subcommand};
use setup::Setup;
use std::process::ExitCode;

/// Benchmarks, corpus checks and generated files of Unerase
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
struct Arguments {
    #[command(subcommand)]
    task: Task,
    #[command(flatten)]
    setup: Setup,
}

#[derive(Subcommand)]
enum Task {
    /// Write the pages of docs/rules and the schema of the settings
    Docs,
    /// Fetch the pinned crates that the other commands run on
    Corpus,
    /// Time Unerase beside ast-grep
    Bench(bench::Options),
    /// Time Unerase on an input and on ten times as much
    Scaling(scaling::Options),
    /// Compare the findings on the corpus with the committed counts
    Snapshot(snapshot::Options),
    /// Print every error and a random draw of warnings, to be labelled
    Sample(sample::Options),
    /// Compare the types in our cast findings with clippy's
    Casts(casts::Options),
    /// Apply every fix to real crates, and check that they still compile
    Fixes(fixes::Options),
    /// Break one read at a time in real crates, and count what is caught
    Mutants(mutants::Options),
    /// Compare our tokens and trees with those of ra_ap_syntax
    Syntax(syntax::Options),
}

fn main() -> ExitCode {
    let Arguments { task, setup } = Arguments::parse();
    match run(task, &setup) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(task: Task, setup: &Setup) -> Result<()> {
    match task {
        Task::Docs => write_docs(),
        Task::Corpus => setup.corpus()?.describe(),
        Task::Bench(options) => bench::run(setup, &options),
        Task::Scaling(options) => scaling::run(setup, &options),
        Task::Snapshot(options) => snapshot::run(setup, &options),
        Task::Sample(options) => sample::run(setup, &options),
        Task::Casts(options) => casts::run(setup, &options),
        Task::Fixes(options) => fixes::run(setup, &options),
        Task::Mutants(options) => mutants::run(setup, &options),
        Task::Syntax(options) => syntax::run(setup, &options),
    }
}

/// The tests that check the generated files also write them, so this package need not link the rules.
fn write_docs() -> Result<()> {
    let test = |arguments: &[&str], variable: &str| {
        setup::run(cargo::command(setup::repository()).args(["test", "--quiet"]).args(arguments).env(variable, "1"))
    };
    test(&["--test", "rules", "--", "--exact", "pages"], "UPDATE_PAGES")?;
    test(&["--test", "cli", "schema"], "UPDATE_SCHEMA")
}
