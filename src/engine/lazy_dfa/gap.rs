//! Gaps: the stretches of an accepting path whose letters the text has not shown yet.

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

/// A move on some path of a gap: its class, its source and its target.
pub(super) type GapMove = (Class, StateId, StateId);

#[derive(Debug, Default)]
pub(super) struct Gaps {
    by_id: Vec<(Gap, Vec<GapMove>)>,
    ids: FxHashMap<Gap, Option<GapId>>,
    /// Last gaps that can only be empty differ in nothing but where they accept.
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
        let id = self.moves_inside(machine, gap).map(|inside| {
            let tapes =
                inside.iter().fold(TapeSet::NONE, |tapes, &(class, ..)| tapes.with(machine.alphabet.tape(class)));
            let (gap, fresh) = (Gap { tapes, ..gap }, GapId(self.by_id.len() as u32));
            let id = if inside.is_empty() && gap.to.is_none() {
                *self.endings.entry(machine.nfa.accepts(gap.from)).or_insert(fresh)
            } else {
                *self.ids.entry(gap).or_default().get_or_insert(fresh)
            };
            if id == fresh {
                self.move_count += inside.len();
                self.by_id.push((gap, inside));
            }
            id
        });
        self.ids.insert(gap, id);
        id
    }

    pub fn get(&self, id: GapId) -> Gap {
        self.by_id[id.0 as usize].0
    }

    /// The moves on `class` that lie on some path of the gap.
    pub fn moves_on(&self, id: GapId, class: Class) -> &[GapMove] {
        let inside = &self.by_id[id.0 as usize].1;
        &inside[inside.partition_point(|step| step.0 < class)..inside.partition_point(|step| step.0 <= class)]
    }

    pub fn memory(&self) -> usize {
        self.move_count * size_of::<GapMove>() + (self.ids.len() + self.by_id.len()) * 2 * size_of::<Gap>()
    }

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
        let mut moves = Vec::new();
        for &from in &inside {
            let stays = forwards(from).iter().filter(|step| allowed(step) && inside.contains(&step.to));
            moves.extend(stays.map(|step| (step.on, from, step.to)));
        }
        moves.sort_unstable();
        (!inside.is_empty()).then_some(moves)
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
            waiting.extend(
                moves(state).iter().filter(|step| allowed(step)).map(|step| step.to).filter(|&to| reached.insert(to)),
            );
        }
        reached
    }
}
