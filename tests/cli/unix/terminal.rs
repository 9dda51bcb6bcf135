//! Colour and progress, on a pseudo-terminal.

use crate::harness::*;
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use std::fs::File;
use std::io::Read;
use std::process::Command;

const ESCAPE: char = '\u{1b}';

fn on_terminal(mut command: Command) -> String {
    let controller = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&controller).and_then(|()| unlockpt(&controller)).unwrap();
    let name = ptsname(&controller, Vec::new()).unwrap();
    let screen = File::options().write(true).open(name.to_str().unwrap()).unwrap();
    let mut child = command.env("TERM", "xterm").stdout(screen.try_clone().unwrap()).stderr(screen).spawn().unwrap();
    drop(command);
    let mut shown = Vec::new();
    // On Linux the read ends with an error when the last writer closes.
    let _ = File::from(controller).read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8(shown).unwrap()
}

#[test]
fn colour_follows_the_terminal_no_color_and_the_flag() {
    let project = library(ERROR);
    let is_coloured = |shown: String| {
        assert!(shown.contains("downcast-mismatch"), "{shown}");
        shown.split(ESCAPE).skip(1).any(|code| code.starts_with("[1m"))
    };
    assert!(is_coloured(on_terminal(project.command("lint"))));
    assert!(is_coloured(project.run("lint --color always").stdout));
    assert!(!is_coloured(project.run("lint").stdout));
    assert!(!is_coloured(on_terminal(project.command("lint --color never"))));
    let mut plain = project.command("lint");
    plain.env("NO_COLOR", "1");
    assert!(!is_coloured(on_terminal(plain)));
}

#[test]
fn a_diff_on_a_terminal_escapes_control_characters() {
    let project = library(&WARNING.replace("* 2)", "* 2) // \u{1b}]0;title\u{7}"));
    let shown = on_terminal(project.command("lint --diff --unsafe-fixes --color never"));
    assert!(shown.contains("\\u{1b}]0;title") && !shown.contains('\u{7}'), "{shown:?}");
}

#[test]
fn a_long_run_shows_a_bar_only_on_a_terminal() {
    assert!(on_terminal(library(WARNING).verify_with_cargo("sleep 2", ":")).contains("Checking ["));
    let log = run(&mut library(WARNING).verify_with_cargo("sleep 1", ":")).exits(0).stderr;
    assert!(log.lines().all(|line| line.starts_with("note: Cargo.toml: ")) && !log.contains(ESCAPE), "{log:?}");
}
