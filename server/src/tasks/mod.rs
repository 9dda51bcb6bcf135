//! The loops that run for the life of the server. Each waits for the state to give it work.

mod check;
mod load;
mod progress;
mod publish;
mod watch;

use crate::state::Shared;
use rayon::{ThreadPool, ThreadPoolBuildError};
use std::error::Error;
use std::sync::Arc;
use tower_lsp_server::Client;
use unerase_project::one_pool_of;

/// With threads of its own, a keystroke never queues behind the indexing of another workspace.
pub struct Pools {
    typing: Arc<ThreadPool>,
    indexing: Arc<ThreadPool>,
}

impl Pools {
    pub fn new() -> Result<Pools, ThreadPoolBuildError> {
        let pool = || one_pool_of(3);
        // Reading the disk and answering requests fall to the global pool. A program that embeds us may have its own.
        if let Err(error) = pool().build_global()
            && error.source().is_some()
        {
            return Err(error);
        }
        Ok(Pools { typing: Arc::new(pool().build()?), indexing: Arc::new(pool().build()?) })
    }
}

pub fn start(shared: &Arc<Shared>, client: &Client, pools: &Pools) {
    tokio::spawn(progress::run(shared.clone(), client.clone()));
    tokio::spawn(load::run(shared.clone(), client.clone()));
    tokio::spawn(check::run(shared.clone(), pools.typing.clone(), check::Lane::Typing));
    tokio::spawn(check::run(shared.clone(), pools.indexing.clone(), check::Lane::Indexing));
    tokio::spawn(publish::run(shared.clone(), client.clone()));
}
