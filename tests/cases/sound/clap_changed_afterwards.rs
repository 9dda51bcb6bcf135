//@ dep: clap = { version = "4", features = ["derive"] }
use clap::builder::{IntoResettable, Resettable};
use clap::{Arg, ArgGroup, Command, Id, value_parser};

fn pack() -> Command {
    Command::new("pack").arg(Arg::new("out").long("out")).subcommand(Command::new("add").arg(Arg::new("jobs").long("jobs")))
}

fn numbered(command: Command) -> Command {
    command.mut_arg("jobs", |jobs| jobs.value_parser(value_parser!(u8)))
}

fn requiring(arg: Arg, other: impl IntoResettable<Id>) -> Arg {
    arg.requires(other)
}

fn good_resets() {
    let level = Arg::new("level").long("level").overrides_with("gone").overrides_with(Resettable::Reset); //~ quiet
    let speed = requiring(Arg::new("speed").long("speed").requires("gone"), Resettable::Reset); //~ quiet
    let group = ArgGroup::new("modes").arg("gone").arg(Resettable::Reset).arg("level"); //~ quiet
    let group = group.conflicts_with("gone").conflicts_with(Resettable::Reset); //~ quiet
    Command::new("pack").args([level, speed]).group(group).get_matches_from(["pack"]);
}

fn bad_given_after_a_reset() {
    let level = Arg::new("level").long("level").requires(Resettable::Reset).requires("missing"); //~ unknown-key:error
    Command::new("pack").arg(level).get_matches_from(["pack"]);
}

fn good_renamed() {
    let command = pack().mut_arg("out", |out| out.id("target")).mut_subcommand("add", |add| add.name("put")); //~ quiet
    let matches = command.get_matches_from(["pack"]);
    assert!(!matches.contains_id("target") && matches.subcommand_matches("put").is_none()); //~ quiet
}

fn bad_unknown_subcommand() {
    Command::new("pack").subcommand(Command::new("add")).mut_subcommand("remove", |it| it).get_matches(); //~ unknown-key:error
}

fn good_one_subcommand_replaced() {
    let mut command = pack();
    if let Some(add) = command.find_subcommand_mut("add") {
        *add = numbered(std::mem::take(add));
    }
    let matches = command.get_matches_from(["pack", "add", "--jobs", "2"]);
    matches.subcommand_matches("add").unwrap().get_one::<u8>("jobs").unwrap(); //~ quiet
}

fn bad_top_level_stays() {
    let mut command = pack();
    command.get_subcommands_mut().for_each(|each| *each = each.clone().about("a step"));
    command.get_matches_from(["pack", "--out", "2"]).get_one::<u8>("out"); //~ key-type-mismatch:error
}

fn bad_subcommand_only_shown() {
    let mut command = pack();
    command.find_subcommand_mut("add").unwrap().render_usage();
    let matches = command.get_matches_from(["pack", "add", "--jobs", "2"]);
    matches.subcommand_matches("add").unwrap().get_one::<u8>("jobs"); //~ key-type-mismatch:error
}

fn good_through_a_reference() {
    let mut command = pack();
    let place = &mut command;
    *place = place.clone().mut_arg("out", |out| out.value_parser(value_parser!(u8)));
    command.get_matches_from(["pack", "--out", "2"]).get_one::<u8>("out").unwrap(); //~ quiet
}
