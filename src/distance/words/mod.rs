//! Which words a metric tries: those that may be in the [difference] of the two languages, [by length](by_length) over
//! letter classes, and then in each of their [spellings].

mod by_length;
mod difference;
mod spellings;

pub(super) use by_length::WordsByLength;
pub(super) use difference::difference_candidates;
pub(super) use spellings::respell;
