//! The projects that the tests open.

use std::fs;
use std::path::PathBuf;
use tempfile::TempDir;

pub const MANIFEST: &str = "[package]\nname = \"sample\"\nversion = \"0.1.0\"\nedition = \"2021\"\npublish = false\n";

/// One warning, `unchecked-downcast`, whose fix is unsafe.
pub const UNCHECKED: &str = "\
pub fn doubled(values: &[&dyn std::any::Any]) -> Option<u32> {
    let number = values[0].downcast_ref::<u32>().unwrap();
    Some(number * 2)
}
";

/// One hint, `check-then-downcast`, whose fix is safe.
pub const TESTED: &str = "\
pub fn describe(value: &dyn std::any::Any) -> String {
    if value.is::<i32>() {
        value.downcast_ref::<i32>().unwrap().to_string()
    } else if value.is::<bool>() {
        String::from(\"a flag\")
    } else {
        String::new()
    }
}
";

pub struct Project(TempDir);

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let project = Project(tempfile::Builder::new().prefix("unerase").tempdir().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn library(source: &str) -> Project {
        Project::new(&[("Cargo.toml", MANIFEST), ("src/lib.rs", source)])
    }

    /// `src/stages.rs` writes `"attempts"` as `u32`, and `src/main.rs` reads it as `u64`.
    pub fn with_store() -> Project {
        Project::new(&[
            ("Cargo.toml", MANIFEST),
            ("src/main.rs", include_str!("../../editors/fixture/src/main.rs")),
            ("src/context.rs", include_str!("../../editors/fixture/src/context.rs")),
            ("src/stages.rs", include_str!("../../editors/fixture/src/stages.rs")),
        ])
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// A name with a scheme is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.into() } else { format!("file://{}", self.path(name).display()) }
    }

    pub fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap_or(uri).into()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// Compiles and runs `src/main.rs`, with warnings denied, and returns what it prints.
    pub fn run(&self) -> String {
        let mut rustc = std::process::Command::new("rustc");
        rustc.args(["--edition=2021", "-Dwarnings", "-o"]).arg(self.path("program")).arg(self.path("src/main.rs"));
        let compiled = rustc.output().unwrap();
        assert!(compiled.status.success(), "{}", String::from_utf8_lossy(&compiled.stderr));
        let ran = std::process::Command::new(self.path("program")).output().unwrap();
        assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
        String::from_utf8(ran.stdout).unwrap()
    }
}
