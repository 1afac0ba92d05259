//! What is left of an accepting path after some text, and how one more letter changes that.
//!
//! It is a list of [gaps](super::gap), at first the one gap from a start to a final state. A letter fills in one
//! move inside one gap. No earlier gap may then use its tape, or the letters of that tape would be out of order.
//! These are Maarand and Uustalu's reordering derivatives (CONCUR 2019), put on an automaton. A pattern such as
//! `(ab)*` on two tapes has endlessly many lists, one for each surplus of a letter, so long lists are refused.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::gap::{Gap, GapId, GapMove, Gaps};
use crate::automata::StateId;
use crate::engine::{Machine, States};
use crate::interner::Interner;
use crate::pattern::{Class, TapeSet};
use crate::text::{Boundaries, Boundary};

/// `(ab)*` on two tapes gains a gap for each `a` of `aaaa…`. Past this many, MATCH_WORD takes over.
const MOST_GAPS: usize = 48;
/// Roughly the bytes of one entry of [`Derivatives::known`].
const KNOWN_ENTRY_BYTES: usize = 24;

/// The number of a list of gaps. On one tape a list is always a single gap from some state to a final one, so there
/// the number of that state is used, and no list is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ListId(pub u32);

/// The derivative would be too long, or take too much work.
#[derive(Clone, Copy, Debug)]
pub(super) struct TooLarge;

#[derive(Debug)]
pub(super) struct Derivatives {
    machine: Arc<Machine>,
    states: States,
    targets: Vec<StateId>,
    gaps: Gaps,
    lists: Interner<GapId>,
    /// The derivatives that have been worked out, as ranges of `results`.
    known: FxHashMap<(ListId, Class), Range<u32>>,
    results: Vec<ListId>,
}

impl Derivatives {
    pub fn new(machine: Arc<Machine>) -> Self {
        Self {
            states: States::new(machine.clone()),
            machine,
            targets: Vec::new(),
            gaps: Gaps::default(),
            lists: Interner::default(),
            known: FxHashMap::default(),
            results: Vec::new(),
        }
    }

    /// Gaps are found by searching the automaton backwards, which that of a flow does not allow.
    fn has_gaps(&self) -> bool {
        self.machine.commutes() && self.states.flow().is_none()
    }

    pub fn starts(&mut self, boundary: Boundary) -> Vec<ListId> {
        let starts: Vec<StateId> = self.states.starts(boundary).collect();
        if !self.has_gaps() {
            return starts.into_iter().map(|state| ListId(state.0)).collect();
        }
        let mut lists = Vec::new();
        for from in starts {
            let whole_path = Gap { from, to: None, tapes: TapeSet::ALL };
            lists.extend(self.simplified_list(std::iter::once(whole_path)));
        }
        lists
    }

    /// The boundaries at which the text may end: every gap must be able to be empty.
    pub fn accepts(&self, list: ListId) -> Boundaries {
        if !self.has_gaps() {
            return self.states.accepts(StateId(list.0));
        }
        let gaps = self.lists.get(list.0).iter().map(|&id| self.gaps.get(id));
        gaps.fold(Boundaries::ALL, |when, gap| match gap.to {
            None => when & self.machine.nfa.accepts(gap.from),
            Some(to) if to == gap.from => when,
            Some(_) => Boundaries::NONE,
        })
    }

    /// Appends the lists that `list` becomes by `class`, unless the work since [`Self::take_work`] passes `most_work`.
    pub fn derive(
        &mut self,
        list: ListId,
        class: Class,
        most_work: usize,
        into: &mut Vec<ListId>,
    ) -> Result<(), TooLarge> {
        let before = into.len();
        if !self.machine.commutes() {
            self.states.targets(StateId(list.0), class, &mut self.targets);
            into.extend(self.targets.iter().map(|state| ListId(state.0)));
        } else if !self.has_gaps() {
            return Err(TooLarge);
        } else if let Some(known) = self.known.get(&(list, class)) {
            into.extend_from_slice(&self.results[known.start as usize..known.end as usize]);
        } else {
            self.split_gaps(list, class, most_work, into)?;
            let start = self.results.len() as u32;
            self.results.extend_from_slice(&into[before..]);
            self.known.insert((list, class), start..self.results.len() as u32);
        }
        self.gaps.work += 1 + into.len() - before;
        if self.gaps.work <= most_work { Ok(()) } else { Err(TooLarge) }
    }

    /// Appends one list for each move on `class` inside a gap of `list`. The move splits its gap in two.
    fn split_gaps(
        &mut self,
        list: ListId,
        class: Class,
        most_work: usize,
        into: &mut Vec<ListId>,
    ) -> Result<(), TooLarge> {
        let ids = self.lists.get(list.0).to_vec();
        if ids.len() > MOST_GAPS {
            return Err(TooLarge);
        }
        let gaps: Vec<Gap> = ids.iter().map(|&id| self.gaps.get(id)).collect();
        let tape = self.machine.alphabet.tape(class);
        let off_tape = |gap: &Gap| Gap { tapes: gap.tapes.without(tape), ..*gap };
        for (place, gap) in gaps.iter().enumerate() {
            for nth in 0..self.gaps.moves_on(ids[place], class).len() {
                let GapMove { source, target, .. } = self.gaps.moves_on(ids[place], class)[nth];
                let earlier = gaps[..place].iter().map(off_tape);
                let halves = [Gap { to: Some(source), ..off_tape(gap) }, Gap { from: target, ..*gap }];
                let later = gaps[place + 1..].iter().copied();
                into.extend(self.simplified_list(earlier.chain(halves).chain(later)));
                if self.gaps.work > most_work {
                    return Err(TooLarge);
                }
            }
        }
        Ok(())
    }

    /// The list without the gaps that add nothing to it; `None` if one of its gaps has no path.
    fn simplified_list(&mut self, gaps: impl Iterator<Item = Gap>) -> Option<ListId> {
        // A gap that only loops at the state where it meets a neighbour adds nothing, if the neighbour has its tapes.
        let is_loop_within = |inner: Gap, meeting: Option<StateId>, outer: Gap| {
            inner.to == Some(inner.from) && inner.to == meeting && inner.tapes.is_subset(outer.tapes)
        };
        let mut kept: Vec<GapId> = Vec::new();
        for gap in gaps {
            let id = self.gaps.id(&self.machine, gap)?;
            let gap = self.gaps.get(id);
            let is_always_empty = gap.to.is_some() && gap.tapes == TapeSet::NONE;
            if is_always_empty {
                continue;
            }
            let previous = kept.last().map(|&last| self.gaps.get(last));
            if previous.is_some_and(|previous| is_loop_within(gap, previous.to, previous)) {
                continue;
            }
            while kept.last().is_some_and(|&last| is_loop_within(self.gaps.get(last), Some(gap.from), gap)) {
                kept.pop();
            }
            kept.push(id);
        }
        let (number, _) = self.lists.intern(&kept);
        Some(ListId(number))
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.gaps.work)
    }

    pub fn memory(&self) -> usize {
        self.states.memory()
            + self.gaps.memory()
            + self.lists.memory()
            + KNOWN_ENTRY_BYTES * self.known.len()
            + size_of_val(self.results.as_slice())
    }
}
