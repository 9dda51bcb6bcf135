//! Lines, indentation and line ends, as the file has them.

use unerase_analysis::{Program, Span};

fn file_text(program: &Program, span: Span) -> &str {
    &program.files()[span.file.index()].text
}

/// The empty span at the start of the line on which `span` starts, past a byte-order mark.
pub(crate) fn line_start(program: &Program, span: Span) -> Span {
    let text = file_text(program, span);
    let first = if text.starts_with('\u{feff}') { 3 } else { 0 };
    let start = text[..span.start as usize].rfind('\n').map_or(first, |newline| newline + 1);
    Span::new(span.file, start..start)
}

/// The empty span after the line end of the line on which `span` ends.
pub(crate) fn next_line_start(program: &Program, span: Span) -> Span {
    let text = file_text(program, span);
    let start = text[span.end as usize..].find('\n').map_or(text.len(), |newline| span.end as usize + newline + 1);
    Span::new(span.file, start..start)
}

/// The indentation of the line on which `span` starts.
pub(crate) fn indentation(program: &Program, span: Span) -> &str {
    let line = &file_text(program, span)[line_start(program, span).start as usize..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// One step of indentation in this file.
pub(crate) fn indentation_step(program: &Program, span: Span) -> &str {
    let mut after_brace = file_text(program, span).lines().skip_while(|line| !line.trim_end().ends_with('{')).skip(1);
    let line = after_brace.find(|line| line.starts_with([' ', '\t']) && !line.trim().is_empty());
    line.map_or("    ", |line| &line[..line.len() - line.trim_start().len()])
}

/// `span`, widened to whole lines if nothing else is on them.
pub(crate) fn with_own_lines(program: &Program, span: Span) -> Span {
    let (start, end) = (line_start(program, span), next_line_start(program, span));
    let is_blank = |span: Span| program.text(span).trim().is_empty();
    if is_blank(start.until(span)) && is_blank(span.after().until(end)) { start.until(end) } else { span }
}

pub(super) fn with_line_ends_of(program: &Program, span: Span, new: String) -> String {
    if !new.contains('\n') {
        return new;
    }
    let text = file_text(program, span);
    let newline =
        text[span.start as usize..].find('\n').map(|found| span.start as usize + found).or_else(|| text.rfind('\n'));
    if newline.is_some_and(|newline| text[..newline].ends_with('\r')) {
        new.replace("\r\n", "\n").replace('\n', "\r\n")
    } else {
        new
    }
}

/// The start of the first of the comment lines that stand right above `span`, which belong to what is there.
pub(crate) fn above_comments(program: &Program, span: Span) -> Span {
    let mut start = line_start(program, span);
    if !program.text(start.until(span)).trim().is_empty() {
        return span.before();
    }
    let (text, mut in_block) = (file_text(program, span), false);
    while text[..start.start as usize].ends_with('\n') {
        let above = line_start(program, Span { start: start.start - 1, ..start });
        let line = program.text(above.until(start)).trim();
        in_block |= line.ends_with("*/");
        if line.starts_with("//!") || line.starts_with("/*!") || !(in_block || line.starts_with("//")) {
            break;
        }
        in_block &= !line.contains("/*");
        start = above;
    }
    if in_block { line_start(program, span) } else { start }
}
