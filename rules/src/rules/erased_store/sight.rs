//! Whether every use of a store is in sight, so that its types and signatures may change.

use super::rewrite::{Outcome, obstacle};
use crate::stores::maps::ErasedMap;
use crate::stores::maps::usage::trait_declaration;
use rustc_hash::FxHashSet;
use unerase_analysis::{FileId, Item, Program, Span, TargetKind, Visibility};

pub(super) fn ensure_all_in_sight<'p>(program: &'p Program, map: &ErasedMap<'p>) -> Outcome {
    if let Some(place) = map.flow.obstacle.as_ref().or(map.flow.exported.as_ref()) {
        return Err(place.into());
    }
    let wrappers = map.accesses.forwarded.iter().map(|access| program.owner(access.site));
    let holders = map.flow.annotations.iter().map(|(item, _)| *item);
    let all: Vec<Item<'p>> = wrappers.chain(holders).collect();
    let is_included = |user: &Item<'p>| {
        user.crates().any(|krate| krate.detached) && all.iter().any(|it| it.package() == user.package() && it != user)
    };
    let has_detached = program.crates().iter().any(|krate| krate.detached);
    let names = all.iter().filter(|_| has_detached).map(|item| item.name());
    if let Some(user) = program.mentioning(names).into_iter().find(is_included) {
        return Err(obstacle(user.span(), "a file that no module declares may use the store"));
    }
    let is_open_to_examples = |item: &Item<'p>| {
        trait_declaration(*item).unwrap_or(*item).visibility() == Visibility::Public
            && item.crates().any(|krate| krate.kind == TargetKind::Library)
    };
    let public: Vec<Item<'p>> = all.into_iter().filter(is_open_to_examples).collect();
    let names: FxHashSet<&str> = public.iter().map(|item| item.name()).collect();
    let files = (0..program.files().len() as u32).map(FileId).filter(|_| !names.is_empty());
    let may_call = |file: &FileId| {
        let users = || program.module(*file).crates().filter(|krate| krate.kind == TargetKind::Library);
        public.iter().flat_map(|item| item.crates()).any(|used| users().any(|user| program.links_to(user, used)))
    };
    match files.filter(may_call).find_map(|file| example_with(program, file, &names)) {
        Some(example) => Err(obstacle(example, "an example in the documentation may use the store")),
        None => Ok(()),
    }
}

/// A line of a documented example that holds one of `names`, or that includes documentation from another file.
fn example_with(program: &Program, file: FileId, names: &FxHashSet<&str>) -> Option<Span> {
    let text = &*program.files()[file.index()].text;
    let (mut is_fenced, mut start) = (false, 0);
    text.split_inclusive('\n').find_map(|line| {
        let span = Span::new(file, start..start + line.trim_end().len());
        start += line.len();
        let documented = ["///", "//!", "*"].iter().find_map(|mark| line.trim_start().strip_prefix(mark));
        let content = documented.unwrap_or(line);
        is_fenced ^= content.trim_start().starts_with("```") || content.trim_start().starts_with("~~~");
        let is_code = is_fenced || documented.is_some_and(|content| content.starts_with("     "));
        let mut words = content.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        let is_included = line.contains("doc") && line.contains("include_str!");
        (is_included || is_code && words.any(|word| names.contains(word))).then_some(span)
    })
}
