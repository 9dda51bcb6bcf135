//@ dep: clap = "4"
//@ no-fix: key-type-mismatch
// One argument is read as two types, and the code after the wrong read needs its own.
use clap::{Arg, ArgMatches, Command};
use std::path::PathBuf;

fn parse() -> ArgMatches {
    Command::new("both").arg(Arg::new("path").default_value(".")).get_matches_from(["both"])
}

fn good_text() {
    assert_eq!(parse().get_one::<String>("path").unwrap().len(), 1);
}

fn bad_path() {
    assert!(parse().get_one::<PathBuf>("path").unwrap().is_dir()); //~ key-type-mismatch:error
}
