use clap::{Arg, ArgAction, Command, value_parser};
use std::path::PathBuf;

pub fn command() -> Command {
    Command::new("stow")
        .about("Packs the files of a folder into one archive")
        .arg(Arg::new("source").required(true).value_parser(value_parser!(PathBuf)))
        .arg(Arg::new("output").short('o').default_value("backup.stow").value_parser(value_parser!(PathBuf)))
        .arg(Arg::new("max-files").long("max-files").value_parser(value_parser!(usize)))
        .arg(Arg::new("summary").long("summary").action(ArgAction::SetTrue))
}
