//! The Congruence Builder: it refines the states of two joined DMFAs backwards from the final ones, one letter a stage.
//!
//! After stage n, two states share a class just if they accept the same tuples of up to n letters, those of the extra
//! tape included. Deterministic multitape automata that agree for as many stages as they have states agree for ever
//! (Harju and Karhumäki, 1991).

use super::coding::Coding;
use crate::automata::{Nfa, Rows, StateId, tape_read};
use crate::distance::work::{LOOKUP, Work};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits;
use crate::pattern::Alphabet;

/// The class of the states that accept nothing so far.
const NO_TUPLES: u32 = 0;

// What it costs to make one longer tuple, to store it and to sort it.
const STEPS_PER_TUPLE: usize = 4 * LOOKUP;
const STEPS_PER_LIMB: usize = 2;

/// A move, as its target sees it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Incoming {
    generator: u32,
    source: StateId,
}

/// A tuple that a state was found to accept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Gain {
    state: StateId,
    tuple: u32,
}

pub(super) struct CongruenceBuilder {
    /// The generators are the letter classes, and then ε_i for each tape i.
    pub coding: Coding,
    /// For each state of the union, in which the second automaton's states follow the first's.
    incoming: Rows<Incoming>,
    /// `None` for an automaton with no words.
    starts: [Option<StateId>; 2],
    finals: Vec<StateId>,
    tuples: Interner<u64>,
    /// A class is the one that it split from, followed by the tuples that its states gained then.
    classes: Interner<u32>,
    class_of: Vec<u32>,
    /// What the last stage found; `None` before stage 0.
    last_gains: Option<Vec<Gain>>,
}

impl CongruenceBuilder {
    pub fn new(dmfas: [&Nfa; 2], alphabet: &Alphabet) -> Self {
        let mut moves = Vec::new();
        let mut finals = Vec::new();
        let mut starts = [None, None];
        let mut state_count = 0;
        for (side, dmfa) in dmfas.into_iter().enumerate() {
            let offset = state_count as u32;
            let in_union = |state: StateId| StateId(offset + state.0);
            for state in dmfa.states() {
                let source = in_union(state);
                for step in dmfa.moves(state) {
                    moves.push((in_union(step.to), Incoming { generator: step.on.0, source }));
                }
                // An ε move stands for ε_i, where i is the tape that its target reads.
                for choice in dmfa.epsilons(state) {
                    if let Some(tape) = tape_read(dmfa, alphabet, choice.to) {
                        let generator = (alphabet.class_count() + tape.index()) as u32;
                        moves.push((in_union(choice.to), Incoming { generator, source }));
                    }
                }
            }
            finals.extend(dmfa.finals().map(in_union));
            starts[side] = dmfa.starts().first().map(|start| in_union(start.state));
            state_count += dmfa.state_count();
        }

        let mut generator_tapes: Vec<usize> =
            alphabet.all_classes().map(|class| alphabet.tape(class).index()).collect();
        let extra_tape = alphabet.tape_count();
        generator_tapes.resize(alphabet.class_count() + alphabet.tape_count(), extra_tape);

        let mut classes = Interner::default();
        let (first_class, _) = classes.intern(&[]);
        debug_assert_eq!(first_class, NO_TUPLES);
        Self {
            coding: Coding::new(generator_tapes),
            incoming: Rows::new(state_count, moves),
            starts,
            finals,
            tuples: Interner::default(),
            classes,
            class_of: vec![NO_TUPLES; state_count],
            last_gains: None,
        }
    }

    /// The number of stages that decides equivalence.
    pub fn state_count(&self) -> usize {
        self.class_of.len()
    }

    /// Whether the last stage added nothing, so that every class holds all that its states accept.
    pub fn is_complete(&self) -> bool {
        self.last_gains.as_ref().is_some_and(Vec::is_empty)
    }

    /// Runs the next stage. States of one class stay together if they gain the same tuples.
    pub fn refine(&mut self, work: &mut Work) -> Result<()> {
        let mut gains = self.next_gains(work)?;
        gains.sort_unstable();
        gains.dedup();
        let mut class = Vec::new();
        for of_state in gains.chunk_by(|a, b| a.state == b.state) {
            let state = of_state[0].state;
            class.clear();
            class.push(self.class_of[state.index()]);
            class.extend(of_state.iter().map(|gain| gain.tuple));
            let (number, _) = self.classes.intern(&class);
            self.class_of[state.index()] = number;
        }
        self.last_gains = Some(gains);
        Ok(())
    }

    /// At stage 0 the final states gain the empty tuple. Later, if q gained w and y leads from p to q, p gains yw.
    fn next_gains(&mut self, work: &mut Work) -> Result<Vec<Gain>> {
        let Some(last_gains) = &self.last_gains else {
            let (empty, _) = self.tuples.intern(&self.coding.empty());
            return Ok(self.finals.iter().map(|&state| Gain { state, tuple: empty }).collect());
        };
        let mut gains = Vec::new();
        let mut code = Vec::new();
        for last in last_gains {
            for &Incoming { generator, source } in self.incoming.row(last.state) {
                self.coding.prepend(generator as usize, self.tuples.get(last.tuple), &mut code);
                let (tuple, _) = self.tuples.intern(&code);
                gains.push(Gain { state: source, tuple });
                work.spend(STEPS_PER_TUPLE + STEPS_PER_LIMB * code.len())?;
            }
            // The gains count twice, as the last stage's are still held.
            let held = self.tuples.memory() + self.classes.memory() + 2 * size_of_val(gains.as_slice());
            limits::DISTANCE_BYTES.check(held)?;
        }
        Ok(gains)
    }

    /// The classes of q₁₀ and q₂₀: the paper's EQ_SET of each.
    pub fn start_classes(&self) -> [u32; 2] {
        self.starts.map(|start| start.map_or(NO_TUPLES, |state| self.class_of[state.index()]))
    }

    /// The tuples that the states of `class` accept so far, in the coding K: the paper's `Words` of a class.
    pub fn tuples(&self, mut class: u32) -> impl Iterator<Item = &[u64]> {
        let mut gains_by_stage = Vec::new();
        while let [older, gained @ ..] = self.classes.get(class) {
            gains_by_stage.push(gained);
            class = *older;
        }
        gains_by_stage.into_iter().flatten().map(|&tuple| self.tuples.get(tuple))
    }
}
