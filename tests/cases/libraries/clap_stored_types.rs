//@ dep: clap = "4"
// What each action and each form of parser stores. `good_types` reads every id as that type.
use clap::builder::{self, TypedValueParser, ValueParser, ValueParserFactory};
use clap::{arg, value_parser, Arg, ArgAction, ArgGroup, ArgMatches, Command, ValueEnum};
use std::ffi::{OsStr, OsString};
use std::net::IpAddr;
use std::path::PathBuf;
use std::str::FromStr;

type Outcome<T> = Result<T, String>;

#[derive(Clone, ValueEnum)]
enum Speed { Slow }

#[derive(Clone)]
struct Tag;

impl Tag {
    fn parse(_: &str) -> Outcome<Self> { Ok(Tag) }
}

impl FromStr for Tag {
    type Err = String;
    fn from_str(text: &str) -> Outcome<Tag> { Tag::parse(text) }
}

#[derive(Clone)]
struct LengthParser;

impl TypedValueParser for LengthParser {
    type Value = usize;
    fn parse_ref(&self, _: &Command, _: Option<&Arg>, value: &OsStr) -> Result<usize, clap::Error> { Ok(value.len()) }
}

#[derive(Clone)]
struct Length;

impl ValueParserFactory for Length {
    type Parser = LengthParser;
    fn value_parser() -> LengthParser { LengthParser }
}

fn pair<K: Default, V: Default>(_: &str) -> Outcome<(K, V)> { Ok(Default::default()) }

fn at_most(limit: u16) -> impl Fn(&str) -> Outcome<u16> + Clone + Send + Sync { move |_| Ok(limit) }

fn percent() -> ValueParser { value_parser!(u8).range(..=100).into() }

fn given(id: &'static str, value: &'static str) -> Arg { Arg::new(id).long(id).default_value(value) }

const NAMES: [&str; 2] = ["a", "b"];

fn parse() -> ArgMatches {
    Command::new("types")
        .arg(given("set", "1").value_hint(clap::ValueHint::FilePath))
        .arg(given("append", "1").action(ArgAction::Append))
        .arg(Arg::new("on").long("on").action(ArgAction::SetTrue))
        .arg(Arg::new("off").long("off").action(ArgAction::SetFalse))
        .arg(Arg::new("count").long("count").action(ArgAction::Count))
        .arg(Arg::new("bare").long("bare").num_args(0))
        .arg(Arg::new("mapped-flag").long("mapped-flag").action(ArgAction::SetTrue).value_parser(builder::BoolishValueParser::new().map(|on| if on { 9_i8 } else { 0 })))
        .arg(given("ranged", "1").value_parser(value_parser!(u16).range(1..)))
        .arg(given("range", "1").value_parser(1..9))
        .arg(given("names", "a").value_parser(NAMES))
        .arg(given("possible", "a").value_parser([builder::PossibleValue::new("a")]))
        .arg(given("closure", "1").value_parser(|text: &str| text.parse::<f32>()))
        .arg(given("static", "1").value_parser(|_: &str| Ok::<_, String>("one")))
        .arg(given("method", "1").value_parser(Tag::parse))
        .arg(given("from-str", "1").value_parser(Tag::from_str))
        .arg(given("std-from-str", "::1").value_parser(IpAddr::from_str))
        .arg(given("str-parse", "1").value_parser(str::parse::<i16>))
        .arg(given("generic", "1").value_parser(pair::<String, u8>))
        .arg(given("made", "1").value_parser(at_most(3)))
        .arg(given("erased", "1").value_parser(percent()))
        .arg(given("wrapped", "1").value_parser(ValueParser::new(Tag::parse)))
        .arg(given("os", "1").value_parser(ValueParser::os_string()))
        .arg(given("path", "1").value_parser(builder::PathBufValueParser::new()))
        .arg(given("non-empty", "1").value_parser(builder::NonEmptyStringValueParser::new()))
        .arg(given("falsey", "1").value_parser(builder::FalseyValueParser::new()))
        .arg(given("enum", "slow").value_parser(builder::EnumValueParser::<Speed>::new()))
        .arg(given("u64-range", "1").value_parser(builder::RangedU64ValueParser::<usize>::new().range(1..)))
        .arg(given("map", "a").value_parser(builder::PossibleValuesParser::new(NAMES).map(|name| name.len())))
        .arg(given("map-path", "a").value_parser(builder::OsStringValueParser::new().map(PathBuf::from)))
        .arg(given("try-map", "1").value_parser(builder::StringValueParser::new().try_map(|text| text.parse::<u32>())))
        .arg(given("own", "1").value_parser(LengthParser))
        .arg(given("factory", "1").value_parser(value_parser!(Length)))
        .arg(given("last-wins", "1").value_parser(value_parser!(u8)).value_parser(value_parser!(i8)))
        .arg(given("changed", "1"))
        .mut_arg("changed", |arg| arg.value_parser(value_parser!(u64)))
        .arg(arg!(-n --"dry-run" "Change nothing"))
        .arg(arg!(-v --verbose ...))
        .arg(arg!(-o --output <FILE>).default_value("out"))
        .arg(arg!(level: -l --"log-level" [LEVEL]).value_parser(value_parser!(u8)).default_value("1"))
        .arg(arg!([INPUT] ...))
        .group(ArgGroup::new("source").arg("INPUT"))
        .get_matches_from(["types", "file"])
}

