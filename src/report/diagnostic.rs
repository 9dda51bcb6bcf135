//! A finding that needs its program no more. Serialized, it is a finding of the JSON report.

use crate::arguments::Format;
use crate::place::{Place, Places, Position};
use serde::{Serialize, Serializer};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use unerase_analysis::{FileId, Package};
use unerase_project::{Checked, Identifier, Identity};
use unerase_rules::{Finding, Fix, Level, NewFile, Related, Safety};

#[derive(Serialize)]
pub struct Diagnostic {
    pub rule: &'static str,
    #[serde(serialize_with = "level_name")]
    pub level: Level,
    pub message: String,
    #[serde(flatten)]
    pub place: Place,
    pub label: Option<String>,
    pub related: Vec<Note>,
    pub help: Option<String>,
    pub notes: Vec<String>,
    pub fixes: Vec<Suggestion>,
    /// Empty unless the format has a use for it.
    #[serde(skip)]
    pub fingerprint: String,
    #[serde(skip)]
    pub owner: Arc<Owner>,
}

/// Where a file is in Cargo's terms.
pub struct Owner {
    pub workspace_root: PathBuf,
    pub package: Option<Package>,
    pub version: Option<String>,
}

#[derive(Serialize)]
pub struct Note {
    #[serde(flatten)]
    pub place: Place,
    pub message: String,
}

#[derive(Serialize)]
pub struct Suggestion {
    pub title: String,
    #[serde(serialize_with = "safety_name")]
    pub safety: Safety,
    pub edits: Vec<Replacement>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Replacement {
    InFile {
        #[serde(flatten)]
        place: Place,
        text: String,
    },
    /// An insertion into an empty file, for a reader that knows no `new_file`.
    NewFile { path: String, start: Position, end: Position, text: String, new_file: bool },
}

fn level_name<S: Serializer>(level: &Level, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(level.name())
}

fn safety_name<S: Serializer>(safety: &Safety, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(if *safety == Safety::Safe { "safe" } else { "unsafe" })
}

impl Diagnostic {
    pub fn order(&self) -> impl Ord {
        (self.place.order(), self.rule, &self.message)
    }

    /// All that it says, a line for each part, for a format with one field of text.
    pub fn full_text(&self) -> Vec<String> {
        let related = self.related.iter().map(|note| format!("{}: {}", note.place, note.message));
        let notes = self.notes.iter().map(|note| format!("note: {note}"));
        let help = self.help.iter().map(|help| format!("help: {help}"));
        [self.message.clone()].into_iter().chain(self.label.clone()).chain(related).chain(notes).chain(help).collect()
    }
}

impl Note {
    pub fn new(related: Related, places: &mut Places<'_>) -> Note {
        Note { place: places.of(related.span), message: related.message }
    }
}

impl Suggestion {
    /// Its edits, unless it creates a file, which most formats cannot express.
    pub fn edits_in_place(&self) -> Option<Vec<(&Place, &str)>> {
        self.edits
            .iter()
            .map(|edit| match edit {
                Replacement::InFile { place, text } => Some((place, text.as_str())),
                Replacement::NewFile { .. } => None,
            })
            .collect()
    }
}

/// Describes the findings of one workspace, which it must be given in order.
pub struct Describer<'a> {
    checked: &'a Checked<'a>,
    places: Places<'a>,
    identifier: Option<Identifier<'a>>,
    occurrences: HashMap<Identity, usize>,
    owners: HashMap<Option<&'a Path>, Arc<Owner>>,
}

impl<'a> Describer<'a> {
    pub fn new(checked: &'a Checked<'a>, base: &'a Path, format: Format) -> Describer<'a> {
        let files = checked.program.files();
        let identifier = matches!(format, Format::Sarif | Format::Gitlab).then(|| Identifier::new(files, base));
        Describer {
            checked,
            places: Places::new(files, base),
            identifier,
            occurrences: HashMap::new(),
            owners: HashMap::new(),
        }
    }

    pub fn describe(&mut self, finding: &Finding, level: Level) -> Diagnostic {
        Diagnostic {
            rule: finding.rule.name,
            level,
            message: finding.message.clone(),
            place: self.places.of(finding.span),
            label: finding.label.clone(),
            related: finding.related.iter().map(|related| Note::new(related.clone(), &mut self.places)).collect(),
            help: finding.help.clone(),
            notes: finding.notes.clone(),
            fixes: finding.fixes.iter().map(|fix| self.suggestion(fix)).collect(),
            fingerprint: self.fingerprint(finding).unwrap_or_default(),
            owner: self.owner(finding.span.file),
        }
    }

    fn suggestion(&mut self, fix: &Fix) -> Suggestion {
        let in_files = fix
            .edits
            .iter()
            .map(|edit| Replacement::InFile { place: self.places.of(edit.span), text: edit.text.clone() });
        let mut edits: Vec<Replacement> = in_files.collect();
        let start = Position { line: 1, column: 1 };
        for NewFile { path, text } in &fix.new_files {
            edits.push(Replacement::NewFile {
                path: self.places.name(path),
                start,
                end: start,
                text: text.clone(),
                new_file: true,
            });
        }
        Suggestion { title: fix.title.clone(), safety: fix.safety, edits }
    }

    fn fingerprint(&mut self, finding: &Finding) -> Option<String> {
        let identity = self.identifier.as_mut()?.identify(finding);
        let occurrence = self.occurrences.entry(identity.clone()).and_modify(|count| *count += 1).or_default();
        Some(identity.fingerprint(*occurrence))
    }

    fn owner(&mut self, file: FileId) -> Arc<Owner> {
        let workspace = self.checked.workspace;
        let package = workspace.package_of(&self.checked.file(file).path);
        let new = || {
            let version = package.and_then(|package| workspace.version_of(package)).map(str::to_string);
            Arc::new(Owner { workspace_root: workspace.root.clone(), package: package.cloned(), version })
        };
        self.owners.entry(package.map(|package| package.root.as_path())).or_insert_with(new).clone()
    }
}
