//@ dep: clap = "4"
//@ dep: anyhow = "1"
// Each way to read, and each place that the type of a read may come from.
use anyhow::Context;
use clap::{value_parser, Arg, ArgAction, ArgMatches, Command};
use std::path::{Path, PathBuf};

fn parse() -> ArgMatches {
    Command::new("reads")
        .arg(Arg::new("name").long("name").default_value("n"))
        .arg(Arg::new("port").long("port").value_parser(value_parser!(u16)).default_value("1"))
        .arg(Arg::new("force").long("force").action(ArgAction::SetTrue))
        .get_matches_from(["reads"])
}

fn bad_get_many() { parse().get_many::<&str>("name"); } //~ key-type-mismatch:error
fn bad_get_occurrences() { parse().get_occurrences::<u8>("port"); } //~ key-type-mismatch:error
fn bad_remove_one() { parse().remove_one::<PathBuf>("name"); } //~ key-type-mismatch:error
fn bad_remove_many() { parse().remove_many::<u32>("port"); } //~ key-type-mismatch:error
fn bad_remove_occurrences() { parse().remove_occurrences::<u32>("port"); } //~ key-type-mismatch:error
fn bad_try_get_one() { parse().try_get_one::<u32>("port").unwrap(); } //~ key-type-mismatch:error
fn bad_try_remove_many() { parse().try_remove_many::<u32>("port").unwrap(); } //~ key-type-mismatch:error
fn bad_called_by_path() { ArgMatches::get_one::<u32>(&parse(), "port"); } //~ key-type-mismatch:error
fn bad_in_a_macro() { println!("{:?}", parse().get_one::<u32>("port")); } //~ key-type-mismatch:error
fn bad_contains_id() { parse().contains_id("host"); } //~ unknown-key:error
fn bad_get_raw() { parse().get_raw("host"); } //~ unknown-key:error
fn bad_value_source() { parse().value_source("host"); } //~ unknown-key:error
fn bad_index_of() { parse().index_of("host"); } //~ unknown-key:error
fn bad_flag_for_id() { parse().get_flag("--force"); } //~ unknown-key:error
fn bad_with_a_fallback() { parse().get_one::<u16>("host").copied().unwrap_or(1); } //~ unknown-key:error
fn bad_subcommand_name() { parse().subcommand_matches("run"); } //~ unknown-key:error

struct Settings {
    port: u32,
    name: Option<PathBuf>,
}

fn open(_: &Path) {}
fn listen(_: u32) {}
fn shout(name: &&str) -> String { name.to_uppercase() }

fn bad_from_an_annotation() { let _port: u32 = *parse().get_one("port").unwrap(); } //~ key-type-mismatch:error
fn bad_from_a_borrowed_annotation() { let matches = parse(); let _name: Option<&PathBuf> = matches.get_one("name"); } //~ key-type-mismatch:error
fn bad_from_a_default() { parse().get_one("port").copied().unwrap_or(8_u32); } //~ key-type-mismatch:error
fn bad_from_a_borrowed_default() { parse().get_one("name").unwrap_or(&"anonymous"); } //~ key-type-mismatch:error
fn bad_from_an_integer_default() { parse().get_one("name").unwrap_or(&80); } //~ key-type-mismatch:error
fn bad_from_a_lazy_default() { parse().get_one("name").cloned().unwrap_or_else(PathBuf::new); } //~ key-type-mismatch:error
fn bad_from_a_parameter() { listen(*parse().get_one("port").expect("has a default")); } //~ key-type-mismatch:error
fn bad_from_a_pattern() { if let Some("n") = parse().get_one("name").copied() {} } //~ key-type-mismatch:error
fn bad_from_a_mapped_function() { parse().get_one("name").map(shout); } //~ key-type-mismatch:error
fn bad_from_a_mapped_method() { parse().get_one("name").map(PathBuf::as_path); } //~ key-type-mismatch:error
fn bad_from_a_closure() { parse().get_one("name").map(|name: &PathBuf| open(name)); } //~ key-type-mismatch:error
fn bad_from_a_condition() { if *parse().get_one("name").unwrap() {} } //~ key-type-mismatch:error

