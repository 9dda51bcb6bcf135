//@ not-built: tauri needs a desktop toolkit and an application manifest
//- Cargo.toml
[package]
name = "notes"
version = "0.1.0"
edition = "2021"

[dependencies]
tauri = "2"
//- src/lib.rs
use std::sync::Mutex;
use tauri::{Manager, State};

pub struct Drafts;
pub struct Index;
pub struct Fixture;
pub struct Queue;

#[tauri::command]
pub fn drafts(_: State<'_, Drafts>) {} //~ quiet

#[tauri::command]
pub fn fixture(_: State<'_, Fixture>) {} //~ unknown-key:error

#[tauri::command]
pub async fn queue(_: State<'_, tauri::async_runtime::Mutex<Queue>>) {} //~ key-type-mismatch:error

pub fn builder() -> tauri::Builder<tauri::Wry> {
    tauri::Builder::default().manage(Mutex::new(Queue)).setup(|app| {
        let _: State<'_, Queue> = app.state::<Queue>(); //~ key-type-mismatch:error
        Ok(())
    })
}

#[test]
fn with_a_fixture() {
    let app = tauri::test::mock_app();
    app.manage(Fixture);
    app.state::<Fixture>(); //~ quiet
}
//- src/bin/editor.rs
fn main() {
    notes::builder().manage(notes::Drafts).manage(notes::Index).run(tauri::generate_context!()).unwrap();
}
//- src/bin/viewer.rs
#[tauri::command]
fn search(_: tauri::State<notes::Index>) {} //~ unknown-key:error

fn main() {
    notes::builder().invoke_handler(tauri::generate_handler![search]).run(tauri::generate_context!()).unwrap();
}
