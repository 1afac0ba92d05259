//! The numbers of states, and a table that holds a sorted set for each state.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct StateId(pub u32);

impl StateId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A sorted set for each state, all in one allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rows<T> {
    /// Where each row starts in `items`, and where the last one ends. Empty if there are no items.
    offsets: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Ord + Default> Rows<T> {
    /// `entries` may come in any order, and may repeat.
    pub fn new(state_count: usize, entries: Vec<(StateId, T)>) -> Self {
        if entries.is_empty() {
            return Self { offsets: Vec::new(), items: Vec::new() };
        }
        let mut rows = Self::grouped_by_state(state_count, entries);
        rows.sort_and_dedup_each_row();
        rows
    }

    /// A counting sort: each offset starts at its row's end and moves down as the row fills.
    fn grouped_by_state(state_count: usize, entries: Vec<(StateId, T)>) -> Self {
        let mut offsets = vec![0_u32; state_count + 1];
        for (state, _) in &entries {
            offsets[state.index()] += 1;
        }
        for row in 1..=state_count {
            offsets[row] += offsets[row - 1];
        }
        let mut items = vec![T::default(); entries.len()];
        for (state, item) in entries.into_iter().rev() {
            offsets[state.index()] -= 1;
            items[offsets[state.index()] as usize] = item;
        }
        Self { offsets, items }
    }

    /// Works in place: the items that are kept move down over the repeats.
    fn sort_and_dedup_each_row(&mut self) {
        let Self { offsets, items } = self;
        let row_count = offsets.len() - 1;
        let mut kept = 0;
        for row in 0..row_count {
            let old_places = offsets[row] as usize..offsets[row + 1] as usize;
            let new_start = kept;
            items[old_places.clone()].sort_unstable();
            for at in old_places {
                if kept == new_start || items[kept - 1] != items[at] {
                    items[kept] = items[at];
                    kept += 1;
                }
            }
            offsets[row] = new_start as u32;
        }
        offsets[row_count] = kept as u32;
        items.truncate(kept);
    }

    #[inline]
    pub fn row(&self, state: StateId) -> &[T] {
        match self.offsets.get(state.index()..state.index() + 2) {
            Some(&[start, end]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The items of all rows together.
    pub(super) fn item_count(&self) -> usize {
        self.items.len()
    }
}
