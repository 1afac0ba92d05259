//! The short way through a text: straight to the next *landmark*, and back from there to where a match may start.
//!
//! A landmark is a few bytes, or a choice of such, that every match holds. `timeout` is all of `timeout`, and ` refused`
//! is one of `[^ ]+ refused`. One tight loop tests two or three of its bytes at each position, and writes no bitmap.
//! Where it stops, the bytes that may stand before the landmark are walked back over: those are the starts.
//!
//! | File | Job |
//! | --- | --- |
//! | [`find`] | The landmarks of a pattern |
//! | [`landmark`] | One of them: where it stands, and where its matches may start |
//! | [`tuning`] | Which landmark, and which of its bytes, are rare in this text |
//! | [`skipper`] | One thread's way through a text, and when to leave it to the sieves |

mod find;
mod landmark;
mod skipper;
mod tuning;

pub(super) use find::Landmarks;
pub(super) use landmark::MOST_BYTES as LONGEST_LANDMARK;
pub(super) use skipper::{Skipped, Skipper};
