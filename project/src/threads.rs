//! Threads with the stack that the analysis needs, and no more of them than fit the process's limits on memory.

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use std::num::NonZero;
use std::{env, thread};
use unerase_analysis::limits::STACK_BYTES;

/// Stacks may take one part in this many of a limit. The allocator reserves 1 GiB at once, and large files need more.
const STACK_SHARE: usize = 8;

/// A pool whose threads have the stack that the analysis needs. Analyse only inside its `install` or `spawn`.
pub fn thread_pool() -> Result<ThreadPool, ThreadPoolBuildError> {
    one_pool_of(1).build()
}

/// Like [`thread_pool`], for a process that has several.
#[doc(hidden)]
pub fn one_pool_of(pools: usize) -> ThreadPoolBuilder {
    let room = memory_limit() / STACK_SHARE / STACK_BYTES / pools;
    let threads = wanted_threads().min(room).max(1);
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES)
        .thread_name(|index| format!("unerase-{index}"))
}

/// As rayon would choose, which it tells only once the threads are running.
fn wanted_threads() -> usize {
    let asked = env::var("RAYON_NUM_THREADS").ok().and_then(|number| number.parse().ok());
    asked.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get)
}

/// The lower of `ulimit -v` and `ulimit -d`. Other systems do not hold stacks to them.
fn memory_limit() -> usize {
    #[cfg(any(target_os = "linux", target_os = "freebsd"))]
    {
        use rustix::process::{Resource, getrlimit};
        let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
        limits.into_iter().flatten().min().and_then(|bytes| bytes.try_into().ok()).unwrap_or(usize::MAX)
    }
    #[cfg(not(any(target_os = "linux", target_os = "freebsd")))]
    usize::MAX
}
