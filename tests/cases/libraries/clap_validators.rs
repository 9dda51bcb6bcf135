//@ dep: clap = "4"
// Parsers that give `()`.
use clap::{Arg, Command};

fn refuse(_: &str) -> Result<(), String> {
    Err("not an option here".to_owned())
}

fn refuse_too(text: &str) -> Result<(), String> {
    refuse(text)
}

fn validate_too(text: &str) -> Result<(), String> {
    validate(text)
}

fn validate(text: &str) -> Result<(), String> {
    if text.is_empty() { Err("empty".to_owned()) } else { Ok(()) }
}

fn good_parsers_that_take_nothing() {
    let matches = Command::new("show")
        .arg(Arg::new("file").long("file").value_parser(refuse))
        .arg(Arg::new("text").long("text").value_parser(|_: &str| Err::<(), _>("not an option here")))
        .arg(Arg::new("date").long("date").value_parser(refuse_too))
        .get_matches_from(["show"]);
    matches.get_one::<String>("date"); //~ quiet
    matches.get_one::<String>("file"); //~ quiet
    matches.get_one::<String>("text"); //~ quiet
}

fn bad_validator_behind_a_helper() {
    let matches = Command::new("tag").arg(Arg::new("name").value_parser(validate_too)).get_matches_from(["tag", "a"]);
    matches.get_one::<String>("name"); //~ key-type-mismatch:error
}

fn bad_validator_as_a_parser() {
    let matches = Command::new("add").arg(Arg::new("name").value_parser(validate)).get_matches_from(["add", "a"]);
    matches.get_one::<String>("name"); //~ key-type-mismatch:error
}
