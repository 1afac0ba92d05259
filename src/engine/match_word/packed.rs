//! MATCH_WORD for a small automaton on a short stretch of ASCII, where a configuration fits in machine words.
//!
//! The heads are one word, with a bit for each letter that has been read: a lane's head is its first letter with no
//! bit. All the states that have read the same letters are another. Most runs end within a few letters, and the others
//! are handed to the general search.
//!
//! Take `abc` with `b` on a tape of its own, and the text `bac`. With the first letter as the lowest bit, the lanes are
//! `110` and `001`. The letters read go from `000` to `010`, `011` and `111`. In `010` the `b` has been *skipped*.

use crate::automata::{Nfa, StateId};
use crate::engine::readable::{Readable, UNBOUNDED};
use crate::engine::{Attempt, Machine, Outcome, Size};
use crate::pattern::Class;

/// One less than a word has bits, so that no count of letters reaches [`UNBOUNDED`].
const WINDOW_BYTES: Size = Size { usual: 63, tiny: 5 };
const MOST_STATES: usize = StateSet::BITS as usize;
const MOST_LANES: usize = 4;
const MOST_CLASSES: usize = 256;
/// A level is searched entry by entry for one to merge with, which is quick only while it is short.
const WIDEST_LEVEL: usize = 24;

/// A bit for each state.
type StateSet = u64;
/// A bit for each letter from the start.
type Letters = u64;

#[derive(Debug)]
pub(super) struct Packed {
    by_class: Vec<ClassMoves>,
    /// The two tables of [`readable`](crate::engine::readable), as sets of states.
    on_any_path: Room,
    after_leaving: Room,
    finals: StateSet,
    /// The first letters, as many as the shortest match has. Every match has to read them.
    required: Letters,
    window: LaneWindow,
    levels: [[Configurations; WIDEST_LEVEL]; 2],
}

/// All the configurations of a level that have read the same letters.
#[derive(Clone, Copy, Debug, Default)]
struct Configurations {
    read: Letters,
    states: StateSet,
}

/// The moves on one class.
#[derive(Debug)]
struct ClassMoves {
    /// For each state, the others that it leads to.
    targets: [StateSet; MOST_STATES],
    /// The states that have a move to another.
    leaving: StateSet,
    /// The states that have a move to themselves.
    looping: StateSet,
    /// The states from which some path reads the class.
    may_read: StateSet,
}

/// For each lane and count, the states from which some path reads that many letters there.
type Room = [[StateSet; UNBOUNDED as usize]; MOST_LANES];

/// The letters from the last start on, sorted into their lanes. The next start mostly shares them.
#[derive(Debug, Default)]
struct LaneWindow {
    start: usize,
    length: usize,
    lanes: [Letters; MOST_LANES],
    /// Whether no match goes on past it.
    is_closed: bool,
}

impl Packed {
    /// `None` if the machine does not fit.
    pub fn new(machine: &Machine) -> Option<Box<Self>> {
        let nfa = &machine.nfa;
        if machine.flow.is_some()
            || nfa.state_count() > MOST_STATES
            || machine.lane_count() > MOST_LANES
            || machine.alphabet.class_count() > MOST_CLASSES
        {
            return None;
        }
        let classes = (0..machine.alphabet.class_count() as u32).map(Class);
        let by_class: Vec<_> = classes.map(|class| ClassMoves::new(machine, class)).collect();
        let finals = states_where(nfa, |state| nfa.is_final(state));
        Some(Box::new(Self {
            on_any_path: room(nfa, |state| machine.readable().on_any_path(state)),
            after_leaving: room(nfa, |state| machine.readable().after_leaving(state)),
            required: required_letters(nfa, &by_class, finals),
            by_class,
            finals,
            window: LaneWindow::default(),
            levels: Default::default(),
        }))
    }

    pub fn clear_memos(&mut self) {
        self.window = LaneWindow::default();
    }

