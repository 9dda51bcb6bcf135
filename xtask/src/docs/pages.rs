//! The pages of `docs/rules`. `tests/rules.rs` includes this file to check that they are current.

use std::collections::BTreeMap;
use unerase_rules::{Level, RULES};

pub const FOLDER: &str = "docs/rules";

/// The text of each page, by its file name.
pub fn all() -> BTreeMap<String, String> {
    let pages = RULES.iter().map(|rule| (format!("{}.md", rule.name), rule.documentation()));
    pages.chain([("README.md".to_string(), index())]).collect()
}

fn index() -> String {
    let mut page =
        "# Rules\n\n`unerase rules` lists them, and `unerase explain RULE` prints a rule's page.\n".to_string();
    for (level, heading, meaning) in [
        (Level::Error, "Errors", "An error is proven from the source."),
        (Level::Warning, "Warnings", "A warning marks code that can fail, where nothing guards it."),
        (Level::Hint, "Hints", "A hint offers a typed form of an erased design. `--hints` lists and fixes them."),
    ] {
        page += &format!("\n## {heading}\n\n{meaning}\n\n| Rule | Finds |\n|---|---|\n");
        for rule in RULES.iter().filter(|rule| rule.level == level) {
            page += &format!("| [`{0}`]({0}.md) | {1} |\n", rule.name, rule.summary.replace('|', "\\|"));
        }
    }
    page
}
