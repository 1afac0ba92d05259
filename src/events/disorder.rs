//! Timestamps that are wild or run backwards, and what they may do to sequences.
//!
//! ```text
//! 2026-03-13 10:00:00 r1 in
//! 2099-01-01 00:00:00 r2 in      A clock has failed. If it were believed, r1 would time out here.
//! 2026-03-13 10:00:01 r1 out
//! ```
//!
//! A stamp is *wild* if it leaps away from the one before it and the next event's comes back. It is then taken to be the
//! one before it. A log that sleeps over a weekend leaps too, but does not come back.

use super::settings::{Idle, Timing};
use crate::text::{decode, first_line};
use crate::time::Micros;

const SECOND: Micros = 1_000_000;
/// No zone puts two stamps further apart than this.
const LEAP: Micros = 27 * 3600 * SECOND;
/// Threads write a little out of order, and stamps in whole seconds make that a second.
const HARMLESS_STEP_BACK: Micros = SECOND;
const QUOTED_LETTERS: usize = 80;

pub(super) fn is_leap(from: Micros, to: Micros) -> bool {
    from.abs_diff(to) > LEAP.unsigned_abs()
}

/// How far a key's time may run backwards before that could change what `timing` asks.
pub(super) fn harmless_step_back(timing: &Timing) -> Micros {
    let idle = match timing.idle {
        Some(Idle::Time(idle)) => Some(idle),
        _ => None,
    };
    [timing.within, timing.longer_than, idle].into_iter().flatten().fold(HARMLESS_STEP_BACK, Micros::min)
}

/// The first case of each kind, for the notes after a search.
#[derive(Debug, Default)]
pub(crate) struct Disorder {
    /// A wild stamp that was not believed.
    pub wild: Option<Culprit>,
    /// An event that is earlier than one before it.
    pub backwards: Option<Culprit>,
}

#[derive(Debug)]
pub(crate) enum Culprit {
    Line(String),
    /// Of a line that is no event, only the time is known.
    Time(Micros),
}

impl Culprit {
    pub(super) fn line(unit: &[u8]) -> Self {
        Self::Line(decode(first_line(unit)).chars().take(QUOTED_LETTERS).collect())
    }
}

impl std::fmt::Display for Culprit {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Line(text) => write!(out, "the line '{text}'"),
            Self::Time(time) => match jiff::Timestamp::from_microsecond(*time) {
                Ok(time) => write!(out, "the line from {time}"),
                Err(_) => write!(out, "a line"),
            },
        }
    }
}
