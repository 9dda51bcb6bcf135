//! Turns fixes into new texts: overlapping edits, and the check with a second parser.

mod parsing;

use crate::{Edit, Fix, NewFile};
use std::collections::{BTreeMap, BTreeSet};
use unerase_analysis::{FileId, Program, Span};

/// What a set of fixes makes of a program's files.
#[derive(Debug, Default)]
pub struct Applied {
    pub texts: BTreeMap<FileId, String>,
    pub new_files: Vec<NewFile>,
    /// The positions of the fixes that were applied.
    pub taken: Vec<usize>,
    /// The positions of the fixes whose result does not parse. All others overlapped one that was taken.
    pub rejected: Vec<usize>,
}

/// Applies each fix that overlaps no earlier one. An edit that several fixes share, such as an import, is made once.
pub fn apply_fixes(program: &Program, fixes: &[&Fix]) -> Applied {
    let parses = |applied: &Applied| parsing::parses(program, applied);
    let all = apply_disjoint(program, fixes, &[]);
    if parses(&all) {
        return all;
    }
    let parses_alone = |index: &usize| parses(&apply_disjoint(program, &fixes[*index..=*index], &[]));
    let rejected: Vec<usize> = (0..fixes.len()).filter(|index| !parses_alone(index)).collect();
    let rest = apply_disjoint(program, fixes, &rejected);
    if parses(&rest) {
        return Applied { rejected, ..rest };
    }
    // Each parses alone but not with the others, so one is taken and the next pass sees the rest.
    let first = rest.taken[0];
    Applied { taken: vec![first], rejected, ..apply_disjoint(program, &fixes[first..=first], &[]) }
}

fn apply_disjoint(program: &Program, fixes: &[&Fix], skipped: &[usize]) -> Applied {
    let mut applied = Applied::default();
    let mut edits: BTreeSet<Edit> = BTreeSet::new();
    let alone = (0..fixes.len()).find(|index| fixes[*index].goes_alone && skipped.binary_search(index).is_err());
    for (index, fix) in fixes.iter().enumerate().filter(|(index, _)| alone.is_none_or(|alone| alone == *index)) {
        let file_clashes = |new: &NewFile| applied.new_files.iter().any(|other| other.path == new.path);
        if skipped.binary_search(&index).is_ok()
            || fix.new_files.iter().any(file_clashes)
            || fix.edits.iter().any(|edit| clashes(edit, &edits))
        {
            continue;
        }
        edits.extend(fix.edits.iter().cloned());
        applied.new_files.extend(fix.new_files.iter().cloned());
        applied.taken.push(index);
    }
    // Two fixes may together remove the last use of an import.
    let together: Vec<Edit> = edits.iter().filter(|_| applied.taken.len() > 1).cloned().collect();
    for mut removal in super::imports::made_unused(program, &together) {
        super::imports::stop_at_addition(&mut removal, &together);
        // An edit that also writes new code there has removed the import already.
        edits.retain(|edit| edit.text.len() >= edit.span.range().len() || !removal.span.contains(edit.span));
        if edits.iter().all(|edit| !edit.span.overlaps(removal.span)) {
            edits.insert(removal);
        }
    }
    let edits: Vec<Edit> = edits.into_iter().collect();
    for in_file in edits.chunk_by(|a, b| a.span.file == b.span.file) {
        let file = in_file[0].span.file;
        applied.texts.insert(file, splice(&program.files()[file.index()].text, in_file));
    }
    applied
}

/// Edits that touch clash too: the order of two insertions at one place would be a guess.
fn clashes(edit: &Edit, taken: &BTreeSet<Edit>) -> bool {
    let past_the_end = Span { start: edit.span.end + 1, end: 0, ..edit.span };
    let nearest = taken.range(..Edit { span: past_the_end, text: String::new() }).next_back();
    !taken.contains(edit)
        && nearest.is_some_and(|other| other.span.file == edit.span.file && other.span.end >= edit.span.start)
}

fn splice(text: &str, edits: &[Edit]) -> String {
    let mut result = String::with_capacity(text.len());
    let mut copied = 0;
    for edit in edits {
        result.push_str(&text[copied..edit.span.start as usize]);
        result.push_str(&edit.text);
        copied = edit.span.end as usize;
    }
    result + &text[copied..]
}
