//@ dep: clap = { version = "4", features = ["derive"] }
use clap::{Arg, Args, Command, CommandFactory, FromArgMatches, Parser, Subcommand, value_parser};

trait Sized32 {
    fn wide(self, yes: bool) -> Self;
}

impl Sized32 for Arg {
    fn wide(self, _: bool) -> Arg {
        self.value_parser(value_parser!(u32))
    }
}

trait Common {
    fn common(self, yes: bool) -> Self;
}

impl Common for Command {
    fn common(self, _: bool) -> Command {
        self.arg(Arg::new("color").long("color"))
    }
}

// An attribute is a call of a method, which may be an extension trait's.
#[derive(Parser)]
struct Extended {
    #[arg(long, value_parser = value_parser!(u8), wide = true)]
    size: Option<u32>, //~ quiet
}

#[derive(Parser)]
#[command(common = true)]
struct Shared {
    #[arg(long, conflicts_with = "color")] //~ quiet
    plain: bool,
}

#[derive(Args)]
struct Unit;

#[derive(Subcommand)]
#[command(name = "ignored")]
enum Remote {
    Add,
}

#[derive(Parser)]
enum Job {
    #[clap(id = "ls", value_parser)]
    List {},
    #[structopt(name = "rm")]
    Remove(Unit),
    #[command(subcommand)]
    Remote(Remote),
    Stop,
}

#[derive(Parser)]
#[command(name = "jobs")]
struct Cli {
    #[structopt(subcommand)]
    job: Job,
}

#[derive(Args)]
struct ByHand {
    #[arg(long)]
    depth: Option<u32>,
}

impl CommandFactory for ByHand {
    fn command() -> Command {
        ByHand::augment_args(Command::new("hand")).arg(Arg::new("extra").long("extra"))
    }

    fn command_for_update() -> Command {
        Self::command()
    }
}

fn parsed<T: CommandFactory>() -> clap::ArgMatches {
    T::command().get_matches_from(["hand"])
}

fn good_extension_traits() {
    assert_eq!(Extended::parse_from(["pack", "--size", "300"]).size, Some(300));
    assert!(Shared::parse_from(["pack", "--plain"]).plain);
}

fn good_names_and_groups() {
    let matches = Cli::command().get_matches_from(["jobs", "ls"]);
    assert!(!matches.subcommand_matches("ls").unwrap().contains_id("List")); //~ quiet
    assert!(matches.subcommand_matches("remote").is_none()); //~ quiet
    let matches = Cli::command().get_matches_from(["jobs", "rm"]);
    assert!(!matches.subcommand_matches("rm").unwrap().contains_id("Unit")); //~ quiet
}

fn good_factory_by_hand() {
    let matches = parsed::<ByHand>();
    assert!(!matches.contains_id("extra")); //~ quiet
    assert!(ByHand::from_arg_matches(&matches).unwrap().depth.is_none());
}

fn bad_name_of_the_variant() {
    Cli::command().get_matches_from(["jobs", "ls"]).subcommand_matches("list"); //~ unknown-key:error
}

fn bad_id_in_a_variant_with_an_idle_attribute() {
    let matches = Cli::command().get_matches_from(["jobs", "ls"]);
    matches.subcommand_matches("ls").unwrap().contains_id("all"); //~ unknown-key:error
}

fn bad_group_of_a_unit_variant() {
    let matches = Cli::command().get_matches_from(["jobs", "stop"]);
    matches.subcommand_matches("stop").unwrap().contains_id("Stop"); //~ unknown-key:error
}
