//@ dep: clap = { version = "4", features = ["derive"] }
use clap::builder::{RangedI64ValueParser, RangedU64ValueParser, TypedValueParser, UnknownArgumentValueParser, ValueParser};
use clap::{Arg, Command, Parser, error::ErrorKind};

#[derive(Clone)]
struct Retired;

impl TypedValueParser for Retired {
    type Value = String;

    fn parse_ref(&self, _: &Command, _: Option<&Arg>, _: &std::ffi::OsStr) -> Result<String, clap::Error> {
        Err(clap::Error::new(ErrorKind::UnknownArgument))
    }
}

fn levels() -> RangedU64ValueParser<u16> {
    (1..10).into()
}

fn unfinished(_: &str) -> Result<String, String> {
    unimplemented!()
}

#[derive(Parser)]
struct Cli {
    #[arg(long, value_parser = levels())]
    level: Option<u16>, //~ quiet
    #[arg(long, value_parser = RangedU64ValueParser::<usize>::from(1..))]
    jobs: Option<usize>, //~ quiet
    #[arg(long, value_parser = ValueParser::from(1..10))]
    depth: Option<i64>, //~ quiet
    #[arg(long, value_parser = Retired)]
    old: Option<u32>, //~ quiet
    #[arg(long, value_parser = unfinished)]
    later: Option<u32>, //~ quiet
    #[arg(long, value_parser = UnknownArgumentValueParser::suggest("--jobs").and_suggest("--level"))]
    threads: Option<u32>, //~ quiet
}

#[derive(Parser)]
struct Wrong {
    #[arg(long, value_parser = RangedI64ValueParser::<u8>::from(1..10))]
    level: Option<i64>, //~ key-type-mismatch:error
    #[arg(long, value_parser = ValueParser::from(1..10))]
    depth: Option<u8>, //~ key-type-mismatch:error
}

fn good_parse() {
    Cli::parse_from(["pack", "--level", "3", "--jobs", "2", "--depth", "1"]);
}

fn bad_ranged() {
    Wrong::parse_from(["pack", "--level", "3"]);
}

fn bad_plain_range() {
    Wrong::parse_from(["pack", "--depth", "3"]);
}
