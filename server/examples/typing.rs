//! Opens a folder as one workspace, types in one file, and times each keystroke until its diagnostics arrive.
//!
//! `cargo run --release -p unerase-server --example typing -- CORPUS BINARY [EDITS]`

#[path = "../src/transport/framing.rs"]
mod framing;

use serde_json::{Value, json};
use std::error::Error;
use std::fs;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitCode, Stdio};
use std::time::{Duration, Instant};
use tower_lsp_server::ls_types::Uri;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Typed at the start of a function that reads clap ids, and deleted again, one character at a time.
const STATEMENT: &str = "let width = options.get_one::<u64>(options::WIDTH).unwrap();";
const FUNCTION: &str = "pub fn from(options: &clap::ArgMatches)";
const P95_LIMIT: Duration = Duration::from_millis(50);
const MEMORY_LIMIT_MB: f64 = 200.0;
/// The allocator's own ebb and flow.
const GROWTH_LIMIT_MB: f64 = 5.0;

fn main() -> ExitCode {
    match measure() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn measure() -> Result<bool> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (corpus, binary, edits) = match arguments.as_slice() {
        [corpus, binary] => (corpus, binary, 5_000),
        [corpus, binary, edits] => (corpus, binary, edits.parse::<usize>()?.max(10)),
        _ => return Err("usage: typing CORPUS BINARY [EDITS]".into()),
    };
    let corpus = fs::canonicalize(corpus).map_err(|error| format!("{corpus}: {error}"))?;
    let file = ls_source(&corpus)?;
    let text = fs::read_to_string(&file)?;
    let line = text.lines().position(|line| line.contains(FUNCTION)).ok_or("ls.rs is of another version")? + 1;
    let uri = Uri::from_file_path(&file);

    let started = Instant::now();
    let mut server = Server::start(binary, &corpus)?;
    server.receive(|message| message["params"]["value"]["kind"] == "end")?;
    println!("indexed in {:.2} s, at {:.0} MB", started.elapsed().as_secs_f64(), server.memory("VmRSS")?);
    let document = json!({ "uri": uri, "languageId": "rust", "version": 0, "text": text });
    server.notify("textDocument/didOpen", json!({ "textDocument": document }))?;
    let untouched = server.diagnostics(0)?;

    let spent_before = server.processor_time()?;
    let (mut times, mut memory, mut most_diagnostics) = (Vec::new(), Vec::new(), 0);
    for version in 1..=edits {
        let change = json!({
            "textDocument": { "uri": uri, "version": version },
            "contentChanges": [keystroke(line, version - 1)],
        });
        let pressed = Instant::now();
        server.notify("textDocument/didChange", change)?;
        most_diagnostics = most_diagnostics.max(server.diagnostics(version)?);
        times.push(pressed.elapsed());
        memory.push(server.memory("VmRSS")?);
    }
    if edits >= STATEMENT.len() && most_diagnostics <= untouched {
        return Err("the typed mistake was never reported".into());
    }
    println!("processor time for each edit: {:.1?}", (server.processor_time()? - spent_before) / edits as u32);
    Ok(summarise(times, &memory, server.memory("VmHWM")?))
}

fn ls_source(corpus: &Path) -> Result<PathBuf> {
    let mut crates = fs::read_dir(corpus)?.flatten();
    let ls = crates.find(|entry| entry.file_name().to_string_lossy().starts_with("uu_ls"));
    Ok(ls.ok_or("the corpus has no uu_ls")?.path().join("src/ls.rs"))
}

fn keystroke(line: usize, count: usize) -> Value {
    let (length, step) = (STATEMENT.len(), count % (2 * STATEMENT.len()));
    let (start, end, text) = if step < length {
        (step, step, &STATEMENT[step..=step])
    } else {
        (2 * length - step - 1, 2 * length - step, "")
    };
    let at = |character| json!({ "line": line, "character": character });
    json!({ "range": { "start": at(start), "end": at(end) }, "text": text })
}

