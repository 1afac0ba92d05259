//! Iterative deepening: the one loop that every metric runs in, and the one place where limits turn into bounds.

use crate::distance::answer::{Outcome, Precision, WitnessedValue};
use crate::distance::work::{LOOKUP, Work};
use crate::error::{Error, Result};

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
    work.start_levels();
    for depth in 0.. {
        work.level = Some((depth, witnessed.value));
        let copying = witnessed.words.iter().map(Vec::len).sum::<usize>() / 8;
        let next = match work.spend(4 * LOOKUP + copying).and_then(|()| level(depth, &mut witnessed, work)) {
            Ok(next) => next,
            Err(Error::Limit { name, most, hint }) => {
                // The default answer is that of a whole level, so that `--depth` can repeat it. Otherwise part of a
                // level is welcome too, as it can only tighten a bound.
                let is_expected = asked_depth.is_none() && !will_end;
                let keeps_partial_level =
                    outcome.witnessed.words.is_empty() || !(is_expected || bound == Precision::Estimate);
                if keeps_partial_level && !witnessed.words.is_empty() {
                    outcome.witnessed = witnessed;
                }
                outcome.cut_short = (!is_expected).then(|| Error::Limit { name, most, hint }.to_string());
                break;
            }
            Err(other) => return Err(other),
        };
        (outcome.witnessed, outcome.depth) = (witnessed.clone(), depth);
        if outcome.by_depth.last().is_none_or(|&(_, value)| value != witnessed.value) {
            outcome.by_depth.push((depth, witnessed.value));
        }
        if next == Next::Settled {
            return Ok(Outcome { precision: Precision::Exact, ..outcome });
        }
        if asked_depth == Some(depth) && will_end {
            at_asked_depth = Some(outcome.clone());
            work.start_phase(1);
        } else if asked_depth == Some(depth) || (asked_depth.is_none() && next == Next::Enough) {
            break;
        }
    }
    Ok(at_asked_depth.unwrap_or(outcome))
}
