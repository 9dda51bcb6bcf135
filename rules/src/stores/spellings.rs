//! Finds the keys that are a few slips of the pen away from a word, without comparing it with each.

/// Sorted, so that words with a common start share their work and are given up together. Each has its position.
pub(super) struct Spellings(Vec<(Vec<char>, usize)>);

impl Spellings {
    pub fn new<'a>(words: impl Iterator<Item = &'a str>) -> Spellings {
        let mut words: Vec<_> = words.map(|word| word.chars().collect()).zip(0..).collect();
        words.sort_unstable();
        Spellings(words)
    }

    /// The positions of the words that `wanted` becomes with at most `most` letters added, dropped, changed or swapped.
    pub fn within(&self, wanted: &str, most: usize) -> Vec<usize> {
        let wanted: Vec<char> = wanted.chars().collect();
        // For each start of the current word, its distance to each start of `wanted`.
        let mut rows: Vec<Vec<usize>> = vec![(0..=wanted.len()).collect()];
        let (mut found, mut rest, mut previous): (_, _, &[char]) = (Vec::new(), &self.0[..], &[]);
        while let Some((word, position)) = rest.first() {
            rows.truncate(1 + word.iter().zip(previous).take_while(|(a, b)| a == b).count());
            let is_close = |rows: &[Vec<usize>]| rows[rows.len() - 1].iter().any(|distance| *distance <= most);
            while rows.len() <= word.len() && is_close(&rows) {
                rows.push(next_row(&rows, &word[..rows.len()], &wanted));
            }
            previous = &word[..rows.len() - 1];
            if is_close(&rows) {
                found.extend((rows[word.len()][wanted.len()] <= most).then_some(*position));
                rest = &rest[1..];
            } else {
                rest = &rest[rest.partition_point(|(other, _)| other.starts_with(previous))..];
            }
        }
        found.sort_unstable();
        found
    }
}

fn next_row(rows: &[Vec<usize>], start: &[char], wanted: &[char]) -> Vec<usize> {
    let (length, above) = (start.len(), &rows[start.len() - 1]);
    let mut row = vec![length];
    for (at, letter) in wanted.iter().enumerate() {
        let changed = above[at] + usize::from(*letter != start[length - 1]);
        let is_swap = at > 0 && start.ends_with(&[*letter, wanted[at - 1]]);
        let swapped = if is_swap { rows[length - 2][at - 1] + 1 } else { changed };
        row.push(changed.min(swapped).min(above[at + 1] + 1).min(row[at] + 1));
    }
    row
}
