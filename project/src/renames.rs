//! Which new file is a deleted one under another name.

use crate::paths;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use unerase_analysis::Package;

/// As in git, two files are one if they have this much in common.
const LEAST_SHARED_PERCENT: usize = 50;

/// From paths with their texts to pairs of a new and an old path. The most alike are paired first.
pub(crate) fn pair(added: &[(PathBuf, String)], deleted: &[(PathBuf, String)]) -> Vec<(PathBuf, PathBuf)> {
    let mut holders: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    let mut old_sizes = Vec::new();
    for (index, (_, text)) in deleted.iter().enumerate() {
        let lines = distinct_lines(text);
        old_sizes.push(size(&lines));
        lines.into_iter().for_each(|line| holders.entry(line).or_default().push(index));
    }
    let mut candidates = Vec::new();
    for (new, text) in added {
        let (lines, mut shared) = (distinct_lines(text), vec![0; deleted.len()]);
        for line in &lines {
            holders.get(line).into_iter().flatten().for_each(|index| shared[*index] += line.len());
        }
        let new_size = size(&lines).max(1);
        for (index, (old, _)) in deleted.iter().enumerate() {
            let percent = shared[index] * 100 / new_size.max(old_sizes[index]);
            if percent >= LEAST_SHARED_PERCENT {
                let same_ending = new.iter().rev().zip(old.iter().rev()).take_while(|(a, b)| a == b).count();
                candidates.push((Reverse((percent, same_ending)), new, old));
            }
        }
    }
    candidates.sort();
    let mut taken = FxHashSet::default();
    candidates.retain(|(_, new, old)| !taken.contains(old) && taken.insert(*new) && taken.insert(*old));
    candidates.into_iter().map(|(_, new, old)| (new.clone(), old.clone())).collect()
}

fn distinct_lines(text: &str) -> FxHashSet<&str> {
    text.lines().map(str::trim).collect()
}

fn size(lines: &FxHashSet<&str>) -> usize {
    lines.iter().map(|line| line.len()).sum()
}

/// The past is read with today's manifests. So the root of a target stays where it is, and if its folder was moved,
/// the old paths of its modules move along.
pub(crate) fn under_present_roots(moved: Vec<(PathBuf, PathBuf)>, packages: &[Package]) -> HashMap<PathBuf, PathBuf> {
    let roots: FxHashSet<&PathBuf> = packages.iter().flat_map(|it| &it.targets).map(|target| &target.root).collect();
    let (roots, modules): (Vec<_>, Vec<_>) = moved.into_iter().partition(|(new, _)| roots.contains(new));
    let folders: FxHashMap<&Path, &Path> = roots
        .iter()
        .filter(|(new, old)| new.file_name() == old.file_name())
        .map(|(new, old)| (paths::folder(old), paths::folder(new)))
        .collect();
    let along = |old: &Path| old.ancestors().find_map(|it| Some(folders.get(it)?.join(old.strip_prefix(it).ok()?)));
    let former = modules.into_iter().map(|(new, old)| (new, along(&old).unwrap_or(old)));
    former.filter(|(_, old)| !old.exists()).collect()
}
