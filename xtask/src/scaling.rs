//! Times Unerase on an input and on ten times as much: as more crates, and as one larger crate.

use crate::setup::Setup;
use crate::unerase::Unerase;
use crate::{files, measure};
use anyhow::Result;
use std::num::NonZeroUsize;
use std::path::Path;

const FACTOR: usize = 10;

#[derive(clap::Args)]
pub struct Options {
    /// Timed runs of each input
    #[arg(long, default_value = "3")]
    runs: NonZeroUsize,
    /// Only one of the two ways to grow
    #[arg(long)]
    only: Option<Growth>,
    /// Modules in the smaller generated crate
    #[arg(long, default_value = "200")]
    modules: NonZeroUsize,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Growth {
    /// Ten copies of the corpus
    Crates,
    /// A generated crate with ten times the files, keys and call sites
    Files,
}

pub fn run(setup: &Setup, options: &Options) -> Result<()> {
    let unerase = setup.unerase()?;
    if options.only != Some(Growth::Crates) {
        compare(&unerase, "one crate", options, |folder, times| generate(folder, options.modules.get() * times))?;
    }
    if options.only != Some(Growth::Files) {
        let corpus = setup.corpus()?.folder;
        compare(&unerase, "corpus", options, |folder, times| copy_sources(&corpus, folder, times))?;
    }
    Ok(())
}

fn compare(unerase: &Unerase, name: &str, options: &Options, write: impl Fn(&Path, usize) -> Result<()>) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let inputs = [1, FACTOR].map(|times| (times, scratch.path().join(times.to_string())));
    inputs.iter().try_for_each(|(times, folder)| write(folder, *times))?;
    let measurements = measure::side_by_side(inputs.each_ref().map(|input| unerase.command(&input.1)), options.runs)?;
    measure::print_heading();
    for ((times, folder), measurement) in inputs.iter().zip(measurements) {
        let findings = unerase.lint(folder, &[])?.findings.len();
        measurement.print(&format!("{name} x{times}"), files::size(folder)?.1, findings);
    }
    let [small, large] = measurements;
    let (ratio, cpu_ratio) = (large.seconds / small.seconds, large.cpu_seconds / small.cpu_seconds);
    println!("{FACTOR} times the input takes {ratio:.1} times as long ({cpu_ratio:.1} by CPU time)\n");
    Ok(())
}

fn copy_sources(corpus: &Path, to: &Path, times: usize) -> Result<()> {
    for name in files::list(corpus)?.iter().filter(|name| name.ends_with(".rs") || name.ends_with("Cargo.toml")) {
        let text = files::read_bytes(&corpus.join(name))?;
        (0..times).try_for_each(|copy| files::write(&to.join(format!("copy-{copy}/{name}")), &text))?;
    }
    Ok(())
}

/// Every module adds keys to one store and arguments to one command, and reads those of its neighbour.
fn generate(folder: &Path, modules: usize) -> Result<()> {
    let manifest = "[package]\nname = \"large\"\nedition = \"2024\"\n\n[dependencies]\nclap = \"4\"\n";
    files::write(&folder.join("Cargo.toml"), manifest)?;
    let each = |line: &str| (0..modules).map(|index| line.replace("SELF", &index.to_string())).collect::<String>();
    let main = include_str!("../data/scaling/main.rs.in")
        .replace("MODULES\n", &each("mod part_SELF;\n"))
        .replace("ARGUMENTS\n", &each("    command = command.args(part_SELF::arguments());\n"))
        .replace("WRITES\n", &each("    part_SELF::fill(&mut context);\n"))
        .replace("READS\n", &each("    part_SELF::report(&context, &matches);\n"));
    files::write(&folder.join("src/main.rs"), main)?;
    (0..modules).try_for_each(|index| {
        let module = include_str!("../data/scaling/part.rs.in").replace("SELF", &index.to_string());
        files::write(
            &folder.join(format!("src/part_{index}.rs")),
            module.replace("NEXT", &((index + 1) % modules).to_string()),
        )
    })
}
