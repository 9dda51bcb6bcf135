//! Packs the files of a folder into one archive.

mod archive;
mod cli;
mod context;
mod steps;

use context::Context;
use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    let matches = cli::command().get_matches();
    let source = matches.get_one::<PathBuf>("source").expect("it is required");
    let output = matches.get_one::<PathBuf>("output").expect("it has a default");
    let max_files = matches.get_one::<u64>("max-files");

    let mut context = Context::default();
    context.set("source", source.clone());
    context.set("output", output.clone());

    steps::scan(&mut context, max_files.map_or(usize::MAX, |max| *max as usize))?;
    steps::pack(&mut context)?;
    if matches.get_flag("summary") {
        println!("{}", steps::summary(&context));
    }
    Ok(())
}
