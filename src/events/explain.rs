//! From a sequence that is not accepted to its [`Reason`].

use super::judge::Judge;
use super::sequence::Place;
use super::why::{self, Why};
use super::{Explanation, Question, Reason};
use crate::error::Result;
use crate::time::{Micros, to_duration};

/// What time has to do with it.
#[derive(Clone, Copy, Default)]
pub(super) struct Delays {
    /// The first event that `--within` does not allow, and how long after the start it came.
    pub late: Option<(usize, Micros)>,
    /// Set if it ended because it was idle for this long.
    pub timed_out: Option<Micros>,
}

/// Also gives the place of the event at fault.
pub(super) fn explain(
    question: &Question,
    judge: &mut Judge,
    places: &[Place],
    delays: Delays,
) -> Result<(Reason, Option<usize>)> {
    let (names, machine) = (&question.names, &question.query.plan.machine);
    let mut letters: Vec<char> = places.iter().map(|place| place.letter).collect();
    letters.truncate(delays.late.map_or(letters.len(), |(at, _)| at + 1));
    letters.truncate(judge.hopeless_after(&letters).unwrap_or(letters.len()));
    let name = |letter| names.name(letter).to_owned();
    Ok(match (why::why(machine, names, &letters)?, delays.late) {
        (Why::Stray(at), _) => {
            let expected = expected_after(question, judge, letters[..at].to_vec())?;
            (Reason::Stray { event: name(places[at].letter), line_number: places[at].line, expected }, Some(at))
        }
        (Why::Missing(_), Some((at, after))) => {
            let (event, line_number) = (name(places[at].letter), places[at].line);
            let (after, allowed) = (to_duration(after), to_duration(question.timing.within.unwrap_or(0)));
            (Reason::Late { event, line_number, after, allowed }, Some(at))
        }
        (Why::Missing(missing), None) => {
            let (events, expected) =
                (missing.into_iter().map(name).collect(), expected_after(question, judge, letters)?);
            (Reason::Missing { events, expected, timed_out: delays.timed_out.map(to_duration) }, None)
        }
    })
}

/// The names of the events with which `letters` could still be completed, if they are asked for.
fn expected_after(question: &Question, judge: &mut Judge, mut letters: Vec<char>) -> Result<Vec<String>> {
    if question.explanation < Some(Explanation::Expected) {
        return Ok(Vec::new());
    }
    let (names, machine) = (&question.names, &question.query.plan.machine);
    let (state, mut expected) = (judge.state_after(&letters), Vec::new());
    for (letter, name) in names.iter() {
        letters.push(letter);
        let may_come = match state.and_then(|state| judge.may_go_on(state, letter)) {
            Some(known) => known,
            None => why::completion(machine, names, &letters)?.is_some(),
        };
        expected.extend(may_come.then(|| name.to_owned()));
        letters.pop();
    }
    Ok(expected)
}
