//! The language server. It translates between LSP and the engine, and knows no single rule.
//!
//! Handlers only change the [`state`], or wait for it and read it. The [`tasks`] do the work: they read the disk, check
//! the workspaces that changed, and publish the results.

mod abilities;
mod backend;
mod features;
mod file;
mod report;
mod settings;
mod state;
mod tasks;
mod text;
mod transport;
mod workspace;

use backend::Backend;
use std::error::Error;
use std::io::Write;
use std::process::ExitCode;
use std::{fmt, io, thread};
use tower_lsp_server::LspService;
use unerase_analysis::limits;

/// The name of the server, of its diagnostics' source and of its settings' section.
const NAME: &str = "unerase";

/// One reads the disk, and the others answer requests. Each has a stack for the analysis, so a burst must not add more.
const BLOCKING_THREADS: usize = 4;

/// Serves LSP on standard input and output, until the client exits.
pub fn run() -> ExitCode {
    run_for(None)
}

/// Like [`run`], but also ends when the client's process does.
#[doc(hidden)]
pub fn run_for(client_process: Option<u32>) -> ExitCode {
    // Huge pages are quicker for one run, but double the memory that a server holds all day.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
    // Dropping a program recurses as deeply as analysing it.
    let server = thread::Builder::new().stack_size(limits::STACK_BYTES).spawn(move || serve(client_process));
    match server.map_err(Into::into).and_then(|server| server.join().unwrap_or(Ok(ExitCode::FAILURE))) {
        Ok(status) => status,
        Err(error) => {
            log(format_args!("cannot start the server: {error}"));
            ExitCode::from(2)
        }
    }
}

fn serve(client_process: Option<u32>) -> Result<ExitCode, Box<dyn Error + Send + Sync>> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(limits::STACK_BYTES)
        .max_blocking_threads(BLOCKING_THREADS)
        .build()?;
    let _context = runtime.enter();
    let pools = tasks::Pools::new()?;
    let (service, socket) =
        LspService::build(|client| Backend::new(client, pools)).custom_method("unerase/rules", Backend::rules).finish();
    service.inner().end_with(client_process);
    let status = runtime.block_on(transport::serve(service, socket));
    runtime.shutdown_background();
    Ok(status)
}

/// Editors keep the server's standard error as its log.
fn log(message: impl fmt::Display) {
    let _ = writeln!(io::stderr(), "{NAME}: {message}");
}
