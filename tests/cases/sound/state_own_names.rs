//@ dep: tauri = "2"
//@ not-built: tauri needs a desktop toolkit and an application manifest
//- Cargo.toml
[package]
name = "notes"
version = "0.1.0"
edition = "2021"

[dependencies]
tauri = "2"
//- src/lib.rs
// This library starts no application, whatever its items are called, so its users may manage `Drafts`.
use tauri::{App, Manager, State};

pub struct Drafts;
pub struct Schema;
struct Index;

pub fn serve(app: &App) {
    app.manage(Schema);
}

#[tauri::command]
pub fn drafts(_: State<'_, Drafts>) {} //~ quiet

#[tauri::command]
fn search(_: State<'_, Index>) {} //~ unknown-key:error
