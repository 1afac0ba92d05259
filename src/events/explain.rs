//! From a sequence that is not accepted to its [`Reason`], with names, line numbers and times.
//!
//! Take `-vx --why --within 5s 'open read close'`.
//!
//! | Events | Reason |
//! | --- | --- |
//! | `open close` | `close` is a stray, and `read` was expected |
//! | `open read` | `close` is missing |
//! | `open read`, and `close` after 9 s | `close` is late |
//!
//! The first fault is the one that is named. An event that is both out of place and late counts as a stray.

use super::judge::Judge;
use super::question::Question;
use super::reason::Reason;
use super::sequence::{KeptEvent, LateEvent};
use super::settings::Explanation;
use super::why::{self, Why};
use crate::error::Result;
use crate::time::{Micros, to_duration};

/// The ways in which time has run out for a sequence.
#[derive(Clone, Copy, Default)]
pub(super) struct Delays {
    /// The first event that `--within` does not allow.
    pub first_late: Option<LateEvent>,
    /// Set if the sequence ended because it was idle for this long.
    pub timed_out: Option<Micros>,
}

pub(super) struct Diagnosis {
    pub reason: Reason,
    /// The index of the event that the reason blames, if it blames one.
    pub fault: Option<usize>,
}

/// `events` are all those of the sequence.
pub(super) fn explain(
    question: &Question,
    judge: &mut Judge,
    events: &[KeptEvent],
    delays: Delays,
) -> Result<Diagnosis> {
    let names = &question.names;
    let name_of = |letter| names.name(letter).to_owned();

    // The search costs more the more events it is given, and none after the first fault can change its answer.
    let mut letters: Vec<char> = events.iter().map(|event| event.letter).collect();
    if let Some(late) = delays.first_late {
        letters.truncate(late.index + 1);
    }
    if let Some(length) = judge.shortest_hopeless_prefix(&letters) {
        letters.truncate(length);
    }

    let why = why::why(&question.query.plan.machine, names, &letters)?;
    match (why, delays.first_late) {
        (Why::Stray(index), _) => {
            let reason = Reason::Stray {
                event: name_of(events[index].letter),
                line_number: events[index].line,
                expected: expected_after(question, judge, &letters[..index])?,
            };
            Ok(Diagnosis { reason, fault: Some(index) })
        }
        (Why::Missing(_), Some(late)) => {
            let reason = Reason::Late {
                event: name_of(events[late.index].letter),
                line_number: events[late.index].line,
                after: to_duration(late.after),
                allowed: to_duration(question.timing.within.unwrap_or(0)),
            };
            Ok(Diagnosis { reason, fault: Some(late.index) })
        }
        (Why::Missing(missing), None) => {
            let reason = Reason::Missing {
                events: missing.into_iter().map(name_of).collect(),
                expected: expected_after(question, judge, &letters)?,
                timed_out: delays.timed_out.map(to_duration),
            };
            Ok(Diagnosis { reason, fault: None })
        }
    }
}

/// The names of the events that may follow `prefix` in an accepted sequence. There are none unless they are asked for.
fn expected_after(question: &Question, judge: &mut Judge, prefix: &[char]) -> Result<Vec<String>> {
    if question.explanation < Some(Explanation::Expected) {
        return Ok(Vec::new());
    }
    let names = &question.names;
    let state = judge.state_after(prefix);
    let mut expected = Vec::new();
    for (letter, name) in names.iter() {
        let may_follow = match state.and_then(|state| judge.may_continue(state, letter)) {
            Some(answer) => answer,
            None => {
                let extended = [prefix, &[letter]].concat();
                why::completion(&question.query.plan.machine, names, &extended)?.is_some()
            }
        };
        if may_follow {
            expected.push(name.to_owned());
        }
    }
    Ok(expected)
}
