//! Code actions: each finding's fixes, its suppressions, all safe fixes of a file, and a type for one key.

use super::edits::{spans_files, workspace_edit};
use super::{diagnostics, failure, keys};
use crate::abilities::Abilities;
use crate::report::{Report, View};
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::BTreeSet;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;
use unerase_analysis::Program;
use unerase_rules::{Edit, Finding, Fix, Safety, allow_fixes, apply_fixes};

pub const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.unerase");
/// Applies a fix for a client that cannot take it as a code action's edit. Its argument is a [`Ticket`].
pub const APPLY_COMMAND: &str = "unerase.applyFix";
const FIX_ALL_TITLE: &str = "Apply all safe Unerase fixes in this file";

/// Names a fix whose edits the client asks for later.
#[derive(Deserialize, Serialize)]
pub struct Ticket {
    pub uri: Uri,
    revision: u64,
    choice: Choice,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
enum Choice {
    Fix { finding: usize, fix: usize },
    Allow { finding: usize, scope: usize },
    AllSafe,
    TypeKey { cursor: Position },
}

pub fn list(view: &View, params: &CodeActionParams, client: Abilities) -> Vec<CodeActionOrCommand> {
    let Some(program) = &view.program else { return Vec::new() };
    let offers = Offers { view, program, client };
    let only = params.context.only.as_deref();
    let wanted = |kind: &CodeActionKind| only.is_none_or(|only| only.iter().any(|parent| is_within(kind, parent)));
    let selected = selected(view, params);
    let mut actions = Vec::new();
    if wanted(&CodeActionKind::QUICKFIX) {
        actions.extend(selected.iter().flat_map(|&(index, finding)| offers.fixes(index, finding)));
        actions.extend(selected.iter().flat_map(|&(index, finding)| offers.allows(index, finding)));
    }
    if wanted(&CodeActionKind::REFACTOR_REWRITE) {
        actions.extend(offers.type_key(params.range.start));
    }
    if wanted(&FIX_ALL) && (only.is_some() || !selected.is_empty()) {
        actions.extend(offers.fix_all());
    }
    let mut seen = BTreeSet::new();
    actions.retain(|action| seen.insert(json!([action.title, action.edit, action.data, action.command]).to_string()));
    actions.into_iter().map(|action| offers.in_known_form(action)).collect()
}

/// The fix that a ticket names, unless the code has changed since or the result does not parse.
pub fn redeem(view: &View, ticket: &Ticket) -> Result<Fix> {
    let report = &view.report;
    let outdated =
        || Error { message: "The code has changed since this fix was offered.".into(), ..Error::content_modified() };
    let program = view.program.as_ref().filter(|_| report.revision == ticket.revision).ok_or_else(outdated)?;
    let fix = match ticket.choice {
        Choice::Fix { finding, fix } => report.findings.get(finding).and_then(|found| found.fixes.get(fix)).cloned(),
        Choice::Allow { finding, scope } => {
            return report
                .findings
                .get(finding)
                .and_then(|found| allow_fixes(program, found).into_iter().nth(scope))
                .ok_or_else(outdated);
        }
        Choice::AllSafe => all_safe(view, program),
        Choice::TypeKey { cursor } => keys::typed(view, program, cursor),
    };
    fix.filter(|fix| parses(program, fix))
        .ok_or_else(|| failure("Unerase changed nothing: the result would not parse. Correct any syntax error first."))
}

/// The findings that the range touches, and those that the client lists for it, such as all on the cursor's line.
fn selected<'v>(view: &'v View, params: &CodeActionParams) -> Vec<(usize, &'v Finding)> {
    let range = view.text().bytes(params.range);
    let is_listed = |finding: &Finding| {
        let code = Some(NumberOrString::String(finding.rule.name.into()));
        params.context.diagnostics.iter().any(|listed| {
            listed.source.as_deref() == Some(crate::NAME)
                && listed.code == code
                && view.text().bytes(listed.range) == finding.span.range()
        })
    };
    let touches =
        |finding: &Finding| finding.span.start as usize <= range.end && range.start <= finding.span.end as usize;
    view.findings().filter(|(_, finding)| touches(finding) || is_listed(finding)).collect()
}

