//! Step 6 of Algorithm 2: d_H between two finite sets of tuples.
//!
//! A tuple over classes stands for all its spellings, which are too many to compare pair by pair. So each set is made
//! into an automaton, and searched for nearest words like any other language.

use rustc_hash::FxHashMap;

use crate::automata::{self, Builder, Nfa};
use crate::distance::answer::WitnessedValue;
use crate::distance::metrics::hausdorff::raise_farthest;
use crate::distance::nearest::Nearest;
use crate::distance::pair::Letters;
use crate::distance::work::{LOOKUP, Work};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits;
use crate::pattern::Class;
use crate::text::Boundaries;

/// What it costs to follow a letter in the trie, and to add a state to it and minimise that.
const STEPS_PER_LETTER: usize = 2;
const STEPS_PER_TRIE_STATE: usize = 8 * LOOKUP;
/// Counting the letters to come looks at each move once for each class, and this often for each tape.
const STEPS_PER_MOVE_AND_TAPE: usize = 4;

/// A finite set of tuples, each written tape after tape.
pub(super) type Tuples = Interner<Class>;

/// Raises `farthest` to d_H(P₁, P₂). If the work runs out, it holds what was found until then.
pub(super) fn hausdorff_of_sets(
    p1: &Tuples,
    p2: &Tuples,
    farthest: &mut WitnessedValue,
    letters: &Letters,
    work: &mut Work,
) -> Result<()> {
    let alphabet = &letters.alphabet;
    for (ours, theirs) in [(p1, p2), (p2, p1)] {
        let mut only_ours = ours.iter().filter(|tuple| theirs.find(tuple).is_none()).peekable();
        if only_ours.peek().is_none() {
            continue;
        }
        let automaton = automaton_of(theirs, work)?;
        let steps_per_move = alphabet.class_count() + STEPS_PER_MOVE_AND_TAPE * alphabet.tape_count();
        work.spend(automaton.move_count() * steps_per_move)?;
        limits::DISTANCE_CELLS.check(automaton.state_count() * alphabet.class_count())?;
        let mut nearest = Nearest::new(&automaton, alphabet);
        for tuple in only_ours {
            raise_farthest(farthest, tuple, &mut nearest, letters, work)?;
        }
    }
    Ok(())
}

/// The minimal automaton of the tuples, by way of their trie.
fn automaton_of(set: &Tuples, work: &mut Work) -> Result<Nfa> {
    let mut trie = Builder::default();
    let mut children = FxHashMap::default();
    let root = trie.add_state()?;
    trie.start(root, Boundaries::ALL);
    for tuple in set.iter() {
        let mut state = root;
        work.spend(STEPS_PER_LETTER * tuple.len())?;
        for &class in tuple {
            state = match children.get(&(state, class)) {
                Some(&child) => child,
                None => {
                    work.spend(STEPS_PER_TRIE_STATE)?;
                    let child = trie.add_state()?;
                    trie.add_move(state, class, child)?;
                    children.insert((state, class), child);
                    child
                }
            };
        }
        trie.accept(state, Boundaries::ALL);
    }
    automata::minimal(trie.finish())
}
