//! Lists the rules from the `mod` lines of `src/rules/mod.rs`, so that adding one takes one line.
//! A macro could declare both, but rustfmt would then skip the rules' files.

use std::path::Path;
use std::{env, fs, io};

const MODULES: &str = "src/rules/mod.rs";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={MODULES}");
    let source = fs::read_to_string(MODULES)?;
    let names = source.lines().filter_map(|line| line.strip_prefix("pub(crate) mod ")?.strip_suffix(';'));
    let rules: Vec<String> = names.map(|name| format!("&{name}::RULE")).collect();
    let folder = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    fs::write(Path::new(&folder).join("rules.rs"), format!("&[{}]", rules.join(", ")))
}
