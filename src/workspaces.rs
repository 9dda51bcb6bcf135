//! What `lint` and `stores` share: finding the workspaces, and working through them.

use crate::arguments::Scope;
use crate::failure::Failure;
use crate::progress::Progress;
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use unerase_project::{Discovery, Error, FileProblem, Request, Workspace, discover, nearest, paths};

/// Runs a command on threads that have the stack for the analysis.
pub fn on_pool(command: impl FnOnce() -> Result<ExitCode, Failure> + Send) -> Result<ExitCode, Failure> {
    // Every panic is caught, and reported with the file that it cost.
    if std::env::var_os("RUST_BACKTRACE").is_none_or(|value| value == "0") {
        panic::set_hook(Box::new(|_| {}));
    }
    let pool =
        unerase_project::thread_pool().map_err(|error| Failure::new(format!("cannot start threads: {error}")))?;
    pool.install(|| catch_panic(command).map_err(Failure::new)?)
}

fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
        format!("a bug in Unerase: {}; RUST_BACKTRACE=1 shows where", text.unwrap_or("it panicked"))
    })
}

pub fn current_folder() -> Result<PathBuf, Failure> {
    std::env::current_dir().map_err(|error| Failure::new(format!("cannot find the current folder: {error}")))
}

/// The paths that the user named, each of which must be a folder, a Rust file or a manifest.
pub fn named_paths(scope: &Scope, here: &Path) -> Result<Vec<PathBuf>, Failure> {
    if scope.paths.is_empty() {
        // As with Cargo, `-p` reaches any member of the workspace.
        let root = if scope.packages.is_empty() { None } else { unerase_project::workspace_root(here) };
        return Ok(vec![root.unwrap_or(here.to_path_buf())]);
    }
    let check = |named: &PathBuf| {
        if named.as_os_str() == "-" {
            return Err(Failure::new("to read standard input, name its file with `--stdin-filename PATH`"));
        }
        let path = paths::resolve(here, named);
        let metadata = path.metadata().map_err(|error| Error::io(&path, "read it", &error))?;
        if metadata.is_dir() || paths::is_rust(&path) || path.ends_with("Cargo.toml") {
            return Ok(path);
        }
        Err(Error::new(&path, "not a folder, a `.rs` file or a Cargo.toml").into())
    };
    scope.paths.iter().map(check).collect()
}

pub fn find(scope: &Scope, paths: Vec<PathBuf>, here: &Path) -> Result<Discovery, Failure> {
    let config = scope.config.as_ref().map(|config| paths::resolve(here, config));
    let request = Request { paths, config, packages: scope.packages.clone() };
    let mut discovery = discover(&request);
    if !discovery.settings_errors.is_empty() {
        return Err(discovery.settings_errors.into_iter().collect());
    }
    let Some(unknown) = scope.packages.iter().find(|name| !discovery.package_names.contains(*name)) else {
        discovery.problems.extend(paths_without_files(&request, &discovery));
        return Ok(discovery);
    };
    let similar = nearest(unknown, discovery.package_names.iter().map(String::as_str));
    let help = similar.map(|similar| format!("; did you mean `{similar}`?")).unwrap_or_default();
    Err(Failure::new(format!("found no package `{unknown}`{help}")))
}

fn paths_without_files(request: &Request, discovery: &Discovery) -> Vec<FileProblem> {
    let is_covered = |path: &Path| {
        let place = if path.ends_with("Cargo.toml") { paths::folder(path) } else { path };
        // A link's file is reported under its own path, and `-p` leaves out the paths of other packages on purpose.
        let is_elsewhere = place.is_symlink() && place.is_file() || !request.packages.is_empty();
        discovery.workspaces.iter().any(|workspace| is_elsewhere || workspace.reports_any_of(place))
            || discovery.problems.iter().any(|problem| problem.fatal && problem.path == place)
    };
    let problem = |path: &PathBuf| {
        let message = if paths::is_rust(path) && !path.is_dir() {
            "not checked: the settings exclude it"
        } else {
            "found no Rust file to check; hidden, ignored and excluded files are skipped"
        };
        Error::new(path, message).into_problem(false)
    };
    request.paths.iter().filter(|path| !is_covered(path)).map(problem).collect()
}

/// Works on the workspaces in parallel, in their order. One whose work panics gives a problem instead.
pub fn each<T: Send>(workspaces: &[Workspace], work: impl Fn(&Workspace) -> T + Sync) -> (Vec<T>, Vec<FileProblem>) {
    let progress = Progress::new(workspaces.iter().map(Workspace::bytes).sum());
    let guarded = |workspace: &Workspace| {
        progress.start(&workspace.root.file_name().unwrap_or_default().to_string_lossy());
        let result = catch_panic(|| work(workspace));
        progress.advance(workspace.bytes());
        result.map_err(|message| FileProblem { path: workspace.root.clone(), message, fatal: true })
    };
    // Unlike `par_iter`, a bridge gives a thread one workspace at a time, which bounds the memory.
    let results: Vec<_> = workspaces.iter().par_bridge().map(guarded).collect();
    let problems = results.iter().filter_map(|result| result.as_ref().err().cloned()).collect();
    (results.into_iter().flatten().collect(), problems)
}
