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

fn bad_one_of_two_alternatives() {
    if let Some(("fetch" | "send", matches)) = parse(&["net", "send", "a"]).subcommand() {
        matches.get_flag("loud"); //~ quiet
        matches.get_flag("retry"); //~ unknown-key:warning
    }
}

fn bad_one_of_several_arms() {
    let top = parse(&["net"]);
    let matches = match top.subcommand() {
        Some(("fetch", matches)) => matches,
        _ => &top,
    };
    matches.get_flag("retry"); //~ unknown-key:warning
}

fn good_other_choice_has_left() {
    let top = parse(&["net", "send", "a"]);
    if top.subcommand_name() == Some("send") {
        return;
    }
    let (_, matches) = top.subcommand().unwrap();
    matches.get_flag("retry"); //~ quiet
}

fn bad_global_replaced_from_below() {
    let quiet = Arg::new("level").long("level").action(ArgAction::SetTrue);
    let top = Command::new("levels").arg(Arg::new("level").short('l').global(true).action(ArgAction::Count));
    top.subcommand(Command::new("run").arg(quiet)).get_matches_from(["levels", "run"]).get_count("level"); //~ key-type-mismatch:warning
}