    /// `None` if the run goes past the window, or a level grows too wide.
    #[inline]
    pub fn run(&mut self, machine: &Machine, attempt: &Attempt) -> Option<Outcome> {
        self.window.move_to(machine, attempt);
        match machine.lane_count() {
            0 | 1 => self.run_on::<1>(machine, attempt),
            2 => self.run_on::<2>(machine, attempt),
            3 => self.run_on::<3>(machine, attempt),
            _ => self.run_on::<MOST_LANES>(machine, attempt),
        }
    }

    /// The number of lanes is a constant, so that the loops over them are unrolled.
    #[inline(always)]
    fn run_on<const LANES: usize>(&mut self, machine: &Machine, attempt: &Attempt) -> Option<Outcome> {
        let Self { by_class, on_any_path, after_leaving, finals, required, window, levels: [level, next] } = self;
        let mut level = level;
        let mut next = next;
        let text = &attempt.text[attempt.start..];
        // The window holds only ASCII. The mask tells the compiler so, as `% 64` below spares it a bounds check.
        let moves_on_first = |letters: Letters| {
            let byte = text[letters.trailing_zeros() as usize] & 0x7F;
            &by_class[machine.alphabet.class_of(char::from(byte)).index()]
        };
        // Those of `states` that have room for `letters` on each lane, and can read the first of them there.
        let able_to_read = |letters: Letters, mut states: StateSet, room: &Room| {
            for (lane, room) in window.lanes.iter().zip(room).take(LANES) {
                let own = letters & lane;
                if own != 0 {
                    states &= room[own.count_ones() as usize % 64] & moves_on_first(own).may_read;
                }
            }
            states
        };

        let starts = machine.nfa.starts().iter().filter(|start| start.when.contains(attempt.boundary));
        let starts = set_of(starts.map(|start| start.state));
        let states = if LANES == 1 { starts } else { able_to_read(*required, starts, on_any_path) };
        if states == 0 {
            return Some(Outcome::default());
        }
        level[0] = Configurations { read: 0, states };
        let mut width = 1;
        let mut outcome = Outcome::default();
        while width > 0 && !(attempt.any_end && outcome.end.is_some()) {
            let mut next_width = 0;
            for &Configurations { read, states } in &level[..width] {
                for lane in 0..LANES {
                    let unread = window.lanes[lane] & !read;
                    if unread == 0 {
                        // The lane's next letter lies past the window, and matters if all before it can be read.
                        if !window.is_closed && able_to_read(!read, states, on_any_path) != 0 {
                            return None;
                        }
                        continue;
                    }
                    let moves = moves_on_first(unread);
                    let letter = lowest_bit(unread);
                    let mut looping = states & moves.looping;
                    // As in the general search, loops on one state are taken in the order of the text.
                    if LANES > 1 && looping != 0 {
                        let unread_before = !read & (letter - 1);
                        looping = able_to_read(unread_before, looping, after_leaving);
                    }
                    let leaving = members(states & moves.leaving);
                    let mut states = leaving.fold(looping, |targets, state| targets | moves.targets[state]);
                    if states == 0 {
                        continue;
                    }

                    let read = read | letter;
                    let skipped = if LANES == 1 { 0 } else { !read & (Letters::MAX >> read.leading_zeros()) };
                    if skipped != 0 {
                        states = able_to_read(skipped | (*required & !read), states, on_any_path);
                    } else if states & *finals != 0 {
                        let end = attempt.start + read.trailing_ones() as usize;
                        let accepts = |state| machine.nfa.accepts(StateId(state as u32)).hold_at(attempt.text, end);
                        if members(states & *finals).any(accepts) {
                            outcome.end = Some(end);
                        }
                    }
                    match next[..next_width].iter_mut().find(|known| known.read == read) {
                        Some(known) => known.states |= states,
                        None => {
                            // An entry with no states is written too, and not counted, which saves a branch.
                            let free = next.get_mut(next_width)?;
                            *free = Configurations { read, states };
                            next_width += usize::from(states != 0);
                        }
                    }
                }
            }
            outcome.steps += width;
            std::mem::swap(&mut level, &mut next);
            width = next_width;
        }
        Some(outcome)
    }
}

