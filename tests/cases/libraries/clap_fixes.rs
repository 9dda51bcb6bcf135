//@ dep: clap = { version = "4", features = ["derive"] }
//@ fix: key-type-mismatch
//@ has: get_one::<u32>("jobs")
//@ has: get_count("verbose") > 0
//@ has: u8::from(matches.get_flag("force"))
//@ has: get_one::<String>("name").map(String::as_str)
//@ has: .value_parser(value_parser!(PathBuf))
//@ has: .action(ArgAction::SetTrue)
//@ has: value_parser!(u8).range(1..=9)
//@ has: value_parser!(u16)
//@ has: Option<std::vec::Vec<u8>>
//@ mends: bad_read_is_changed
//@ mends: bad_counter_is_compared
//@ mends: bad_flag_is_counted
//@ mends: bad_text_is_borrowed
//@ mends: bad_parser_is_added
//@ mends: bad_action_is_added
//@ mends: bad_range_is_typed
//@ mends: bad_parser_follows_its_field
//@ mends: bad_list_is_one_value
use clap::{value_parser, Arg, ArgAction, ArgMatches, Command, Parser};
use std::path::PathBuf;

fn parse() -> ArgMatches {
    Command::new("fixes")
        .arg(Arg::new("jobs").long("jobs").value_parser(value_parser!(u32)).default_value("1"))
        .arg(Arg::new("verbose").short('v').action(ArgAction::Count))
        .arg(Arg::new("force").short('f').action(clap::ArgAction::SetTrue))
        .arg(Arg::new("name").long("name").default_value("n"))
        .arg(
            Arg::new("cache")
                .long("cache")
                .default_value("."), // keep: the current folder
        )
        .arg(Arg::new("all").long("all"))
        .arg(Arg::new("level").long("level").value_parser(1..=9).default_value("1"))
        .get_matches_from(["fixes"])
}

fn bad_read_is_changed() {
    println!("{:?}", parse().get_one::<u64>("jobs")); //~ key-type-mismatch:error
}

fn bad_counter_is_compared() {
    assert!(!parse().get_flag("verbose")); //~ key-type-mismatch:error
}

fn bad_flag_is_counted() {
    let matches = parse();
    assert_eq!(matches.get_count("force") + 1, 1); //~ key-type-mismatch:error
}

fn bad_text_is_borrowed() {
    assert_eq!(parse().get_one::<&str>("name").copied(), Some("n")); //~ key-type-mismatch:error
}

fn bad_parser_is_added() {
    assert!(parse().get_one::<PathBuf>("cache").unwrap().is_dir()); //~ key-type-mismatch:error
}

fn bad_action_is_added() {
    assert!(!parse().get_flag("all")); //~ key-type-mismatch:error
}

fn bad_range_is_typed() {
    let level: u8 = *parse().get_one("level").unwrap(); //~ key-type-mismatch:error
    assert_eq!(level, 1);
}

fn bytes(text: &str) -> Result<Vec<u8>, String> {
    Ok(text.into())
}

#[derive(Parser)]
struct Server {
    #[arg(long, value_parser = value_parser!(u64))]
    port: Option<u16>, //~ key-type-mismatch:error
    #[arg(long, value_parser = bytes)]
    key: Option<Vec<u8>>, //~ key-type-mismatch:error
}

fn bad_parser_follows_its_field() {
    assert_eq!(Server::parse_from(["server", "--port=80"]).port, Some(80));
}

fn bad_list_is_one_value() {
    assert_eq!(Server::parse_from(["server", "--key=a"]).key, Some(vec![b'a']));
}
