//! Calling off the reading of an input, as `-m` and `-l` do once they have their answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Tells the reader of one input that no more of it is wanted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    /// The number of the first input that is still wanted. All the inputs of a run share it.
    first_wanted: Arc<AtomicUsize>,
    /// The place of this input in the run, from 0.
    number: usize,
}

impl Stop {
    /// The same for the next input.
    pub fn next(&self) -> Self {
        Self { first_wanted: self.first_wanted.clone(), number: self.number + 1 }
    }

    /// Stops this input and those before it.
    pub fn stop(&self) {
        self.first_wanted.fetch_max(self.number + 1, Ordering::Relaxed);
    }

    pub fn stop_all(&self) {
        self.first_wanted.store(usize::MAX, Ordering::Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.number < self.first_wanted.load(Ordering::Relaxed)
    }
}
