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
use crate::pattern::{Alphabet, Class};

/// The class of the states that accept nothing so far.
const NO_TUPLES: u32 = 0;

pub(super) struct CongruenceBuilder {
    /// The generators are the letter classes, and then ε_i for each tape i.
    pub coding: Coding,
    /// For each state of the union, the generator and the source of each move into it.
    incoming: Rows<(u32, StateId)>,
    starts: [Option<StateId>; 2],
    finals: Vec<StateId>,
    tuples: Interner<u64>,
    /// A class is the one that it split from, followed by the tuples that its states gained then.
    classes: Interner<u32>,
    class_of: Vec<u32>,
    /// Each state with each tuple that it gained in the last stage; `None` before stage 0.
    gained: Option<Vec<(StateId, u32)>>,
}

impl CongruenceBuilder {
    pub fn new(dmfas: [&Nfa; 2], alphabet: &Alphabet) -> Self {
        let (class_count, tape_count) = (alphabet.class_count(), alphabet.tape_count());
        let tapes = (0..class_count as u32).map(|class| alphabet.tape(Class(class)).index());
        let joined = |side: usize, state: StateId| StateId(state.0 + (side * dmfas[0].state_count()) as u32);
        let (mut moves, mut finals) = (Vec::new(), Vec::new());
        for (side, dmfa) in dmfas.into_iter().enumerate() {
            for state in dmfa.states() {
                let letters = dmfa.moves(state).iter().map(|step| (step.on.0, step.to));
                let choices = dmfa.epsilons(state).iter().filter_map(|step| {
                    Some(((class_count + tape_read(dmfa, alphabet, step.to)?.index()) as u32, step.to))
                });
                moves.extend(letters.chain(choices).map(|(on, to)| (joined(side, to), (on, joined(side, state)))));
                finals.extend(dmfa.is_final(state).then(|| joined(side, state)));
            }
        }
        let state_count = dmfas[0].state_count() + dmfas[1].state_count();
        let mut classes = Interner::default();
        classes.intern(&[]);
        Self {
            coding: Coding::new(tapes.chain(std::iter::repeat_n(tape_count, tape_count)).collect()),
            incoming: Rows::new(state_count, moves),
            starts: [0, 1].map(|side| dmfas[side].starts().first().map(|start| joined(side, start.state))),
            finals,
            tuples: Interner::default(),
            classes,
            class_of: vec![NO_TUPLES; state_count],
            gained: None,
        }
    }

    /// The number of stages that decides equivalence.
    pub fn state_count(&self) -> usize {
        self.class_of.len()
    }

    /// Whether the last stage added nothing, so that every class holds all that its states accept.
    pub fn is_complete(&self) -> bool {
        self.gained.as_ref().is_some_and(Vec::is_empty)
    }

    /// Runs the next stage.
    pub fn refine(&mut self, work: &mut Work) -> Result<()> {
        let mut gained = self.longer_tuples(work)?;
        gained.sort_unstable();
        gained.dedup();
        let mut class = Vec::new();
        for of_state in gained.chunk_by(|a, b| a.0 == b.0) {
            let known = &mut self.class_of[of_state[0].0.index()];
            class.clear();
            class.push(*known);
            class.extend(of_state.iter().map(|&(_, tuple)| tuple));
            *known = self.classes.intern(&class).0;
        }
        self.gained = Some(gained);
        Ok(())
    }

    fn longer_tuples(&mut self, work: &mut Work) -> Result<Vec<(StateId, u32)>> {
        let Some(last) = &self.gained else {
            let empty = self.tuples.intern(&self.coding.empty()).0;
            return Ok(self.finals.iter().map(|&state| (state, empty)).collect());
        };
        let (mut gained, mut code) = (Vec::new(), Vec::new());
        for &(state, tuple) in last {
            for &(generator, source) in self.incoming.row(state) {
                self.coding.prepend(generator as usize, self.tuples.get(tuple), &mut code);
                gained.push((source, self.tuples.intern(&code).0));
                work.spend(4 * LOOKUP + 2 * code.len())?;
            }
            let held = self.tuples.memory() + self.classes.memory() + 2 * size_of_val(gained.as_slice());
            limits::DISTANCE_BYTES.check(held)?;
        }
        Ok(gained)
    }

    /// The classes of q₁₀ and q₂₀.
    pub fn start_classes(&self) -> [u32; 2] {
        self.starts.map(|start| start.map_or(NO_TUPLES, |state| self.class_of[state.index()]))
    }

    /// The tuples that the states of `class` accept so far, in the coding K.
    pub fn tuples(&self, class: u32) -> impl Iterator<Item = &[u64]> {
        let split = |class: u32| self.classes.get(class).split_first();
        let history = std::iter::successors(split(class), move |&(&older, _)| split(older));
        history.flat_map(|(_, gained)| gained).map(|&tuple| self.tuples.get(tuple))
    }
}
