//@ dep: clap = "4"
// Subcommands that a table makes and runs, so that no command is followed to its reads.
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

struct Tool {
    make: fn() -> Command,
    run: fn(&ArgMatches),
}

const TOOLS: [Tool; 4] = [
    Tool { make: copy, run: run_copy },
    Tool { make: list, run: run_list },
    Tool { make: pack, run: run_pack },
    Tool { make: unpack, run: run_unpack },
];

fn run(position: usize, arguments: &[&str]) {
    let tool = &TOOLS[position];
    (tool.run)(&(tool.make)().get_matches_from(arguments));
}

fn with_output(command: Command, is_plain: bool) -> Command {
    if is_plain {
        command.arg(Arg::new("plain").long("plain"))
    } else {
        command.arg(Arg::new("colour").long("colour")).arg(Arg::new("pager").long("pager"))
    }
}

fn copy() -> Command {
    with_output(Command::new("copy"), true).arg(Arg::new("depth").long("depth").value_parser(value_parser!(u8)))
}

fn list() -> Command {
    with_output(Command::new("list").arg(Arg::new("depth").long("depth").action(ArgAction::SetTrue)), false)
}

fn run_copy(matches: &ArgMatches) {
    matches.get_one::<u8>("depth"); //~ quiet
}

fn run_list(matches: &ArgMatches) {
    matches.get_flag("depth"); //~ quiet
}

fn good_command_that_is_finished_after_a_helper() {
    run(0, &["copy", "--depth", "1"]);
    run(1, &["list"]);
}

fn base(name: &'static str) -> Command {
    Command::new(name).arg(Arg::new("archive"))
}

fn pack() -> Command {
    base("pack").arg(Arg::new("level").long("level").value_parser(value_parser!(u8))).arg(Arg::new("input"))
}

fn unpack() -> Command {
    base("unpack").arg(Arg::new("level").long("level").action(ArgAction::SetTrue))
}

fn run_pack(matches: &ArgMatches) {
    matches.get_one::<u8>("level"); //~ quiet
}

fn run_unpack(matches: &ArgMatches) {
    matches.get_flag("level"); //~ quiet
}

fn good_commands_from_one_helper() {
    run(2, &["pack", "--level", "1"]);
    run(3, &["unpack"]);
}
