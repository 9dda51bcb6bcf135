//! Times commands against each other.

use anyhow::{Context, Result, ensure};
use std::num::NonZeroUsize;
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

#[derive(Clone, Copy)]
pub struct Measurement {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_megabytes: f64,
}

/// Runs two commands in turn, so that a change of load hits both, after one run each to warm the disk cache.
/// Times are medians, and memory is the highest seen.
pub fn side_by_side(mut commands: [Command; 2], runs: NonZeroUsize) -> Result<[Measurement; 2]> {
    let mut samples = [Vec::new(), Vec::new()];
    for _ in 0..=runs.get() {
        for (command, samples) in commands.iter_mut().zip(&mut samples) {
            samples.push(once(command)?);
        }
    }
    Ok(samples.map(|samples| summarise(&samples[1..])))
}

fn once(command: &mut Command) -> Result<Measurement> {
    let start = Instant::now();
    let child = command.stdout(Stdio::null()).spawn();
    let ended = child.with_context(|| format!("cannot run {}", command.get_program().display()))?.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(
        matches!(ended.status.code(), Some(0..=2)),
        "{} ended with {}",
        command.get_program().display(),
        ended.status
    );
    let cpu_seconds = (ended.rusage.utime + ended.rusage.stime).as_secs_f64();
    Ok(Measurement { seconds, cpu_seconds, peak_megabytes: ended.rusage.maxrss as f64 / 1e6 })
}

fn summarise(samples: &[Measurement]) -> Measurement {
    let median = |field: fn(&Measurement) -> f64| {
        let mut values: Vec<f64> = samples.iter().map(field).collect();
        values.sort_by(f64::total_cmp);
        values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
    };
    Measurement {
        seconds: median(|sample| sample.seconds),
        cpu_seconds: median(|sample| sample.cpu_seconds),
        peak_megabytes: samples.iter().map(|sample| sample.peak_megabytes).fold(0.0, f64::max),
    }
}

pub fn print_heading() {
    println!(
        "{:<16} {:>9} {:>9} {:>9} {:>10} {:>8} {:>9}",
        "", "lines", "seconds", "CPU", "lines/s", "peak MB", "findings"
    );
}

impl Measurement {
    pub fn print(&self, name: &str, lines: usize, findings: usize) {
        let Measurement { seconds, cpu_seconds, peak_megabytes } = self;
        let rate = lines as f64 / seconds;
        println!(
            "{name:<16} {lines:>9} {seconds:>9.3} {cpu_seconds:>9.3} {rate:>10.0} {peak_megabytes:>8.0} {findings:>9}"
        );
    }
}