impl ClassMoves {
    fn new(machine: &Machine, class: Class) -> Self {
        let nfa = &machine.nfa;
        let mut targets = [0; MOST_STATES];
        let mut looping = 0;
        for state in nfa.states() {
            for step in nfa.moves(state).iter().filter(|step| step.on == class) {
                if step.to == state {
                    looping |= 1 << state.index();
                } else {
                    targets[state.index()] |= 1 << step.to.index();
                }
            }
        }
        let leaving = states_where(nfa, |state| targets[state.index()] != 0);
        let may_read = states_where(nfa, |state| machine.readable().on_any_path(state).may_read(class));
        Self { targets, leaving, looping, may_read }
    }
}

fn room<'a>(nfa: &Nfa, readable: impl Fn(StateId) -> Readable<'a>) -> Room {
    let mut room: Room = [[0; _]; _];
    for (lane, by_count) in room.iter_mut().enumerate() {
        for (count, states) in by_count.iter_mut().enumerate() {
            *states = states_where(nfa, |state| usize::from(readable(state).most_letters(lane)) >= count);
        }
    }
    room
}

/// A bit for each letter of the shortest match, found by a breadth-first search for a final state.
fn required_letters(nfa: &Nfa, by_class: &[ClassMoves], finals: StateSet) -> Letters {
    let mut reached = set_of(nfa.starts().iter().map(|start| start.state));
    let mut required = 0;
    while reached & finals == 0 && required != Letters::MAX {
        let sources = reached;
        for state in members(sources) {
            for moves in by_class {
                reached |= moves.targets[state];
            }
        }
        required = (required << 1) | 1;
    }
    required
}

impl LaneWindow {
    /// Drops the letters before the start of `attempt`, and fills the window again once half of it is gone.
    #[inline]
    fn move_to(&mut self, machine: &Machine, attempt: &Attempt) {
        match attempt.start.checked_sub(self.start).filter(|&passed| passed < self.length) {
            Some(passed) => {
                self.start = attempt.start;
                self.length -= passed;
                self.lanes = self.lanes.map(|letters| letters >> passed);
            }
            None => *self = Self { start: attempt.start, ..Self::default() },
        }
        if self.is_closed || self.length > WINDOW_BYTES.get() / 2 {
            return;
        }
        while self.length < WINDOW_BYTES.get() {
            let lane = match attempt.text[..attempt.limit].get(self.start + self.length) {
                // The window stays open before text that is yet to come, and before a letter of several bytes.
                None if attempt.is_cut => return,
                Some(b'\r' | 0x80..) => return,
                None => None,
                Some(&byte) => machine.lane(machine.alphabet.class_of(char::from(byte))),
            };
            let Some(lane) = lane else {
                self.is_closed = true;
                return;
            };
            self.lanes[lane] |= 1 << self.length;
            self.length += 1;
        }
    }
}

fn states_where(nfa: &Nfa, test: impl Fn(StateId) -> bool) -> StateSet {
    set_of(nfa.states().filter(|&state| test(state)))
}

#[inline(always)]
fn set_of(states: impl Iterator<Item = StateId>) -> StateSet {
    states.fold(0, |set, state| set | (1 << state.index()))
}

#[inline(always)]
fn lowest_bit(letters: Letters) -> Letters {
    letters & letters.wrapping_neg()
}

/// The numbers of the states in `set`.
fn members(mut set: StateSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if set == 0 {
            return None;
        }
        // The remainder changes nothing, but spares the caller a bounds check.
        let state = set.trailing_zeros() as usize % MOST_STATES;
        set &= set - 1;
        Some(state)
    })
}
