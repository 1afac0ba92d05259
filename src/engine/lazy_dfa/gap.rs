//! Gaps: the stretches of an accepting path whose letters the text has not shown yet.
//!
//! Take `abc` with each letter on its own tape. When the text has shown `b`, two gaps are left: one before the move
//! on `b`, to be filled by `a`, and one after it, to be filled by `c`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automata::{Move, StateId};
use crate::engine::Machine;
use crate::pattern::{Class, TapeSet};
use crate::text::Boundaries;

/// Any path from `from` to `to` that reads only `tapes`. With no `to`, any such path to a final state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Gap {
    pub from: StateId,
    pub to: Option<StateId>,
    pub tapes: TapeSet,
}

/// A gap that has a path, with no tape that its paths do not use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct GapId(u32);

/// A move on some path of a gap. Moves are sorted by their class first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GapMove {
    class: Class,
    pub source: StateId,
    pub target: StateId,
}

#[derive(Debug)]
struct KnownGap {
    gap: Gap,
    moves: Vec<GapMove>,
}

#[derive(Debug, Default)]
pub(super) struct Gaps {
    by_id: Vec<KnownGap>,
    ids: FxHashMap<Gap, Option<GapId>>,
    /// A gap at the end of a path that has no moves left is known just by where it accepts, so such gaps share an id.
    endings: FxHashMap<Boundaries, GapId>,
    move_count: usize,
    /// The moves looked at since this was last reset.
    pub work: usize,
}

impl Gaps {
    /// `None` if the gap has no path.
    pub fn id(&mut self, machine: &Machine, gap: Gap) -> Option<GapId> {
        self.work += 1;
        if let Some(&known) = self.ids.get(&gap) {
            return known;
        }
        let id = self.moves_inside(machine, gap).map(|moves| self.intern(machine, gap, moves));
        self.ids.insert(gap, id);
        id
    }

    /// Narrows `gap` to the tapes of its `moves`, so that gaps with the same paths get the same id.
    fn intern(&mut self, machine: &Machine, gap: Gap, moves: Vec<GapMove>) -> GapId {
        let tapes = moves.iter().fold(TapeSet::NONE, |tapes, step| tapes.with(machine.alphabet.tape(step.class)));
        let gap = Gap { tapes, ..gap };
        let fresh = GapId(self.by_id.len() as u32);
        let id = if moves.is_empty() && gap.to.is_none() {
            *self.endings.entry(machine.nfa.accepts(gap.from)).or_insert(fresh)
        } else {
            *self.ids.entry(gap).or_default().get_or_insert(fresh)
        };
        if id == fresh {
            self.move_count += moves.len();
            self.by_id.push(KnownGap { gap, moves });
        }
        id
    }

    pub fn get(&self, id: GapId) -> Gap {
        self.by_id[id.0 as usize].gap
    }

    /// The moves on `class` that lie on some path of the gap.
    pub fn moves_on(&self, id: GapId, class: Class) -> &[GapMove] {
        let moves = &self.by_id[id.0 as usize].moves;
        let first = moves.partition_point(|step| step.class < class);
        let end = moves.partition_point(|step| step.class <= class);
        &moves[first..end]
    }

    pub fn memory(&self) -> usize {
        self.move_count * size_of::<GapMove>() + (self.ids.len() + self.by_id.len()) * 2 * size_of::<Gap>()
    }

    /// The moves on all the paths of `gap`, or `None` if it has no path.
    ///
    /// Searches from one end, and then back from the other among the states found. An inner gap is searched from its
    /// end and a last gap from its start, because in a list of words few states are reached that way.
    fn moves_inside(&mut self, machine: &Machine, gap: Gap) -> Option<Vec<GapMove>> {
        let forwards = |state| machine.nfa.moves(state);
        let backwards = |state| machine.moves_into().row(state);
        let allowed = |step: &Move| gap.tapes.contains(machine.alphabet.tape(step.on));
        let inside = if let Some(to) = gap.to {
            let reached = self.reachable([to], backwards, allowed);
            let start = reached.contains(&gap.from).then_some(gap.from);
            self.reachable(start, forwards, |step| allowed(step) && reached.contains(&step.to))
        } else {
            let reached = self.reachable([gap.from], forwards, allowed);
            let finals = reached.iter().copied().filter(|&state| machine.nfa.is_final(state));
            self.reachable(finals, backwards, |step| allowed(step) && reached.contains(&step.to))
        };
        if inside.is_empty() {
            return None;
        }
        let mut moves = Vec::new();
        for &from in &inside {
            let stays = forwards(from).iter().filter(|step| allowed(step) && inside.contains(&step.to));
            moves.extend(stays.map(|step| GapMove { class: step.on, source: from, target: step.to }));
        }
        moves.sort_unstable();
        Some(moves)
    }

    fn reachable<'a>(
        &mut self,
        seeds: impl IntoIterator<Item = StateId>,
        moves: impl Fn(StateId) -> &'a [Move],
        allowed: impl Fn(&Move) -> bool,
    ) -> FxHashSet<StateId> {
        let mut waiting: Vec<StateId> = seeds.into_iter().collect();
        let mut reached: FxHashSet<StateId> = waiting.iter().copied().collect();
        while let Some(state) = waiting.pop() {
            self.work += 1 + moves(state).len();
            for step in moves(state) {
                if allowed(step) && reached.insert(step.to) {
                    waiting.push(step.to);
                }
            }
        }
        reached
    }
}
