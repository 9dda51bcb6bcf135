//! `--verify`: what it is doing, and what it can vouch for.

use crate::progress;
use crate::terminal::count;
use std::cell::RefCell;
use std::path::Path;
use unerase_analysis::FileId;
use unerase_project::{Checked, Choose, Error, FileProblem, Fixed, Step, fix_verified_aloud, paths};

/// The fixes, and each reason why `cargo check` could not vouch for them.
pub fn fix<'w>(start: &Checked<'w>, choose: Choose<'_>, here: &Path) -> Result<(Fixed<'w>, Vec<FileProblem>), Error> {
    let manifest = start.workspace.root.join("Cargo.toml");
    let tell = |message: &str| progress::note(&format!("{}: {message}", paths::relative(here, &manifest)));
    let earlier_error = RefCell::new(None);
    let fixed = fix_verified_aloud(start, choose, &|step| match step {
        Step::CheckingBefore => tell("running `cargo check` before the fixes"),
        Step::BrokenBefore { file, message } => _ = earlier_error.replace(Some(format!("{file}: {message}"))),
        Step::CheckingFixes { files } => tell(&format!("running `cargo check` with fixes in {}", count(files, "file"))),
    })?;
    let mut doubts = in_no_target(&fixed);
    if let Some(error) = earlier_error.into_inner() {
        let message = format!(
            "the code did not compile before the fixes ({error}), so they are not verified; \
             only those that added an error were taken back"
        );
        doubts.push(Error::new(&manifest, message).into_problem(false));
    } else if fixed.changes.len() > doubts.len() {
        tell(&format!(
            "verified the fixes in {}: `cargo check --workspace --all-targets` passes before and after, \
             with the default features",
            count(fixed.changes.len() - doubts.len(), "file")
        ));
    }
    Ok((fixed, doubts))
}

fn in_no_target(fixed: &Fixed<'_>) -> Vec<FileProblem> {
    let Some(Checked { program, .. }) = &fixed.checked else { return Vec::new() };
    let files = program.files().iter().zip(0..);
    let changed = files.filter(|(file, _)| fixed.changes.iter().any(|change| change.path == file.path));
    let unbuilt = changed.filter(|(_, id)| program.belongs_to_no_crate(FileId(*id)));
    let doubt = "its fixes are not verified: it is in no target that `cargo check` builds";
    unbuilt.map(|(file, _)| Error::new(&file.path, doubt).into_problem(false)).collect()
}
