//@ dep: clap = { version = "4", features = ["derive"] }
use clap::{Arg, ArgGroup, Command, builder::Resettable, value_parser};

fn jobs() -> Arg {
    Arg::new("jobs").long("jobs")
}

fn pack() -> Command {
    Command::new("pack").subcommand(Command::new("add").arg(jobs()))
}

fn bad_other_list_is_reset() {
    let jobs = jobs().requires("missing").conflicts_with(Resettable::Reset); //~ unknown-key:error
    Command::new("pack").arg(jobs).get_matches_from(["pack"]);
}

fn bad_other_list_of_a_group_is_reset() {
    let group = ArgGroup::new("all").arg("jobs").requires("missing").conflicts_with(Resettable::Reset); //~ unknown-key:error
    Command::new("pack").arg(jobs()).group(group).get_matches_from(["pack", "--jobs", "2"]);
}

fn good_one_list_has_several_methods() {
    let jobs = jobs().requires_if("2", "gone").requires(Resettable::Reset); //~ quiet
    let jobs = jobs.required_unless_present_any(["gone"]).required_unless_present(Resettable::Reset); //~ quiet
    Command::new("pack").arg(jobs).get_matches_from(["pack"]);
}

fn bad_restyled_in_a_loop() {
    let mut command = pack();
    for each in command.get_subcommands_mut() {
        *each = each.clone().hide(true);
    }
    let matches = command.get_matches_from(["pack", "add", "--jobs", "2"]);
    matches.subcommand_matches("add").unwrap().get_one::<u8>("jobs"); //~ key-type-mismatch:error
}

fn bad_restyled_in_other_ways() {
    let mut command = pack();
    command.get_subcommands_mut().for_each(|each| *each = each.clone().about("a step"));
    if let Some(add) = command.find_subcommand_mut("add") {
        *add = std::mem::take(add).hide(true);
    }
    let matches = command.get_matches_from(["pack", "add", "--jobs", "2"]);
    matches.subcommand_matches("add").unwrap().get_one::<u8>("jobs"); //~ key-type-mismatch:error
}

fn good_retyped_in_a_loop() {
    let mut command = pack();
    for each in command.get_subcommands_mut() {
        *each = each.clone().mut_arg("jobs", |jobs| jobs.value_parser(value_parser!(u8))).hide(true);
    }
    let matches = command.get_matches_from(["pack", "add", "--jobs", "2"]);
    matches.subcommand_matches("add").unwrap().get_one::<u8>("jobs").unwrap(); //~ quiet
}

fn good_replaced_through_an_alias() {
    let (mut command, other) = (pack(), Command::new("add").arg(jobs().value_parser(value_parser!(u8))));
    for each in command.get_subcommands_mut() {
        let alias = each;
        *alias = other.clone().hide(true);
    }
    let matches = command.get_matches_from(["pack", "add", "--jobs", "2"]);
    matches.subcommand_matches("add").unwrap().get_one::<u8>("jobs").unwrap(); //~ quiet
}