fn good_types() {
    let matches = parse();
    matches.get_one::<String>("set").unwrap();
    matches.get_one::<String>("append").unwrap();
    assert!(!matches.get_flag("on") && matches.get_flag("off") && !matches.get_flag("bare"));
    matches.get_one::<u8>("count").unwrap();
    matches.get_one::<i8>("mapped-flag").unwrap();
    matches.get_one::<u16>("ranged").unwrap();
    matches.get_one::<i64>("range").unwrap();
    matches.get_one::<String>("names").unwrap();
    matches.get_one::<String>("possible").unwrap();
    matches.get_one::<f32>("closure").unwrap();
    matches.get_one::<&str>("static").unwrap();
    matches.get_one::<Tag>("method").unwrap();
    matches.get_one::<Tag>("from-str").unwrap();
    matches.get_one::<IpAddr>("std-from-str").unwrap();
    matches.get_one::<i16>("str-parse").unwrap();
    matches.get_one::<(String, u8)>("generic").unwrap();
    matches.get_one::<u16>("made").unwrap();
    matches.get_one::<u8>("erased").unwrap();
    matches.get_one::<Tag>("wrapped").unwrap();
    matches.get_one::<OsString>("os").unwrap();
    matches.get_one::<PathBuf>("path").unwrap();
    matches.get_one::<String>("non-empty").unwrap();
    matches.get_flag("falsey");
    matches.get_one::<Speed>("enum").unwrap();
    matches.get_one::<usize>("u64-range").unwrap();
    matches.get_one::<usize>("map").unwrap();
    matches.get_one::<PathBuf>("map-path").unwrap();
    matches.get_one::<u32>("try-map").unwrap();
    matches.get_one::<usize>("own").unwrap();
    matches.get_one::<usize>("factory").unwrap();
    matches.get_one::<i8>("last-wins").unwrap();
    matches.get_one::<u64>("changed").unwrap();
    matches.get_flag("dry-run");
    matches.get_count("verbose");
    matches.get_one::<String>("output").unwrap();
    matches.get_one::<u8>("level").unwrap();
    matches.get_many::<String>("INPUT").unwrap();
    matches.get_one::<clap::Id>("source").unwrap();
}

