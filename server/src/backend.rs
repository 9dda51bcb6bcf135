//! The handlers. One that changes the state does so before its first wait, which keeps changes in order.

use crate::abilities::Abilities;
use crate::features::actions::{self, APPLY_COMMAND, Ticket};
use crate::features::{command, diagnostics, edits, hover, keys, settings_file};
use crate::file::{File, is_on_disk, is_rust, path_of};
use crate::report::View;
use crate::settings::EditorSettings;
use crate::state::{Shared, State};
use crate::tasks::{self, Pools};
use crate::text::Text;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use tokio::sync::Notify;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, LanguageServer};
use unerase_project::{WATCHED_NAMES, paths};
use unerase_rules::{Fix, RULES};

pub struct Backend {
    client: Client,
    shared: Arc<Shared>,
    pools: Pools,
    started: AtomicBool,
    shut_down: AtomicBool,
    client_died: Arc<Notify>,
}

impl Backend {
    pub fn new(client: Client, pools: Pools) -> Backend {
        let (started, shut_down) = (AtomicBool::new(false), AtomicBool::new(false));
        Backend { client, shared: Arc::default(), pools, started, shut_down, client_died: Arc::default() }
    }

    pub fn was_shut_down(&self) -> bool {
        self.shut_down.load(Ordering::Relaxed)
    }

    pub fn end_with(&self, client_process: Option<u32>) {
        if let Some(id) = client_process {
            tokio::spawn(watch_process(id, self.client_died.clone()));
        }
    }

    pub async fn client_died(&self) {
        self.client_died.notified().await;
    }

    /// The request `unerase/rules`: every rule with its page, for an editor's "explain" command.
    pub async fn rules(&self) -> Result<Vec<Value>> {
        let described = RULES.iter().map(|rule| {
            json!({
                "name": rule.name,
                "level": rule.level.name(),
                "summary": rule.summary,
                "documentation": rule.documentation(),
            })
        });
        Ok(described.collect())
    }

    /// Answers from the findings of the file as it is now. If it changes first, the request's positions are stale.
    async fn answer<T: Send + 'static>(
        &self,
        uri: &Uri,
        answer: impl FnOnce(&View, Abilities) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let path = path_of(uri);
        let version = |state: &State| state.documents.get(&path).map(|file| file.version);
        let (asked, client) = self.shared.read(|state| (version(state), state.client));
        let current = |state: &mut State| match version(state) == asked {
            true => state.view(&path).map(Ok),
            false => Some(Err(Error::content_modified())),
        };
        let Some(view) = self.shared.wait_for(current).await? else { return Ok(None) };
        tokio::task::spawn_blocking(move || Some(answer(&view, client))).await.map_err(|_panic| Error::internal_error())
    }

    async fn redeem(&self, ticket: Value) -> Result<(Fix, WorkspaceEdit)> {
        let ticket: Ticket =
            serde_json::from_value(ticket).map_err(|error| Error::invalid_params(error.to_string()))?;
        let uri = ticket.uri.clone();
        let redeemed = self.answer(&uri, move |view, client| {
            let fix = actions::redeem(view, &ticket)?;
            let edit = edits::workspace_edit(&view.report, &fix, client);
            Ok((fix, edit))
        });
        redeemed.await?.ok_or_else(Error::content_modified)?
    }

    async fn configure(&self, settings: &Value) {
        if !settings.is_object() {
            return;
        }
        match EditorSettings::parse(settings.get(crate::NAME).unwrap_or(settings)) {
            Ok(settings) => self.shared.update(|state| state.configure(settings)),
            Err(error) => {
                let message = format!("Unerase ignores the editor's settings: {error}");
                self.client.show_message(MessageType::ERROR, message).await;
            }
        }
    }

    async fn fetch_settings(&self) {
        let item = ConfigurationItem { scope_uri: None, section: Some(crate::NAME.into()) };
        if self.shared.read(|state| state.client.configuration)
            && let Ok([settings]) = self.client.configuration(vec![item]).await.as_deref()
            && settings.as_object().is_some_and(|fields| !fields.is_empty())
        {
            self.configure(settings).await;
        }
    }

    async fn watch_files(&self) {
        if !self.shared.read(|state| state.client.watches_files) {
            return;
        }
        let names = ["*.rs"].iter().chain(WATCHED_NAMES);
        let watchers: Vec<Value> = names.map(|name| json!({ "globPattern": format!("**/{name}") })).collect();
        let registration = Registration {
            id: "files".into(),
            method: "workspace/didChangeWatchedFiles".into(),
            register_options: Some(json!({ "watchers": watchers })),
        };
        if let Err(error) = self.client.register_capability(vec![registration]).await {
            crate::log(format_args!("the client watches no files, so changes on disk show a little later: {error}"));
        }
    }

    fn touch<'u>(&self, uris: impl IntoIterator<Item = &'u Uri>) {
        self.shared.update(|state| state.disk_work.touched.extend(paths_on_disk(uris)));
    }
}

impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let client = Abilities::of(&params);
        let folders = first_folders(&params);
        self.shared.update(|state| {
            state.client = client;
            state.folders.extend(folders);
            state.disk_work.discover = true;
        });
        self.end_with(params.process_id);
        self.configure(&params.initialization_options.unwrap_or_default()).await;
        let server_info =
            Some(ServerInfo { name: crate::NAME.into(), version: Some(env!("CARGO_PKG_VERSION").into()) });
        Ok(InitializeResult { capabilities: client.server_capabilities(), server_info, ..Default::default() })
    }

    async fn initialized(&self, _: InitializedParams) {
        if !self.started.swap(true, Ordering::Relaxed) {
            tasks::start(&self.shared, &self.client, &self.pools);
            tokio::join!(self.fetch_settings(), self.watch_files());
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.shut_down.store(true, Ordering::Relaxed);
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, language_id, version, text } = params.text_document;
        let text = Text::from_client(text.into(), self.shared.read(|state| state.client.encoding));
        let file = File { path: path_of(&uri), uri, version: Some(version), text };
        if language_id == "rust" || file.is_settings() || (is_on_disk(&file.uri) && is_rust(&file.path)) {
            self.shared.update(|state| state.open(file));
        }
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let path = path_of(&uri);
        self.shared.update(|state| {
            let old = state.documents.get(&path)?;
            let unchanged = Text::from_client(old.text.source().clone(), state.client.encoding);
            let changes = params.content_changes.iter();
            let text = changes.fold(unchanged, |text, change| text.replaced(change.range, &change.text));
            Some(state.change(File { path, uri, version: Some(version), text }))
        });
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.touch([&params.text_document.uri]);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.shared.update(|state| state.close(&path_of(&params.text_document.uri)));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.touch(params.changes.iter().map(|change| &change.uri));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let paths = |folders: &[WorkspaceFolder]| paths_on_disk(folders.iter().map(|folder| &folder.uri));
        let (added, removed) = (paths(&params.event.added), paths(&params.event.removed));
        self.shared.update(|state| {
            state.folders.retain(|folder| !removed.contains(folder));
            state.folders.extend(added);
            state.disk_work.discover = true;
        });
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings.get(crate::NAME) {
            Some(settings) => self.configure(settings).await,
            None => self.fetch_settings().await,
        }
    }

    async fn diagnostic(&self, params: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportResult> {
        let path = path_of(&params.text_document.uri);
        let report = self.shared.wait_for(|state| {
            let is_ready = state.knows_the_disk() && state.view(&path).is_some();
            is_ready.then(|| diagnostics::pull_document(state, &path, &params))
        });
        Ok(report.await.into())
    }

    async fn workspace_diagnostic(&self, params: WorkspaceDiagnosticParams) -> Result<WorkspaceDiagnosticReportResult> {
        let previous = &params.previous_result_ids;
        let report =
            self.shared.wait_for(|state| state.is_settled().then(|| diagnostics::pull_workspace(state, previous)));
        Ok(report.await.into())
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let uri = params.text_document.uri.clone();
        self.shared.update(|state| state.warm_up(&path_of(&uri)));
        self.answer(&uri, move |view, client| actions::list(view, &params, client)).await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(ticket) = action.data.clone() else { return Ok(action) };
        Ok(CodeAction { edit: Some(self.redeem(ticket).await?.1), ..action })
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<LSPAny>> {
        let (APPLY_COMMAND, [ticket]) = (params.command.as_str(), params.arguments.as_slice()) else {
            return Err(Error::invalid_params(format!("the one command is `{APPLY_COMMAND}`, with one argument")));
        };
        let (fix, edit) = self.redeem(ticket.clone()).await?;
        let left_out = if self.shared.read(|state| state.client.creates_files) { &[] } else { &fix.new_files[..] };
        command::apply(&self.client, edit, left_out).await?;
        self.shared.update(|state| state.disk_work.discover |= !left_out.is_empty());
        Ok(None)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let hover = self.answer(&text_document.uri, move |view, client| hover::at(view, position, client.markdown));
        Ok(hover.await?.flatten())
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let writes = self.answer(&text_document.uri, move |view, _| keys::definitions(view, position));
        Ok(writes.await?.flatten().map(GotoDefinitionResponse::Array))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let with_writes = params.context.include_declaration;
        let uses = self.answer(&text_document.uri, move |view, _| keys::references(view, position, with_writes));
        Ok(uses.await?.flatten())
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let items = match self.shared.read(|state| state.documents.get(&path_of(&text_document.uri)).cloned()) {
            Some(file) if file.is_settings() => Some(settings_file::completions(&file.text, position)),
            // Editors wait for every server before they show rust-analyzer's list.
            Some(file) if !keys::may_be_in_string(&file.text, position) => None,
            _ => self.answer(&text_document.uri, move |view, _| keys::completions(view, position)).await?,
        };
        Ok(items.filter(|items| !items.is_empty()).map(CompletionResponse::Array))
    }
}

#[expect(deprecated, reason = "clients without workspace folders name their root these ways")]
fn first_folders(params: &InitializeParams) -> Vec<PathBuf> {
    match (params.workspace_folders.as_deref(), &params.root_uri, &params.root_path) {
        (Some(folders @ [_, ..]), ..) => paths_on_disk(folders.iter().map(|folder| &folder.uri)),
        (_, None, Some(path)) => Vec::from_iter(std::path::absolute(path).map(|path| paths::resolve(&path, ""))),
        (_, uri, _) => paths_on_disk(uri),
    }
}

fn paths_on_disk<'u>(uris: impl IntoIterator<Item = &'u Uri>) -> Vec<PathBuf> {
    uris.into_iter().filter(|uri| is_on_disk(uri)).map(path_of).collect()
}

/// A client that dies usually closes the input, but a child of it may hold that open.
async fn watch_process(id: u32, died: Arc<Notify>) {
    let process = Path::new("/proc").join(id.to_string());
    // The process cannot be seen on other systems, or from inside a container.
    if process.exists() {
        while process.exists() {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        died.notify_one();
    }
}
