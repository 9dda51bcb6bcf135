//! The protocol lets a client name values that a server has never heard of, and the LSP library refuses those.

use serde_json::{Value, json};

const READ_FIELDS: [&str; 5] = ["processId", "rootPath", "rootUri", "workspaceFolders", "initializationOptions"];

/// Leaves `initialize` only what the server reads. The capabilities move to `experimental`, which may hold anything.
pub fn loosen(message: &mut Value) {
    if message["method"] == "initialize"
        && let Some(Value::Object(params)) = message.get_mut("params")
    {
        let declared = params.remove("capabilities");
        params.retain(|name, _| READ_FIELDS.contains(&name.as_str()));
        params.insert("capabilities".into(), json!({ "experimental": declared }));
    }
}
