//@ dep: clap = { version = "4", features = ["derive"] }
use clap::{Arg, Command};

fn jobs() -> Arg {
    Arg::new("jobs").long("jobs")
}

fn bad_never_parsed() {
    Command::new("pack").arg(jobs()).mut_arg("missing", |it| it).render_usage(); //~ unknown-key:error
}

fn bad_before_the_argument() {
    Command::new("pack").mut_arg("jobs", |it| it).arg(jobs()).get_matches_from(["pack"]); //~ unknown-key:error
}

fn bad_before_the_subcommand() {
    Command::new("pack").mut_subcommand("add", |it| it).subcommand(Command::new("add")); //~ unknown-key:error
}

fn good_in_order() {
    let renamed = |jobs: Arg| jobs.id("threads");
    Command::new("pack").arg(jobs()).mut_arg("jobs", renamed).mut_arg("threads", |it| it).render_usage(); //~ quiet
}

fn good_added_in_an_earlier_round() {
    let mut command = Command::new("pack");
    for round in 0..2 {
        if round == 1 {
            command = command.mut_arg("jobs", |it| it); //~ quiet
        } else {
            command = command.arg(jobs());
        }
    }
    command.get_matches_from(["pack"]);
}
