//! `cargo unerase`: hands its arguments to the `unerase` that is installed beside it.

use std::env;
use std::io;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let name = format!("unerase{}", env::consts::EXE_SUFFIX);
    let beside = env::current_exe().map(|own| own.with_file_name(&name)).ok().filter(|path| path.exists());
    let mut arguments = env::args_os().skip(1).peekable();
    // Cargo passes the name of the subcommand first.
    arguments.next_if(|first| first == "unerase");
    hand_over(Command::new(beside.unwrap_or(name.into())).args(arguments)).unwrap_or_else(|error| {
        eprintln!("error: cannot run `unerase`: {error}");
        ExitCode::from(2)
    })
}

#[cfg(unix)]
fn hand_over(command: &mut Command) -> io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
fn hand_over(command: &mut Command) -> io::Result<ExitCode> {
    Ok(ExitCode::from(command.status()?.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(2)))
}
