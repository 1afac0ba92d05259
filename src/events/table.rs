//! The open sequences, by key and by how long they have been idle.
//!
//! Take `--idle 10`, with events of the key `a` on lines 1 and 8, and one of `b` on line 3. Then `b` ends when line 13
//! has gone by, and `a` after line 18.
//!
//! A queue holds the sequences, with the longest idle on top. Moving one in the queue at each of its events would be
//! slow, so `a` stays queued under line 1. When that comes up, after line 11, `a` is found to have had a later event,
//! and is queued again under line 8.
//!
//! The *clock* here is a line number or a time, whichever `--idle` counts in.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::sequence::Sequence;

const PAGE_ENTRIES: usize = 1024;

/// What an open key costs besides what its sequence owns: its entry, and its id in a hash table that is half full.
pub(super) const ENTRY_BYTES: usize = size_of::<Entry>() + 2 * size_of::<EntryId>();

pub(super) fn hash_key(key: &[u8]) -> u64 {
    FxBuildHasher.hash_one(key)
}

/// When an event came. The earlier is the lesser.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct EventTime {
    clock: i64,
    /// Counted from 1 over all keys. It orders the events that have the same clock.
    event_number: u64,
}

#[derive(Debug, Default)]
struct Entry {
    sequence: Sequence,
    last_event: EventTime,
}

impl Entry {
    /// An entry that is not in use holds the default, and no event has the number 0.
    fn is_in_use(&self) -> bool {
        self.last_event.event_number > 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct EntryId(u32);

/// The entries. They lie in pages, so that growing copies none of them.
#[derive(Debug, Default)]
struct Entries {
    pages: Vec<Vec<Entry>>,
    /// Those that are not in use.
    free: Vec<EntryId>,
}

impl Entries {
    #[inline]
    fn get(&self, EntryId(index): EntryId) -> &Entry {
        &self.pages[index as usize / PAGE_ENTRIES][index as usize % PAGE_ENTRIES]
    }

    #[inline]
    fn get_mut(&mut self, EntryId(index): EntryId) -> &mut Entry {
        &mut self.pages[index as usize / PAGE_ENTRIES][index as usize % PAGE_ENTRIES]
    }

    fn insert(&mut self, entry: Entry) -> EntryId {
        if let Some(id) = self.free.pop() {
            *self.get_mut(id) = entry;
            return id;
        }
        if self.pages.last().is_none_or(|page| page.len() == PAGE_ENTRIES) {
            self.pages.push(Vec::with_capacity(PAGE_ENTRIES));
        }
        let page_index = self.pages.len() - 1;
        let page = &mut self.pages[page_index];
        let id = EntryId((page_index * PAGE_ENTRIES + page.len()) as u32);
        page.push(entry);
        id
    }

    fn remove(&mut self, id: EntryId) -> Entry {
        self.free.push(id);
        std::mem::take(self.get_mut(id))
    }
}

/// A sequence in the queue of those that can go idle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// Its last event when it was queued. It may have had others since.
    since: EventTime,
    id: EntryId,
}

/// The sequence that an event belongs to.
pub(super) struct Touched<'a> {
    pub sequence: &'a mut Sequence,
    /// Whether the event is its first.
    pub is_new: bool,
}

#[derive(Debug, Default)]
pub(super) struct Table {
    entries: Entries,
    by_key: HashTable<EntryId>,
    /// A sequence ends once the clock has run this far past its last event. Without a limit, nothing is queued.
    idle_limit: Option<i64>,
    idle_queue: BinaryHeap<Reverse<Queued>>,
    event_count: u64,
}

impl Table {
    pub fn new(idle_limit: Option<i64>) -> Self {
        Self { idle_limit, ..Self::default() }
    }

    /// Notes an event of `key` at `clock`, and finds or opens its sequence. `hash` is the key's [`hash_key`].
    #[inline]
    pub fn touch(&mut self, key: &[u8], hash: u64, clock: i64) -> Touched<'_> {
        self.event_count += 1;
        let now = EventTime { clock, event_number: self.event_count };
        let known = self.by_key.find(hash, |&id| self.entries.get(id).sequence.key() == key).copied();
        let id = match known {
            Some(id) => id,
            None => self.open(key, hash, now),
        };
        let entry = self.entries.get_mut(id);
        // A log's stamps may step back, but a sequence's clock does not.
        entry.last_event = EventTime { clock: entry.last_event.clock.max(clock), ..now };
        Touched { sequence: &mut entry.sequence, is_new: known.is_none() }
    }

    pub fn holds(&self, key: &[u8], hash: u64) -> bool {
        self.by_key.find(hash, |&id| self.entries.get(id).sequence.key() == key).is_some()
    }

    /// Only for a table with no idle limit, in which nothing is queued.
    pub fn remove(&mut self, key: &[u8], hash: u64) {
        debug_assert!(self.idle_limit.is_none());
        if let Ok(slot) = self.by_key.find_entry(hash, |&id| self.entries.get(id).sequence.key() == key) {
            let (id, _) = slot.remove();
            self.entries.remove(id);
        }
    }

    /// Takes out the sequence that has been idle for longest, if that is too long at `clock`.
    #[inline]
    pub fn take_idle(&mut self, clock: i64) -> Option<Sequence> {
        let id = self.dequeue_idle(clock)?;
        let sequence = self.entries.remove(id).sequence;
        if let Ok(slot) = self.by_key.find_entry(hash_key(sequence.key()), |&other| other == id) {
            slot.remove();
        }
        Some(sequence)
    }

    /// Takes out all sequences: in the order of their last events if they can go idle, else of their first.
    pub fn drain(&mut self) -> impl Iterator<Item = Sequence> + use<> {
        let mut pages = std::mem::replace(self, Self::new(self.idle_limit)).entries.pages;
        // Without a limit they already lie in the order in which they were opened, unless some have been removed.
        if self.idle_limit.is_some() {
            let mut open: Vec<Entry> = pages.into_iter().flatten().filter(Entry::is_in_use).collect();
            open.sort_unstable_by_key(|entry| entry.last_event);
            pages = vec![open];
        }
        pages.into_iter().flatten().filter(Entry::is_in_use).map(|entry| entry.sequence)
    }

    fn open(&mut self, key: &[u8], hash: u64, now: EventTime) -> EntryId {
        let id = self.entries.insert(Entry { sequence: Sequence::new(key), last_event: now });
        self.by_key.insert_unique(hash, id, |&id| hash_key(self.entries.get(id).sequence.key()));
        if self.idle_limit.is_some() {
            self.idle_queue.push(Reverse(Queued { since: now, id }));
        }
        id
    }

    #[inline]
    fn dequeue_idle(&mut self, clock: i64) -> Option<EntryId> {
        let idle_limit = self.idle_limit?;
        loop {
            let mut top = self.idle_queue.peek_mut()?;
            let Reverse(Queued { since, id }) = *top;
            if clock.saturating_sub(since.clock) < idle_limit {
                return None;
            }
            let last_event = self.entries.get(id).last_event;
            if last_event == since {
                PeekMut::pop(top);
                return Some(id);
            }
            // The heap moves it down to its new place when `top` is dropped.
            *top = Reverse(Queued { since: last_event, id });
        }
    }
}