fn bad_from_a_list() {
    let matches = parse();
    let _names: Vec<&str> = matches.get_many("name").unwrap_or_default().copied().collect(); //~ key-type-mismatch:error
}

fn bad_from_an_optional_list() {
    let matches = parse();
    let _ports: Option<Vec<u32>> = matches.get_many("port").map(|ports| ports.cloned().collect()); //~ key-type-mismatch:error
}

fn bad_from_fields() {
    let mut matches = parse();
    let mut settings = Settings {
        port: matches.get_one("port").copied().unwrap_or_default(), //~ key-type-mismatch:error
        name: None,
    };
    if let Some(name) = matches.remove_one("name") { //~ key-type-mismatch:error
        settings.name = Some(name);
    }
}

fn port(matches: &ArgMatches) -> anyhow::Result<u32> {
    Ok(*matches.get_one("port").context("no port")?) //~ key-type-mismatch:error
}

fn bad_from_a_result() { port(&parse()).unwrap(); }

fn required<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, id: &str) -> T {
    matches.get_one::<T>(id).unwrap().clone()
}

trait Text {
    fn text(&self, id: &str) -> Option<&str>;
}

impl Text for ArgMatches {
    fn text(&self, id: &str) -> Option<&str> {
        self.get_one::<String>(id).map(String::as_str)
    }
}

fn bad_through_a_generic_helper() { required::<u32>(&parse(), "port"); } //~ key-type-mismatch:error
fn bad_id_through_a_helper() { required::<u16>(&parse(), "host"); } //~ unknown-key:error
fn bad_through_a_trait() { parse().text("port"); } //~ key-type-mismatch:error

fn bad_through_a_closure() {
    let matches = parse();
    let is_set = |id| matches.get_flag(id);
    is_set("force"); //~ quiet
    is_set("name"); //~ key-type-mismatch:error
}

fn bad_one_of_a_list() {
    let matches = parse();
    for id in ["name", "host"] { //~ unknown-key:error
        matches.get_one::<String>(id);
    }
}

macro_rules! setting {
    ($matches:expr, $id:expr, $ty:ty) => {
        $matches.get_one::<$ty>($id).cloned()
    };
}

macro_rules! is_set {
    ($matches:ident, $id:literal) => {
        $matches.get_flag($id)
    };
}

fn bad_type_through_a_macro() { setting!(parse(), "port", u32); } //~ key-type-mismatch:error

fn bad_id_through_a_macro() {
    let matches = parse();
    is_set!(matches, "force"); //~ quiet
    is_set!(matches, "quiet"); //~ unknown-key:error
}

fn good_reads() {
    let matches = parse();
    let _port: u16 = required(&matches, "port");
    matches.text("name");
    setting!(matches, "port", u16);
    matches.get_one("name").map(String::as_str);
    matches.get_raw("port");
    let _port: u32 = (*matches.get_one::<u16>("port").unwrap()).into();
    let _port = *matches.get_one("port").unwrap_or(&80) + 1_u16;
}

fn good_probes() {
    let matches = parse();
    if matches.try_contains_id("host").unwrap_or(false) { //~ quiet
        matches.get_one::<String>("host"); //~ quiet
    }
    if matches.try_get_one::<String>("port").is_err() { //~ quiet
        matches.get_one::<u16>("port");
    }
    assert!(std::panic::catch_unwind(|| parse().get_flag("port")).is_err()); //~ quiet
}

struct Table;

impl Table {
    fn get_one<T: Default>(&self, _query: &str) -> T { T::default() }
}

fn good_method_of_another_type() { Table.get_one::<u32>("port"); } //~ silent