fn bad_set() { parse().get_one::<PathBuf>("set"); } //~ key-type-mismatch:error
fn bad_append() { parse().get_one::<Vec<String>>("append"); } //~ key-type-mismatch:error
fn bad_on() { parse().get_one::<String>("on"); } //~ key-type-mismatch:error
fn bad_off() { parse().get_count("off"); } //~ key-type-mismatch:error
fn bad_count() { parse().get_one::<usize>("count"); } //~ key-type-mismatch:error
fn bad_bare() { parse().get_one::<String>("bare"); } //~ key-type-mismatch:error
fn bad_mapped_flag() { parse().get_flag("mapped-flag"); } //~ key-type-mismatch:error
fn bad_ranged() { parse().get_one::<i64>("ranged"); } //~ key-type-mismatch:error
fn bad_range() { parse().get_one::<i32>("range"); } //~ key-type-mismatch:error
fn bad_names() { parse().get_one::<&str>("names"); } //~ key-type-mismatch:error
fn bad_possible() { parse().get_one::<Speed>("possible"); } //~ key-type-mismatch:error
fn bad_closure() { parse().get_one::<f64>("closure"); } //~ key-type-mismatch:error
fn bad_static() { parse().get_one::<String>("static"); } //~ key-type-mismatch:error
fn bad_method() { parse().get_one::<String>("method"); } //~ key-type-mismatch:error
fn bad_from_str() { parse().get_one::<String>("from-str"); } //~ key-type-mismatch:error
fn bad_std_from_str() { parse().get_one::<String>("std-from-str"); } //~ key-type-mismatch:error
fn bad_str_parse() { parse().get_one::<u16>("str-parse"); } //~ key-type-mismatch:error
fn bad_generic() { parse().get_one::<(String, String)>("generic"); } //~ key-type-mismatch:error
fn bad_made() { parse().get_one::<u32>("made"); } //~ key-type-mismatch:error
fn bad_erased() { parse().get_one::<u32>("erased"); } //~ key-type-mismatch:error
fn bad_wrapped() { parse().get_one::<String>("wrapped"); } //~ key-type-mismatch:error
fn bad_os() { parse().get_one::<PathBuf>("os"); } //~ key-type-mismatch:error
fn bad_path() { parse().get_one::<OsString>("path"); } //~ key-type-mismatch:error
fn bad_non_empty() { parse().get_one::<PathBuf>("non-empty"); } //~ key-type-mismatch:error
fn bad_falsey() { parse().get_one::<String>("falsey"); } //~ key-type-mismatch:error
fn bad_enum() { parse().get_one::<String>("enum"); } //~ key-type-mismatch:error
fn bad_u64_range() { parse().get_one::<u64>("u64-range"); } //~ key-type-mismatch:error
fn bad_map() { parse().get_one::<String>("map"); } //~ key-type-mismatch:error
fn bad_map_path() { parse().get_one::<OsString>("map-path"); } //~ key-type-mismatch:error
fn bad_try_map() { parse().get_one::<String>("try-map"); } //~ key-type-mismatch:error
fn bad_own() { parse().get_one::<String>("own"); } //~ key-type-mismatch:error
fn bad_factory() { parse().get_one::<Length>("factory"); } //~ key-type-mismatch:error
fn bad_last_wins() { parse().get_one::<u8>("last-wins"); } //~ key-type-mismatch:error
fn bad_changed() { parse().get_one::<String>("changed"); } //~ key-type-mismatch:error
fn bad_usage_flag() { parse().get_one::<String>("dry-run"); } //~ key-type-mismatch:error
fn bad_usage_counter() { parse().get_flag("verbose"); } //~ key-type-mismatch:error
fn bad_usage_option() { parse().get_flag("output"); } //~ key-type-mismatch:error
fn bad_usage_value_name_is_no_id() { parse().get_one::<String>("FILE"); } //~ unknown-key:error
fn bad_usage_name_hides_the_flag() { parse().get_one::<u8>("log-level"); } //~ unknown-key:error
fn bad_usage_keeps_case() { parse().get_many::<String>("input"); } //~ unknown-key:error
fn bad_group() { parse().get_one::<String>("source"); } //~ key-type-mismatch:error
