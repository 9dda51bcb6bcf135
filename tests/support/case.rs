//! Reads the format that `tests/cases/README.md` describes.

use super::{Finding, Outcome, Sources, manifest};

const MAIN: &str = "src/main.rs";
const HEADERS: [&str; 11] =
    ["dep", "edition", "fix", "flags", "gone", "has", "left", "mends", "no-fix", "not-built", "rejects"];

#[derive(Default)]
pub struct Case {
    /// The project, without its headers and marks.
    pub files: Sources,
    pub marks: Vec<Mark>,
    /// The `bad_*` and `good_*` functions. The program runs the one whose index is its number of arguments.
    pub entries: Vec<String>,
    headers: Vec<(String, String)>,
}

pub struct Mark {
    pub path: String,
    pub line: usize,
    /// The line in the case's own file.
    pub case_line: usize,
    pub code: String,
    pub text: String,
    pub expectation: Expectation,
}

pub enum Expectation {
    Quiet,
    Silent,
    Finding { rule: String, level: String },
}

impl Case {
    pub fn parse(text: &str) -> Outcome<Case> {
        let mut case = Case::default();
        let mut path = MAIN;
        for (index, line) in text.lines().enumerate() {
            let added = if let Some(header) = line.strip_prefix("//@") {
                case.add_header(header)
            } else if let Some(next) = line.strip_prefix("//- ") {
                path = next.trim();
                case.files.entry(path.to_string()).or_default();
                Ok(())
            } else {
                case.add_line(path, line, index + 1)
            };
            added.map_err(|error| format!("line {}: {error}", index + 1))?;
        }
        case.complete_main();
        let manifest = manifest(case.all("edition").first().unwrap_or(&"2021"), &case.all("dep"));
        case.files.entry("Cargo.toml".to_string()).or_insert(manifest);
        Ok(case)
    }

    /// The values of every header with this name.
    pub fn all(&self, name: &str) -> Vec<&str> {
        self.headers.iter().filter(|header| header.0 == name).map(|header| header.1.as_str()).collect()
    }

    /// The same, split at commas and spaces.
    pub fn words(&self, name: &str) -> Vec<&str> {
        self.all(name).into_iter().flat_map(|value| value.split([',', ' '])).filter(|word| !word.is_empty()).collect()
    }

    fn add_header(&mut self, header: &str) -> Outcome {
        let (name, value) = header.split_once(':').ok_or("a header reads `//@ name: value`")?;
        let (name, value) = (name.trim(), value.trim());
        if !HEADERS.contains(&name) {
            return Err(format!("unknown header `{name}`; the headers are {}", HEADERS.join(", ")));
        }
        self.headers.push((name.to_string(), value.to_string()));
        Ok(())
    }

    fn add_line(&mut self, path: &str, line: &str, case_line: usize) -> Outcome {
        let mut parts = line.split(" //~ ");
        let code = parts.next().unwrap_or_default();
        if code.contains("//~") {
            return Err("a mark reads `code //~ rule`, with a space on each side".to_string());
        }
        let file = self.files.entry(path.to_string()).or_default();
        file.extend([code, "\n"]);
        for text in parts.map(str::trim) {
            self.marks.push(Mark {
                path: path.to_string(),
                line: file.lines().count(),
                case_line,
                code: code.trim().to_string(),
                text: text.to_string(),
                expectation: Expectation::parse(text)?,
            });
        }
        Ok(())
    }

    /// Adds `main` where there is none, or drops the file if it holds only the case's opening comment.
    fn complete_main(&mut self) {
        let Some(main) = self.files.get_mut(MAIN) else { return };
        if main.lines().all(|line| line.trim().is_empty() || line.starts_with("//")) {
            self.files.remove(MAIN);
            return;
        }
        let names = main.lines().filter_map(|line| Some(line.strip_prefix("fn ")?.split_once("()")?.0));
        self.entries =
            names.filter(|name| name.starts_with("bad_") || name.starts_with("good_")).map(From::from).collect();
        if main.lines().any(|line| line.trim_start_matches("pub ").trim_start_matches("async ").starts_with("fn main("))
        {
            return;
        }
        if self.entries.is_empty() {
            return main.push_str("fn main() {}\n");
        }
        let entries = self.entries.join(", ");
        *main += &format!("fn main() {{\n    let entries: &[fn()] = &[{entries}];\n");
        *main += "    entries[std::env::args().len() - 1]();\n}\n";
    }
}

impl Expectation {
    fn parse(text: &str) -> Outcome<Expectation> {
        match (text, text.split_once(':')) {
            ("quiet", _) => Ok(Expectation::Quiet),
            ("silent", _) => Ok(Expectation::Silent),
            (_, Some((rule, level @ ("error" | "warning" | "hint")))) => {
                Ok(Expectation::Finding { rule: rule.to_string(), level: level.to_string() })
            }
            _ => Err(format!("`{text}` must name its level: `:error`, `:warning` or `:hint`")),
        }
    }
}

impl Mark {
    /// Whether this mark asks for that finding.
    pub fn expects(&self, finding: &Finding) -> bool {
        let Expectation::Finding { rule, level } = &self.expectation else { return false };
        finding.covers(&self.path, self.line) && (rule, level) == (&finding.rule, &finding.level)
    }

    /// Whether this mark rules that finding out.
    pub fn forbids(&self, finding: &Finding) -> bool {
        finding.covers(&self.path, self.line)
            && match self.expectation {
                Expectation::Quiet => finding.level != "hint",
                Expectation::Silent => true,
                Expectation::Finding { .. } => false,
            }
    }
}
