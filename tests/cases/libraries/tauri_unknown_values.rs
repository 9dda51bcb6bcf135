//@ dep: actors = "1"
//@ dep: notify = "8"
//@ dep: tauri = "2"
//@ not-built: Tauri needs system libraries
// What a derive or a trait makes of a `Mailbox` may be a `Session`, and still a wrong wrapper shows.
use std::sync::{Arc, Mutex};
use tauri::{Manager, State};

struct Database;
struct Mailbox;
struct Session;

impl Database {
    async fn open() -> Result<Database, String> { Ok(Database) }
}

#[tauri::command]
fn refresh(
    _: State<Database>, //~ quiet
    _: State<Arc<Database>>, //~ key-type-mismatch:warning
    _: State<actors::Address<Mailbox>>, //~ quiet
    _: State<Mutex<Session>>, //~ quiet
) {
}

fn main() {
    tauri::Builder::default().setup(|app| {
        app.manage(tauri::async_runtime::block_on(Database::open())?);
        app.manage(Mutex::new(notify::watch(app.path().app_data_dir()?)));
        app.manage(Mailbox.start());
        Ok(())
    });
}