/// Whether the figures are within their limits.
fn summarise(mut times: Vec<Duration>, memory: &[f64], peak: f64) -> bool {
    times.sort();
    let percentile = |percent: usize| times[(times.len() * percent).div_ceil(100) - 1];
    let (p50, p95, worst) = (percentile(50), percentile(95), percentile(100));
    println!("{} edits, keystroke to diagnostics: p50 {p50:.1?}, p95 {p95:.1?}, worst {worst:.1?}", times.len());

    let tenth = memory.len() / 10;
    let mean = |start: usize| memory[start..start + tenth].iter().sum::<f64>() / tenth as f64;
    let (early, late) = (mean(tenth), mean(memory.len() - tenth));
    println!("memory: {early:.0} MB in the second tenth of the edits, {late:.0} MB in the last, peak {peak:.0} MB");

    let within = p95 <= P95_LIMIT && peak <= MEMORY_LIMIT_MB && late - early <= GROWTH_LIMIT_MB;
    let verdict = if within { "within" } else { "PAST" };
    println!("{verdict} the limits: p95 {P95_LIMIT:?}, peak {MEMORY_LIMIT_MB} MB, growth {GROWTH_LIMIT_MB} MB");
    within
}

/// It ends when its input is dropped.
struct Server {
    process: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Server {
    fn start(binary: &str, folder: &Path) -> Result<Server> {
        let spawned = Command::new(binary).arg("server").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut process = spawned.map_err(|error| format!("{binary}: {error}"))?;
        let (input, output) = process.stdin.take().zip(process.stdout.take()).ok_or("the server has no pipes")?;
        let mut server = Server { process, input, output: BufReader::new(output) };
        let capabilities = json!({ "window": { "workDoneProgress": true } });
        let params = json!({ "rootUri": Uri::from_file_path(folder), "capabilities": capabilities });
        server.send(json!({ "id": "start", "method": "initialize", "params": params }))?;
        server.receive(|message| message["id"] == "start")?;
        server.notify("initialized", json!({}))?;
        Ok(server)
    }

    fn send(&mut self, mut message: Value) -> Result<()> {
        message["jsonrpc"] = "2.0".into();
        Ok(framing::write(&mut self.input, &message)?)
    }

    fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        self.send(json!({ "method": method, "params": params }))
    }

    fn receive(&mut self, wanted: impl Fn(&Value) -> bool) -> Result<Value> {
        loop {
            let message: Value = serde_json::from_slice(&framing::read(&mut self.output)?.ok_or("the server ended")?)?;
            if wanted(&message) {
                return Ok(message);
            }
            if let (Some(id), Some(_)) = (message.get("id"), message.get("method")) {
                self.send(json!({ "id": id, "result": null }))?;
            }
        }
    }

    /// How many the open file has at `version`.
    fn diagnostics(&mut self, version: usize) -> Result<usize> {
        let published = self.receive(|message| message["params"]["version"] == version)?;
        Ok(published["params"]["diagnostics"].as_array().map_or(0, Vec::len))
    }

    /// Of all its threads. Unlike the delays, it hardly depends on what else the machine does.
    fn processor_time(&self) -> Result<Duration> {
        const TICK: Duration = Duration::from_millis(10);
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.process.id()))?;
        let after_name = stat.rsplit_once(')').ok_or("the server's time is unknown")?.1;
        let user_and_system = after_name.split_whitespace().skip(11).take(2);
        user_and_system.map(|ticks| Ok(TICK * ticks.parse::<u32>()?)).sum()
    }

    /// A field of Linux's `/proc/PID/status`, in megabytes.
    fn memory(&self, field: &str) -> Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id()))?;
        let kibibytes =
            status.lines().find(|line| line.starts_with(field)).and_then(|line| line.split_whitespace().nth(1));
        Ok(kibibytes.ok_or("the server's memory is unknown")?.parse::<f64>()? * 1024.0 / 1e6)
    }
}
