//! Which versions a dependency's requirement allows. A pre-release counts as its release.

use super::Dependency;
use std::ops::Range;

/// Major, minor and patch.
type Version = [u64; 3];

const ANY: Range<Version> = [0; 3]..[u64::MAX; 3];

#[doc(hidden)]
impl Dependency {
    pub fn versions(&self) -> Range<Version> {
        let comparators = self.version.iter().flat_map(|requirement| requirement.split(',')).map(allowed_by);
        comparators.fold(ANY, |all, one| all.start.max(one.start)..all.end.min(one.end))
    }

    pub fn allows(&self, version: &str) -> bool {
        self.versions().contains(&padded(&numbers(version)))
    }

    /// Whether all the versions that it allows are compatible with one another.
    pub fn has_settled_version(&self) -> bool {
        let Range { start, end } = self.versions();
        end <= next_incompatible(&start)
    }
}

fn allowed_by(comparator: &str) -> Range<Version> {
    let (operator, version) = comparator.split_at(comparator.find(|it: char| it.is_ascii_digit()).unwrap_or(0));
    let numbers = numbers(version);
    if numbers.is_empty() {
        return ANY;
    }
    let (first, has_wildcard) = (padded(&numbers), version.trim_end().ends_with(['*', 'x', 'X']));
    match operator.trim() {
        ">=" => first..ANY.end,
        ">" => after(&numbers)..ANY.end,
        "<=" => ANY.start..after(&numbers),
        "<" => ANY.start..first,
        "=" => first..after(&numbers),
        "" if has_wildcard => first..after(&numbers),
        "~" => first..after(&numbers[..numbers.len().min(2)]),
        _ => first..next_incompatible(&numbers),
    }
}

fn numbers(version: &str) -> Vec<u64> {
    let release = version.trim().split(['-', '+']).next().unwrap_or_default();
    release.split('.').map_while(|number| number.parse().ok()).take(3).collect()
}

fn padded(numbers: &[u64]) -> Version {
    std::array::from_fn(|index| numbers.get(index).copied().unwrap_or(0))
}

/// The first version that does not start with `numbers`.
fn after(numbers: &[u64]) -> Version {
    let mut version = padded(numbers);
    version[numbers.len() - 1] = version[numbers.len() - 1].saturating_add(1);
    version
}

fn next_incompatible(numbers: &[u64]) -> Version {
    after(&numbers[..=numbers.iter().position(|number| *number > 0).unwrap_or(numbers.len() - 1)])
}
