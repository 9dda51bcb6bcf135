//! What the client can do, and what the server offers it in return.

use crate::features::actions::{APPLY_COMMAND, FIX_ALL};
use crate::text::Encoding;
use serde_json::Value;
use tower_lsp_server::ls_types::*;

#[derive(Clone, Copy, Debug, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    pub pulls_diagnostics: bool,
    pub refreshes_diagnostics: bool,
    pub action_literals: bool,
    pub resolves_edits: bool,
    pub applies_edits: bool,
    pub versioned_edits: bool,
    pub creates_files: bool,
    pub annotated_edits: bool,
    /// Its preview leaves out each edit that needs confirmation, until the user ticks that very edit.
    pub confirms_each_edit: bool,
    pub markdown: bool,
    pub progress: bool,
    pub configuration: bool,
    pub watches_files: bool,
}

impl Abilities {
    pub fn of(client: &InitializeParams) -> Abilities {
        // The transport has put them there, as the client wrote them.
        let declared = client.capabilities.experimental.as_ref().unwrap_or(&Value::Null);
        let at = |pointer| declared.pointer(pointer).unwrap_or(&Value::Null);
        let has = |pointer| !matches!(at(pointer), Value::Null | Value::Bool(false));
        let lists = |pointer, item: &str| at(pointer).as_array().is_some_and(|items| items.iter().any(|x| x == item));
        let encodings = at("/general/positionEncodings").as_array().into_iter().flatten().filter_map(Value::as_str);
        let asks_for =
            |option, value: &str| client.initialization_options.as_ref().is_some_and(|it| it[option] == value);
        let versioned_edits = has("/workspace/workspaceEdit/documentChanges");
        Abilities {
            encoding: Encoding::choose(encodings),
            pulls_diagnostics: has("/textDocument/diagnostic") && !asks_for("diagnostics", "push"),
            refreshes_diagnostics: has("/workspace/diagnostics/refreshSupport"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            resolves_edits: lists("/textDocument/codeAction/resolveSupport/properties", "edit"),
            applies_edits: has("/workspace/applyEdit"),
            versioned_edits,
            creates_files: versioned_edits && lists("/workspace/workspaceEdit/resourceOperations", "create"),
            annotated_edits: versioned_edits && has("/workspace/workspaceEdit/changeAnnotationSupport"),
            confirms_each_edit: asks_for("preview", "ticked"),
            markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            progress: has("/window/workDoneProgress"),
            configuration: has("/workspace/configuration"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
        }
    }

    pub fn server_capabilities(self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(TextDocumentSyncSaveOptions::Supported(true)),
            ..Default::default()
        };
        let diagnostics = DiagnosticOptions {
            identifier: Some(crate::NAME.into()),
            inter_file_dependencies: true,
            workspace_diagnostics: true,
            ..Default::default()
        };
        let actions = CodeActionOptions {
            code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE, FIX_ALL]),
            resolve_provider: Some(true),
            ..Default::default()
        };
        let folders =
            WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
        ServerCapabilities {
            position_encoding: Some(self.encoding.kind()),
            text_document_sync: Some(sync.into()),
            diagnostic_provider: self.pulls_diagnostics.then_some(DiagnosticServerCapabilities::Options(diagnostics)),
            code_action_provider: Some(if self.action_literals { actions.into() } else { true.into() }),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: vec![APPLY_COMMAND.into()],
                ..Default::default()
            }),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(vec!["\"".into()]),
                ..Default::default()
            }),
            workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
            ..Default::default()
        }
    }
}
