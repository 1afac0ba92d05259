//! MATCH_WORD for a small automaton on a short stretch of ASCII, where a configuration fits in machine words.
//!
//! The heads are one word, with a bit for each letter that has been read: a lane's head is its first letter with no
//! bit. All the states that have read the same letters are another. Most runs end within a few letters, and the others
//! are handed to the general search.

use std::array::from_fn;
use std::ops::BitOr;

use super::readable::{Readable, ReadableTable, UNBOUNDED};
use crate::automata::StateId;
use crate::engine::{Attempt, Machine, Outcome, Size};
use crate::pattern::Class;

const WINDOW_BYTES: Size = Size { usual: 63, tiny: 5 };
const MOST_LANES: usize = 4;
const MOST_CLASSES: usize = 256;
const WIDEST_LEVEL: usize = 24;

/// A bit for each state.
type StateSet = u64;
/// A bit for each letter from the start.
type Letters = u64;

#[derive(Debug)]
pub(super) struct Packed {
    classes: Vec<Moves>,
    on_any_path: Room,
    after_leaving: Room,
    finals: StateSet,
    /// The letters that every match holds, since none is shorter.
    owed: Letters,
    window: Window,
    levels: [[(Letters, StateSet); WIDEST_LEVEL]; 2],
}

/// The moves on one class.
#[derive(Debug)]
struct Moves {
    /// For each state, the others that it leads to.
    targets: [StateSet; 64],
    /// The states that have such a move, and those that have a loop.
    leaving: StateSet,
    looping: StateSet,
    /// The states from which some path reads the class.
    able: StateSet,
}

/// For each lane and count, the states from which some path reads that many letters there.
type Room = [[StateSet; UNBOUNDED as usize]; MOST_LANES];

/// The letters from the last start on, which the next start mostly shares.
#[derive(Debug, Default)]
struct Window {
    start: usize,
    length: usize,
    lanes: [Letters; MOST_LANES],
    /// Whether no match goes on past it.
    is_closed: bool,
}

impl Packed {
    pub fn new(machine: &Machine) -> Option<Box<Self>> {
        let (nfa, classes) = (&machine.nfa, machine.alphabet.class_count());
        if machine.flow.is_some()
            || nfa.state_count() > 64
            || machine.lane_count() > MOST_LANES
            || classes > MOST_CLASSES
        {
            return None;
        }
        let set = |test: &dyn Fn(StateId) -> bool| {
            nfa.states().filter(|&it| test(it)).fold(0, |set, it| set | 1 << it.index())
        };
        let (table, bit) = (machine.readable(), |state: StateId| 1 << state.index());
        let moves = |class: Class| {
            let mut targets = [0; 64];
            for state in nfa.states() {
                let steps = nfa.moves(state).iter().filter(|step| step.on == class);
                targets[state.index()] = steps.fold(0, |set, step| set | bit(step.to));
            }
            let looping = set(&|state| targets[state.index()] & bit(state) != 0);
            nfa.states().for_each(|state| targets[state.index()] &= !bit(state));
            let leaving = set(&|state| targets[state.index()] != 0);
            Moves { targets, leaving, looping, able: set(&|state| table.on_any_path(state).may_read(class)) }
        };
        let room = |readable: fn(&ReadableTable, StateId) -> Readable| -> Room {
            from_fn(|lane| from_fn(|count| set(&|it| usize::from(readable(table, it).most_letters(lane)) >= count)))
        };
        let (classes, finals): (Vec<_>, _) =
            ((0..classes as u32).map(Class).map(moves).collect(), set(&|it| nfa.is_final(it)));
        let (mut reached, mut owed) = (nfa.starts().iter().fold(0, |set, start| set | bit(start.state)), 0);
        while reached & finals == 0 && owed != Letters::MAX {
            reached = members(reached)
                .flat_map(|it| classes.iter().map(move |on| on.targets[it]))
                .fold(reached, BitOr::bitor);
            owed = owed << 1 | 1;
        }
        Some(Box::new(Self {
            classes,
            on_any_path: room(ReadableTable::on_any_path),
            after_leaving: room(ReadableTable::after_leaving),
            finals,
            owed,
            window: Window::default(),
            levels: Default::default(),
        }))
    }

