//@ dep: clap = { version = "3.2", features = ["derive"] }
//@ not-built: only clap 4 is among the test libraries
// clap 3 has other ids and types: a derived id is in kebab case, and an argument may store `OsString` with no parser.
use clap::{Arg, Command, Parser};

#[derive(Parser)]
struct Deploy {
    #[clap(long)]
    dry_run: bool,
    #[clap(long, conflicts_with = "dry-run")] //~ silent
    force: bool,
}

fn main() {
    let matches = Command::new("old").arg(Arg::new("path").allow_invalid_utf8(true)).get_matches();
    matches.get_one::<std::ffi::OsString>("path"); //~ silent
}
