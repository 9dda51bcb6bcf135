//! Pieces of messages.

use unerase_analysis::{Item, Program, Span, Ty};

/// Two types as text, with the module of each of the program's own types if they would otherwise read the same.
pub(crate) fn contrast(left: &Ty, right: &Ty) -> (String, String) {
    let plain = (left.to_string(), right.to_string());
    if plain.0 != plain.1 {
        return plain;
    }
    (plain.0, format!("{} (another type of that name)", plain.1))
}

/// `src/a.rs:40`, relative to the file's package.
pub(crate) fn location(program: &Program, span: Span) -> String {
    let file = &program.files()[span.file.index()];
    let package = Item::package(program.module(span.file));
    let relative = package.and_then(|package| file.path.strip_prefix(&package.root).ok());
    let path = relative.map_or(file.path.file_name().unwrap_or_default(), |path| path.as_os_str());
    let line = file.text.as_bytes()[..span.start as usize].iter().filter(|byte| **byte == b'\n').count() + 1;
    format!("{}:{line}", path.to_string_lossy().replace('\\', "/"))
}
