//@ dep: tauri = "2"
//@ not-built: tauri needs the system's GUI libraries
//- src/lib.rs
use tauri::{plugin::{Builder, TauriPlugin}, Manager, Runtime, State};

#[cfg(desktop)]
mod desktop {
    pub struct Camera;
    pub fn open() -> Camera { Camera }
}
#[cfg(mobile)]
mod mobile {
    pub struct Camera;
    pub fn open() -> Camera { Camera }
}
#[cfg(desktop)]
use desktop::Camera;
#[cfg(mobile)]
use mobile::Camera;

#[tauri::command]
fn shoot(camera: State<'_, Camera>) {} //~ quiet

#[cfg(mobile)]
#[tauri::command]
fn flash(camera: State<'_, mobile::Camera>) {} //~ quiet

pub fn init<R: Runtime>() -> TauriPlugin<R> {
    Builder::new("camera")
        .invoke_handler(tauri::generate_handler![shoot, flash])
        .setup(|app, _api| {
            #[cfg(mobile)]
            let camera = mobile::open();
            #[cfg(desktop)]
            let camera = desktop::open();
            app.manage(camera);
            Ok(())
        })
        .build()
}
