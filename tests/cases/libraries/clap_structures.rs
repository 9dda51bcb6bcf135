//@ dep: clap = { version = "4", features = ["cargo", "derive"] }
// The ways in which programs put a command together and hand its matches around.
use clap::{value_parser, Arg, ArgAction, ArgGroup, ArgMatches, Args, Command, CommandFactory, Parser};
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{LazyLock, OnceLock};

fn flag(id: &'static str) -> Arg { Arg::new(id).long(id).action(ArgAction::SetTrue) }
fn number(id: &'static str) -> Arg { Arg::new(id).long(id).value_parser(value_parser!(u32)).default_value("1") }

fn listed(with_extras: bool) -> ArgMatches {
    let mut args = vec![flag("force")];
    args.extend(["width", "height"].map(number));
    if with_extras {
        args.push(number("depth"));
    }
    args.sort_by(|a, b| a.get_id().cmp(b.get_id()));
    let mut command = clap::command!().args(&args);
    for id in ["red", "green"] {
        command = command.arg(flag(id));
    }
    command.try_get_matches_from(["listed"]).unwrap_or_else(|error| error.exit())
}

fn good_listed() { listed(true).get_one::<u32>("depth"); listed(true).get_flag("green"); }
fn bad_listed_type() { listed(true).get_one::<u64>("height"); } //~ key-type-mismatch:error
fn bad_listed_id() { listed(true).get_flag("blue"); } //~ unknown-key:error

trait WithJobs: Sized {
    fn with(self, arg: Arg) -> Self;
    fn with_jobs(self) -> Self { self.with(number("jobs")) }
}

impl WithJobs for Command {
    fn with(self, arg: Arg) -> Command { self.arg(arg) }
}

fn extended() -> ArgMatches { Command::new("extended").with_jobs().get_matches_from(["extended"]) }
fn bad_extended_type() { extended().get_one::<usize>("jobs"); } //~ key-type-mismatch:error
fn bad_extended_id() { extended().get_flag("offline"); } //~ unknown-key:error

static LAZY: LazyLock<ArgMatches> = LazyLock::new(|| Command::new("lazy").arg(number("size")).get_matches_from(["lazy"]));
static ONCE: OnceLock<ArgMatches> = OnceLock::new();

fn bad_lazy_static() { LAZY.get_flag("size"); } //~ key-type-mismatch:error

fn bad_once_static() {
    ONCE.set(Command::new("once").arg(flag("all")).get_matches_from(["once"])).unwrap();
    ONCE.get().unwrap().get_flag("size"); //~ unknown-key:error
}

struct Options(ArgMatches);

impl std::ops::Deref for Options {
    type Target = ArgMatches;
    fn deref(&self) -> &ArgMatches { &self.0 }
}

fn options() -> Options { Options(Command::new("newtype").arg(number("size")).get_matches_from(["newtype"])) }
fn bad_newtype() { options().0.get_flag("all"); } //~ unknown-key:error
fn bad_dereferenced() { options().get_flag("all"); } //~ unknown-key:error

struct Config;

impl From<&ArgMatches> for Config {
    fn from(matches: &ArgMatches) -> Config {
        matches.get_one::<String>("retries"); //~ key-type-mismatch:error
        matches.get_flag("all"); //~ unknown-key:warning
        Config
    }
}

fn bad_conversion() {
    let _: Config = (&Command::new("converted").arg(number("retries")).get_matches_from(["converted"])).into();
}

#[derive(Clone, Copy)]
enum Id { Input, Limit, Unused }

impl Id {
    const fn name(self) -> &'static str {
        match self {
            Id::Input => "input",
            Id::Limit => "limit",
            Id::Unused => "unused",
        }
    }
}

fn enumerated() -> ArgMatches {
    Command::new("enumerated").arg(flag(Id::Input.name())).arg(number(Id::Limit.name())).get_matches_from(["enumerated"])
}

fn good_enumerated() { enumerated().get_flag(Id::Input.name()); }
fn bad_enumerated_type() { enumerated().get_flag(Id::Limit.name()); } //~ key-type-mismatch:error
fn bad_enumerated_id() { enumerated().get_flag(Id::Unused.name()); } //~ unknown-key:error

struct Spec { id: &'static str }
const SEED: Spec = Spec { id: "seed" };
const LOUD: Spec = Spec { id: "loud" };

fn specified() -> ArgMatches { Command::new("specified").arg(number(SEED.id)).arg(flag(LOUD.id)).get_matches_from(["specified"]) }
fn good_specified() { specified().get_flag(LOUD.id); }
fn bad_specified() { specified().get_flag(SEED.id); } //~ key-type-mismatch:error

#[derive(Parser)]
struct Derived {
    #[arg(long, default_value = ".")]
    work_dir: PathBuf,
}

#[derive(Args)]
struct Limits {
    #[arg(long, default_value_t = 1)]
    depth: u8,
}

fn mixed() -> ArgMatches { Limits::augment_args(Derived::command().arg(flag("trace"))).get_matches_from(["mixed"]) }
fn good_mixed() { mixed().get_flag("trace"); mixed().get_one::<PathBuf>("work_dir"); mixed().get_count("depth"); }
fn bad_mixed_type() { mixed().get_one::<String>("work_dir"); } //~ key-type-mismatch:error
fn bad_mixed_id() { mixed().get_one::<PathBuf>("work-dir"); } //~ unknown-key:error
fn bad_augmented() { mixed().get_one::<u32>("depth"); } //~ key-type-mismatch:error

fn external() -> ArgMatches {
    Command::new("external").allow_external_subcommands(true).subcommand(Command::new("own")).get_matches_from(["external", "x", "y"])
}

fn good_external() { external().subcommand().unwrap().1.get_many::<OsString>(""); }

fn bad_external() {
    match external().subcommand() {
        Some(("own", _)) | None => {}
        Some((_, rest)) => _ = rest.get_many::<String>(""), //~ key-type-mismatch:error
    }
}

fn nested() -> ArgMatches {
    let add = Command::new("add").arg(number("weight"));
    let remote = Command::new("remote").arg(flag("all")).subcommand(add).subcommand(Command::new("list").arg(flag("long")));
    Command::new("nested").arg(flag("local")).arg(number("level").global(true)).subcommand(remote).get_matches_from(["nested", "remote", "add"])
}

fn added(matches: &ArgMatches) -> &ArgMatches {
    matches.subcommand_matches("remote").and_then(|remote| remote.subcommand_matches("add")).unwrap()
}

fn good_global_below() { added(&nested()).get_one::<u32>("level").unwrap(); }
fn bad_global_below() { added(&nested()).get_flag("level"); } //~ key-type-mismatch:error
fn bad_parents_argument() { added(&nested()).get_flag("local"); } //~ unknown-key:error
fn bad_childs_argument() { nested().get_flag("all"); } //~ unknown-key:error

fn bad_by_name() {
    let matches = nested();
    let Some((_, remote)) = matches.subcommand() else { return };
    let (name, inner) = remote.subcommand().unwrap();
    if name == "add" {
        inner.get_flag("long"); //~ unknown-key:error
    } else {
        inner.get_flag("long"); //~ quiet
    }
}

fn bad_after_the_other_arms() {
    match nested().subcommand_matches("remote").unwrap().subcommand() {
        Some(("list", list)) => _ = list.get_flag("long"),
        Some((_, other)) => _ = other.get_flag("long"), //~ unknown-key:error
        None => {}
    }
}

fn bad_constraints() {
    Command::new("constraints")
        .arg(flag("json").conflicts_with("yaml")) //~ unknown-key:error
        .arg(flag("pretty").requires("format").overrides_with("pretty")) //~ quiet
        .arg(flag("tabs").conflicts_with_all(["json", "spaces"])) //~ unknown-key:error
        .arg(Arg::new("out").required_unless_present_any(["json", "stdout"])) //~ unknown-key:error
        .arg(Arg::new("key").required_if_eq("mode", "json")) //~ unknown-key:error
        .arg(Arg::new("tag").requires_if("latest", "registry")) //~ unknown-key:error
        .arg(flag("toml").group("format"))
        .group(ArgGroup::new("style").args(["pretty", "compact"])) //~ unknown-key:error
        .group(ArgGroup::new("any").args(["tabs", "style"])) //~ unknown-key:error
        .get_matches_from(["constraints"]);
}

fn good_conditional_default_that_never_applies() {
    let matches = Command::new("defaults")
        .arg(flag("dry-run"))
        .arg(Arg::new("mode").default_value_if("dry_run", "true", "print")) //~ unknown-key:error
        .arg(Arg::new("log").default_value_if("dry-run", "true", "all")) //~ quiet
        .get_matches_from(["defaults", "--dry-run"]);
    assert!(!matches.contains_id("mode") && matches.contains_id("log"));
}

macro_rules! option {
    ($id:expr) => { Arg::new($id).long($id).default_value("1") };
}

fn by_macro() -> ArgMatches { Command::new("macro").arg(option!("depth")).arg(flag("all")).get_matches_from(["macro"]) }
fn good_made_by_a_macro() { by_macro().get_one::<String>("depth"); } //~ quiet
fn bad_beside_a_macro() { by_macro().get_count("all"); } //~ key-type-mismatch:error
