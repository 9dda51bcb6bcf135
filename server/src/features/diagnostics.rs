//! Findings and problems as diagnostics, and the answers to a client that pulls them.

use crate::report::Report;
use crate::state::State;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use tower_lsp_server::ls_types::*;
use unerase_rules::{Finding, Level};

/// By path. A closed file with nothing to show has none.
pub type Sheets = BTreeMap<PathBuf, Sheet>;

/// The diagnostics of one version of one file.
#[derive(Clone)]
pub struct Sheet {
    pub uri: Uri,
    pub version: Option<i32>,
    pub items: Vec<Diagnostic>,
    /// Of `items`, so that nothing is sent twice.
    pub digest: u64,
}

impl Sheet {
    pub fn new(uri: Uri, version: Option<i32>) -> Sheet {
        Sheet { uri, version, items: Vec::new(), digest: 0 }
    }

    pub fn push(&mut self, item: Diagnostic) {
        let mut hasher = DefaultHasher::new();
        (self.digest, serde_json::to_vec(&item).ok()).hash(&mut hasher);
        self.digest = hasher.finish();
        self.items.push(item);
    }

    fn report(&self, previous: Option<&str>) -> DocumentDiagnosticReportKind {
        let result_id = format!("{:x}", self.digest);
        if previous == Some(&result_id) {
            return UnchangedDocumentDiagnosticReport { result_id }.into();
        }
        FullDocumentDiagnosticReport { result_id: Some(result_id), items: self.items.clone() }.into()
    }
}

pub fn of_finding(report: &Report, finding: &Finding) -> Diagnostic {
    let mut lines = vec![finding.message.clone()];
    lines.extend(finding.label.clone());
    lines.extend(finding.help.iter().map(|help| format!("help: {help}")));
    lines.extend(finding.notes.iter().map(|note| format!("note: {note}")));
    let related = finding.related.iter().map(|related| DiagnosticRelatedInformation {
        location: report.location(related.span),
        message: related.message.clone(),
    });
    let severity = match finding.level {
        Level::Error => DiagnosticSeverity::ERROR,
        Level::Warning => DiagnosticSeverity::WARNING,
        Level::Hint => DiagnosticSeverity::HINT,
    };
    Diagnostic {
        code: Some(NumberOrString::String(finding.rule.name.into())),
        related_information: (!finding.related.is_empty()).then(|| related.collect()),
        ..of_problem(report.range(finding.span), severity, lines.join("\n"))
    }
}

pub fn of_problem(range: Range, severity: DiagnosticSeverity, message: String) -> Diagnostic {
    Diagnostic { range, severity: Some(severity), source: Some(crate::NAME.into()), message, ..Default::default() }
}

/// Every sheet, and whether it is current.
pub fn sheets(state: &State) -> impl Iterator<Item = (&Path, &Sheet, bool)> {
    let of_workspaces = state
        .workspaces
        .values()
        .filter_map(|workspace| Some((&workspace.report.as_ref()?.sheets, workspace.current_report().is_some())));
    let all = of_workspaces.chain([(&state.project_sheets, true)]);
    all.flat_map(|(sheets, current)| sheets.iter().map(move |(path, sheet)| (path.as_path(), sheet, current)))
}

pub fn pull_document(state: &State, path: &Path, params: &DocumentDiagnosticParams) -> DocumentDiagnosticReport {
    let empty = Sheet::new(params.text_document.uri.clone(), None);
    let sheet = sheets(state).find(|(other, _, current)| *current && *other == path).map_or(&empty, |found| found.1);
    match sheet.report(params.previous_result_id.as_deref()) {
        DocumentDiagnosticReportKind::Full(full_document_diagnostic_report) => {
            RelatedFullDocumentDiagnosticReport { related_documents: None, full_document_diagnostic_report }.into()
        }
        DocumentDiagnosticReportKind::Unchanged(unchanged_document_diagnostic_report) => {
            RelatedUnchangedDocumentDiagnosticReport { related_documents: None, unchanged_document_diagnostic_report }
                .into()
        }
    }
}

pub fn pull_workspace(state: &State, previous: &[PreviousResultId]) -> WorkspaceDiagnosticReport {
    let mut previous: BTreeMap<_, _> = previous.iter().map(|known| (crate::file::path_of(&known.uri), known)).collect();
    let mut items = Vec::new();
    for (path, sheet, _) in sheets(state) {
        items.push(workspace_item(sheet, previous.remove(path)));
    }
    items.extend(previous.into_values().map(|gone| workspace_item(&Sheet::new(gone.uri.clone(), None), Some(gone))));
    WorkspaceDiagnosticReport { items }
}

fn workspace_item(sheet: &Sheet, previous: Option<&PreviousResultId>) -> WorkspaceDocumentDiagnosticReport {
    let (uri, version) = (sheet.uri.clone(), sheet.version.map(i64::from));
    match sheet.report(previous.map(|previous| previous.value.as_str())) {
        DocumentDiagnosticReportKind::Full(full_document_diagnostic_report) => {
            WorkspaceFullDocumentDiagnosticReport { uri, version, full_document_diagnostic_report }.into()
        }
        DocumentDiagnosticReportKind::Unchanged(unchanged_document_diagnostic_report) => {
            WorkspaceUnchangedDocumentDiagnosticReport { uri, version, unchanged_document_diagnostic_report }.into()
        }
    }
}
