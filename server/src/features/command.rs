//! Applies a fix for a client that cannot apply it as a code action's edit.

use super::failure;
use std::fs;
use std::io::{self, Write};
use tower_lsp_server::Client;
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::WorkspaceEdit;
use unerase_project::paths;
use unerase_rules::NewFile;

/// Writes `new_files` to disk and sends the edit. If the client does not apply it, they are taken back.
pub async fn apply(client: &Client, edit: WorkspaceEdit, new_files: &[NewFile]) -> Result<()> {
    let mut created = Created(Vec::new());
    for file in new_files {
        created.write(file).map_err(|error| failure(format!("cannot create {}: {error}", file.path.display())))?;
    }
    let answer = client.apply_edit(edit).await?;
    if !answer.applied {
        let reason = answer.failure_reason.unwrap_or_else(|| "it gave no reason".into());
        return Err(failure(format!("The editor did not apply the fix: {reason}")));
    }
    created.0.clear();
    Ok(())
}

/// Removes its files when dropped, which a cancelled request does too.
struct Created<'f>(Vec<&'f NewFile>);

impl<'f> Created<'f> {
    fn write(&mut self, file: &'f NewFile) -> io::Result<()> {
        fs::create_dir_all(paths::folder(&file.path))?;
        let mut output = fs::File::create_new(&file.path)?;
        self.0.push(file);
        output.write_all(file.text.as_bytes())
    }
}

impl Drop for Created<'_> {
    fn drop(&mut self) {
        for file in &self.0 {
            if let Err(error) = fs::remove_file(&file.path) {
                crate::log(format_args!("cannot remove {}: {error}", file.path.display()));
            }
        }
    }
}
