//! A small editor: it keeps buffers, applies edits and remembers what the server told it.

use crate::connection::Connection;
use crate::project::Project;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::ops::Range;

/// The capabilities of a client that lacks nothing, and has diagnostics pushed.
pub fn capable() -> Value {
    json!({
        "workspace": {
            "applyEdit": true,
            "workspaceEdit": { "documentChanges": true, "resourceOperations": ["create"], "changeAnnotationSupport": {} },
        },
        "textDocument": {
            "hover": { "contentFormat": ["markdown"] },
            "codeAction": {
                "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } },
                "dataSupport": true,
                "resolveSupport": { "properties": ["edit"] },
            },
        },
    })
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn codes(diagnostics: &Value) -> Vec<&str> {
    list(diagnostics).iter().map(|diagnostic| diagnostic["code"].as_str().unwrap_or("")).collect()
}

pub struct Client<'p> {
    pub project: &'p Project,
    pub connection: Connection,
    pub capabilities: Value,
    /// The version and text of each open file.
    pub buffers: BTreeMap<String, (i64, String)>,
    /// The last `publishDiagnostics` for each file.
    pub published: BTreeMap<String, Value>,
    /// Every request and notification from the server.
    pub heard: Vec<Value>,
    /// The answer to `workspace/configuration`.
    pub settings: Value,
    pub refuses_edits: bool,
    responses: BTreeMap<String, Value>,
    last_id: i64,
}

