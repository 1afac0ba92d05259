//! The word of a whole language that is nearest to a given word.
//!
//! The [search] works with any [`PrefixDistance`], and there are two: the paper's d, by [occurrences], and its ED, by
//! [Levenshtein's](levenshtein) table. Both bound the cost to come by the [counts](suffix_counts) of letters to come.

mod levenshtein;
mod occurrences;
mod prefix_distance;
mod search;
mod suffix_counts;

pub(super) use levenshtein::{EditDistance, share_out, squared};
pub(super) use occurrences::OccurrenceDistance;
#[cfg(feature = "cli")]
pub(super) use occurrences::occurrence_vector;
pub(super) use prefix_distance::PrefixDistance;
pub(super) use search::{Criteria, Nearest};
pub(super) use suffix_counts::UNBOUNDED;
