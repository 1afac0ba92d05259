//! The notes on misspelt fields and unusable values, for a stream that may never end.
//!
//! `tail -F app.log | mtgrep --where 'staus>=500'` would otherwise stay silent for ever, as if all were well.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::request::{Mode, Request};
use crate::commands::report::remark;
use crate::output::Listing;

/// A stream that ends sooner gets its notes at its end, with their full counts, as a file does.
const BETWEEN_NOTES: Duration = Duration::from_secs(1);

/// Prints each note once it is known, until this is dropped. It has a thread, since the others wait while a stream is quiet.
pub(super) struct EarlyNotes {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl EarlyNotes {
    pub fn start(request: &Request) -> Option<Self> {
        let is_plain_search =
            matches!(&request.mode, Mode::Lines(search) if search.settings.units.field_conditions.is_empty());
        if is_plain_search || request.style.listing == Listing::Nothing || !request.inputs.walk.has_stream() {
            return None;
        }
        let observations = request.fields.observations.clone();
        let (stop, stopped) = mpsc::channel();
        let watch = move || {
            while stopped.recv_timeout(BETWEEN_NOTES) == Err(RecvTimeoutError::Timeout) {
                observations.notes().into_iter().for_each(remark);
            }
        };
        // If no thread can be had, the notes still come at the end.
        Some(Self { stop, thread: thread::Builder::new().spawn(watch).ok() })
    }
}

impl Drop for EarlyNotes {
    fn drop(&mut self) {
        // Either fails only if the thread is gone already.
        let _ = self.stop.send(());
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
