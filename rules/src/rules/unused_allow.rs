use crate::context::Context;
use crate::fixing::{FixBuilder, layout};
use crate::suppression::comment::{Allow, AllowedName};
use crate::{Blocked, Edit, Finding, Fix, Level, RULES, Rule, Safety, rule_named};
use unerase_analysis::{Program, Span};

pub(crate) static RULE: Rule = Rule {
    name: "unused-allow",
    level: Level::Warning,
    summary: "a suppression comment that suppresses nothing, or names no rule",
    explanation: "\
A suppression that has outlived its finding hides the next real one at that place, and a misspelt one never worked.

It stays silent in test code, where warnings are not looked for, and in a file with a syntax error.",
    fix: "Removes the name, or the whole comment if no other is left; a misspelt name is corrected instead. It is safe.",
    bad: r#"
pub fn next(count: u32) -> u32 {
    // unerase: allow(lossy-cast) counts are small
    count + 1
}"#,
    good: r#"
pub fn next(count: u32) -> u32 {
    count + 1
}"#,
    example_dependencies: &[],
    clippy: &[],
    // It can be judged only after every other rule has run, so `suppression` asks for its findings.
    check: |_| Vec::new(),
};

pub(crate) fn findings(cx: &Context<'_>, allow: &Allow<'_>) -> Vec<Finding> {
    let program = cx.program;
    if allow.names.is_empty() {
        let finding =
            Finding::new(&RULE, allow.comment, "this suppression names no rule").label("it suppresses nothing");
        return vec![
            finding.help("write `// unerase: allow(rule) reason`").fix(remove(whole_comment(program, allow.comment))),
        ];
    }
    let is_judged =
        cx.reports_warnings_in(program.item_at(allow.scope)) && program.problem_of(allow.comment.file).is_none();
    let is_idle = |name: &AllowedName<'_>| {
        rule_named(name.text).is_none() || is_judged && !name.is_used && name.text != RULE.name
    };
    let finding = |(position, name): (usize, &AllowedName<'_>)| {
        let removed = match (allow.names.get(position + 1), position.checked_sub(1)) {
            _ if allow.names.iter().all(is_idle) => whole_comment(program, allow.comment),
            (Some(next), _) => name.span.until(next.span),
            (None, earlier) => earlier.map_or(name.span, |earlier| allow.names[earlier].span.after().to(name.span)),
        };
        if rule_named(name.text).is_some() {
            let finding = Finding::new(&RULE, name.span, format!("there is no `{}` to suppress here", name.text));
            return finding.label("it would hide a later one").help("remove it").fix(remove(removed));
        }
        let finding =
            Finding::new(&RULE, name.span, format!("no rule is called `{}`", name.text)).label("it suppresses nothing");
        match RULES.iter().find(|rule| strsim::osa_distance(rule.name, &name.text.replace('_', "-")) <= 2) {
            Some(similar) => {
                finding.help(format!("did you mean `{}`?", similar.name)).fix(respell(program, name.span, similar))
            }
            None => finding.help("see `unerase rules`").fix(remove(removed)),
        }
    };
    allow.names.iter().enumerate().filter(|(_, name)| is_idle(name)).map(finding).collect()
}

/// The comment with its line, or with the space between it and the code before it.
fn whole_comment(program: &Program, comment: Span) -> Span {
    let before = program.text(layout::line_start(program, comment).until(comment));
    let padded = Span { start: comment.start - (before.len() - before.trim_end().len()) as u32, ..comment };
    if before.trim().is_empty() { layout::with_own_lines(program, comment) } else { padded }
}

/// Not through a `FixBuilder`, which never drops a comment.
fn remove(span: Span) -> Result<Fix, Blocked> {
    let edits = vec![Edit { span, text: String::new() }];
    Ok(Fix {
        title: "Remove the suppression".into(),
        safety: Safety::Safe,
        edits,
        new_files: Vec::new(),
        goes_alone: false,
    })
}

fn respell(program: &Program, span: Span, rule: &Rule) -> Result<Fix, Blocked> {
    let mut fix = FixBuilder::new(program);
    fix.replace(span, rule.name);
    fix.finish(format!("Allow `{}`", rule.name), Safety::Safe)
}
