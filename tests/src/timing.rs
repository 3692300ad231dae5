//! Measurements for the benchmarks.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use copep_model::options::Method;

use crate::Lab;

/// A benchmark's name, whether it is so long that it runs only when named, and its body.
pub struct Benchmark(pub &'static str, pub Length, pub fn());

/// Whether a benchmark belongs to the everyday set.
#[derive(PartialEq, Eq)]
pub enum Length {
    /// Under a minute or so.
    Short,
    /// It runs when named, or with `all`.
    Long,
}

/// A number from the environment.
pub fn setting(variable: &str, default: usize) -> usize {
    std::env::var(variable).map_or(default, |value| value.parse().expect("a whole number"))
}

/// The result of some work, and the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    let result = work();
    (result, started.elapsed().as_secs_f64())
}

/// The median of some measurements.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// A field of a running process's `/proc` status, such as `RssAnon`, in megabytes.
pub fn megabytes(pid: u32, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':'))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

/// Runs a command that must succeed, without its output. Gives its seconds and its peak heap in
/// megabytes: anonymous resident memory, sampled every 2 ms, which leaves mapped files out.
pub fn seconds_and_heap(command: &mut Command) -> (f64, f64) {
    let (heap, seconds) = timed(|| {
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        let mut peak: f64 = 0.0;
        loop {
            peak = peak.max(megabytes(child.id(), "RssAnon").unwrap_or(0.0));
            if let Some(status) = child.try_wait().unwrap() {
                assert!(status.success(), "{command:?} ended with {status}");
                break peak;
            }
            std::thread::sleep(Duration::from_millis(2));
        }
    });
    (seconds, heap)
}

/// Moves a file into a watched folder. Gives the seconds to a method's first tree, and to its exact one.
pub fn arrival(lab: &Lab, of: Method, from: &Path, to: &Path) -> [f64; 2] {
    let trees = lab.trees_after(of, || std::fs::rename(from, to).unwrap());
    [trees[0].0, trees[trees.len() - 1].0]
}

/// Prints one comparison: two times from this run, their ratio, and the ratio that is aimed at.
pub fn report(what: &str, ours: f64, baseline: (&str, f64), target: f64) {
    let (name, theirs) = baseline;
    let (ratio, verdict) = (theirs / ours, if theirs / ours >= target { "met" } else { "MISSED" });
    println!(
        "{what}: {ours:.3} s; {name}: {theirs:.3} s; ratio {ratio:.1} (target {target}: {verdict})"
    );
}
