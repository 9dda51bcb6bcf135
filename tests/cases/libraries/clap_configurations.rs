//@ dep: clap = { version = "4", features = ["derive"] }
// Derive attributes under `cfg_attr`, of which only some apply.
use clap::{CommandFactory, Parser, Subcommand};

#[derive(Parser)]
struct Options {
    #[cfg_attr(all(), arg(long, id = "socket"))]
    #[cfg_attr(any(), arg(long, id = "pipe"))]
    address: Option<String>,
    #[cfg_attr(all(), arg(long))]
    #[cfg_attr(any(), arg(skip))]
    daemon: bool,
    #[cfg_attr(any(), arg(id = "owner"))]
    #[arg(long)]
    user: Option<String>,
    #[arg(long, conflicts_with_all = ["socket", "daemon", "user"])] //~ quiet
    offline: bool,
    #[cfg_attr(any(), arg(global = true))]
    #[arg(long)]
    level: Option<u8>,
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(Subcommand)]
enum Action {
    #[cfg_attr(all(), command(name = "ls"))]
    #[cfg_attr(any(), command(name = "dir"))]
    List {
        #[arg(long)]
        level: Option<String>, //~ quiet
    },
}

fn good_names_of_this_target() {
    let matches = Options::command().get_matches_from(["serve", "ls"]);
    assert!(matches.get_one::<String>("socket").is_none()); //~ quiet
    assert!(!matches.get_flag("daemon")); //~ quiet
    assert!(matches.subcommand_matches("ls").is_some()); //~ quiet
}

fn bad_name_of_no_target() {
    Options::command().get_matches_from(["serve"]).get_one::<String>("sockets"); //~ unknown-key:error
}

#[cfg_attr(all(), derive(Parser))]
struct Optional {
    #[cfg_attr(all(), arg(long, id = "jobs"))]
    threads: Option<u8>,
}

fn bad_attribute_that_comes_with_the_derive() {
    Optional::command().get_matches_from(["build"]).get_one::<u8>("threads"); //~ unknown-key:error
}
