//@ dep: clap = { version = "4", features = ["derive"] }
//@ not-built: the files that declare some modules are missing
// A module is found by the place of its file.
mod cli;
mod commands;

fn main() {
    if let Some(("scan", matches)) = cli::build::command().get_matches().subcommand() {
        commands::scan::run(matches);
    }
}
//- src/cli/ids.rs
pub const DEPTH: &str = "depth";
//- src/cli/build.rs
use super::ids::DEPTH;
use clap::{Arg, Command};

pub fn command() -> Command {
    Command::new("tool").subcommand(Command::new("scan").arg(Arg::new(DEPTH)))
}
//- src/commands/scan.rs
use crate::cli::ids;
use crate::prelude::*;

pub fn run(matches: &clap::ArgMatches) {
    matches.get_one::<String>(ids::DEPTH); //~ quiet
    matches.get_one::<u8>(ids::DEPTH); //~ key-type-mismatch:error
}

#[derive(Parser)]
struct Options {
    #[arg(long, value_parser = 1..9)]
    level: u8, //~ key-type-mismatch:error
}
