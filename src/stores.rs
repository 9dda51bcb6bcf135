//! `unerase stores`: what the analysis understood of each store.

use crate::arguments::{ListFormat, Stores};
use crate::failure::{FAILED, Failure};
use crate::place::{Place, Places};
use crate::report::{self, Note, Problem};
use crate::{terminal, workspaces};
use serde::Serialize;
use serde_json::json;
use std::collections::HashSet;
use std::path::Path;
use std::process::ExitCode;
use unerase_analysis::Span;
use unerase_project::{Checked, FileProblem, Overlay, Workspace};
use unerase_rules::{KeyRow, KeyUse, Options, StoreTable};

#[derive(Serialize)]
struct Store {
    name: String,
    #[serde(flatten)]
    place: Place,
    keyed_by_type: bool,
    complete: bool,
    incomplete: Option<Note>,
    keys: Vec<Key>,
}

#[derive(Serialize)]
struct Key {
    key: String,
    writes: Vec<Use>,
    reads: Vec<Use>,
}

#[derive(Serialize)]
struct Use {
    #[serde(rename = "type")]
    ty: Option<String>,
    key_only: bool,
    #[serde(flatten)]
    place: Place,
}

pub fn run(arguments: &Stores) -> Result<ExitCode, Failure> {
    let here = workspaces::current_folder()?;
    let discovery = workspaces::find(&arguments.scope, workspaces::named_paths(&arguments.scope, &here)?, &here)?;
    let (found, panics) = workspaces::each(&discovery.workspaces, |workspace| stores_of(workspace, &here));
    let (stores, problems): (Vec<_>, Vec<_>) = found.into_iter().unzip();
    let mut stores: Vec<Store> = stores.into_iter().flatten().collect();
    stores.sort_by(|a, b| (a.place.order(), &a.name).cmp(&(b.place.order(), &b.name)));
    let problems = Problem::list([problems.concat(), panics, discovery.problems].concat(), &here);
    terminal::print(&match arguments.format {
        ListFormat::Json => report::json_line(&json!({"version": 1, "stores": stores, "problems": problems})),
        ListFormat::Human if stores.is_empty() => "Found no store.\n".to_string(),
        ListFormat::Human => stores.iter().map(table).collect::<Vec<_>>().join("\n"),
    })?;
    problems.iter().for_each(Problem::tell);
    Ok(if problems.iter().any(|problem| problem.fatal) { FAILED.into() } else { ExitCode::SUCCESS })
}

/// Those declared or used in a reported file.
fn stores_of(workspace: &Workspace, here: &Path) -> (Vec<Store>, Vec<FileProblem>) {
    let checked = Checked::new(workspace, workspace.load(&Overlay::new()), &Options::default());
    let is_wanted = |store: &&StoreTable| {
        let uses = store.keys.iter().flat_map(|row| row.writes.iter().chain(&row.reads)).map(|used| used.span);
        uses.chain([store.declaration]).any(|span| checked.files[span.file.index()].reported)
    };
    let mut places = Places::new(checked.program.files(), here);
    let key_only = checked.key_only_uses();
    let stores = checked.outcome.stores.iter().filter(is_wanted).map(|store| describe(store, &key_only, &mut places));
    (stores.collect(), checked.problems())
}

fn describe(store: &StoreTable, key_only: &HashSet<Span>, places: &mut Places<'_>) -> Store {
    let mut uses = |uses: &[KeyUse]| {
        uses.iter()
            .map(|used| Use {
                ty: used.ty.clone(),
                key_only: used.ty.is_none() && key_only.contains(&used.span),
                place: places.of(used.span),
            })
            .collect()
    };
    let key = |row: &KeyRow| Key { key: row.key.clone(), writes: uses(&row.writes), reads: uses(&row.reads) };
    Store {
        keys: store.keys.iter().map(key).collect(),
        name: store.name.clone(),
        place: places.of(store.declaration),
        keyed_by_type: store.keyed_by_type,
        complete: store.incomplete.is_none(),
        incomplete: store.incomplete.clone().map(|reason| Note::new(reason, places)),
    }
}

fn table(store: &Store) -> String {
    let heading = format!("{} at {}", store.name, store.place);
    let completeness = match &store.incomplete {
        None => "the writes are complete".to_string(),
        Some(reason) => format!("the writes are incomplete: {} ({})", reason.message, reason.place),
    };
    let header = ["KEY", "WRITTEN AS", "AT", "READ AS", "AT"].map(String::from).to_vec();
    let rows: Vec<_> = [header].into_iter().chain(store.keys.iter().flat_map(rows)).collect();
    let keys = if store.keys.is_empty() { "  no key is known\n".to_string() } else { terminal::table(&rows, "  ") };
    format!("{}\n  {}\n{keys}", terminal::visible(&heading), terminal::visible(&completeness))
}

fn rows(key: &Key) -> impl Iterator<Item = Vec<String>> {
    let cells = |uses: &[Use], index: usize| match uses.get(index) {
        Some(Use { ty, key_only, place }) => {
            let ty = ty.as_deref().unwrap_or(if *key_only { "(key only)" } else { "?" });
            [ty.to_string(), format!("{}:{}", place.path(), place.start.line)]
        }
        None => [if index == 0 { "never" } else { "" }.to_string(), String::new()],
    };
    (0..key.writes.len().max(key.reads.len()).max(1)).map(move |index| {
        let name = if index == 0 { key.key.clone() } else { String::new() };
        [name].into_iter().chain(cells(&key.writes, index)).chain(cells(&key.reads, index)).collect()
    })
}
