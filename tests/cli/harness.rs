//! Small programs with one finding each, and running the binary on them.

pub use crate::support::Project;

use serde_json::Value;
use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

pub const UNERASE: &str = env!("CARGO_BIN_EXE_unerase");

/// `downcast-mismatch` on line 3, with the write on line 2.
pub const ERROR: &str = "pub fn width() -> u64 {
    let width: Box<dyn std::any::Any> = Box::new(1_u32);
    u64::from(*width.downcast_ref::<u64>().unwrap())
}
";

/// `unchecked-downcast` on line 2. Its unsafe fix gives [`WARNING_FIXED`].
pub const WARNING: &str = "pub fn doubled(value: &dyn std::any::Any) -> Option<u32> {
    let number = value.downcast_ref::<u32>().unwrap();
    Some(number * 2)
}
";

pub const WARNING_FIXED: &str = "pub fn doubled(value: &dyn std::any::Any) -> Option<u32> {
    let number = value.downcast_ref::<u32>()?;
    Some(number * 2)
}
";

/// `unchecked-conversion` on line 2.
pub const HINT: &str = "pub fn text(bytes: &[u8]) -> &str {
    unsafe { std::str::from_utf8_unchecked(bytes) }
}
";

/// A private store in `store.rs`, written in `write.rs`. `read.rs` reads `"port"` as a `u16`, as it is written.
pub const STORE: [(&str, &str); 4] = [
    (
        "src/main.rs",
        "mod read;\nmod store;\nmod write;\n\nfn main() {\n    let mut store = store::Store::default();\n    write::fill(&mut store);\n    read::show(&store);\n}\n",
    ),
    (
        "src/read.rs",
        "use crate::store::Store;\n\npub fn show(store: &Store) {\n    println!(\"{}\", store.get::<u16>(\"port\").unwrap());\n}\n",
    ),
    (
        "src/write.rs",
        "use crate::store::Store;\n\npub fn fill(store: &mut Store) {\n    store.set(\"debug\", true);\n    store.set(\"port\", 80_u16);\n}\n",
    ),
    (
        "src/store.rs",
        "use std::any::Any;
use std::collections::HashMap;

#[derive(Default)]
pub struct Store {
    slots: HashMap<String, Box<dyn Any>>,
}

impl Store {
    pub fn set<T: Any>(&mut self, key: &str, value: T) {
        self.slots.insert(key.to_string(), Box::new(value));
    }

    pub fn get<T: Any>(&self, key: &str) -> Option<&T> {
        self.slots.get(key)?.downcast_ref()
    }
}
",
    ),
];

/// With clap 4, `key-type-mismatch` on line 4 and `unknown-key` on line 5.
pub const CLAP: &str = "fn main() {
    let jobs = clap::Arg::new(\"jobs\").long(\"jobs\").value_parser(clap::value_parser!(usize));
    let matches = clap::Command::new(\"app\").arg(jobs).version(\"1\").get_matches();
    matches.get_one::<u64>(\"jobs\");
    matches.contains_id(\"name\");
}
";

pub const FORMATS: [&str; 8] = ["human", "short", "json", "cargo", "sarif", "github", "gitlab", "junit"];

pub fn manifest(name: &str) -> String {
    format!("[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2021\"\n")
}

/// A package named `app` with these files.
pub fn package(files: &[(&str, &str)]) -> Project {
    Project::new([("Cargo.toml", manifest("app").as_str())].iter().chain(files).copied())
}

pub fn library(source: &str) -> Project {
    package(&[("src/lib.rs", source)])
}

/// A package named `app` with these lines under `[dependencies]`.
pub fn depending(dependencies: &str, files: &[(&str, &str)]) -> Project {
    let project = package(files);
    project.write("Cargo.toml", &format!("{}[dependencies]\n{dependencies}\n", manifest("app")));
    project
}

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a command that is not disturbed by the terminal or CI service that runs the tests.
pub fn command(program: &str, folder: &Path) -> Command {
    let mut command = Command::new(program);
    for variable in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "GITHUB_WORKSPACE", "CI_PROJECT_DIR", "CARGO_TARGET_DIR"]
    {
        command.env_remove(variable);
    }
    for variable in ["GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE", "RUST_BACKTRACE"] {
        command.env_remove(variable);
    }
    command.current_dir(folder).stdin(Stdio::null());
    command
}

pub fn run(command: &mut Command) -> Ran {
    Ran::from(command.output().unwrap())
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Ran {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, status: i32) -> Ran {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Ran {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn tells(self, text: &str) -> Ran {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    /// `path:line rule` of each finding of a JSON report.
    #[track_caller]
    pub fn findings(&self) -> Vec<String> {
        let line = |it: &Value| format!("{}:{} {}", text(&it["path"]), it["start"]["line"], text(&it["rule"]));
        list(&self.json()["findings"]).iter().map(line).collect()
    }

    /// Those of [`Ran::findings`] that are errors.
    #[track_caller]
    pub fn errors(&self) -> Vec<String> {
        let report = self.json();
        let findings = self.findings().into_iter().zip(list(&report["findings"]));
        findings.filter(|(_, finding)| finding["level"] == "error").map(|(line, _)| line).collect()
    }

    /// The path of each problem of a JSON report.
    #[track_caller]
    pub fn problems(&self) -> Vec<String> {
        list(&self.json()["problems"]).iter().map(|problem| text(&problem["path"]).to_string()).collect()
    }
}

#[track_caller]
pub fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

impl Project {
    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = command(UNERASE, self.root());
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        run(&mut self.command(arguments))
    }

    pub fn run_in(&self, folder: &str, arguments: &str) -> Ran {
        run(self.command(arguments).current_dir(self.root().join(folder)))
    }

    pub fn run_with_input(&self, arguments: &str, input: &[u8]) -> Ran {
        let piped = Stdio::piped;
        let mut child = self.command(arguments).stdin(piped()).stdout(piped()).stderr(piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// `unerase lint --format json`.
    pub fn report(&self, arguments: &str) -> Ran {
        self.run(&format!("lint --format json {arguments}"))
    }

    #[track_caller]
    pub fn assert_finds(&self, arguments: &str, expected: &[&str]) {
        assert_eq!(self.report(arguments).findings(), expected, "with {arguments:?}");
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root().join(path)).unwrap()
    }

    pub fn write_bytes(&self, path: &str, bytes: &[u8]) {
        self.write(path, "");
        fs::write(self.root().join(path), bytes).unwrap();
    }

    #[track_caller]
    pub fn replace(&self, path: &str, old: &str, new: &str) {
        let text = self.read(path);
        assert!(text.contains(old), "{path} has no {old:?}");
        self.write(path, &text.replace(old, new));
    }

    #[track_caller]
    pub fn git(&self, arguments: &str) {
        let settings =
            ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false", "core.autocrlf=false"];
        let mut git = command("git", self.root());
        run(git.args(settings.iter().flat_map(|setting| ["-c", setting])).args(arguments.split_whitespace())).exits(0);
    }

    /// Commits everything, in a new repository if there is none.
    pub fn commit(&self) {
        ["init -q -b main", "add -A", "commit -q --no-verify -m change"]
            .iter()
            .for_each(|arguments| self.git(arguments));
    }
}

pub fn utf16(text: &str, unit_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit_bytes).collect()
}

pub fn repository_file(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap().replace("\r\n", "\n")
}
