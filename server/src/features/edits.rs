//! Turns a fix into the richest form of workspace edit that the client can apply.

use crate::abilities::Abilities;
use crate::file::uri_of;
use crate::report::Report;
use std::collections::HashMap;
use tower_lsp_server::ls_types::*;
use unerase_rules::{Edit, Fix, Safety};

const REWRITE: &str = "rewrite";
const PREVIEW: &str = "preview";

pub fn spans_files(fix: &Fix) -> bool {
    !fix.new_files.is_empty() || fix.edits.iter().any(|edit| edit.span.file != fix.edits[0].span.file)
}

/// The fix's new files are left out for a client that cannot create them.
pub fn workspace_edit(report: &Report, fix: &Fix, client: Abilities) -> WorkspaceEdit {
    let text_edit = |edit: &Edit| TextEdit::new(report.range(edit.span), edit.text.clone());
    let by_file = fix.edits.chunk_by(|a, b| a.span.file == b.span.file);
    let by_file = by_file.map(|edits| (report.file(edits[0].span.file), edits.iter().map(text_edit).collect()));
    if !client.versioned_edits {
        return WorkspaceEdit::new(by_file.map(|(file, edits)| (file.uri.clone(), edits)).collect());
    }

    let annotation = (client.annotated_edits && spans_files(fix)).then(|| REWRITE.to_owned());
    let document_edit = |uri, version, edits: Vec<TextEdit>| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
        edits: edits.into_iter().map(|edit| annotated(edit, annotation.clone())).collect(),
    };
    let mut operations = Vec::new();
    for file in fix.new_files.iter().filter(|_| client.creates_files) {
        let uri = uri_of(&file.path);
        let create = CreateFile { uri: uri.clone(), options: None, annotation_id: annotation.clone() };
        let content = TextEdit::new(Range::default(), file.text.clone());
        operations.push(DocumentChangeOperation::Op(ResourceOp::Create(create)));
        operations.push(DocumentChangeOperation::Edit(document_edit(uri, None, vec![content])));
    }
    let mut edits: Vec<_> = by_file.map(|(file, edits)| document_edit(file.uri.clone(), file.version, edits)).collect();
    let mut annotations = annotation.map(|id| HashMap::from([(id, described(fix, !client.confirms_each_edit))]));
    // One edit that is left unticked would break the code, so an empty one asks for the preview in their place.
    if let Some((annotations, last)) = annotations.as_mut().zip(edits.last_mut()).filter(|_| client.confirms_each_edit)
    {
        last.edits.insert(0, annotated(TextEdit::default(), Some(PREVIEW.into())));
        annotations.insert(PREVIEW.into(), described(fix, true));
    }
    operations.extend(edits.into_iter().map(DocumentChangeOperation::Edit));
    let document_changes = Some(DocumentChanges::Operations(operations));
    WorkspaceEdit { changes: None, document_changes, change_annotations: annotations }
}

fn annotated(text_edit: TextEdit, annotation: Option<String>) -> OneOf<TextEdit, AnnotatedTextEdit> {
    match annotation {
        Some(annotation_id) => OneOf::Right(AnnotatedTextEdit { text_edit, annotation_id }),
        None => OneOf::Left(text_edit),
    }
}

fn described(fix: &Fix, needs_confirmation: bool) -> ChangeAnnotation {
    let description = match fix.safety {
        Safety::Safe => "Apply all of these edits or none.",
        Safety::Unsafe => "Apply all of these edits or none. They may change behaviour or the public API.",
    };
    ChangeAnnotation {
        label: fix.title.clone(),
        needs_confirmation: Some(needs_confirmation),
        description: Some(description.into()),
    }
}
