//! Algorithm 2 of the paper, CALCULATE_APPROXIMATE_DISTANCE. The numbers in the comments are its steps.
//!
//! Both languages are cut short, so a word's true neighbour may be missing and the estimate too high; or the farthest
//! word may be missing and the estimate too low. Steps 2(a) to 6 follow every stage, so that there is an estimate
//! whenever the work runs out.

pub(super) mod coding;
mod congruence;
mod finite_sets;

use crate::automata::{self, Nfa};
use crate::distance::answer::{Outcome, Precision, WitnessedValue};
use crate::distance::metrics::deepen::{Next, deepen};
use crate::distance::pair::{Language, Pair};
use crate::distance::words::WordsByLength;
use crate::distance::work::{LOOKUP, Phase, Work, unless_over_limit};
use crate::error::Result;
use crate::limits;
use crate::pattern::Class;
use congruence::CongruenceBuilder;
use finite_sets::{Tuples, hausdorff_of_sets};

/// What it costs to decode and store one tuple, besides its letters.
const STEPS_PER_TUPLE: usize = 4 * LOOKUP;

pub(super) fn calculate_approximate_distance(pair: &Pair, work: &mut Work) -> Result<Outcome> {
    // 1. Build the DMFAs.
    let mut builder = congruence_builder(pair)?;
    let is_finite = |language: &Language| WordsByLength::new(&language.nfa, &pair.letters.alphabet).are_finite();
    let will_end = pair.languages.iter().all(is_finite);
    let mut last_classes = None;

    let run_stage = |stage: usize, estimate: &mut WitnessedValue, work: &mut Work| {
        // 2. Run the Congruence Builder on their union.
        builder.refine(work)?;
        let classes = builder.start_classes();
        let have_changed = last_classes != Some(classes);
        last_classes = Some(classes);

        // 2(a). Start states in one class are at distance 0.
        let are_congruent = classes[0] == classes[1];
        if have_changed && !are_congruent {
            *estimate = WitnessedValue::default();
            // 2(b), 3. Take the tuples of their classes, without the extra tape.
            let mut p1 = trim(&builder, classes[0], pair, work)?;
            let mut p2 = trim(&builder, classes[1], pair, work)?;
            // 4, 5. Give each set the other's tuples that its automaton accepts.
            add_accepted(&p1, &mut p2, &pair.languages[1], work)?;
            add_accepted(&p2, &mut p1, &pair.languages[0], work)?;
            // 6. Calculate d_H(P₁, P₂).
            hausdorff_of_sets(&p1, &p2, estimate, &pair.letters, work)?;
        }

        let has_run_all_stages = stage >= builder.state_count();
        if builder.is_complete() || (has_run_all_stages && are_congruent) {
            Ok(Next::Settled)
        } else if has_run_all_stages {
            Ok(Next::Enough)
        } else {
            Ok(Next::Deeper)
        }
    };
    Ok(deepen(WitnessedValue::default(), Precision::Estimate, will_end, work, run_stage)?.with_relation())
}

/// Steps 1 to 2(a) alone, as a last attempt at a proof.
pub(super) fn proves_equal(pair: &Pair, work: &mut Work) -> Result<bool> {
    work.start_phase(Phase::LastProof);
    Ok(unless_over_limit(starts_stay_congruent(pair, work))? == Some(true))
}

fn starts_stay_congruent(pair: &Pair, work: &mut Work) -> Result<bool> {
    let mut builder = congruence_builder(pair)?;
    for _ in 0..=builder.state_count() {
        builder.refine(work)?;
        let [first, second] = builder.start_classes();
        if first != second {
            return Ok(false);
        }
    }
    Ok(true)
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

/// TRIM: the tuples of `class` without the extra tape.
fn trim(builder: &CongruenceBuilder, class: u32, pair: &Pair, work: &mut Work) -> Result<Tuples> {
    let class_count = pair.letters.alphabet.class_count();
    // A letter is sorted into its place, and has a digit to be looked at for each class of its tape.
    let steps_per_letter = 4 + class_count / 4;
    let mut set = Tuples::default();
    for code in builder.tuples(class) {
        let generators = builder.coding.decode(coding::trim(code, class_count));
        work.spend(STEPS_PER_TUPLE + steps_per_letter * generators.len())?;
        let tuple: Vec<Class> = generators.into_iter().map(|generator| Class(generator as u32)).collect();
        set.intern(&tuple);
        // Two such sets are held at once.
        limits::DISTANCE_BYTES.check(2 * set.memory())?;
    }
    Ok(set)
}

/// Adds to `theirs` each tuple of `ours` that MATCH_WORD finds in their language.
fn add_accepted(ours: &Tuples, theirs: &mut Tuples, their_language: &Language, work: &mut Work) -> Result<()> {
    let mut match_word = their_language.matcher();
    for tuple in ours.iter() {
        if theirs.find(tuple).is_none() && match_word.accepts_classes(tuple, work)? {
            theirs.intern(tuple);
        }
    }
    Ok(())
}
