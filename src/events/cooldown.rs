//! `--cooldown`: the keys that have been selected too recently to be selected again.
//!
//! Under `--cooldown 10m`, a key that is found at 10:00, 10:06 and 10:12 is selected at 10:00 and at 10:12.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::time::Micros;

/// What a key costs besides its bytes: its place in the queue, in a table that is half full, and its allocation.
const ENTRY_BYTES: usize = 4 * size_of::<Selected>();

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Selected {
    time: Micros,
    key: Arc<[u8]>,
}

pub(super) struct Cooldown {
    length: Micros,
    last_selected: FxHashMap<Arc<[u8]>, Micros>,
    /// The earliest is on top.
    queue: BinaryHeap<Reverse<Selected>>,
    memory: usize,
}

impl Cooldown {
    pub fn new(length: Micros) -> Self {
        Self { length, last_selected: FxHashMap::default(), queue: BinaryHeap::new(), memory: 0 }
    }

    /// Says whether `key` may be selected at `time`, and if so starts its cooldown.
    pub fn claim(&mut self, key: &[u8], time: Micros) -> bool {
        self.forget_keys_cooled_by(time);
        // The distance counts in both directions, so that one stamp far in the future does not silence a key for ever.
        if self.last_selected.get(key).is_some_and(|&last| (time - last).abs() < self.length) {
            return false;
        }
        let key: Arc<[u8]> = key.into();
        self.memory += ENTRY_BYTES + key.len();
        self.last_selected.insert(key.clone(), time);
        self.queue.push(Reverse(Selected { time, key }));
        true
    }

    pub fn memory(&self) -> usize {
        self.memory
    }

    fn forget_keys_cooled_by(&mut self, now: Micros) {
        while let Some(earliest) = self.queue.peek_mut()
            && now - earliest.0.time >= self.length
        {
            let Reverse(Selected { time, key }) = PeekMut::pop(earliest);
            self.memory -= ENTRY_BYTES + key.len();
            if self.last_selected.get(&key) == Some(&time) {
                self.last_selected.remove(&key);
            }
        }
    }
}
