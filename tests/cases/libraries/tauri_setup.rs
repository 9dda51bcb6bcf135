//@ dep: tauri = "2"
//@ not-built: tauri needs a desktop toolkit and an application manifest
use std::sync::Arc;
use tauri::{App, AppHandle, Manager, State};

struct Shortcuts;
struct Theme;
struct Index;

fn tray(app: &AppHandle) {
    app.state::<Theme>(); //~ quiet
    app.state::<Shortcuts>(); //~ unknown-key:warning
    let later = app.clone();
    std::thread::spawn(move || later.state::<Shortcuts>()); //~ quiet
}

fn shortcuts(app: &mut App) {
    app.manage(Shortcuts);
}

fn main() {
    tauri::Builder::default()
        .setup(|app| {
            app.manage(Theme);
            tray(app.handle());
            shortcuts(app);
            app.state::<Shortcuts>(); //~ quiet
            app.manage(Arc::new(Index));
            let _index: State<Index> = app.state(); //~ key-type-mismatch:error
            Ok(())
        })
        .run(tauri::generate_context!())
        .unwrap();
}