impl<'p> Client<'p> {
    pub fn start(project: &'p Project) -> Client<'p> {
        Client::with(project, json!({}))
    }

    /// `params` replace those of `initialize`.
    pub fn with(project: &'p Project, params: Value) -> Client<'p> {
        Client::over(Connection::open(), project, params)
    }

    pub fn over(connection: Connection, project: &'p Project, params: Value) -> Client<'p> {
        let mut client = Client {
            project,
            connection,
            capabilities: Value::Null,
            buffers: BTreeMap::new(),
            published: BTreeMap::new(),
            heard: Vec::new(),
            settings: Value::Null,
            refuses_edits: false,
            responses: BTreeMap::new(),
            last_id: 0,
        };
        let mut all = json!({ "rootUri": project.uri(""), "capabilities": capable() });
        all.as_object_mut().unwrap().extend(params.as_object().unwrap().clone());
        client.capabilities = client.request("initialize", all)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.connection.send(json!({ "method": method, "params": params }));
    }

    /// Sends a request, and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        self.connection.send(json!({ "id": self.last_id, "method": method, "params": params }));
        self.last_id.into()
    }

    pub fn response(&mut self, id: Value) -> Value {
        self.wait(|client| client.responses.contains_key(&id.to_string()));
        self.responses.remove(&id.to_string()).unwrap()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert_eq!(response.get("error"), None, "{method}");
        response["result"].take()
    }

    /// A request with the cursor at the start of `needle`.
    pub fn request_at(&mut self, method: &str, name: &str, needle: &str) -> Value {
        let range = self.range_of(name, needle);
        let (document, cursor) = (self.document(name), &range["start"]);
        let params = json!({
            "textDocument": document,
            "position": cursor,
            "range": { "start": cursor, "end": cursor },
            "context": { "diagnostics": [], "includeDeclaration": true, "triggerKind": 1 },
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    pub fn wait(&mut self, done: impl Fn(&Client) -> bool) {
        while !done(self) {
            match self.connection.receive() {
                Ok(message) => self.take(message),
                Err(reason) => panic!("{reason}; the diagnostics are {:#}", json!(self.published)),
            }
        }
    }

    /// Waits until the file's current version has diagnostics of exactly these rules, and returns them.
    #[track_caller]
    pub fn expect(&mut self, name: &str, rules: &[&str]) -> Value {
        self.wait(|client| {
            let version = client.buffers.get(name).map(|buffer| buffer.0);
            let shown = client.published.get(name).filter(|shown| shown["version"].as_i64() == version);
            shown.is_some_and(|shown| codes(&shown["diagnostics"]) == rules)
        });
        self.published[name]["diagnostics"].clone()
    }

    pub fn heard(&self, method: &str) -> Vec<&Value> {
        self.heard.iter().filter(|message| message["method"] == method).map(|message| &message["params"]).collect()
    }

    fn take(&mut self, message: Value) {
        let params = &message["params"];
        let mut result = Value::Null;
        match message["method"].as_str() {
            None => return drop(self.responses.insert(message["id"].to_string(), message)),
            Some("textDocument/publishDiagnostics") => {
                self.published.insert(self.project.name(params["uri"].as_str().unwrap()), params.clone());
            }
            Some("workspace/configuration") => result = json!([self.settings]),
            Some("workspace/applyEdit") if self.refuses_edits => result = json!({ "applied": false }),
            Some("workspace/applyEdit") => {
                self.apply_edit(&params["edit"]);
                result = json!({ "applied": true });
            }
            Some(_) => {}
        }
        if let Some(id) = message.get("id") {
            self.connection.send(json!({ "id": id, "result": result }));
        }
        self.heard.push(message);
    }

    pub fn document(&self, name: &str) -> Value {
        json!({ "uri": self.project.uri(name) })
    }

    /// A file as an editor reads it: without a byte-order mark.
    pub fn text(&self, name: &str) -> String {
        let saved = || self.project.read(name).trim_start_matches('\u{feff}').to_owned();
        self.buffers.get(name).map_or_else(saved, |buffer| buffer.1.clone())
    }

    pub fn open(&mut self, name: &str) {
        self.open_with(name, &self.text(name));
    }

    pub fn open_with(&mut self, name: &str, text: &str) {
        self.buffers.insert(name.into(), (1, text.into()));
        let language = if name.ends_with(".toml") { "toml" } else { "rust" };
        let document = json!({ "uri": self.project.uri(name), "languageId": language, "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify("textDocument/didClose", json!({ "textDocument": self.document(name) }));
    }

    pub fn save_all(&mut self) {
        for (name, (_, text)) in self.buffers.clone() {
            self.project.write(&name, &text);
            self.notify("textDocument/didSave", json!({ "textDocument": self.document(&name) }));
        }
    }

    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).unwrap();
        self.edit(name, &[(start..start + old.len(), new)]);
    }

    /// One notification, in which each change applies to the result of the one before.
    pub fn edit(&mut self, name: &str, changes: &[(Range<usize>, &str)]) {
        let (version, mut text) = self.buffers[name].clone();
        let mut sent = Vec::new();
        for (bytes, new) in changes {
            sent.push(json!({ "range": self.range(&text, bytes.clone()), "text": new }));
            text.replace_range(bytes.clone(), new);
        }
        self.buffers.insert(name.into(), (version + 1, text));
        let document = json!({ "uri": self.project.uri(name), "version": version + 1 });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": sent }));
    }

    /// Resolves, edits and runs the command, as far as the action needs.
    pub fn apply(&mut self, action: &Value) {
        let needs_resolving = action.get("edit").or(action.get("command")).is_none();
        let action = if needs_resolving { self.request("codeAction/resolve", action.clone()) } else { action.clone() };
        self.apply_edit(&action["edit"]);
        if let Some(command) = action.get("command") {
            self.request("workspace/executeCommand", if command.is_string() { &action } else { command }.clone());
        }
    }

    fn apply_edit(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().into_iter().flatten() {
            self.apply_text_edits(&self.project.name(uri), edits);
        }
        for change in list(&edit["documentChanges"]) {
            if change["kind"] == "create" {
                self.project.write(&self.project.name(change["uri"].as_str().unwrap()), "");
                continue;
            }
            let name = self.project.name(change["textDocument"]["uri"].as_str().unwrap());
            assert_eq!(change["textDocument"]["version"].as_i64(), self.buffers.get(&name).map(|buffer| buffer.0));
            self.apply_text_edits(&name, &change["edits"]);
        }
    }

    fn apply_text_edits(&mut self, name: &str, edits: &Value) {
        if !self.buffers.contains_key(name) {
            self.open(name);
        }
        let text = self.text(name);
        let last_first = list(edits).iter().rev();
        let changes = last_first.map(|edit| (self.bytes(&text, &edit["range"]), edit["newText"].as_str().unwrap()));
        self.edit(name, &changes.collect::<Vec<_>>());
    }

    pub fn range_of(&self, name: &str, needle: &str) -> Value {
        let text = self.text(name);
        let start = text.find(needle).unwrap_or_else(|| panic!("no `{needle}` in {text}"));
        self.range(&text, start..start + needle.len())
    }

    /// The file and the text that a `Location` names.
    pub fn located(&self, location: &Value) -> (String, String) {
        let name = self.project.name(location["uri"].as_str().unwrap());
        let text = self.text(&name);
        (name, text[self.bytes(&text, &location["range"])].into())
    }

    fn range(&self, text: &str, bytes: Range<usize>) -> Value {
        let position = |offset| self.positions(text).find(|found| found.0 == offset).unwrap().1;
        let as_json = |(line, character)| json!({ "line": line, "character": character });
        json!({ "start": as_json(position(bytes.start)), "end": as_json(position(bytes.end)) })
    }

    fn bytes(&self, text: &str, range: &Value) -> Range<usize> {
        self.try_bytes(text, range).unwrap_or_else(|| panic!("no {range} in {text}"))
    }

    pub fn try_bytes(&self, text: &str, range: &Value) -> Option<Range<usize>> {
        let offset = |at: &Value| {
            let wanted = (at["line"].as_u64()? as usize, at["character"].as_u64()? as usize);
            Some(self.positions(text).find(|found| found.1 == wanted)?.0)
        };
        Some(offset(&range["start"])?..offset(&range["end"])?)
    }

    /// Each offset between characters, with its line and column.
    fn positions(&self, text: &str) -> impl Iterator<Item = (usize, (usize, usize))> {
        let width = match self.capabilities["positionEncoding"].as_str() {
            Some("utf-8") => char::len_utf8,
            Some("utf-32") => |_| 1,
            _ => char::len_utf16,
        };
        text.char_indices().chain([(text.len(), ' ')]).scan((0, 0), move |next, (offset, character)| {
            let here = *next;
            let ends_line = character == '\n' || (character == '\r' && !text[offset..].starts_with("\r\n"));
            *next = if ends_line { (here.0 + 1, 0) } else { (here.0, here.1 + width(character)) };
            Some((offset, here))
        })
    }
}
