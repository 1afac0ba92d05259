//! Iterative deepening: the one loop that every metric runs in, and the one place where limits turn into bounds.

use crate::distance::answer::{Outcome, Precision, WitnessedValue};
use crate::distance::work::{LOOKUP, Phase, Work};
use crate::error::{Error, Result};

/// What a level costs even if it has no words, so that `a{1000000}` cannot go deeper for free.
const STEPS_PER_LEVEL: usize = 4 * LOOKUP;
/// The witnesses are copied after each level.
const LETTERS_COPIED_PER_STEP: usize = 8;

/// What a metric says after a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::distance) enum Next {
    Deeper,
    /// The value is the true distance.
    Settled,
    /// Stop here, unless the user asked for more.
    Enough,
}

/// Calls `level` for 0, 1, 2 and so on to improve on `witnessed`, which has the precision `bound` until it is settled.
///
/// If the search `will_end`, it goes on past the user's depth for the exact value; should the work run out there, the
/// answer is that of the user's depth.
pub(in crate::distance) fn deepen(
    mut witnessed: WitnessedValue,
    bound: Precision,
    will_end: bool,
    work: &mut Work,
    mut level: impl FnMut(usize, &mut WitnessedValue, &mut Work) -> Result<Next>,
) -> Result<Outcome> {
    let asked_depth = work.allowance.depth;
    let mut outcome = Outcome { witnessed: witnessed.clone(), precision: bound, ..Outcome::default() };
    let mut at_asked_depth = None;
    work.start_phase(Phase::Levels);
    for depth in 0.. {
        work.level = Some((depth, witnessed.value));
        let witness_letters: usize = witnessed.words.iter().map(Vec::len).sum();
        let attempt = match work.spend(STEPS_PER_LEVEL + witness_letters / LETTERS_COPIED_PER_STEP) {
            Ok(()) => level(depth, &mut witnessed, work),
            Err(limit) => Err(limit),
        };
        let next = match attempt {
            Ok(next) => next,
            Err(limit @ Error::Limit { .. }) => {
                // With no depth asked for and no end in sight, running out of work is the usual way to stop.
                let is_usual_stop = asked_depth.is_none() && !will_end;
                if !is_usual_stop {
                    outcome.cut_short = Some(limit.to_string());
                }
                // The usual answer is that of a whole level, so that `--depth` can repeat it. Otherwise part of a level
                // is welcome, as it can only tighten a bound; an estimate it may make worse. Any witness beats none.
                let welcomes_partial_level = !is_usual_stop && bound != Precision::Estimate;
                let had_no_witness = outcome.witnessed.words.is_empty();
                if (welcomes_partial_level || had_no_witness) && !witnessed.words.is_empty() {
                    outcome.witnessed = witnessed;
                }
                break;
            }
            Err(other) => return Err(other),
        };

        outcome.witnessed = witnessed.clone();
        outcome.depth = depth;
        if outcome.by_depth.last().is_none_or(|&(_, value)| value != witnessed.value) {
            outcome.by_depth.push((depth, witnessed.value));
        }

        if next == Next::Settled {
            return Ok(Outcome { precision: Precision::Exact, ..outcome });
        }
        if asked_depth == Some(depth) {
            if !will_end {
                break;
            }
            at_asked_depth = Some(outcome.clone());
            work.start_phase(Phase::PastAskedDepth);
        } else if asked_depth.is_none() && next == Next::Enough {
            break;
        }
    }
    Ok(at_asked_depth.unwrap_or(outcome))
}
