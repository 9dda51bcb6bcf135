//! Tells the client of diagnostics that changed: sends them, or asks it to pull again.

use crate::features::diagnostics::{self, Sheet};
use crate::state::{Shared, State};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::Uri;

pub async fn run(shared: Arc<Shared>, client: Client) {
    let abilities = shared.read(|state| state.client);
    let mut sent = Sent::default();
    loop {
        let news = shared.wait_for(|state| Some(sent.news(state)).filter(|news| !news.is_empty())).await;
        if !abilities.pulls_diagnostics {
            for News { sheet, .. } in news {
                client.publish_diagnostics(sheet.uri, sheet.items, sheet.version).await;
            }
        } else if abilities.refreshes_diagnostics && news.iter().any(|news| news.is_unexpected) {
            let client = client.clone();
            tokio::spawn(async move { client.workspace_diagnostic_refresh().await });
        }
    }
}

struct News {
    sheet: Sheet,
    /// The diagnostics changed and the file did not, so the client has no reason to pull them.
    is_unexpected: bool,
}

/// The version and digest that the client last heard of, for each file.
#[derive(Default)]
struct Sent(HashMap<Uri, (Option<i32>, u64)>);

impl Sent {
    /// Cleared files come first: when a file is opened under another spelling of its URI, the new one must win.
    fn news(&mut self, state: &State) -> Vec<News> {
        let shown: HashSet<&Uri> = diagnostics::sheets(state).map(|(_, sheet, _)| &sheet.uri).collect();
        let cleared = self.0.extract_if(|uri, _| !shown.contains(uri));
        let mut news: Vec<News> = cleared
            .map(|(uri, (_, digest))| News { sheet: Sheet::new(uri, None), is_unexpected: digest != 0 })
            .collect();
        let mut seen = HashSet::new();
        for (_, sheet, _) in diagnostics::sheets(state).filter(|(path, _, current)| *current && seen.insert(*path)) {
            let (version, digest) = self.0.get(&sheet.uri).copied().unwrap_or_default();
            if (version, digest) != (sheet.version, sheet.digest) {
                let was_edited = sheet.version.is_some() && sheet.version != version;
                news.push(News { sheet: sheet.clone(), is_unexpected: digest != sheet.digest && !was_edited });
                self.0.insert(sheet.uri.clone(), (sheet.version, sheet.digest));
            }
        }
        news
    }
}
