//! Serving under a limit on memory.

use crate::client::Client;
use crate::connection::{Connection, UNERASE};
use crate::project::{Project, UNCHECKED};
use serde_json::json;
use std::process::Command;
use unerase_analysis::limits::CHAIN;

#[test]
fn serves_deep_code_and_a_burst_of_requests_in_two_gibibytes() {
    let deep = format!("pub fn deep() -> bool {{ {}true }}\n", "!".repeat(CHAIN - 10));
    let project = Project::library(&(UNCHECKED.to_owned() + &deep));
    for (limit, threads) in [("-v", "1"), ("-v", "256"), ("-d", "64")] {
        let script = format!("ulimit {limit} {}; exec \"$0\" server", 2 << 20);
        let mut command = Command::new("sh");
        let connection = Connection::to(command.args(["-c", &script, UNERASE]).env("RAYON_NUM_THREADS", threads));
        let mut client = Client::over(connection, &project, json!({}));
        client.open("src/lib.rs");
        client.expect("src/lib.rs", &["unchecked-downcast"]);
        let position = client.range_of("src/lib.rs", "downcast_ref")["start"].take();
        let hover = json!({ "textDocument": client.document("src/lib.rs"), "position": position });
        let burst: Vec<_> = (0..200).map(|_| client.ask("textDocument/hover", hover.clone())).collect();
        assert!(burst.into_iter().all(|id| client.response(id)["result"].is_object()));
        let actions = client.request_at("codeAction", "src/lib.rs", "downcast_ref");
        client.apply(&actions[0]);
        client.expect("src/lib.rs", &[]);
    }
}
