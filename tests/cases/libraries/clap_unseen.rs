//@ dep: clap = { version = "4", features = ["derive"] }
//@ dep: clap-verbosity-flag = "3"
//@ dep: humantime = "2"
//@ dep: toolkit = "1"
//@ not-built: a module is missing, and the dependencies are not among the test libraries
// What is still said where part of the program cannot be seen.
mod missing;

use clap::{Arg, ArgAction, ArgMatches, Command, Parser, Subcommand};

fn command() -> Command {
    Command::new("tool").arg(Arg::new("output").long("to")).arg(Arg::new("force").action(ArgAction::SetTrue)).subcommand(Command::new("undo").arg(Arg::new("steps")))
}

fn through_a_dependency() -> Result<(), toolkit::Error> {
    let matches = toolkit::parse(command(), std::env::args())?;
    matches.get_flag("output"); //~ key-type-mismatch:error
    matches.get_flag("forse"); //~ unknown-key:warning
    matches.get_one::<String>("to"); //~ unknown-key:warning
    matches.get_one::<String>("steps"); //~ unknown-key:warning
    matches.get_flag("colour"); //~ quiet
    const WIDE: &str = "wide";
    matches.get_flag(WIDE); //~ unknown-key:warning
    Ok(())
}

fn with_a_subcommand_that_a_dependency_extends() {
    let sync = toolkit::with_logging(Command::new("sync").arg(Arg::new("remote")));
    let matches = Command::new("mirror").arg(Arg::new("loud").action(ArgAction::SetTrue)).subcommand(sync).get_matches();
    let sync = matches.subcommand_matches("sync").unwrap();
    sync.get_flag("loud"); //~ quiet
    sync.get_one::<String>("remoet"); //~ unknown-key:warning
}

fn from_a_dependency() {
    let matches: ArgMatches = toolkit::own_matches();
    matches.get_flag("forse"); //~ quiet
}

fn with_arguments_of_a_missing_module() {
    let matches = Command::new("open").arg(Arg::new("depth")).args(missing::arguments()).get_matches();
    matches.get_count("depth"); //~ key-type-mismatch:error
    matches.get_one::<missing::Depth>("depth"); //~ key-type-mismatch:warning
    matches.get_flag("width"); //~ quiet
}

#[derive(Parser)]
struct Tool {
    #[command(flatten)]
    verbosity: clap_verbosity_flag::Verbosity,
    #[command(flatten)]
    network: toolkit::Network,
    #[arg(long, conflicts_with = "proxy")] //~ quiet
    offline: bool,
    #[command(subcommand)]
    task: Task,
}

#[derive(Subcommand)]
enum Task {
    Other(missing::Other),
    Fetch {
        #[arg(long)]
        quiet: bool, //~ key-type-mismatch:error
        #[arg(long, value_parser = toolkit::size)]
        size: u64, //~ quiet
        #[arg(long, value_parser = humantime::parse_duration)]
        wait: u64, //~ key-type-mismatch:error
        #[arg(long, value_parser = ["a"])]
        address: toolkit::Address, //~ key-type-mismatch:warning
        #[arg(long, value_parser = count)]
        tries: u32, //~ key-type-mismatch:error
        #[arg(long, value_parser = clap::value_parser!(u16))]
        port: missing::Port, //~ quiet
    },
}

fn count(_: &str) -> missing::Result<u64> { Ok(1) }

fn main() {}
//- src/bin/apart/main.rs
mod cli;
mod config;
mod missing;

fn main() {
    missing::run(cli::command());
}
//- src/bin/apart/cli.rs
pub fn command() -> clap::Command {
    clap::Command::new("apart").arg(clap::Arg::new("port")).arg(clap::Arg::new("host"))
}
//- src/bin/apart/config.rs
pub fn load(matches: &clap::ArgMatches) {
    matches.get_one::<String>("host"); //~ quiet
    matches.get_one::<u16>("port"); //~ key-type-mismatch:warning
    matches.get_one::<String>("hots"); //~ unknown-key:warning
}
