//! Puts off Ctrl-C and `SIGTERM` while files are half way between two states.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};

const INTERRUPTED_STATUS: i32 = 130;

struct State {
    holders: usize,
    interrupted: bool,
}

static STATE: Mutex<State> = Mutex::new(State { holders: 0, interrupted: false });

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While one exists, an interrupt waits. The process ends when the last one is dropped.
pub(crate) struct Deferred(());

impl Deferred {
    pub fn new() -> Deferred {
        static HANDLER: Once = Once::new();
        // Without a handler an interrupt may stop between two files, but each is still whole.
        HANDLER.call_once(|| drop(ctrlc::set_handler(|| update(|state| state.interrupted = true))));
        update(|state| state.holders += 1);
        Deferred(())
    }

    pub fn is_interrupted(&self) -> bool {
        state().interrupted
    }
}

impl Drop for Deferred {
    fn drop(&mut self) {
        update(|state| state.holders -= 1);
    }
}

fn update(change: impl FnOnce(&mut State)) {
    let mut state = state();
    change(&mut state);
    if state.interrupted && state.holders == 0 {
        std::process::exit(INTERRUPTED_STATUS);
    }
}
