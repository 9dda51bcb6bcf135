//! `unerase rules` and `unerase completions`.

use crate::arguments::{Arguments, ListFormat};
use crate::{report, terminal};
use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;
use unerase_rules::{RULES, Rule};

pub fn rules(format: ListFormat) -> String {
    match format {
        ListFormat::Human => {
            let row = |rule: &&Rule| [rule.name, rule.level.name(), rule.summary].map(String::from).to_vec();
            terminal::table(&RULES.iter().map(row).collect::<Vec<_>>(), "")
        }
        ListFormat::Json => {
            let entry = |rule: &&Rule| json!({"name": rule.name, "level": rule.level.name(), "summary": rule.summary});
            report::json_line(&json!({"version": 1, "rules": RULES.iter().map(entry).collect::<Vec<_>>()}))
        }
    }
}

pub fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "unerase", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