fn is_within(kind: &CodeActionKind, parent: &CodeActionKind) -> bool {
    let rest = kind.as_str().strip_prefix(parent.as_str());
    parent.as_str().is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

fn parses(program: &Program, fix: &Fix) -> bool {
    apply_fixes(program, &[fix]).rejected.is_empty()
}

/// The preferred fixes that are safe. Saving one file must not change another, so they stay within it.
fn safe_fixes(view: &View) -> Vec<&Fix> {
    let preferred = view.findings().filter_map(|(_, finding)| finding.fixes.first());
    let stays_here = |fix: &Fix| fix.new_files.is_empty() && fix.edits.iter().all(|edit| edit.span.file == view.file);
    preferred.filter(|fix| fix.safety == Safety::Safe && stays_here(fix)).collect()
}

fn all_safe(view: &View, program: &Program) -> Option<Fix> {
    let fixes = safe_fixes(view);
    let taken = apply_fixes(program, &fixes).taken;
    let edits: BTreeSet<&Edit> = taken.iter().flat_map(|&index| &fixes[index].edits).collect();
    let edits: Vec<Edit> = edits.into_iter().cloned().collect();
    (!edits.is_empty()).then(|| Fix {
        title: FIX_ALL_TITLE.into(),
        safety: Safety::Safe,
        edits,
        new_files: Vec::new(),
        goes_alone: false,
    })
}

struct Offers<'v> {
    view: &'v View,
    program: &'v Program,
    client: Abilities,
}

impl Offers<'_> {
    fn report(&self) -> &Report {
        &self.view.report
    }

    fn fixes(&self, index: usize, finding: &Finding) -> Vec<CodeAction> {
        let offer = |(position, fix): (usize, &Fix)| {
            let action = self.checked(fix, Choice::Fix { finding: index, fix: position })?;
            Some(CodeAction { is_preferred: Some(position == 0), ..self.for_finding(finding, action) })
        };
        finding.fixes.iter().enumerate().filter_map(offer).collect()
    }

    fn type_key(&self, cursor: Position) -> Option<CodeAction> {
        let action = self.checked(&keys::typed(self.view, self.program, cursor)?, Choice::TypeKey { cursor })?;
        Some(CodeAction { kind: Some(CodeActionKind::REFACTOR_REWRITE), ..action })
    }

    /// The result of a fix must parse. That of a large one is parsed only when the user picks it.
    fn checked(&self, fix: &Fix, choice: Choice) -> Option<CodeAction> {
        if spans_files(fix) && self.resolves(fix) {
            return Some(self.deferred(&fix.title, choice));
        }
        self.ready(fix, choice).filter(|_| parses(self.program, fix))
    }

    fn allows(&self, index: usize, finding: &Finding) -> Vec<CodeAction> {
        let fixes = allow_fixes(self.program, finding).into_iter().enumerate();
        let actions = fixes.filter_map(|(scope, fix)| self.ready(&fix, Choice::Allow { finding: index, scope }));
        actions.map(|action| self.for_finding(finding, action)).collect()
    }

    fn fix_all(&self) -> Option<CodeAction> {
        let action = if self.resolves(safe_fixes(self.view).first()?) {
            self.deferred(FIX_ALL_TITLE, Choice::AllSafe)
        } else {
            self.ready(&all_safe(self.view, self.program)?, Choice::AllSafe)?
        };
        Some(CodeAction { kind: Some(FIX_ALL), ..action })
    }

    fn for_finding(&self, finding: &Finding, action: CodeAction) -> CodeAction {
        let diagnostics = Some(vec![diagnostics::of_finding(self.report(), finding)]);
        CodeAction { kind: Some(CodeActionKind::QUICKFIX), diagnostics, ..action }
    }

    fn needs_command(&self, fix: &Fix) -> bool {
        let only_commands = !self.client.action_literals && self.client.applies_edits;
        only_commands || (!fix.new_files.is_empty() && !self.client.creates_files)
    }

    fn resolves(&self, fix: &Fix) -> bool {
        self.client.resolves_edits && !self.needs_command(fix)
    }

    fn ticket(&self, choice: Choice) -> LSPAny {
        json!(Ticket { uri: self.report().file(self.view.file).uri.clone(), revision: self.report().revision, choice })
    }

    fn deferred(&self, title: &str, choice: Choice) -> CodeAction {
        CodeAction { title: capitalised(title), data: Some(self.ticket(choice)), ..Default::default() }
    }

    /// An action that needs no resolving, or `None` if the client has no way to apply it.
    fn ready(&self, fix: &Fix, choice: Choice) -> Option<CodeAction> {
        let action = CodeAction { title: capitalised(&fix.title), ..Default::default() };
        if !self.needs_command(fix) {
            return Some(CodeAction { edit: Some(workspace_edit(self.report(), fix, self.client)), ..action });
        }
        let command = Command::new(action.title.clone(), APPLY_COMMAND.into(), Some(vec![self.ticket(choice)]));
        self.client.applies_edits.then_some(CodeAction { command: Some(command), ..action })
    }

    fn in_known_form(&self, action: CodeAction) -> CodeActionOrCommand {
        match action.command {
            Some(command) if !self.client.action_literals => command.into(),
            _ => action.into(),
        }
    }
}

fn capitalised(title: &str) -> String {
    let mut characters = title.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}
