//! A progress bar on standard error, drawn only on a terminal.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use copep_model::{Cancelled, Progress};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::output::{harmless, tell};

/// When the command began, if its stages are to be logged.
static LOGGING_SINCE: OnceLock<Instant> = OnceLock::new();

pub fn log_stages() {
    LOGGING_SINCE.get_or_init(Instant::now);
}

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(200);

/// It vanishes when dropped.
pub struct Bar {
    line: ProgressBar,
    is_on_terminal: bool,
}

impl Bar {
    pub fn new() -> Self {
        let (line, terminal) = (ProgressBar::hidden(), ProgressDrawTarget::stderr());
        line.set_style(style(""));
        let is_on_terminal = !terminal.is_hidden();
        if is_on_terminal {
            let line = line.clone();
            std::thread::spawn(move || {
                std::thread::sleep(PATIENCE);
                line.set_draw_target(terminal);
            });
        }
        Self { line, is_on_terminal }
    }

    /// Whether progress has anywhere to show.
    pub fn is_visible(&self) -> bool {
        self.is_on_terminal || LOGGING_SINCE.get().is_some()
    }

    /// Shows a stage that is under way elsewhere.
    pub fn show(&self, stage: &copep_protocol::Stage) {
        if self.line.message() != stage.name || self.line.length() != Some(stage.steps) {
            self.begin(&stage.name, stage.steps);
        }
        self.line.set_position(stage.done);
    }

    /// Clears the bar while a message is written.
    pub fn interrupt(&self, write: impl FnOnce()) {
        self.line.suspend(write);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.line.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is sound").progress_chars("━╸ ")
}

impl Progress for Bar {
    fn begin(&self, stage: &str, steps: u64) {
        if let Some(since) = LOGGING_SINCE.get() {
            let time = format!("{:.3} s", since.elapsed().as_secs_f64());
            self.interrupt(|| tell(&time, console::Color::Green, stage));
        }
        if self.is_visible() {
            let counted = "{spinner} {msg} {bar:30.cyan} {percent}% {elapsed}";
            self.line.set_style(style(if steps == 0 {
                "{spinner} {msg} {elapsed}"
            } else {
                counted
            }));
            self.line.set_length(steps);
            self.line.set_position(0);
            self.line.set_message(harmless(stage).into_owned());
            self.line.enable_steady_tick(Duration::from_millis(100));
        }
    }

    fn advance(&self, steps: u64) -> Result<(), Cancelled> {
        self.line.inc(steps);
        Ok(())
    }
}
