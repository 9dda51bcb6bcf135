//! Reports the first check of each workspace as progress.

use crate::state::{Shared, State};
use std::sync::Arc;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::ProgressToken;

pub async fn run(shared: Arc<Shared>, client: Client) {
    if !shared.read(|state| state.client.progress) {
        return;
    }
    for round in 0_u64.. {
        let token = ProgressToken::String(format!("{}/indexing/{round}", crate::NAME));
        if client.create_work_done_progress(token.clone()).await.is_err() {
            return;
        }
        let progress = client.progress(token, "Unerase: indexing").with_percentage(0).begin().await;
        let (mut shown, mut percentage) = (None, 0);
        loop {
            let next = |state: &mut State| match count(state) {
                (done, all) if done == all && state.knows_the_disk() => Some(None),
                counted => (Some(counted) != shown).then_some(Some(counted)),
            };
            shown = shared.wait_for(next).await;
            let Some((done, all)) = shown else { break };
            // Projects are still being found at first, and the protocol wants a figure that only rises.
            percentage = (100 * done / (all + 1)).max(percentage);
            progress.report_with_message(format!("{done} of {all} projects"), percentage as u32).await;
        }
        progress.finish().await;
        shared.wait_for(|state| Some(count(state)).filter(|(done, all)| done < all)).await;
    }
}

/// How many workspaces have been checked, and how many there are.
fn count(state: &State) -> (usize, usize) {
    let on_disk = state.workspaces.values().filter(|workspace| !workspace.layout.untitled);
    (on_disk.clone().filter(|workspace| workspace.report.is_some()).count(), on_disk.count())
}
