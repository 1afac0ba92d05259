//! The open sequences, by key and by how long they have been idle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::sequence::Sequence;

/// Entries lie in pages, so that growing copies none of them.
const PAGE_ENTRIES: usize = 1024;

/// What an open key costs besides what its sequence owns.
pub(super) const ENTRY_BYTES: usize = size_of::<Entry>() + 2 * size_of::<u32>();

pub(super) fn hash_key(key: &[u8]) -> u64 {
    FxBuildHasher.hash_one(key)
}

/// When a sequence had its last event: a line or a time, and then the number of the event, counted from 1.
type Moment = (i64, u64);

#[derive(Debug, Default)]
struct Entry {
    sequence: Sequence,
    last: Moment,
}

#[derive(Debug, Default)]
pub(super) struct Table {
    ids: HashTable<u32>,
    pages: Vec<Vec<Entry>>,
    free: Vec<u32>,
    /// A sequence ends once this much has passed since its last event.
    patience: Option<i64>,
    /// Each sequence that can go idle, under its last moment or an earlier one. That is corrected when it comes up.
    waiting: BinaryHeap<Reverse<(Moment, u32)>>,
    events: u64,
}

fn entry(pages: &[Vec<Entry>], id: u32) -> &Entry {
    &pages[id as usize / PAGE_ENTRIES][id as usize % PAGE_ENTRIES]
}

impl Table {
    pub fn new(patience: Option<i64>) -> Self {
        Self { patience, ..Self::default() }
    }

    /// The sequence that an event at `now` belongs to, and whether it is new.
    #[inline]
    pub fn touch(&mut self, key: &[u8], hash: u64, now: i64) -> (&mut Sequence, bool) {
        self.events += 1;
        let known = self.ids.find(hash, |&id| entry(&self.pages, id).sequence.key() == key).copied();
        let (id, event) = (known.unwrap_or_else(|| self.add(key, hash, now)), self.events);
        let entry = self.entry_mut(id);
        entry.last = (entry.last.0.max(now), event);
        (&mut entry.sequence, known.is_none())
    }

    /// Takes out the sequence that has been idle for longest, if that is too long at `now`.
    #[inline]
    pub fn take_idle(&mut self, now: i64) -> Option<Sequence> {
        let patience = self.patience?;
        let id = loop {
            let mut first = self.waiting.peek_mut().filter(|first| now.saturating_sub(first.0.0.0) >= patience)?;
            let Reverse((moment, id)) = *first;
            match entry(&self.pages, id).last {
                last if last == moment => break PeekMut::pop(first).0.1,
                last => *first = Reverse((last, id)),
            }
        };
        let sequence = std::mem::take(self.entry_mut(id)).sequence;
        self.ids.find_entry(hash_key(sequence.key()), |&other| other == id).ok()?.remove();
        self.free.push(id);
        Some(sequence)
    }

    /// Takes out all sequences: in the order of their last events if they can go idle, else of their first.
    pub fn drain(&mut self) -> impl Iterator<Item = Sequence> + use<> {
        let mut pages = std::mem::replace(self, Self::new(self.patience)).pages;
        if self.patience.is_some() {
            let mut open: Vec<Entry> = pages.into_iter().flatten().filter(|entry| entry.last.1 > 0).collect();
            open.sort_unstable_by_key(|entry| entry.last);
            pages = vec![open];
        }
        pages.into_iter().flatten().map(|entry| entry.sequence)
    }

    fn add(&mut self, key: &[u8], hash: u64, now: i64) -> u32 {
        let id = self.free.pop().unwrap_or_else(|| {
            if self.pages.last().is_none_or(|page| page.len() == PAGE_ENTRIES) {
                self.pages.push(Vec::with_capacity(PAGE_ENTRIES));
            }
            self.pages[self.ids.len() / PAGE_ENTRIES].push(Entry::default());
            self.ids.len() as u32
        });
        let last = (now, self.events);
        *self.entry_mut(id) = Entry { sequence: Sequence::new(key), last };
        self.ids.insert_unique(hash, id, |&id| hash_key(entry(&self.pages, id).sequence.key()));
        self.waiting.extend(self.patience.map(|_| Reverse((last, id))));
        id
    }

    fn entry_mut(&mut self, id: u32) -> &mut Entry {
        &mut self.pages[id as usize / PAGE_ENTRIES][id as usize % PAGE_ENTRIES]
    }
}
