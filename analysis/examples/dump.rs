//! Prints the inferred tree of each function in some files: `cargo run -p unerase-analysis --example dump -- FILE..`

use unerase_analysis::{Program, ProgramInput, SourceFile};

fn main() -> std::io::Result<()> {
    let read = |path: String| {
        Ok(SourceFile { text: std::fs::read_to_string(&path)?.into(), path: std::path::absolute(path)? })
    };
    let files = std::env::args().skip(1).map(read).collect::<std::io::Result<_>>()?;
    let program = Program::new(ProgramInput { files, packages: Vec::new() }, &[]);
    program.problems().iter().for_each(|problem| {
        println!("{}: {}", program.files()[problem.span.file.index()].path.display(), problem.message)
    });
    program.items().filter_map(|item| item.body()).for_each(|body| println!("{}", body.dump()));
    Ok(())
}
