//! No failure loses a byte.

use crate::harness::*;
use rustix::process::{Pid, Signal, kill_process};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

fn two_files() -> Project {
    package(&[("src/lib.rs", WARNING), ("src/other.rs", WARNING)])
}

fn both(project: &Project) -> [String; 2] {
    ["src/lib.rs", "src/other.rs"].map(|path| project.read(path))
}

#[test]
fn a_fix_keeps_permissions() {
    let project = two_files();
    project.set_mode("src/lib.rs", 0o751);
    project.set_mode("src/other.rs", 0o600);
    project.run("lint --fix --unsafe-fixes").prints("Applied 2 fixes");
    let mode = |path| fs::metadata(project.root().join(path)).unwrap().permissions().mode() & 0o777;
    assert_eq!(["src/lib.rs", "src/other.rs"].map(mode), [0o751, 0o600]);
}

#[test]
fn output_to_a_stream_adds_to_the_log_behind_it() {
    let project = package(&[("src/lib.rs", WARNING), ("log", "earlier\n")]);
    let log = fs::File::options().append(true).open(project.root().join("log")).unwrap();
    run(project.command("lint --output /dev/stdout").stdout(log)).exits(0);
    assert!(project.read("log").starts_with("earlier\nwarning["));
}

#[test]
fn a_full_disk_leaves_every_file_as_it_was() {
    let project = two_files();
    project.write("src/other.rs", &(WARNING.to_string() + &"// filler\n".repeat(1_000)));
    project.write("report.json", "the last report");
    let before = project.sources();
    let with_little_space = |arguments: &str| {
        let script = format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" lint {arguments}");
        run(command("sh", project.root()).args(["-c", &script, UNERASE]))
    };
    with_little_space("--fix --unsafe-fixes").exits(2).tells("src/other.rs: cannot write it");
    with_little_space("--format sarif --output report.json").exits(2).tells("report.json: cannot write it");
    assert_eq!(project.sources(), before);
}

#[test]
fn a_file_that_changed_after_it_was_read_is_refused() {
    let project = two_files();
    run(&mut project.verify_with_cargo("echo '// mine' >>src/other.rs", ":"))
        .exits(2)
        .tells("src/other.rs: cannot write it: it changed");
    assert_eq!(both(&project), [WARNING.to_string(), format!("{WARNING}// mine\n")]);
}

#[test]
fn a_rewrite_that_fails_after_writing_is_taken_back_with_its_new_file() {
    let project = package(&STORE);
    let mut verify = project.verify_with_cargo(":", "ls src >during; exit 101");
    run(verify.args(["--only", "erased-store"])).exits(2).tells("`cargo check` failed");
    assert_eq!(project.read("during").lines().count(), STORE.len() + 1);
    let sources: Vec<_> = project.sources().into_iter().filter(|(path, _)| path.starts_with("src/")).collect();
    assert!(sources.len() == STORE.len() && sources.iter().all(|(path, text)| STORE.contains(&(path, text))));
}

#[test]
fn an_interrupt_takes_back_fixes_that_are_not_verified_yet() {
    let project = two_files();
    run(&mut project.verify_with_cargo(":", "cp src/lib.rs during; kill -TERM $PPID; sleep 1; exit 130")).exits(130);
    assert_eq!(project.read("during"), WARNING_FIXED);
    assert_eq!(both(&project), [WARNING; 2]);
}

#[test]
fn a_signal_while_writing_leaves_every_file_whole() {
    const FILES: usize = 150;
    for signal in [Signal::INT, Signal::KILL] {
        let project = Project::new((0..FILES).map(|index| (format!("file{index}.rs"), WARNING)));
        let mut child = project.command("lint --fix --unsafe-fixes").stdout(Stdio::null()).spawn().unwrap();
        while child.try_wait().unwrap().is_none() {
            if project.root().read_dir().unwrap().count() > FILES {
                kill_process(Pid::from_child(&child), signal).unwrap();
                child.wait().unwrap();
            }
        }
        let mut sources = project.sources();
        if signal == Signal::KILL {
            sources.retain(|path, _| path.ends_with(".rs"));
        } else {
            assert!(sources.values().all(|text| text == WARNING_FIXED), "the rewrite was left half done");
        }
        assert!(sources.len() == FILES && sources.values().all(|text| text == WARNING || text == WARNING_FIXED));
    }
}
