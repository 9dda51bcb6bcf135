//! The `unerase` command.

mod arguments;
mod catalogue;
mod failure;
mod lint;
mod place;
mod progress;
mod report;
mod stores;
mod terminal;
mod workspaces;

use arguments::{Arguments, Command};
use clap::Parser;
use failure::Failure;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    terminal::choose_colour(arguments.color);
    let done = |()| ExitCode::SUCCESS;
    let result = match arguments.command {
        Command::Lint(lint) => workspaces::on_pool(|| lint::run(&lint)),
        Command::Stores(stores) => workspaces::on_pool(|| stores::run(&stores)),
        Command::Server { stdio: _, client_process_id } => Ok(unerase_server::run_for(client_process_id)),
        Command::Explain { rule } => terminal::print(&rule.documentation()).map(done),
        Command::Rules { format } => terminal::print(&catalogue::rules(format)).map(done),
        Command::Completions { shell } => terminal::print(&catalogue::completions(shell)).map(done),
    };
    result.unwrap_or_else(Failure::exit)
}
