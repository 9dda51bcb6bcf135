//@ dep: clap = "4"
// Macros that add arguments out of sight, and a parser that a `cfg` chooses.
use clap::{Arg, Command, Parser};

macro_rules! with_colour {
    ($command:ident) => {
        let $command = $command.arg(Arg::new("colour").long("colour"));
    };
}

fn good_command_bound_anew() {
    let command = Command::new("paint").arg(Arg::new("file"));
    with_colour!(command);
    command.get_matches_from(["paint"]).get_one::<String>("colour"); //~ quiet
}

fn good_command_named_in_a_macro() {
    let mut command = Command::new("draw").arg(Arg::new("file"));
    macro_rules! option {
        ($id:expr) => {
            command = command.arg(Arg::new($id).long($id))
        };
    }
    option!("width");
    command.get_matches_from(["draw"]).get_one::<String>("width"); //~ quiet
}

#[cfg(any())] fn mode(text: &str) -> Result<u16, std::num::ParseIntError> { text.parse() }
#[cfg(all())] fn mode(text: &str) -> Result<u32, std::num::ParseIntError> { text.parse() }

#[derive(Parser)]
struct Options {
    #[arg(long, value_parser = mode)]
    mode: u32, //~ quiet
}

fn good_parser_for_this_target() {
    assert_eq!(Options::parse_from(["touch", "--mode", "7"]).mode, 7);
}
