//! Lists of pairs that are filled without a branch on how many there are.
//!
//! A loop over the few masks that fit a start is mispredicted at nearly every start. So each start is written down once
//! for each of its masks, and one long loop then tries them all.

use crate::engine::prefilter::bitmaps::ones;

/// So many entries are copied at once, whether or not they are wanted.
const STRIDE: usize = 16;
pub(super) const LONGEST_ROW: usize = 128;
const PORTION: usize = 1024;

/// For each key, a list of small numbers.
#[derive(Clone, Debug, Default)]
pub(super) struct FanOut {
    /// Where each list starts in `members`, and its length.
    rows: Vec<(u32, u32)>,
    members: Vec<u32>,
}

impl FanOut {
    pub fn new(keys: usize, candidates: usize, belongs: impl Fn(usize, usize) -> bool) -> Self {
        debug_assert!(candidates <= LONGEST_ROW);
        let mut table = Self::default();
        for key in 0..keys {
            let start = table.members.len();
            table.members.extend((0..candidates as u32).filter(|&member| belongs(key, member as usize)));
            table.rows.push((start as u32, (table.members.len() - start) as u32));
        }
        table.members.extend([0; STRIDE]);
        table
    }
}

pub(super) struct Pairs {
    entries: [u32; PORTION + LONGEST_ROW + STRIDE],
    length: usize,
}

impl Pairs {
    pub const EMPTY: Self = Self { entries: [0; _], length: 0 };

    /// Adds `tag` plus each member of the list of `key`. Says whether they must be taken before more are added.
    #[inline(always)]
    pub fn add(&mut self, tag: u32, table: &FanOut, key: usize) -> bool {
        let (start, count) = (table.rows[key].0 as usize, table.rows[key].1 as usize);
        let mut copied = 0;
        loop {
            let members = &table.members[start + copied..][..STRIDE];
            let entries: [u32; STRIDE] = std::array::from_fn(|place| tag + members[place]);
            self.entries[self.length + copied..][..STRIDE].copy_from_slice(&entries);
            copied += STRIDE;
            if copied >= count {
                break;
            }
        }
        self.length += count;
        self.length > PORTION
    }

    /// Empties the list, and gives `see` the entries that pass `test`.
    #[inline(always)]
    pub fn take(&mut self, test: impl Fn(u32) -> bool, mut see: impl FnMut(u32)) {
        for entries in self.entries[..std::mem::take(&mut self.length)].chunks(u64::BITS as usize) {
            let mut passed = 0;
            for &entry in entries.iter().rev() {
                passed = 2 * passed + u64::from(test(entry));
            }
            for place in ones(passed) {
                see(entries[place]);
            }
        }
    }
}