    pub fn clear_memos(&mut self) {
        self.window = Window::default();
    }

    /// `None` if the run outgrows the words.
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

    #[inline(always)]
    fn run_on<const LANES: usize>(&mut self, machine: &Machine, attempt: &Attempt) -> Option<Outcome> {
        let Self { classes, on_any_path, after_leaving, finals, owed, window, levels: [level, next] } = self;
        let (mut level, mut next, text) = (level, next, &attempt.text[attempt.start..]);
        let first_moves = |letters: Letters| {
            &classes[machine.alphabet.class_of(char::from(text[letters.trailing_zeros() as usize] & 0x7F)).index()]
        };
        let able_to_read = |skipped: Letters, mut states: StateSet, room: &Room| {
            for (letters, room) in window.lanes.iter().zip(room).take(LANES) {
                let own = skipped & letters;
                if own != 0 {
                    states &= room[own.count_ones() as usize % 64] & first_moves(own).able;
                }
            }
            states
        };
        let starts = machine.nfa.starts().iter().filter(|start| start.when.contains(attempt.boundary));
        let starts = starts.fold(0, |set, start| set | 1 << start.state.index());
        level[0] = (0, if LANES == 1 { starts } else { able_to_read(*owed, starts, on_any_path) });
        if level[0].1 == 0 {
            return Some(Outcome::default());
        }
        let (mut width, mut outcome) = (1, Outcome::default());
        while width > 0 && !(attempt.any_end && outcome.end.is_some()) {
            let mut made = 0;
            for &(read, states) in &level[..width] {
                for lane in 0..LANES {
                    let unread = window.lanes[lane] & !read;
                    if unread == 0 {
                        (window.is_closed || able_to_read(!read, states, on_any_path) == 0).then_some(())?;
                        continue;
                    }
                    let (moves, letter) = (first_moves(unread), unread & unread.wrapping_neg());
                    let mut looping = states & moves.looping;
                    // As in the general search, loops on one state are taken in the order of the text.
                    if LANES > 1 && looping != 0 {
                        looping = able_to_read(!read & (letter - 1), looping, after_leaving);
                    }
                    let mut states = members(states & moves.leaving).fold(looping, |set, it| set | moves.targets[it]);
                    if states == 0 {
                        continue;
                    }
                    let read = read | letter;
                    let skipped = if LANES == 1 { 0 } else { !read & (u64::MAX >> read.leading_zeros()) };
                    if skipped != 0 {
                        states = able_to_read(skipped | (*owed & !read), states, on_any_path);
                    } else if states & *finals != 0 {
                        let end = attempt.start + read.trailing_ones() as usize;
                        let accepts = |state| machine.nfa.accepts(StateId(state as u32)).hold_at(attempt.text, end);
                        outcome.end = if members(states & *finals).any(accepts) { Some(end) } else { outcome.end };
                    }
                    match next[..made].iter_mut().find(|known| known.0 == read) {
                        Some(known) => known.1 |= states,
                        None => {
                            *next.get_mut(made)? = (read, states);
                            made += usize::from(states != 0);
                        }
                    }
                }
            }
            outcome.steps += width;
            (level, next, width) = (next, level, made);
        }
        Some(outcome)
    }
}

impl Window {
    #[inline]
    fn move_to(&mut self, machine: &Machine, attempt: &Attempt) {
        match attempt.start.checked_sub(self.start).filter(|&passed| passed < self.length) {
            Some(passed) => {
                (self.start, self.length) = (attempt.start, self.length - passed);
                self.lanes = self.lanes.map(|letters| letters >> passed);
            }
            None => *self = Self { start: attempt.start, ..Self::default() },
        }
        if self.is_closed || self.length > WINDOW_BYTES.get() / 2 {
            return;
        }
        while self.length < WINDOW_BYTES.get() {
            let lane = match attempt.text[..attempt.limit].get(self.start + self.length) {
                None if attempt.is_cut => return,
                None => None,
                Some(b'\r' | 0x80..) => return,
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

fn members(mut set: StateSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let state = (set != 0).then_some(set.trailing_zeros() as usize % 64)?;
        set &= set - 1;
        Some(state)
    })
}
