//! Tells a finding by what it is, not by where it is, so that it is known again after its file is edited.

use crate::paths;
use memchr::memmem;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::path::Path;
use unerase_analysis::{FileId, SourceFile};
use unerase_rules::Finding;

const MOST_CODE_BYTES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Identity {
    pub path: String,
    pub rule: String,
    /// The code at the finding, less all that a formatter may change.
    pub code: String,
    /// The last function that starts before it.
    pub function: String,
}

impl Identity {
    /// The same in every run and version. `occurrence` tells apart the findings of one identity.
    pub fn fingerprint(&self, occurrence: usize) -> String {
        const FNV_OFFSET: u128 = 0x6c62272e07bb014262b821756295c58d;
        const FNV_PRIME: u128 = 0x0000000001000000000000000000013b;
        let Identity { path, rule, code, function } = self;
        let text = format!("{occurrence}\0{path}\0{rule}\0{code}\0{function}");
        format!(
            "{:032x}",
            text.bytes().fold(FNV_OFFSET, |hash, byte| (hash ^ u128::from(byte)).wrapping_mul(FNV_PRIME))
        )
    }
}

/// Identifies the findings of one program.
pub struct Identifier<'a> {
    files: &'a [SourceFile],
    base: &'a Path,
    functions: FxHashMap<FileId, Vec<(usize, &'a str)>>,
}

impl<'a> Identifier<'a> {
    /// Paths are given from the folder `base`.
    pub fn new(files: &'a [SourceFile], base: &'a Path) -> Identifier<'a> {
        Identifier { files, base, functions: FxHashMap::default() }
    }

    pub fn identify(&mut self, finding: &Finding) -> Identity {
        let file = &self.files[finding.span.file.index()];
        let functions = self.functions.entry(finding.span.file).or_insert_with(|| functions(&file.text));
        let before = &functions[..functions.partition_point(|(start, _)| *start <= finding.span.start as usize)];
        Identity {
            path: paths::relative(self.base, &file.path),
            rule: finding.rule.name.to_string(),
            code: unformatted(&file.text[finding.span.range()]),
            function: before.last().map_or("", |(_, name)| name).to_string(),
        }
    }
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Where each `fn name(` or `fn name<` starts.
fn functions(text: &str) -> Vec<(usize, &str)> {
    let named = |start: usize| {
        let rest = text[start + 2..].strip_prefix(char::is_whitespace)?.trim_start();
        let (name, rest) = rest.split_at(rest.find(|character| !is_word(character))?);
        let is_keyword = !text[..start].ends_with(is_word);
        (is_keyword && !name.is_empty() && rest.trim_start().starts_with(['(', '<'])).then_some((start, name))
    };
    memmem::find_iter(text.as_bytes(), "fn").filter_map(named).collect()
}

/// Drops comments, and the spaces, commas, braces and semicolons that rustfmt adds and removes.
fn unformatted(code: &str) -> String {
    let mut kept = String::new();
    let (mut rest, mut in_string, mut after_gap) = (code, false, false);
    while let Some(character) = rest.chars().next().filter(|_| kept.len() < MOST_CODE_BYTES) {
        // A finding may sit on a comment.
        let comment = if in_string || kept.is_empty() { None } else { comment_length(rest) };
        rest = &rest[comment.unwrap_or(character.len_utf8())..];
        if comment.is_some() || character.is_whitespace() || (!in_string && ",{};".contains(character)) {
            after_gap = true;
            continue;
        }
        if std::mem::take(&mut after_gap) && is_word(character) && kept.ends_with(is_word) {
            kept.push(' ');
        }
        in_string ^= character == '"' && !kept.ends_with(['\\', '\'']);
        kept.push(character);
    }
    kept
}

fn comment_length(text: &str) -> Option<usize> {
    let end = match text.get(..2)? {
        "//" => "\n",
        "/*" => "*/",
        _ => return None,
    };
    Some(text.find(end).map_or(text.len(), |at| at + end.len()))
}
