//! Compiles and runs a project. One crate goes straight to rustc, which is far quicker than Cargo.

use super::libraries::{self, Imports};
use super::{Outcome, Project, Sources};
use cargo_metadata::Message;
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};
use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;
use toml::Table;

/// The rustc beside Cargo, to skip rustup's proxy.
static RUSTC: LazyLock<PathBuf> = LazyLock::new(|| {
    let sibling = Path::new(env!("CARGO")).with_file_name(format!("rustc{EXE_SUFFIX}"));
    if sibling.exists() { sibling } else { PathBuf::from("rustc") }
});

/// A compiled copy of a project.
pub struct Build {
    copy: Project,
    programs: Vec<PathBuf>,
    warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Changes whenever the compiler or a library does.
pub fn toolchain_identity() -> &'static str {
    static IDENTITY: LazyLock<String> = LazyLock::new(|| {
        let version = Command::new(&*RUSTC).arg("-vV").output().expect("rustc can be run").stdout;
        String::from_utf8_lossy(&version).into_owned() + libraries::LOCK_FILE
    });
    &IDENTITY
}

impl Project {
    /// A copy of `tests/demo`.
    pub fn demo() -> Project {
        let project = Project::new([("Cargo.toml", include_str!("../demo/Cargo.toml"))]);
        for (name, text) in super::read_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/demo/src")) {
            project.write(&format!("src/{name}"), &text);
        }
        project
    }

    /// The error holds the compiler's messages.
    pub fn build(&self) -> Outcome<Build> {
        Build::new(self.sources())
    }

    /// Whether `tests/libraries` has all of its dependencies.
    pub fn is_buildable(&self) -> Outcome<bool> {
        Ok(take_imports(&mut self.sources())?.missing().is_none())
    }
}

impl Build {
    pub fn new(mut sources: Sources) -> Outcome<Build> {
        let flags = take_imports(&mut sources)?.rustc_flags()?;
        let mut build = Build { copy: Project::new(&sources), programs: Vec::new(), warnings: Vec::new() };
        let Some((root, edition)) = only_crate(&sources) else {
            build.with_cargo(&flags)?;
            return Ok(build);
        };
        let common = [root, "--edition", &edition];
        if root == "src/main.rs" {
            build.with_rustc(&common, &["-Ccodegen-units=1", "-Cstrip=debuginfo"], &flags)?;
            build.programs.push(build.copy.root().join(format!("case{EXE_SUFFIX}")));
        } else {
            build.with_rustc(&common, &["--crate-type=lib", "--emit=metadata"], &flags)?;
        }
        if sources.values().any(|text| text.contains("#[test]") || text.contains("cfg(test)")) {
            build.with_rustc(&common, &["--test", "--emit=metadata"], &flags)?;
        }
        Ok(build)
    }

    /// Runs each of its programs.
    pub fn run(&self, arguments: &[&str]) -> Outcome<Vec<Run>> {
        let run = |program| {
            let output = self.output(Command::new(program).args(arguments).env("RUST_BACKTRACE", "0"))?;
            let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
            Ok(Run { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) })
        };
        self.programs.iter().map(run).collect()
    }

    /// The warnings of each lint that fires more often here than in `before`, as rustc prints them.
    pub fn warnings_since(&self, before: &Build) -> String {
        let count = |build: &Build, like: &Diagnostic| build.warnings.iter().filter(|it| it.code == like.code).count();
        rendered(self.warnings.iter().filter(|warning| count(self, warning) > count(before, warning)))
    }

    fn with_rustc(&mut self, common: &[&str], mode: &[&str], flags: &[String]) -> Outcome {
        let mut rustc = Command::new(&*RUSTC);
        rustc.args(["--crate-name=case", "--error-format=json"]).args(common).args(mode).args(flags);
        // clap's macros read these.
        rustc.envs([("CARGO_PKG_NAME", "case"), ("CARGO_PKG_VERSION", "0.0.0")]);
        rustc.envs([("CARGO_PKG_AUTHORS", ""), ("CARGO_PKG_DESCRIPTION", "")]);
        let output = self.output(&mut rustc)?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        self.record(&output, stderr.lines().filter_map(|line| serde_json::from_str(line).ok()).collect())
    }

    fn with_cargo(&mut self, flags: &[String]) -> Outcome {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--offline", "--workspace", "--all-targets", "--message-format=json"]);
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")).env("RUSTC", &*RUSTC);
        cargo.envs([("CARGO_TARGET_DIR", "target"), ("CARGO_INCREMENTAL", "0"), ("CARGO_PROFILE_DEV_DEBUG", "0")]);
        let output = self.output(&mut cargo)?;
        let mut diagnostics = Vec::new();
        for message in Message::parse_stream(output.stdout.as_slice()).flatten() {
            match message {
                Message::CompilerMessage(message) => diagnostics.push(message.message),
                Message::CompilerArtifact(artifact) if artifact.target.is_bin() && !artifact.profile.test => {
                    self.programs.extend(artifact.executable.map(PathBuf::from));
                }
                _ => {}
            }
        }
        self.programs.sort();
        self.record(&output, diagnostics)
    }

    fn record(&mut self, output: &Output, diagnostics: Vec<Diagnostic>) -> Outcome {
        let (warnings, errors): (Vec<_>, Vec<_>) =
            diagnostics.into_iter().partition(|diagnostic| diagnostic.level == DiagnosticLevel::Warning);
        self.warnings.extend(warnings.into_iter().filter(|warning| !warning.spans.is_empty()));
        match output.status.success() {
            true => Ok(()),
            false if errors.is_empty() => Err(String::from_utf8_lossy(&output.stderr).into_owned()),
            false => Err(rendered(errors.iter())),
        }
    }

    fn output(&self, command: &mut Command) -> Outcome<Output> {
        let output = command.current_dir(self.copy.root()).stdin(Stdio::null()).output();
        output.map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))
    }
}

fn rendered<'a>(diagnostics: impl Iterator<Item = &'a Diagnostic>) -> String {
    diagnostics.filter_map(|diagnostic| diagnostic.rendered.as_deref()).collect()
}

fn take_imports(sources: &mut Sources) -> Outcome<Imports> {
    let mut manifests: Vec<_> = sources.iter_mut().filter(|(path, _)| path.ends_with("Cargo.toml")).collect();
    manifests.sort_by_key(|(path, _)| path.len());
    let mut imports = Imports::default();
    for (path, text) in manifests {
        let mut manifest: Table = text.parse().map_err(|error| format!("{path}: {error}"))?;
        imports.take_from(&mut manifest);
        *text = manifest.to_string();
    }
    Ok(imports)
}

/// The root file and edition of a package with one target, whose manifest holds nothing that needs Cargo.
fn only_crate(sources: &Sources) -> Option<(&'static str, String)> {
    let manifest: Table = sources.get("Cargo.toml")?.parse().ok()?;
    let is_plain =
        |(key, value): (&String, &toml::Value)| key == "package" || value.as_table().is_some_and(Table::is_empty);
    let is_module = |path: &String| path.starts_with("src/") && !path.starts_with("src/bin/");
    if !manifest.iter().all(is_plain) || !sources.keys().filter(|path| path.ends_with(".rs")).all(is_module) {
        return None;
    }
    let edition = manifest.get("package")?.get("edition")?.as_str()?.to_string();
    match (sources.contains_key("src/main.rs"), sources.contains_key("src/lib.rs")) {
        (true, false) => Some(("src/main.rs", edition)),
        (false, true) => Some(("src/lib.rs", edition)),
        _ => None,
    }
}
