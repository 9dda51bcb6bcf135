//! The commands that the hook, the action and the manual give to other tools.

use crate::harness::*;

#[test]
fn each_pre_commit_hook_fails_on_an_error() {
    let hooks = repository_file(".pre-commit-hooks.yaml");
    let entries: Vec<&str> = hooks.lines().filter_map(|line| line.trim().strip_prefix("entry: unerase ")).collect();
    assert_eq!(entries.len(), hooks.matches("- id:").count());
    for arguments in entries {
        library(ERROR).run(arguments).exits(1);
        library(WARNING).run(arguments).exits(0);
    }
}

#[test]
fn every_lint_command_of_the_ci_guide_passes_on_an_old_project() {
    let guide = repository_file("docs/ci.md");
    let commands = guide.lines().filter_map(|line| line.trim_start_matches([' ', '-']).strip_prefix("unerase lint"));
    let commands: Vec<&str> = commands.map(|command| command.split(" #").next().unwrap()).collect();
    assert!(commands.len() >= 4, "{commands:?}");
    let project = library(WARNING);
    project.commit();
    project.git("update-ref refs/remotes/origin/main HEAD");
    for arguments in commands {
        project.run(&format!("lint {arguments}")).exits(0);
    }
}

#[cfg(unix)]
#[test]
fn the_last_step_of_the_action_annotates_and_fails() {
    let action = repository_file("action.yml");
    let project = package(&[("src/lib.rs", WARNING), ("unerase/bin/.keep", "")]);
    std::os::unix::fs::symlink(UNERASE, project.root().join("unerase/bin/unerase")).unwrap();
    let step = |arguments| {
        let mut bash = command("bash", project.root());
        bash.args(["-e", "-c", action.rsplit("run: |").next().unwrap()]).env("RUNNER_TEMP", project.root());
        run(bash.env("FORMAT", "github").env("ARGS", arguments))
    };
    step("").exits(0).prints("::warning file=src/lib.rs,line=2");
    step("-D warnings\nsrc\n").exits(1);
}
