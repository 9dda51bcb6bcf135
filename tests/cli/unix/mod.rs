//! What needs links, signals, limits on resources or a terminal.

mod links;
#[cfg(target_os = "linux")]
mod memory;
mod terminal;
mod writing;

use crate::harness::Project;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

impl Project {
    fn set_mode(&self, path: &str, mode: u32) {
        fs::set_permissions(self.root().join(path), Permissions::from_mode(mode)).unwrap();
    }

    /// A verified fix, where `cargo check` runs `before` the first time and `after` from then on.
    fn verify_with_cargo(&self, before: &str, after: &str) -> Command {
        // `sh check ..` reads the script, so nothing is executed that another thread may still have open.
        self.write("check", &format!("if [ -e checked ]; then {after}; else : >checked; {before}; fi\n"));
        let mut command = self.command("lint --fix --unsafe-fixes --verify");
        command.env("CARGO", "/bin/sh");
        command
    }
}
