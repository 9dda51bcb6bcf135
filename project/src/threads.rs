use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use unerase_analysis::limits;

/// A pool whose threads have the stack that the analysis needs. Analyse only inside its `install` or `spawn`.
pub fn thread_pool() -> Result<ThreadPool, ThreadPoolBuildError> {
    ThreadPoolBuilder::new().stack_size(limits::STACK_BYTES).thread_name(|index| format!("unerase-{index}")).build()
}
