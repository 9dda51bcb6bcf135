//! Where the real items are. An interface is flat, so each library gets one module, `in_NAME`, that holds them all.

use std::path::PathBuf;
use unerase_analysis::{Dependency, Edition, Item, Package, Program, ProgramInput, SourceFile, Target, TargetKind};

pub struct Library {
    pub name: &'static str,
    pub package: &'static str,
    /// An item of its interface.
    known_item: &'static str,
    /// What `in_NAME` imports.
    paths: &'static str,
    pub macro_calls: &'static [&'static str],
}

const fn library(name: &'static str, known_item: &'static str, paths: &'static str) -> Library {
    Library { name, package: name, known_item, paths, macro_calls: &[] }
}

const STD_PATHS: &str =
    "std::{*, any::*, borrow::*, cell::*, collections::*, convert::*, ffi::*, fmt::{Debug, Display},
    fs::{File, Metadata}, hash::Hash, iter::*, marker::*, mem::*, net::*, num::*, ops::*, panic::*, path::*, pin::Pin,
    prelude::rust_2024::*, ptr::NonNull, rc::Rc, slice::SliceIndex, str::{FromStr, ParseBoolError, Utf8Error}, string::FromUtf8Error, sync::*,
    sync::atomic::*, sync::mpsc::{Receiver, Sender, channel}, thread::{JoinHandle, LocalKey, ScopedJoinHandle}, time::*,
    collections::hash_map::{Entry, OccupiedEntry, VacantEntry}}";

#[rustfmt::skip]
const STD_MACRO_CALLS: &[&str] = &[
    "vec![1_u8]", "dbg!(1_u8)", "matches!(1, 1)", "cfg!(test)", r#"format!("")"#, r#"format_args!("")"#,
    r#"write!(any::<in_std::File>(), "")"#, r#"writeln!(any::<in_std::File>(), "")"#, r#"print!("")"#, "println!()",
    r#"eprint!("")"#, "eprintln!()", "panic!()", "unreachable!()", "todo!()", "unimplemented!()", "assert!(true)",
    "assert_eq!(1, 1)", "assert_ne!(1, 2)", "debug_assert!(true)", "debug_assert_eq!(1, 1)", "debug_assert_ne!(1, 2)",
    "concat!(1)", "stringify!(a)", r#"env!("CARGO_PKG_NAME")"#, r#"option_env!("A")"#, r#"include_str!("../Cargo.toml")"#,
    r#"include_bytes!("../Cargo.toml")"#, "file!()", "module_path!()", "line!()", "column!()",
];

const REPORT_MACRO_CALLS: &[&str] =
    &[r#"anyhow!("")"#, r#"eyre!("")"#, r#"format_err!("")"#, r#"bail!("")"#, r#"ensure!(true, "")"#];

pub static ALL: [Library; 17] = [
    Library { macro_calls: STD_MACRO_CALLS, ..library("std", "Option", STD_PATHS) },
    library("actix_web", "Data", "actix_web::{*, dev::*, web::*}"),
    Library { macro_calls: REPORT_MACRO_CALLS, ..library("anyhow", "Error", "anyhow::*") },
    Library {
        package: "arrow_array",
        ..library("arrow", "DataType", "{arrow_array::{*, cast::*, types::*}, arrow_schema::*}")
    },
    library("axum", "Extension", "axum::{*, body::*, extract::*, response::Response}"),
    Library {
        macro_calls: &[
            "arg!(--a)",
            "command!()",
            "value_parser!(u8)",
            "crate_name!()",
            "crate_version!()",
            "crate_description!()",
        ],
        ..library("clap", "Arg", "clap::{*, builder::*, parser::*}")
    },
    library("dashmap", "DashMap", "dashmap::{*, mapref::{multiple::*, one::*}}"),
    Library { macro_calls: REPORT_MACRO_CALLS, ..library("eyre", "Report", "eyre::*") },
    library("hashbrown", "HashMap", "hashbrown::*"),
    library("http", "Extensions", "http::{*, request::Parts}"),
    library("indexmap", "IndexMap", "indexmap::*"),
    library("once_cell", "Lazy", "once_cell::sync::*"),
    library("parking_lot", "Mutex", "parking_lot::*"),
    Library { macro_calls: &["json!(1)"], ..library("serde_json", "Value", "serde_json::*") },
    library("serde_yaml", "Value", "serde_yaml::*"),
    library("tokio", "Mutex", "tokio::{runtime::*, sync::*, task::*}"),
    library("toml", "Value", "toml::{*, map::Map, value::*}"),
];

/// Types and functions that both Unerase and rustc read.
const COMMON: &str = "
    #[derive(clap::Parser)] struct Options {}
    #[derive(clap::Subcommand)] enum Action { Run }
    #[derive(Clone, clap::ValueEnum)] enum Colour { Red }
    fn any<T>() -> T { loop {} }
    use std::{any::Any, error::Error, io::{Read, Write}, ops::{Deref, DerefMut, Index}, str::FromStr};
";

/// Traits that a call by path needs in scope.
const REAL_TRAITS: &str = "
    use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
";

impl Library {
    pub fn items<'p>(&self, program: &'p Program) -> impl Iterator<Item = Item<'p>> + use<'p> {
        program.library_item(self.name, self.known_item).expect("the interface has it").module().descendants()
    }
}

/// The packages that rustc links to.
pub fn packages() -> impl Iterator<Item = &'static str> {
    ALL[1..].iter().map(|library| library.package).chain(["arrow_schema"])
}

/// What rustc reads before the probes.
pub fn real_prelude() -> String {
    let modules = ALL.iter().map(|library| format!("mod in_{} {{ pub use ::{}; }}\n", library.name, library.paths));
    modules.chain([COMMON, REAL_TRAITS].map(String::from)).collect()
}

/// A package that depends on every library, and whose one file ends with `code`.
pub fn program(code: &str, edition: Edition) -> Program {
    let aliases: String = ALL.iter().map(|it| format!("use {} as in_{};\n", it.package, it.name)).collect();
    let (root, path) = (PathBuf::from("/probes"), PathBuf::from("/probes/src/lib.rs"));
    let dependency = |name: &str| Dependency { name: name.into(), package: name.into(), ..Dependency::default() };
    let package = Package {
        name: "probes".into(),
        root,
        edition,
        dependencies: packages().map(dependency).collect(),
        targets: vec![Target { name: "probes".into(), kind: TargetKind::Library, root: path.clone() }],
        ..Package::default()
    };
    let files = vec![SourceFile { path, text: format!("{aliases}{COMMON}{code}").into() }];
    Program::new(ProgramInput { files, packages: vec![package] }, unerase_rules::LIBRARIES)
}
