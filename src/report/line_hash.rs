//! `primaryLocationLineHash`, by which GitHub's code scanning knows a result again.

use std::collections::HashMap;

/// How many UTF-16 units, from the start of a line, make its hash.
const WINDOW: usize = 100;
const BASE: u64 = 37;
const END_OF_FILE: u16 = u16::MAX;
const LINE_END: u16 = b'\n' as u16;

/// For each line, its hash and which of the lines with that hash it is, from 1.
pub fn of_lines(text: &str) -> Vec<String> {
    let squeezed = text.replace("\r\n", "\n").replace('\r', "\n").replace([' ', '\t'], "");
    let units: Vec<u16> = squeezed.encode_utf16().chain([END_OF_FILE]).chain([0; WINDOW]).collect();
    let later_starts = (1..units.len()).filter(|at| units[at - 1] == LINE_END);
    let mut seen: HashMap<u64, usize> = HashMap::new();
    let numbered = |start: usize| {
        let window = units[start..start + WINDOW].iter();
        let hash = window.fold(0_u64, |hash, unit| hash.wrapping_mul(BASE).wrapping_add(u64::from(*unit)));
        format!("{hash:x}:{}", seen.entry(hash).and_modify(|count| *count += 1).or_insert(1))
    };
    [0].into_iter().chain(later_starts).map(numbered).collect()
}

/// The values are those that the tests of github/codeql-action expect.
#[cfg(test)]
mod tests {
    use super::of_lines;

    #[test]
    fn spaces_and_the_kind_of_line_end_do_not_count() {
        assert_eq!(of_lines(""), ["c129715d7a2bc9a3:1"]);
        for end in ["\n", "\r", "\r\n"] {
            let hashes = of_lines(&" a\nb\n  \t\tc\n d".replace('\n', end));
            assert_eq!(hashes, ["271789c17abda88f:1", "54703d4cd895b18:1", "180aee12dab6264:1", "a23a3dc5e078b07b:1"]);
        }
    }

    #[test]
    fn equal_lines_are_numbered() {
        let hashes = of_lines(&"Lorem ipsum dolor sit amet.\n".repeat(10));
        assert_eq!(
            hashes[4..8],
            ["a7f2ff13bc495cf2:5", "a7f2ff13bc495cf2:6", "a7f2ff1481e87703:1", "a9cf91f7bbf1862b:1"]
        );
        assert_eq!(hashes[10..], ["c129715d7a2bc9a3:1"]);
    }
}
