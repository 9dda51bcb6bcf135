//@ dep: clap = "4"
// Subcommands that are chosen through a table or a trait object.
use clap::{Arg, ArgAction, ArgMatches, Command};

fn flag(id: &'static str) -> Arg { Arg::new(id).long(id).action(ArgAction::SetTrue) }

mod build {
    use super::*;

    pub fn command() -> Command { Command::new("build").arg(flag("release")) }

    pub fn run(matches: &ArgMatches) {
        matches.get_flag("release"); //~ quiet
        matches.get_flag("quiet"); //~ quiet
        matches.get_flag("force"); //~ unknown-key:warning
        matches.get_count("release"); //~ key-type-mismatch:error
    }
}

mod clean {
    use super::*;

    pub fn command() -> Command { Command::new("clean").arg(flag("force")) }

    pub fn run(matches: &ArgMatches) {
        matches.get_flag("force"); //~ quiet
    }
}

fn handler(name: &str) -> Option<fn(&ArgMatches)> {
    Some(match name {
        "build" => build::run,
        "clean" => clean::run,
        _ => return None,
    })
}

fn by_table(word: &str) {
    let command = Command::new("table").arg(flag("quiet").global(true)).subcommands([build::command(), clean::command()]);
    if let Some((name, matches)) = command.get_matches_from(["table", word]).subcommand() {
        handler(name).unwrap()(matches);
    }
}

fn good_table() { by_table("clean"); }
fn bad_table() { by_table("build"); }

trait Task {
    fn name(&self) -> &'static str;
    fn command(&self) -> Command;
    fn run(&self, matches: &ArgMatches);
}

struct Push;
struct Pull;

impl Task for Push {
    fn name(&self) -> &'static str { "push" }
    fn command(&self) -> Command { Command::new(self.name()).arg(flag("tags")).arg(Arg::new("depth").default_value("1")) }

    fn run(&self, matches: &ArgMatches) {
        matches.get_flag("tags"); //~ quiet
        matches.get_flag("rebase"); //~ unknown-key:warning
        matches.get_count("depth"); //~ key-type-mismatch:warning
        matches.get_flag("mirror"); //~ unknown-key:warning
    }
}

impl Task for Pull {
    fn name(&self) -> &'static str { "pull" }
    fn command(&self) -> Command { Command::new(self.name()).arg(flag("rebase")).arg(Arg::new("depth").short('d').action(ArgAction::Count)) }

    fn run(&self, matches: &ArgMatches) {
        matches.get_flag("rebase"); //~ quiet
        matches.get_count("depth"); //~ quiet
    }
}

fn by_trait(word: &str) {
    let tasks: Vec<Box<dyn Task>> = vec![Box::new(Push), Box::new(Pull)];
    let command = tasks.iter().fold(Command::new("trait"), |command, task| command.subcommand(task.command()));
    let matches = command.get_matches_from(["trait", word]);
    let (name, inner) = matches.subcommand().unwrap();
    tasks.iter().find(|task| task.name() == name).unwrap().run(inner);
}

fn good_trait() { by_trait("pull"); }
fn bad_trait() { by_trait("push"); }

fn report(matches: &ArgMatches, has_format: bool) {
    if has_format {
        matches.get_flag("json"); //~ quiet
    }
    matches.get_flag("wide"); //~ unknown-key:error
}

fn shared(word: &str) {
    let list = Command::new("list").arg(flag("json")).arg(flag("wide"));
    match Command::new("shared").subcommands([list, Command::new("show")]).get_matches_from(["shared", word]).subcommand() {
        Some(("list", matches)) => report(matches, true),
        Some(("show", matches)) => report(matches, false),
        Some(("lsit", _)) => {} //~ unknown-key:error
        _ => {}
    }
}

fn good_shared_helper() { shared("list"); }
fn bad_shared_helper() { shared("show"); }
