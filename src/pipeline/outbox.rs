//! The messages of a job of whole inputs, sent in bundles.
//!
//! To wake the sink's thread for each message would take longer than the search of a small file. And a thread that is
//! ahead of the sink can go on for as long as what it has found is small.

use crossbeam_channel::Sender;

use super::message::Message;
use super::roles::Stage;

/// A bundle is sent when it holds this much. A finding of unknown size counts as a full bundle.
const BUNDLE_BYTES: usize = 128 << 10;
/// After a chunk of this size the sink is told at once, if it is waiting: it may want no more of the input.
const LARGE_CHUNK_BYTES: u64 = 64 << 10;

pub(super) struct Outbox<'a, S: Stage> {
    sender: &'a Sender<Message<S::Finding>>,
    held: Vec<Message<S::Finding>>,
    bytes: usize,
}

impl<'a, S: Stage> Outbox<'a, S> {
    pub fn new(sender: &'a Sender<Message<S::Finding>>) -> Self {
        Self { sender, held: Vec::new(), bytes: 0 }
    }

    /// Says whether more is wanted.
    pub fn add(&mut self, message: Message<S::Finding>) -> bool {
        let is_due = matches!(message, Message::Advance(LARGE_CHUNK_BYTES..)) && self.sender.is_empty();
        self.bytes += size_of_val(&message);
        if let Message::Finding(finding) = &message {
            self.bytes += S::heap_bytes(finding).unwrap_or(BUNDLE_BYTES);
        }
        self.held.push(message);
        if is_due || self.bytes >= BUNDLE_BYTES {
            return self.send();
        }
        true
    }

    /// Says whether more is wanted.
    pub fn send(&mut self) -> bool {
        self.bytes = 0;
        self.sender.send(Message::Bundle(std::mem::take(&mut self.held))).is_ok()
    }
}
