//! After any edits, the server shows what a fresh `unerase lint` of the same text reports.

use crate::client::{Client, capable, list};
use crate::project::{MANIFEST, Project, TESTED, UNCHECKED};
use fastrand::Rng;
use serde_json::{Value, json};
use std::ops::Range;
use std::process::Command;

const FILES: [&str; 4] = ["src/main.rs", "src/context.rs", "src/stages.rs", "src/values.rs"];
const SWAPS: &[(&str, &str)] = &[
    ("u32", "u64"),
    ("String", "bool"),
    ("\"attempts\"", "\"atempts\""),
    (".unwrap()", ".unwrap_or(&0)"),
    ("pub fn", "#[cfg(test)] pub fn"),
    ("mod stages;", "// no stages"),
    ("dyn Any", "dyn Send"),
    ("fn set", "fn put"),
    ("value.is::", "other.is::"),
];
const INSERTIONS: &[&str] = &[
    "\n",
    "\r\n",
    "/* é🦀 */",
    "{",
    ")",
    " ",
    "// unerase: allow(unchecked-downcast) checked by the caller\n",
    "context.set(\"attempts\", 7_u64);",
    "type u64 = u32;\n",
    UNCHECKED,
];

#[test]
fn the_server_agrees_with_the_command() {
    let mut findings = 0;
    for (seed, encoding) in [(1, "utf-8"), (2, "utf-16"), (3, "utf-32")] {
        let mut random = Rng::with_seed(seed);
        let project = Project::with_store();
        project.write("src/values.rs", &format!("{UNCHECKED}{TESTED}"));
        project.write("src/main.rs", &format!("pub mod values;\n{}", project.read("src/main.rs")));
        let mut capabilities = capable();
        capabilities["general"] = json!({ "positionEncodings": [encoding] });
        let mut client = Client::with(&project, json!({ "capabilities": capabilities }));
        for round in 0..25 {
            (0..random.usize(1..6)).for_each(|_| act(&mut client, &mut random));
            let expected = linted(&client);
            // The answer comes once everything is checked.
            client.request("workspace/diagnostic", json!({ "previousResultIds": [] }));
            println!("seed {seed}, round {round}: {expected:#?}");
            client.wait(|client| shown(client) == expected);
            findings += expected.len();
        }
    }
    assert!(findings > 100, "the edits left only {findings} findings to compare");
}

fn act(client: &mut Client, random: &mut Rng) {
    let name = random.choice(FILES).unwrap();
    let text = client.text(name);
    match (client.buffers.contains_key(name), random.usize(..12)) {
        (true, 0) => client.close(name),
        (true, _) => client.edit(name, &[change(&text, random)]),
        (false, 0..3) => {
            let (bytes, new) = change(&text, random);
            client.project.write(name, &[&text[..bytes.start], new, &text[bytes.end..]].concat());
            let event = json!({ "uri": client.project.uri(name), "type": 2 });
            client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [event] }));
        }
        (false, _) => client.open(name),
    }
}

fn change(text: &str, random: &mut Rng) -> (Range<usize>, &'static str) {
    let swaps = SWAPS.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    let swaps = swaps.flat_map(|(old, new)| text.match_indices(old).map(move |(at, _)| (at..at + old.len(), new)));
    // No editor puts its cursor inside a line end.
    let is_stop = |at: &usize| text.is_char_boundary(*at) && !text[..*at].ends_with('\r');
    let stops: Vec<usize> = (0..=text.len()).filter(is_stop).collect();
    let line_starts: Vec<usize> = text.match_indices('\n').map(|(at, _)| at + 1).collect();
    let (stop, insertion) = (random.usize(..stops.len()), random.choice(INSERTIONS).unwrap());
    let chosen = match random.usize(..8) {
        0..4 => random.choice(swaps.collect::<Vec<_>>()),
        4..6 => random.choice(line_starts).map(|at| (at..at, *insertion)),
        6 => stops.get(stop + random.usize(1..9)).map(|&end| (stops[stop]..end, "")),
        _ => None,
    };
    chosen.unwrap_or((stops[stop]..stops[stop], insertion))
}

/// A place in the command's terms: from 1, in characters.
fn place(client: &Client, name: &str, range: &Value) -> Option<String> {
    let text = client.text(name);
    let point = |offset: usize| {
        let (line, column) = (text[..offset].matches('\n').count(), text[..offset].rsplit('\n').next().unwrap());
        json!({ "line": line + 1, "column": column.chars().count() + 1 })
    };
    let bytes = client.try_bytes(&text, range)?;
    Some(format!("{name} {} {}", point(bytes.start), point(bytes.end)))
}

/// A stale diagnostic may lie outside the text.
fn shown(client: &Client) -> Vec<String> {
    let mut lines = Vec::new();
    for (name, published) in &client.published {
        for diagnostic in list(&published["diagnostics"]) {
            let related = list(&diagnostic["relatedInformation"]).iter().map(|related| {
                let location = &related["location"];
                place(client, &client.project.name(location["uri"].as_str().unwrap()), &location["range"])
            });
            let level = ["", "error", "warning", "", "hint"][diagnostic["severity"].as_u64().unwrap() as usize];
            let places = [place(client, name, &diagnostic["range"])].into_iter().chain(related).flatten().collect();
            lines.push(line(&diagnostic["code"], level, &diagnostic["message"], places));
        }
    }
    lines.sort();
    lines
}

fn linted(client: &Client) -> Vec<String> {
    let copy = Project::new(&[("Cargo.toml", MANIFEST)]);
    FILES.iter().for_each(|name| copy.write(name, &client.text(name)));
    let mut lint = Command::new(env!("CARGO_BIN_EXE_unerase"));
    let output = lint.args(["lint", "--format", "json"]).current_dir(copy.path("")).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let place = |at: &Value| format!("{} {} {}", at["path"].as_str().unwrap(), at["start"], at["end"]);
    let described = |finding: &Value| {
        let places = [finding].into_iter().chain(list(&finding["related"])).map(place).collect();
        line(&finding["rule"], finding["level"].as_str().unwrap(), &finding["message"], places)
    };
    let mut lines: Vec<String> = list(&report["findings"]).iter().map(described).collect();
    lines.sort();
    lines
}

fn line(rule: &Value, level: &str, message: &Value, places: Vec<String>) -> String {
    format!("{level} {rule} {:?} {}", message.as_str().unwrap().lines().next(), places.join(", "))
}
