//! Iterative deepening: the one loop that every metric runs in, and the one place where limits turn into bounds.

use super::answer::{Finding, Outcome, Precision};
use super::work::{LOOKUP, Work};
use crate::error::{Error, Result};

/// What a metric says after a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Next {
    Deeper,
    /// The finding is the true distance.
    Settled,
    /// Stop here, unless the user asked for more.
    Enough,
}

/// Calls `level` for 0, 1, 2 and so on to improve on `finding`, which has the precision `bound` until it is settled.
///
/// If the search `will_end`, it goes on past the user's depth for the exact value; should the work run out there, the
/// answer is that of the user's depth.
pub(super) fn deepen(
    mut finding: Finding,
    bound: Precision,
    will_end: bool,
    work: &mut Work,
    mut level: impl FnMut(usize, &mut Finding, &mut Work) -> Result<Next>,
) -> Result<Outcome> {
    let wanted = work.allowance.depth;
    let mut outcome = Outcome { finding: finding.clone(), precision: bound, ..Outcome::default() };
    let mut at_wanted = None;
    work.grant_levels();
    for depth in 0.. {
        work.progress.level = Some((depth, finding.value));
        let copying = finding.words.iter().map(Vec::len).sum::<usize>() / 8;
        let next = match work.spend(4 * LOOKUP + copying).and_then(|()| level(depth, &mut finding, work)) {
            Ok(next) => next,
            Err(Error::Limit { name, most, hint }) => {
                // The default answer is that of a whole level, so that `--depth` can repeat it. Otherwise part of a
                // level is welcome too, as it can only tighten a bound.
                let is_expected = wanted.is_none() && !will_end;
                let takes_part = outcome.finding.words.is_empty() || !(is_expected || bound == Precision::Estimate);
                if takes_part && !finding.words.is_empty() {
                    outcome.finding = finding;
                }
                outcome.cut_short = (!is_expected).then(|| Error::Limit { name, most, hint }.to_string());
                break;
            }
            Err(other) => return Err(other),
        };
        (outcome.finding, outcome.depth) = (finding.clone(), depth);
        if outcome.by_depth.last().is_none_or(|&(_, value)| value != finding.value) {
            outcome.by_depth.push((depth, finding.value));
        }
        if next == Next::Settled {
            return Ok(Outcome { precision: Precision::Exact, ..outcome });
        }
        if wanted == Some(depth) && will_end {
            at_wanted = Some(outcome.clone());
            work.grant_share(1);
        } else if wanted == Some(depth) || (wanted.is_none() && next == Next::Enough) {
            break;
        }
    }
    Ok(at_wanted.unwrap_or(outcome))
}
