//@ dep: clap = "4"
use clap::{Arg, ArgMatches, Command, value_parser};

const MOST: u64 = 200;

fn command() -> Command {
    let option = |name: &'static str| Arg::new(name).long(name).default_value("3");
    Command::new("pack")
        .arg(option("level").value_parser(1..=9))
        .arg(option("jobs").value_parser(value_parser!(u64).range(..MOST)))
        .arg(option("port").value_parser(1..=999))
        .arg(option("shift").value_parser(..9))
        .arg(option("size").value_parser(value_parser!(u64)))
}

fn jobs(matches: &ArgMatches) -> u64 {
    matches.get_one::<u64>("jobs").copied().unwrap_or(1)
}

fn main() {
    let matches = command().get_matches();
    println!("{}", *matches.get_one::<i64>("level").unwrap() as u8); //~ quiet
    let count = *matches.get_one::<u64>("jobs").unwrap();
    println!("{}", count as u8); //~ quiet
    println!("{}", jobs(&matches) as u8); //~ quiet
    println!("{}", *matches.get_one::<i64>("port").unwrap() as u8); //~ lossy-cast:warning
    println!("{}", *matches.get_one::<i64>("shift").unwrap() as u8); //~ lossy-cast:warning
    println!("{}", *matches.get_one::<u64>("size").unwrap() as u8); //~ lossy-cast:warning
}
