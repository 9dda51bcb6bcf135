//@ dep: clap = { version = "4", features = ["derive"] }
//@ fix: unknown-key
//@ has: get_flag("dry-run")
//@ has: get_one::<String>("destination")
//@ has: conflicts_with = "no_cache"
//@ mends: bad_spelling
//@ mends: bad_flag_for_id
//@ mends: bad_attribute
use clap::{Arg, ArgAction, ArgMatches, Command, Parser};

fn parse() -> ArgMatches {
    Command::new("ids")
        .arg(Arg::new("dry-run").long("dry-run").action(ArgAction::SetTrue))
        .arg(Arg::new("destination").long("out"))
        .get_matches_from(["ids"])
}

fn bad_spelling() {
    parse().get_flag("dry_run"); //~ unknown-key:error
}

fn bad_flag_for_id() {
    parse().get_one::<String>("out"); //~ unknown-key:error
}

#[derive(Parser)]
struct Build {
    #[arg(long)]
    no_cache: bool,
    #[arg(long, conflicts_with = "no-cache")] //~ unknown-key:error
    offline: bool,
}

fn bad_attribute() {
    Build::parse_from(["build"]);
}
