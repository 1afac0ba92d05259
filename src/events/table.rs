//! The open sequences, by key and by how long they have been idle.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::sequence::Sequence;

/// Entries lie in pages, so that growing copies none of them.
const PAGE_ENTRIES: usize = 1024;
const NONE: u32 = u32::MAX;

/// What an open key costs besides what its sequence owns.
pub(super) const ENTRY_BYTES: usize = size_of::<Entry>() + 2 * size_of::<u32>();

pub(super) fn hash_key(key: &[u8]) -> u64 {
    FxBuildHasher.hash_one(key)
}

#[derive(Debug, Default)]
struct Entry {
    sequence: Sequence,
    last_line: u64,
    /// Its neighbours in the queue.
    earlier: u32,
    later: u32,
}

/// The sequences form a queue: in the order of their last events if they can go idle, else of their first.
#[derive(Debug)]
pub(super) struct Table {
    ids: HashTable<u32>,
    pages: Vec<Vec<Entry>>,
    free: Vec<u32>,
    front: u32,
    back: u32,
    idle: Option<u64>,
}

fn entry(pages: &[Vec<Entry>], id: u32) -> &Entry {
    &pages[id as usize / PAGE_ENTRIES][id as usize % PAGE_ENTRIES]
}

impl Table {
    pub fn new(idle: Option<u64>) -> Self {
        Self { ids: HashTable::new(), pages: Vec::new(), free: Vec::new(), front: NONE, back: NONE, idle }
    }

    /// The sequence that an event in `line` belongs to, and whether it is new.
    #[inline]
    pub fn touch(&mut self, key: &[u8], hash: u64, line: u64) -> (&mut Sequence, bool) {
        let known = self.ids.find(hash, |&id| entry(&self.pages, id).sequence.key() == key).copied();
        let id = known.unwrap_or_else(|| self.add(key, hash));
        if self.idle.is_some() && id != self.back {
            self.unlink(id);
            self.link_last(id);
        }
        let entry = self.entry_mut(id);
        entry.last_line = line;
        (&mut entry.sequence, known.is_none())
    }

    /// Takes out a sequence that has been idle for too long once `line` has gone by.
    #[inline]
    pub fn take_idle(&mut self, line: u64) -> Option<Sequence> {
        let idle = self.idle.filter(|_| self.front != NONE)?;
        (line - entry(&self.pages, self.front).last_line >= idle).then(|| self.take_first())?
    }

    pub fn take_first(&mut self) -> Option<Sequence> {
        let id = Some(self.front).filter(|&id| id != NONE)?;
        self.unlink(id);
        let sequence = std::mem::take(&mut self.entry_mut(id).sequence);
        self.ids.find_entry(hash_key(sequence.key()), |&other| other == id).ok()?.remove();
        self.free.push(id);
        Some(sequence)
    }

    fn add(&mut self, key: &[u8], hash: u64) -> u32 {
        let id = self.free.pop().unwrap_or_else(|| {
            if self.pages.last().is_none_or(|page| page.len() == PAGE_ENTRIES) {
                self.pages.push(Vec::with_capacity(PAGE_ENTRIES));
            }
            self.pages[self.ids.len() / PAGE_ENTRIES].push(Entry::default());
            self.ids.len() as u32
        });
        self.entry_mut(id).sequence = Sequence::new(key);
        self.ids.insert_unique(hash, id, |&id| hash_key(entry(&self.pages, id).sequence.key()));
        self.link_last(id);
        id
    }

    fn entry_mut(&mut self, id: u32) -> &mut Entry {
        &mut self.pages[id as usize / PAGE_ENTRIES][id as usize % PAGE_ENTRIES]
    }

    fn link_last(&mut self, id: u32) {
        let earlier = std::mem::replace(&mut self.back, id);
        (self.entry_mut(id).earlier, self.entry_mut(id).later) = (earlier, NONE);
        *if earlier == NONE { &mut self.front } else { &mut self.entry_mut(earlier).later } = id;
    }

    fn unlink(&mut self, id: u32) {
        let Entry { earlier, later, .. } = *entry(&self.pages, id);
        *if earlier == NONE { &mut self.front } else { &mut self.entry_mut(earlier).later } = later;
        *if later == NONE { &mut self.back } else { &mut self.entry_mut(later).earlier } = earlier;
    }
}
