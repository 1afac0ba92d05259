//! Algorithm 2 of the paper, CALCULATE_APPROXIMATE_DISTANCE. The numbers in the comments are its steps.
//!
//! Both languages are cut short, so a word's true neighbour may be missing and the estimate too high; or the farthest
//! word may be missing and the estimate too low. Steps 2(a) to 6 follow every stage, so that there is an estimate
//! whenever the work runs out.

pub(super) mod coding;
mod congruence;

use rustc_hash::FxHashMap;

use crate::automata::{self, Builder, Nfa};
use crate::distance::answer::{Outcome, Precision, WitnessedValue};
use crate::distance::metrics::deepen::{Next, deepen};
use crate::distance::metrics::hausdorff::raise_farthest;
use crate::distance::nearest::Nearest;
use crate::distance::pair::{Language, Pair};
use crate::distance::words::Words;
use crate::distance::work::{LOOKUP, Work, unless_over_limit};
use crate::error::Result;
use crate::interner::Interner;
use crate::limits;
use crate::pattern::Class;
use crate::text::Boundaries;
use coding::trim;
use congruence::CongruenceBuilder;

/// A finite set of tuples, each written tape after tape.
type Tuples = Interner<Class>;

pub(super) fn approximate_distance(pair: &Pair, work: &mut Work) -> Result<Outcome> {
    // 1. Build the DMFAs. 2. Run the Congruence Builder on their union.
    let mut builder = congruence_builder(pair)?;
    let will_end = pair.languages.iter().all(|language| Words::new(&language.nfa, &pair.letters.alphabet).are_finite());
    let mut estimated = None;
    let outcome = deepen(WitnessedValue::default(), Precision::Estimate, will_end, work, |stage, estimate, work| {
        builder.refine(work)?;
        let classes = builder.start_classes();
        // 2(a). Start states in one class are at distance 0.
        let are_congruent = classes[0] == classes[1];
        if estimated.replace(classes) != Some(classes) && !are_congruent {
            *estimate = WitnessedValue::default();
            // 2(b), 3. Take the tuples of their classes, without the extra tape.
            let mut sets = [trimmed(&builder, classes[0], pair, work)?, trimmed(&builder, classes[1], pair, work)?];
            // 4, 5. Give each set the other's tuples that its automaton accepts.
            cross_check(&mut sets, &pair.languages, work)?;
            // 6.
            hausdorff_of_sets(&sets, estimate, pair, work)?;
        }
        Ok(match stage >= builder.state_count() {
            _ if builder.is_complete() => Next::Settled,
            true if are_congruent => Next::Settled,
            true => Next::Enough,
            false => Next::Deeper,
        })
    })?;
    Ok(outcome.with_relation())
}

/// Steps 1 to 2(a) alone, as a last attempt at a proof.
pub(super) fn proves_equal(pair: &Pair, work: &mut Work) -> Result<bool> {
    work.start_phase(10);
    let mut attempt = || {
        let mut builder = congruence_builder(pair)?;
        for _ in 0..=builder.state_count() {
            builder.refine(work)?;
            if builder.start_classes()[0] != builder.start_classes()[1] {
                return Ok(false);
            }
        }
        Ok(true)
    };
    Ok(unless_over_limit(attempt())?.unwrap_or(false))
}

fn congruence_builder(pair: &Pair) -> Result<CongruenceBuilder> {
    let [first, second] = &pair.languages;
    Ok(CongruenceBuilder::new([&build_dmfa(first)?, &build_dmfa(second)?], &pair.letters.alphabet))
}

/// BUILD_DMFA. 1(a), Thompson's construction, made the language's machine; 1(b) and 1(c) follow.
fn build_dmfa(language: &Language) -> Result<Nfa> {
    let (mixed_state, _) = automata::subset(&language.machine.nfa, limits::DETERMINISTIC_STATES)?;
    automata::dmfa(&mixed_state, &language.machine.alphabet)
}

/// TRIM.
fn trimmed(builder: &CongruenceBuilder, class: u32, pair: &Pair, work: &mut Work) -> Result<Tuples> {
    let (mut set, class_count) = (Tuples::default(), pair.letters.alphabet.class_count());
    for code in builder.tuples(class) {
        let generators = builder.coding.decode(trim(code, class_count));
        work.spend(4 * LOOKUP + generators.len() * (4 + class_count / 4))?;
        set.intern(&generators.into_iter().map(|generator| Class(generator as u32)).collect::<Vec<_>>());
        limits::DISTANCE_BYTES.check(2 * set.memory())?;
    }
    Ok(set)
}

fn cross_check(sets: &mut [Tuples; 2], languages: &[Language; 2], work: &mut Work) -> Result<()> {
    for ours in [0, 1] {
        let [first, second] = &mut *sets;
        let (our_set, their_set) = if ours == 0 { (first, second) } else { (second, first) };
        let mut match_word = languages[1 - ours].matcher();
        for tuple in our_set.iter() {
            if their_set.find(tuple).is_none() && match_word.accepts_classes(tuple, work)? {
                their_set.intern(tuple);
            }
        }
    }
    Ok(())
}

/// d_H(P₁, P₂). A tuple over classes stands for all its spellings, so each set is searched as an automaton.
fn hausdorff_of_sets(sets: &[Tuples; 2], farthest: &mut WitnessedValue, pair: &Pair, work: &mut Work) -> Result<()> {
    let alphabet = &pair.letters.alphabet;
    for (ours, theirs) in [(&sets[0], &sets[1]), (&sets[1], &sets[0])] {
        let mut only_ours = ours.iter().filter(|tuple| theirs.find(tuple).is_none()).peekable();
        if only_ours.peek().is_none() {
            continue;
        }
        let automaton = automaton_of(theirs, work)?;
        work.spend(automaton.move_count() * (alphabet.class_count() + 4 * alphabet.tape_count()))?;
        limits::DISTANCE_CELLS.check(automaton.state_count() * alphabet.class_count())?;
        let mut nearest = Nearest::new(&automaton, alphabet);
        only_ours.try_for_each(|tuple| raise_farthest(farthest, tuple, &mut nearest, &pair.letters, work))?;
    }
    Ok(())
}

/// The minimal automaton of the tuples, by way of their trie.
fn automaton_of(set: &Tuples, work: &mut Work) -> Result<Nfa> {
    let (mut trie, mut children) = (Builder::default(), FxHashMap::default());
    let root = trie.add_state()?;
    trie.start(root, Boundaries::ALL);
    for tuple in set.iter() {
        let mut state = root;
        work.spend(2 * tuple.len())?;
        for &class in tuple {
            state = match children.get(&(state, class)) {
                Some(&child) => child,
                None => {
                    work.spend(8 * LOOKUP)?;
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
