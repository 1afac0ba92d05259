//! The progress bar of a long measurement.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::wording::decimal;
use crate::distance::Progress;

/// A measurement with the default effort takes about a second, and should end without a bar.
const DELAY: Duration = Duration::from_millis(1500);

/// A bar that appears only after [`DELAY`] and only on a terminal, and goes when it is dropped.
pub(super) struct LazyBar {
    began: Instant,
    bar: Option<ProgressBar>,
}

impl LazyBar {
    pub fn new() -> Self {
        Self { began: Instant::now(), bar: None }
    }

    pub fn update(&mut self, progress: Progress) {
        if self.began.elapsed() < DELAY {
            return;
        }
        let bar = self.bar.get_or_insert_with(new_bar);
        bar.set_length(progress.allowed as u64);
        bar.set_position(progress.spent as u64);
        bar.set_message(match progress.level {
            Some((depth, value)) => format!("depth {depth}, so far {}", decimal(value)),
            None => "comparing the automata".to_owned(),
        });
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24} {percent:>3}% of the work allowed; {wide_msg}");
    ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
