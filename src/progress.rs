//! A progress bar on standard error, once a run on a terminal has gone on for a while.

use crate::terminal;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

const QUIET_START: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

/// The bar of the run, which a note must not write across.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Tells of a step at once, above the bar if there is one.
pub fn note(message: &str) {
    let bar = BAR.lock().ok().and_then(|bar| bar.clone());
    bar.unwrap_or_else(ProgressBar::hidden).suspend(|| terminal::note(message));
}

pub struct Progress {
    bar: ProgressBar,
    /// Dropping the sender stops the thread.
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn new(total: u64) -> Progress {
        let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden());
        _ = BAR.lock().map(|mut shared| *shared = Some(bar.clone()));
        let painter = io::stderr().is_terminal().then(|| {
            let (stop, stopped) = mpsc::channel();
            let bar = bar.clone();
            (
                stop,
                thread::spawn(move || paint(&bar, |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout))),
            )
        });
        Progress { bar, painter }
    }

    pub fn start(&self, name: &str) {
        self.bar.set_message(terminal::visible(name).into_owned());
    }

    pub fn advance(&self, amount: u64) {
        self.bar.inc(amount);
    }
}

fn paint(bar: &ProgressBar, runs_after: impl Fn(Duration) -> bool) {
    if !runs_after(QUIET_START) {
        return;
    }
    let style = ProgressStyle::with_template("    Checking [{bar:25}] {elapsed} {wide_msg}");
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "));
    bar.set_draw_target(ProgressDrawTarget::stderr());
    while runs_after(TICK) {
        bar.tick();
    }
    bar.finish_and_clear();
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}
