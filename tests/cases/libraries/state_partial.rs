//@ dep: tauri = "2"
//@ dep: tokio = "1"
//@ not-built: most of its modules are missing, as in a partial checkout
//- src/main.rs
mod commands;
mod history;
mod plugins;
mod settings;
mod watcher;

use std::sync::{Arc, Mutex};
use tauri::Manager;

fn main() {
    tauri::Builder::default()
        .plugin(tauri_plugin_single_instance::init(|app, _, _| plugins::focus(app)))
        .manage(Arc::new(Mutex::new(history::History::default())))
        .manage(settings::load())
        .setup(|app| {
            let watcher = watcher::Watcher::new();
            app.manage(history::Recorder::new(watcher));
            app.manage(watcher::Clock::start()?);
            Ok(())
        })
        .run(tauri::generate_context!())
        .unwrap();
}
//- src/watcher.rs
use std::sync::Arc;

pub struct Watcher;
pub struct Clock;
pub struct Theme;

impl Watcher {
    pub fn new() -> Arc<Self> {
        Arc::new(Watcher)
    }
}

impl Clock {
    pub fn start() -> Result<Arc<Self>, String> {
        Ok(Arc::new(Clock))
    }
}
//- src/commands/edit.rs
use crate::history::{History, Recorder};
use crate::settings::Settings;
use crate::watcher::{Clock, Theme, Watcher};
use std::sync::{Arc, Mutex};
use tauri::State;

#[tauri::command]
pub fn watch(_: State<'_, Arc<Watcher>>) {} //~ quiet

#[tauri::command]
pub fn time(_: State<'_, Clock>) {} //~ key-type-mismatch:warning

#[tauri::command]
pub fn undo(_: State<'_, Mutex<History>>) {} //~ key-type-mismatch:warning

#[tauri::command]
pub fn redo(_: State<'_, Arc<Mutex<History>>>, _: State<'_, Arc<Clock>>) {} //~ quiet

#[tauri::command]
pub fn unseen(_: State<'_, Settings>, _: State<'_, Arc<Recorder>>, _: State<'_, Theme>) {} //~ quiet
