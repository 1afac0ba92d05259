//! The table of live mappings. A signal handler may take no lock, so it is a fixed array of atomics.

use std::ops::Range;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// While this many files are mapped, as under `--merge`, further ones are read.
const MOST_MAPPINGS: usize = 64;

static SLOTS: [Slot; MOST_MAPPINGS] = [const { Slot::new() }; MOST_MAPPINGS];

/// The addresses of one live mapping, in a form that a signal handler may read.
pub(super) struct Slot {
    is_taken: AtomicBool,
    /// Odd while `start` and `end` are those of a live mapping. They change only while it is even.
    version: AtomicUsize,
    start: AtomicUsize,
    end: AtomicUsize,
    has_faulted: AtomicBool,
}

impl Slot {
    const fn new() -> Self {
        Self {
            is_taken: AtomicBool::new(false),
            version: AtomicUsize::new(0),
            start: AtomicUsize::new(0),
            end: AtomicUsize::new(0),
            has_faulted: AtomicBool::new(false),
        }
    }

    /// Records a new mapping. `None` if the table is full.
    pub fn claim_any(addresses: &Range<usize>) -> Option<&'static Self> {
        SLOTS.iter().find(|slot| slot.claim(addresses))
    }

    /// The slot of the mapping that holds `address`, and the address at which that mapping ends.
    pub fn holding(address: usize) -> Option<(&'static Self, usize)> {
        SLOTS.iter().find_map(|slot| {
            let addresses = slot.addresses()?;
            addresses.contains(&address).then_some((slot, addresses.end))
        })
    }

    /// Says whether the slot was free.
    fn claim(&self, addresses: &Range<usize>) -> bool {
        let was_free = !self.is_taken.swap(true, SeqCst);
        if was_free {
            self.has_faulted.store(false, SeqCst);
            self.start.store(addresses.start, SeqCst);
            self.end.store(addresses.end, SeqCst);
            self.version.fetch_add(1, SeqCst);
        }
        was_free
    }

    pub fn free(&self) {
        self.version.fetch_add(1, SeqCst);
        self.is_taken.store(false, SeqCst);
    }

    pub fn record_fault(&self) {
        self.has_faulted.store(true, SeqCst);
    }

    pub fn has_faulted(&self) -> bool {
        self.has_faulted.load(SeqCst)
    }

    /// `None` if the slot is free, or changed hands while it was read.
    fn addresses(&self) -> Option<Range<usize>> {
        let version = self.version.load(SeqCst);
        let addresses = self.start.load(SeqCst)..self.end.load(SeqCst);
        (version % 2 == 1 && self.version.load(SeqCst) == version).then_some(addresses)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_never_shows_the_ends_of_two_mappings() {
        let (slot, mappings) = (Slot::new(), [100..200, 800..900]);
        std::thread::scope(|scope| {
            let owner = scope.spawn(|| {
                for addresses in mappings.iter().cycle().take(300_000) {
                    assert!(slot.claim(addresses) && !slot.claim(&(0..1)));
                    assert_eq!(slot.addresses().as_ref(), Some(addresses));
                    slot.free();
                }
            });
            while !owner.is_finished() {
                assert!(slot.addresses().is_none_or(|seen| mappings.contains(&seen)));
            }
        });
        assert_eq!(slot.addresses(), None);
    }
}
