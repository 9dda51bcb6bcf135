//! Standard output and standard error: colour, control characters and closed pipes.

use crate::failure::Failure;
use annotate_snippets::renderer::{DEFAULT_ERROR_STYLE, DEFAULT_NOTE_STYLE, DEFAULT_WARNING_STYLE, Style};
use anstream::{AutoStream, ColorChoice};
use std::borrow::Cow;
use std::io::{self, ErrorKind, Write};

pub fn choose_colour(choice: clap::ColorChoice) {
    match choice {
        clap::ColorChoice::Auto => {}
        clap::ColorChoice::Always => ColorChoice::Always.write_global(),
        clap::ColorChoice::Never => ColorChoice::Never.write_global(),
    }
}

pub fn stdout_has_colour() -> bool {
    AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

/// Prints `text` byte for byte. A reader that has gone away is no error.
pub fn print(text: &str) -> Result<(), Failure> {
    // This turns on escape codes in a Windows console.
    let mut stdout = AutoStream::always_ansi(io::stdout().lock());
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints to standard error. If that fails, there is nowhere to say so.
pub fn tell(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

pub fn error(message: &str) {
    tell_as("error", DEFAULT_ERROR_STYLE, message);
}

pub fn warning(message: &str) {
    tell_as("warning", DEFAULT_WARNING_STYLE, message);
}

pub fn note(message: &str) {
    tell_as("note", DEFAULT_NOTE_STYLE, message);
}

fn tell_as(kind: &str, style: Style, message: &str) {
    tell(&format!("{style}{kind}{style:#}: {}\n", visible(message)));
}

/// A terminal would act on it: a control character, or one that reorders text.
pub fn is_active(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with an escape for each character that a terminal would act on.
pub fn visible(text: &str) -> Cow<'_, str> {
    escape(text, is_active)
}

/// Writes the chosen characters as Rust would in a literal.
pub fn escape(text: &str, chosen: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&chosen) {
        return text.into();
    }
    text.chars().map(|it| if chosen(it) { it.escape_default().to_string() } else { it.to_string() }).collect()
}

/// "1 file", "2 files".
pub fn count(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with('x') => "es",
        _ => "s",
    };
    format!("{number} {noun}{ending}")
}

/// Lines up cells in columns.
pub fn table(rows: &[Vec<String>], indent: &str) -> String {
    use unicode_width::UnicodeWidthStr;
    let rows: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(|cell| visible(cell)).collect()).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<Cow<'_, str>>| {
        let cells: String = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| cell.to_string() + &" ".repeat(width - cell.width() + 2))
            .collect();
        format!("{indent}{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}
