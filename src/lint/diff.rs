//! `--diff`: the fixes as a patch that `git apply` and `patch -p1` take.

use crate::terminal;
use annotate_snippets::renderer::{DEFAULT_ADDITION_STYLE, DEFAULT_REMOVAL_STYLE, Style};
use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, ChangeTag};
use std::io::{self, IsTerminal};
use std::path::Path;
use unerase_project::{Change, paths};

const CONTEXT_LINES: usize = 3;

pub fn render(changes: &[Change], here: &Path) -> String {
    let (on_terminal, colour) = (io::stdout().is_terminal(), terminal::stdout_has_colour());
    let show = |(style, line): (Style, String)| {
        let style = if colour { style } else { Style::new() };
        let is_shown_escaped = |character| on_terminal && terminal::is_active(character) && character != '\t';
        let line = if on_terminal { line.trim_end_matches('\r') } else { &line };
        format!("{style}{}{style:#}\n", terminal::escape(line, is_shown_escaped))
    };
    changes.iter().flat_map(|change| patch_lines(change, here)).map(show).collect()
}

fn patch_lines(change: &Change, here: &Path) -> Vec<(Style, String)> {
    let name = paths::relative(here, &change.path);
    let header = |marks: &str, side: &str, exists: bool| {
        let name = if exists { quoted(&format!("{side}/{name}")) } else { "/dev/null".to_string() };
        (Style::new().bold(), format!("{marks} {name}"))
    };
    let mut lines = vec![header("---", "a", change.before.is_some()), header("+++", "b", change.after.is_some())];
    let [old, new] =
        [&change.before, &change.after].map(|text| Vec::from_iter(text.iter().flat_map(|it| it.split_inclusive('\n'))));
    for hunk in similar::group_diff_ops(similar::capture_diff_slices(Algorithm::Patience, &old, &new), CONTEXT_LINES) {
        lines.push((Style::new().dimmed(), UnifiedHunkHeader::new(&hunk).to_string()));
        for line in hunk.iter().flat_map(|operation| operation.iter_changes(&old[..], &new[..])) {
            let style = match line.tag() {
                ChangeTag::Equal => Style::new(),
                ChangeTag::Delete => DEFAULT_REMOVAL_STYLE,
                ChangeTag::Insert => DEFAULT_ADDITION_STYLE,
            };
            lines.push((style, format!("{}{}", line.tag(), line.value().trim_end_matches('\n'))));
            if !line.value().ends_with('\n') {
                lines.push((Style::new(), "\\ No newline at end of file".to_string()));
            }
        }
    }
    lines
}

/// A name as git writes it: in C's quotes if it needs them, and with a tab after it if it has a space.
fn quoted(name: &str) -> String {
    if !name.contains(|character: char| character.is_ascii_control() || character == '"' || character == '\\') {
        return format!("{name}{}", if name.contains(' ') { "\t" } else { "" });
    }
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_ascii_control() => format!("\\{:03o}", u32::from(character)),
        _ => character.to_string(),
    };
    format!("\"{}\"", name.chars().map(escape).collect::<String>())
}
