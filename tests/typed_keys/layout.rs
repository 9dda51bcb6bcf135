//! Spreads the parts of programs over modules, files and crates, with exactly the imports that each needs.

use crate::program::Program;
use crate::support::{Sources, manifest};

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    OneModule,
    InlineModules,
    Files,
}

const FROM_STD: [(&str, &str); 9] = [
    ("Any", "any"),
    ("Arc", "sync"),
    ("BTreeMap", "collections"),
    ("Duration", "time"),
    ("HashMap", "collections"),
    ("LazyLock", "sync"),
    ("Mutex", "sync"),
    ("Rc", "rc"),
    ("RefCell", "cell"),
];

/// The program's name is the first argument of the binary. With a library, only the reads are in the binary.
pub fn package(programs: &[Program], has_library: bool, with_mistakes: bool) -> Sources {
    let manifest = manifest("2021", &[""]).replace("edition", "publish = false\nedition");
    let mut sources = Sources::from([("Cargo.toml".to_owned(), manifest)]);
    let (mut modules, mut library, mut arms) = (String::new(), String::new(), String::new());
    for program in programs {
        let (name, parts) = (&program.name, program.parts(with_mistakes));
        if has_library {
            let (reads, rest) = parts.split_last().expect("a program has parts");
            sources.extend(files(name, rest, program.layout));
            let outside = homes(rest, program.layout, &format!("case::{name}"));
            sources.insert(format!("src/{name}_reads.rs"), with_imports(&reads.1, &outside));
            library += &format!("pub mod {name};\n");
        } else {
            sources.extend(files(name, &parts, program.layout));
        }
        let (module, inner) = match (has_library, program.layout) {
            (true, _) => (format!("{name}_reads"), ""),
            (false, Layout::OneModule) => (name.clone(), ""),
            (false, _) => (name.clone(), "::reads"),
        };
        modules += &format!("mod {module};\n");
        arms += &format!("        \"{name}\" => {module}{inner}::run(),\n");
    }
    let main =
        format!("fn main() {{\n    match &*std::env::args().nth(1).unwrap() {{\n{arms}        _ => {{}}\n    }}\n}}\n");
    sources.insert("src/main.rs".into(), format!("{modules}\n{main}"));
    sources.extend(has_library.then(|| ("src/lib.rs".to_owned(), library)));
    sources
}

fn files(name: &str, parts: &[(&str, String)], layout: Layout) -> Sources {
    let homes = homes(parts, layout, &format!("crate::{name}"));
    let texts = parts.iter().map(|(part, text)| (part, with_imports(text, &homes)));
    let mut sources = Sources::new();
    let root = match layout {
        Layout::OneModule => with_imports(&Vec::from_iter(parts.iter().map(|(_, text)| text.as_str())).join("\n"), &[]),
        Layout::InlineModules => {
            let indented = |text: &str| {
                text.lines().map(|line| format!("    {line}").trim_end().to_owned() + "\n").collect::<String>()
            };
            texts.map(|(part, text)| format!("pub mod {part} {{\n{}}}\n\n", indented(&text))).collect()
        }
        Layout::Files => {
            sources.extend(texts.map(|(part, text)| (format!("src/{name}/{part}.rs"), text)));
            parts.iter().map(|(part, _)| format!("pub mod {part};\n")).collect()
        }
    };
    sources.insert(format!("src/{name}.rs"), root);
    sources
}

/// Each name that the parts declare, with the path of its module.
fn homes(parts: &[(&str, String)], layout: Layout, root: &str) -> Vec<(String, String)> {
    let path = |part: &str| if layout == Layout::OneModule { root.to_owned() } else { format!("{root}::{part}") };
    parts.iter().flat_map(|(part, text)| declared(text).map(|name| (name.to_owned(), path(part)))).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

fn declared(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().map(|line| line.trim_start_matches("thread_local!("));
    lines.filter(|line| line.starts_with("pub ")).filter_map(|line| words(line).nth(2))
}

fn with_imports(text: &str, homes: &[(String, String)]) -> String {
    let of_std = FROM_STD.map(|(name, module)| (name.to_owned(), format!("std::{module}")));
    let is_needed = |name: &str| words(text).any(|word| word == name) && declared(text).all(|own| own != name);
    let imports = homes.iter().chain(&of_std).filter(|(name, _)| is_needed(name));
    let lines: String = imports.map(|(name, path)| format!("use {path}::{name};\n")).collect();
    if lines.is_empty() { text.to_owned() } else { format!("{lines}\n{text}") }
}
