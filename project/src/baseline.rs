//! The findings that a project has accepted for now.

use crate::text::{self, Plain};
use crate::{Error, FileProblem, Identity, write_file};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

const VERSION: u64 = 1;

/// How many findings of each identity are known.
#[derive(Debug, Default)]
pub struct Baseline {
    counts: BTreeMap<Identity, usize>,
    /// What was odd about its file.
    pub note: Option<FileProblem>,
}

#[derive(Deserialize)]
struct Header {
    version: u64,
}

#[derive(Deserialize)]
struct BaselineFile {
    known: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    #[serde(flatten)]
    identity: Identity,
    count: u32,
}

impl FromIterator<Identity> for Baseline {
    fn from_iter<I: IntoIterator<Item = Identity>>(identities: I) -> Baseline {
        let mut baseline = Baseline::default();
        identities.into_iter().for_each(|identity| *baseline.counts.entry(identity).or_default() += 1);
        baseline
    }
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Baseline, Error> {
        let Plain { text, note } = text::read_plain(path)?;
        let invalid = |error| Error::new(path, format!("not a baseline: {error}; `--write-baseline` makes a new one"));
        let Header { version } = serde_json::from_str(&text).map_err(invalid)?;
        if version != VERSION {
            return Err(Error::new(
                path,
                format!("a baseline of version {version}, but this Unerase reads version {VERSION}"),
            ));
        }
        let mut baseline = Baseline { note, ..Baseline::default() };
        for Entry { identity, count } in serde_json::from_str::<BaselineFile>(&text).map_err(invalid)?.known {
            *baseline.counts.entry(identity).or_default() += count as usize;
        }
        Ok(baseline)
    }

    /// One sorted line an entry, so that two branches' changes merge.
    pub fn write(self, path: &Path) -> Result<(), Error> {
        let line = |(identity, count)| format!("\n    {}", serde_json::json!(Entry { identity, count: count as u32 }));
        let lines: Vec<String> = self.counts.into_iter().map(line).collect();
        write_file(
            path,
            format!("{{\n  \"version\": {VERSION},\n  \"known\": [{}\n  ]\n}}\n", lines.join(",")).as_bytes(),
        )
    }

    /// Which of these findings are known. An entry that its own function does not use up serves another function
    /// of the file, so that code may move and functions be renamed.
    pub fn knows(&self, findings: &[Identity]) -> Vec<bool> {
        let mut spent: BTreeMap<&Identity, usize> = BTreeMap::new();
        let mut spend = |identity| {
            let spent = spent.entry(identity).or_default();
            let available = self.counts.get(identity).is_some_and(|count| *spent < *count);
            *spent += usize::from(available);
            available
        };
        let mut known: Vec<bool> = findings.iter().map(&mut spend).collect();
        for (finding, known) in findings.iter().zip(&mut known).filter(|(_, known)| !**known) {
            let first = Identity { function: String::new(), ..finding.clone() };
            let alike =
                |other: &&Identity| (&other.path, &other.rule, &other.code) == (&first.path, &first.rule, &first.code);
            *known = self.counts.range(&first..).map(|(other, _)| other).take_while(alike).any(&mut spend);
        }
        known
    }
}
