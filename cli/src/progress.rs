//! A progress bar on standard error, for work that turns out to be long.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_millis(500);

static BAR: OnceLock<ProgressBar> = OnceLock::new();

pub(crate) struct Progress {
    /// `None` where no bar may be drawn.
    started: Option<Instant>,
    template: &'static str,
    total: Option<u64>,
    done: u64,
}

impl Progress {
    /// `is_screen_busy` says that the terminal also shows the data, which a bar would garble.
    pub(crate) fn bytes(total: Option<u64>, is_screen_busy: bool) -> Self {
        let template = match total {
            Some(_) => "{wide_bar} {bytes} of {total_bytes}, {eta} left",
            None => "{spinner} {bytes} read, {bytes_per_sec}",
        };
        let started = (io::stderr().is_terminal() && !is_screen_busy).then(Instant::now);
        Progress { started, template, total, done: 0 }
    }

    pub(crate) fn rows(is_screen_busy: bool) -> Self {
        Progress { template: "{spinner} {human_pos} rows", ..Self::bytes(None, is_screen_busy) }
    }

    pub(crate) fn advance(&mut self, amount: u64) {
        self.done += amount;
        if self.started.is_some_and(|started| started.elapsed() >= DELAY) {
            BAR.get_or_init(|| self.bar()).set_position(self.done);
        }
    }

    fn bar(&self) -> ProgressBar {
        let style = ProgressStyle::with_template(self.template).expect("the templates are valid");
        ProgressBar::with_draw_target(self.total, ProgressDrawTarget::stderr()).with_style(style)
    }
}

/// Takes the bar off the screen while `print` runs.
pub(crate) fn suspend(print: impl FnOnce()) {
    match BAR.get() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

pub(crate) fn clear() {
    if let Some(bar) = BAR.get() {
        bar.finish_and_clear();
    }
}
