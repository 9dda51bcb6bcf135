//@ dep: clap = "4"
// One helper reads the matches of two subcommands, and only one of them has every id.
use clap::{Arg, ArgAction, ArgMatches, Command};

fn is_online() -> bool { true }

fn connect(matches: &ArgMatches) {
    if !is_online() {
        return;
    }
    matches.get_one::<String>("proxy"); //~ unknown-key:warning
}

fn source(matches: &ArgMatches) -> Option<&String> {
    match matches.get_one::<String>("file") {
        Some(file) => Some(file),
        None => matches.get_one::<String>("proxy"), //~ quiet
    }
}

fn by_name(name: &str, matches: &ArgMatches) {
    if name == "send" {
        return;
    }
    matches.get_one::<String>("proxy"); //~ quiet
}

fn by_probe(matches: &ArgMatches) {
    if matches.try_contains_id("retry").is_ok() {
        matches.get_one::<String>("proxy"); //~ quiet
    }
}

fn by_flag(matches: &ArgMatches) {
    if matches.get_flag("loud") {
        matches.get_flag("retry"); //~ unknown-key:error
    }
}

fn parse(words: &[&str]) -> ArgMatches {
    let flag = |id: &'static str| Arg::new(id).long(id).action(ArgAction::SetTrue);
    Command::new("net")
        .arg(flag("loud").global(true))
        .subcommand(Command::new("fetch").alias("get").arg(Arg::new("file")).arg(Arg::new("proxy")).arg(flag("retry")))
        .subcommand(Command::new("send").arg(Arg::new("file").required(true)))
        .get_matches_from(words)
}

fn run(words: &[&str], connects: bool) {
    match parse(words).subcommand() {
        Some(("fetch" | "get", matches)) => { //~ quiet
            source(matches);
            by_name("fetch", matches);
            by_probe(matches);
            by_flag(matches);
            connect(matches);
        }
        Some(("send", matches)) => {
            source(matches);
            by_name("send", matches);
            by_probe(matches);
            by_flag(matches);
            if connects {
                connect(matches);
            }
        }
        _ => {}
    }
}

fn good_fetch() { run(&["net", "get", "--loud"], true); }
fn good_send() { run(&["net", "send", "a"], false); }
fn bad_after_an_exit() { run(&["net", "send", "a"], true); }
fn bad_behind_a_flag() { run(&["net", "send", "a", "--loud"], false); }
