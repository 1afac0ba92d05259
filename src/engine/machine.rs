//! An automaton with its alphabet, and the facts about them that the engines share.

use std::sync::OnceLock;

use super::readable::ReadableTable;
use crate::automata::{Flow, Move, Nfa, Rows};
use crate::error::Result;
use crate::pattern::{Alphabet, Class, TapeSet};
use crate::text::letter_at;

/// The paper's NMFA-MSM. The automaton has no ε moves and no useless states.
#[derive(Debug)]
pub(crate) struct Machine {
    pub alphabet: Alphabet,
    /// For a flow, only its [outline](Flow::outline). Engines go through [`States`](super::States).
    pub nfa: Nfa,
    pub flow: Option<Box<Flow>>,
    /// For each class, the lane of its tape; `None` if no move reads the class, so that no match holds it.
    lanes: Vec<Option<u8>>,
    lane_count: usize,
    /// For each byte, whether a match that is not empty may begin with it.
    may_start: [bool; 256],
    readable: OnceLock<ReadableTable>,
    moves_into: OnceLock<Rows<Move>>,
}

impl Machine {
    pub fn new(alphabet: Alphabet, nfa: Nfa) -> Self {
        let mut is_read = vec![false; alphabet.class_count()];
        for step in nfa.states().flat_map(|state| nfa.moves(state)) {
            is_read[step.on.index()] = true;
        }
        let read_classes: Vec<Class> = alphabet.classes().filter(|class| is_read[class.index()]).collect();
        let read_tapes = read_classes.iter().fold(TapeSet::NONE, |tapes, &class| tapes.with(alphabet.tape(class)));
        let read_tapes: Vec<_> = read_tapes.iter().collect();
        let mut lanes = vec![None; alphabet.class_count()];
        for class in read_classes {
            lanes[class.index()] = read_tapes.binary_search(&alphabet.tape(class)).ok().map(|lane| lane as u8);
        }
        let lane_count = read_tapes.len();

        // Over several tapes, any letter of a match may have been moved to its front.
        let is_first = if lane_count > 1 { is_read } else { first_classes(&alphabet, &nfa) };
        let may_start = std::array::from_fn(|byte| match byte as u8 {
            // These may be only a part of a letter: of CRLF, or of one past ASCII.
            b'\r' | 0x80.. => true,
            byte => is_first[alphabet.class_of(char::from(byte)).index()],
        });
        Self {
            alphabet,
            nfa,
            flow: None,
            lanes,
            lane_count,
            may_start,
            readable: OnceLock::new(),
            moves_into: OnceLock::new(),
        }
    }

    pub fn of_flow(alphabet: Alphabet, flow: Flow) -> Result<Self> {
        let outline = Self::new(alphabet, flow.outline()?);
        Ok(Self { flow: Some(Box::new(flow)), may_start: [true; 256], ..outline })
    }

    /// Lanes number the tapes that the automaton reads, leaving out the others.
    #[inline]
    pub fn lane(&self, class: Class) -> Option<usize> {
        self.lanes[class.index()].map(usize::from)
    }

    pub fn lane_count(&self) -> usize {
        self.lane_count
    }

    /// Whether any two letters of a match can pass each other.
    pub fn commutes(&self) -> bool {
        self.lane_count > 1
    }

    /// False if no match that is not empty has `byte` as its first.
    #[inline]
    pub(super) fn may_start_with(&self, byte: u8) -> bool {
        self.may_start[usize::from(byte)]
    }

    /// The class of the letter at `at`, and the position after it.
    #[inline(always)]
    pub(super) fn class_at(&self, text: &[u8], at: usize) -> (Class, usize) {
        match text[at] {
            b'\r' | 0x80.. => self.decoded_class_at(text, at),
            byte => (self.alphabet.class_of(char::from(byte)), at + 1),
        }
    }

    fn decoded_class_at(&self, text: &[u8], at: usize) -> (Class, usize) {
        let (letter, length) = letter_at(text, at);
        (self.alphabet.class_of(letter), at + length)
    }

    pub(super) fn readable(&self) -> &ReadableTable {
        self.readable.get_or_init(|| ReadableTable::new(&self.nfa, self.moves_into(), &self.lanes, self.lane_count))
    }

    /// Each move turned round: `to` is where it came from.
    pub(super) fn moves_into(&self) -> &Rows<Move> {
        self.moves_into.get_or_init(|| self.nfa.reversed_moves())
    }
}

/// For each class, whether a start state has a move on it.
pub(super) fn first_classes(alphabet: &Alphabet, nfa: &Nfa) -> Vec<bool> {
    let mut is_first = vec![false; alphabet.class_count()];
    for step in nfa.starts().iter().flat_map(|start| nfa.moves(start.state)) {
        is_first[step.on.index()] = true;
    }
    is_first
}
