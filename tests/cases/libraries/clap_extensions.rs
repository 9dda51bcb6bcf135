//@ dep: clap = { version = "4", features = ["derive"] }
// Reads through an extension trait, beside a derived struct, and of an external subcommand.
use clap::{Arg, ArgMatches, Command, CommandFactory, FromArgMatches, Parser, value_parser};

trait Options {
    fn text(&self, id: &str) -> Option<&str>;
    fn name(&self) -> Option<&str> { self.text("name") } //~ quiet
    fn jobs(&self) -> Option<&str> { self.text("jobs") } //~ key-type-mismatch:error
}

impl Options for ArgMatches {
    fn text(&self, id: &str) -> Option<&str> { self.get_one::<String>(id).map(String::as_str) }
}

fn parse() -> ArgMatches {
    Command::new("make").arg(Arg::new("name")).arg(Arg::new("jobs").value_parser(value_parser!(u8))).get_matches_from(["make", "a", "1"])
}

fn good_name() { parse().name(); }
fn bad_jobs() { parse().jobs(); }

#[derive(Parser)]
struct Settings {
    #[arg(long)]
    log_level: Option<String>,
}

impl Settings {
    fn is_given(&self, matches: &ArgMatches) -> bool {
        matches.value_source("log-level").is_some() //~ unknown-key:error
    }
}

fn bad_flag_for_id() {
    let matches = Settings::command().get_matches_from(["tool"]);
    Settings::from_arg_matches(&matches).unwrap().is_given(&matches);
}

fn good_only_external() {
    let command = Command::new("ssh").arg(Arg::new("port").long("port")).subcommand(Command::new("list"));
    match command.allow_external_subcommands(true).get_matches_from(["ssh", "list"]).subcommand() {
        Some((host, matches)) if host.contains('@') => _ = matches.contains_id("port"), //~ unknown-key:warning
        _ => {}
    }
}
