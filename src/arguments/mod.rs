//! The command line. The comments on these types are the help text.

mod levels;

pub use levels::{LevelFlags, Subject};

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{ArgGroup, Args, ColorChoice, Parser, Subcommand, ValueEnum, ValueHint};
use levels::RuleParser;
use std::path::PathBuf;
use unerase_rules::Rule;

/// Finds where a Rust program erases a type and guesses it back, and rewrites it to typed keys or closures.
#[derive(Parser)]
#[command(name = "unerase", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// When to use colour; `auto` follows the terminal and NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    pub color: ColorChoice,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report findings, and fix them on request
    #[command(after_help = "Exit status: 0, no error; 1, errors remain (or warnings, under -D warnings); \
                            2, it could not do its job.")]
    Lint(Box<Lint>),
    /// Show each store with its keys, types, writes and reads
    Stores(Stores),
    /// Explain a rule, with an example
    Explain {
        /// A name from `unerase rules`
        #[arg(value_parser = RuleParser, hide_possible_values = true)]
        rule: &'static Rule,
    },
    /// List the rules
    Rules {
        /// The form of the list
        #[arg(long, default_value = "human")]
        format: ListFormat,
    },
    /// Run the language server on standard input and output
    Server {
        /// Accepted for the editors that pass it
        #[arg(long)]
        stdio: bool,
        /// End when this process does
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process_id: Option<u32>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// Which files, and with which settings.
#[derive(Args)]
pub struct Scope {
    /// Folders or files; the rest of their project is read for context [default: .]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Only this package; may be repeated
    #[arg(short, long = "package", value_name = "PACKAGE")]
    pub packages: Vec<String>,
    /// Use these settings in place of those found upward
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub config: Option<PathBuf>,
}

#[derive(Args)]
#[command(group = ArgGroup::new("fixing").args(["fix", "diff"]).multiple(true))]
pub struct Lint {
    #[command(flatten)]
    pub scope: Scope,
    /// Read this file's text from standard input
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub stdin_filename: Option<PathBuf>,
    /// The form of the report
    #[arg(long, default_value = "human")]
    pub format: Format,
    /// Write the report to this file
    #[arg(short, long, value_name = "FILE", value_parser = output_path(), value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Report only these rules, hints included
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = RuleParser)]
    #[arg(hide_possible_values = true, help_heading = "Rules")]
    pub only: Vec<&'static Rule>,
    #[command(flatten)]
    pub levels: LevelFlags,
    /// List and fix hints too
    #[arg(long, help_heading = "Rules")]
    pub hints: bool,
    /// Report warnings and hints in test code too
    #[arg(long, help_heading = "Rules")]
    pub tests: bool,
    /// Analyse every function, not only those that can matter
    #[arg(long, hide = true)]
    pub exhaustive: bool,

    /// Apply the fixes that keep behaviour and the public API
    #[arg(long, help_heading = "Fixes")]
    pub fix: bool,
    /// Print the fixes as a patch, and write nothing
    #[arg(long, help_heading = "Fixes")]
    pub diff: bool,
    /// Include the fixes that may change behaviour or the public API
    #[arg(long, requires = "fixing", help_heading = "Fixes")]
    pub unsafe_fixes: bool,
    /// Run `cargo check`, which builds the code, and take back each fix that adds an error
    #[arg(long, requires = "fix", conflicts_with_all = ["diff", "stdin_filename"], help_heading = "Fixes")]
    pub verify: bool,

    /// Leave out the findings that this file records
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Adoption")]
    pub baseline: Option<PathBuf>,
    /// Record the present findings in this file
    #[arg(long, value_name = "FILE", value_parser = output_path(), value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["baseline", "changed_since", "diff", "stdin_filename"], help_heading = "Adoption")]
    pub write_baseline: Option<PathBuf>,
    /// Report only findings whose read or write changed since this git revision
    #[arg(long, value_name = "REV", help_heading = "Adoption")]
    pub changed_since: Option<String>,
}

impl Lint {
    /// The report's file, unless it goes to standard output.
    pub fn output(&self) -> Option<&PathBuf> {
        self.output.as_ref().filter(|path| path.as_os_str() != "-")
    }
}

#[derive(Args)]
pub struct Stores {
    #[command(flatten)]
    pub scope: Scope,
    /// The form of the list
    #[arg(long, default_value = "human")]
    pub format: ListFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Human,
    Short,
    Json,
    Cargo,
    Sarif,
    Github,
    Gitlab,
    Junit,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ListFormat {
    #[value(alias = "table")]
    Human,
    Json,
}

/// In `--write-baseline src/main.rs` the flag's value was forgotten, and the source must not pay for that.
fn output_path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        let is_source = path.extension().is_some_and(|extension| extension == "rs")
            || unerase_project::WATCHED_NAMES.iter().any(|name| path.ends_with(name));
        if is_source { Err("that would overwrite one of the project's own files") } else { Ok(path) }
    })
}
