//@ dep: clap = { version = "4", features = ["derive"] }
//@ dep: anyhow = "1"
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, ArgGroup, Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, ValueEnum)]
enum Mode { Fast }

type Bytes = Vec<u8>;
type MaybeText = Option<String>;

fn bytes(text: &str) -> anyhow::Result<Vec<u8>> { Ok(text.into()) }
fn limit(text: &str) -> Result<Option<u32>, String> { Ok(text.parse().ok()) }
fn checked(_: &str) -> Result<(), String> { Ok(()) }
fn existing(text: &str) -> std::io::Result<String> { Ok(text.into()) }
fn seconds(_: &str) -> Result<Duration, Box<dyn std::error::Error + Send + Sync>> { Ok(Duration::ZERO) }

#[derive(Parser)]
struct Fields {
    #[arg(long, value_parser = ["fast"])]
    names: Option<Mode>, //~ key-type-mismatch:error
    #[clap(long, value_enum, value_parser = PossibleValuesParser::new(["fast"]))]
    possible: Option<Vec<Mode>>, //~ key-type-mismatch:error
    #[arg(long, value_parser = ["fast"])]
    aliased: MaybeText, //~ key-type-mismatch:error
    #[arg(long, value_parser(bytes))]
    key: Vec<u8>, //~ key-type-mismatch:error
    #[arg(long, value_parser = limit)]
    limit: Option<u32>, //~ key-type-mismatch:error
    #[arg(long, value_parser = checked)]
    validated: Option<String>, //~ key-type-mismatch:error
    #[arg(long, value_parser = existing)]
    path: Option<PathBuf>, //~ key-type-mismatch:error
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..))]
    jobs: Option<usize>, //~ key-type-mismatch:error
    #[arg(long, value_parser = |text: &str| text.parse::<u64>())]
    wait: Option<Duration>, //~ key-type-mismatch:error
}

fn fields(flag: &str) { Fields::parse_from(["fields", flag, "--aliased=fast"]); }
fn bad_names() { fields("--names=fast"); }
fn bad_alias_is_not_stripped() { fields("--key=k"); }

#[derive(Clone)]
struct Revision;

impl clap::builder::ValueParserFactory for Revision {
    type Parser = clap::builder::MapValueParser<PossibleValuesParser, fn(String) -> Revision>;
    fn value_parser() -> Self::Parser { PossibleValuesParser::new(["head"]).map(|_| Revision) }
}

#[derive(Parser)]
struct Sound {
    #[arg(long, default_value = "head")]
    revision: Revision,
    #[arg(long, value_parser = bytes)]
    key: Bytes,
    #[arg(long, value_parser = limit)]
    limit: std::option::Option<u32>,
    #[arg(long, value_parser = seconds)]
    wait: Option<Option<Duration>>,
    #[arg(long, value_parser = PossibleValuesParser::new(["fast"]).map(|_| Mode::Fast))]
    mode: Mode,
    #[clap(long, value_parser, action)]
    plain: Option<u8>,
    #[arg(short, action = ArgAction::Count)]
    verbose: u8,
    #[arg(long, id = "kind", requires = "type")]
    renamed: bool,
    #[arg(long, conflicts_with_all = ["plain", "Extra"], required_unless_present = "kind")]
    r#type: bool,
    #[command(flatten)]
    extra: Extra,
    #[arg(skip)]
    computed: u8,
}

#[derive(Args)]
struct Extra {
    #[arg(long, requires = "key")]
    extra: bool,
}

fn good_fields() { Sound::parse_from(["sound", "--key=k", "--limit=1", "--wait=1", "--mode=fast", "--type", "--renamed", "-v"]); }

#[derive(Parser)]
struct Counter {
    #[arg(short, action = ArgAction::Count)]
    verbose: usize, //~ key-type-mismatch:error
}

fn bad_counter() { Counter::parse_from(["counter"]); }

#[derive(Parser)]
#[command(group(ArgGroup::new("source").args(["from_file", "from-url"])))] //~ unknown-key:error
struct Grouped {
    #[arg(long)]
    from_file: bool,
    #[arg(long, id = "url")]
    from_url: bool,
    #[arg(long, requires = "computed")] //~ unknown-key:error
    check: bool,
    #[arg(skip)]
    computed: bool,
}

fn bad_group_member() { Grouped::parse_from(["grouped"]); }

#[derive(Args)]
struct Logging {
    #[arg(short, global = true, action = ArgAction::Count)]
    quiet: u8,
    #[arg(long, global = true)]
    format: Option<Mode>,
    #[arg(long)]
    level: Option<u8>,
}

#[derive(Parser)]
struct Tool {
    #[command(flatten)]
    logging: Logging,
    #[command(subcommand)]
    area: Option<Area>,
}

#[derive(Subcommand)]
enum Area {
    #[command(subcommand)]
    Disk(Disk),
    Net(Box<Net>),
    Show {
        #[arg(from_global)]
        format: Option<String>, //~ key-type-mismatch:error
    },
}

#[derive(Subcommand)]
enum Disk {
    Check(Check),
}

#[derive(Args)]
struct Check {
    #[command(flatten)]
    output: Output,
}

#[derive(Args)]
struct Output {
    #[arg(long)]
    quiet: bool, //~ key-type-mismatch:error
}

#[derive(Args)]
struct Net {
    #[arg(long, conflicts_with = "quiet")] //~ quiet
    format: Option<Mode>, //~ quiet
    #[arg(long)]
    level: Option<String>, //~ quiet
}

fn good_ids_that_are_reused_safely() { Tool::parse_from(["tool", "--level=1", "net", "--format=fast", "--level=x"]); }
fn bad_global_through_flatten() { Tool::parse_from(["tool", "disk", "check", "--quiet"]); }
fn bad_from_global() { Tool::parse_from(["tool", "--format=fast", "show"]); }

#[derive(Args)]
struct Paging {
    #[arg(long = "page-size")]
    size: Option<u32>,
}

#[derive(Parser)]
struct Twice {
    #[command(flatten)]
    paging: Paging,
    #[arg(long)]
    size: Option<String>, //~ key-type-mismatch:error
}

fn bad_id_twice_in_one_command() { Twice::parse_from(["twice", "--size=big"]); }

#[derive(Parser)]
struct Either {
    #[cfg(unix)]
    #[arg(long)]
    owner: Option<u32>, //~ quiet
    #[cfg(not(unix))]
    #[arg(long)]
    owner: Option<String>, //~ quiet
}

fn good_id_once_for_each_platform() { Either::parse_from(["either", "--owner=1"]); }
