//! Engine against engine: the prefilter on every kind of vectors, and the lazy DFA, must find what MATCH_WORD finds.
//! The tests here and the fuzzer share this check.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use super::{FirstOf, Hit, Matcher, Query};
use crate::engine::{Engine, Openings, PlanOptions, Vectors};
use crate::error::Result;
use crate::input::Unit;
use crate::pattern::Expr;
use crate::text::Text;

/// The selected units, and all the matches.
type Answer = (Vec<Range<usize>>, Vec<Hit>);

fn answer(expr: &Expr, options: &PlanOptions, text: &[u8]) -> Result<Answer> {
    let text = Text::new(text);
    let unit = if options.multi_line { Unit::Whole } else { Unit::Line };
    let mut matcher = Matcher::new(Arc::new(Query { unit, keeps_empty: true, ..Query::new(expr, options, true)? }));
    let mut rest = 0..text.len();
    let units = std::iter::from_fn(|| matcher.next_selected(text, &mut rest).transpose()).collect::<Result<_>>()?;
    Ok((units, matcher.hits(text, 0..text.len()).collect::<Result<_>>()?))
}

/// The matches that are not empty, or `None` if every engine refuses. Panics with `case` if the engines differ.
pub(crate) fn check(expr: &Expr, options: &PlanOptions, text: &[u8], case: &str) -> Option<Vec<Range<usize>>> {
    let expected = answer(expr, &PlanOptions { engine: Engine::MatchWord, ..options.clone() }, text);
    for vectors in Vectors::available() {
        let case = format!("{case} on {vectors:?}");
        match (&expected, answer(expr, &PlanOptions { vectors, ..options.clone() }, text)) {
            (Ok((units, hits)), Ok((tuned_units, tuned_hits))) => {
                assert_same(&tuned_hits, hits, &case);
                assert_same(&tuned_units, units, &case);
            }
            (Err(_), Err(_)) => {}
            (Err(error), Ok(_)) => panic!("{case}: only MATCH_WORD refuses: {error}"),
            (Ok(_), Err(error)) => panic!("{case}: only MATCH_WORD answers: {error}"),
        }
    }
    let (_, hits) = expected.ok()?;
    Some(hits.into_iter().map(|hit| hit.range).filter(|range| !range.is_empty()).collect())
}

/// Holds the common pass for several patterns against MATCH_WORD for each. Says how many lines had a match, and how
/// many of those were claimed by a pattern of the common pass.
pub(crate) fn check_first_of(exprs: &[Expr], text: &[u8], case: &str) -> Option<(usize, usize)> {
    let claims = |engine: Engine, openings: Option<&Openings>| -> Result<Vec<_>> {
        let query = |expr| Query::new(expr, &PlanOptions { engine, ..PlanOptions::default() }, false).map(Arc::new);
        let queries = exprs.iter().map(query).collect::<Result<Vec<_>>>()?;
        let (mut first_of, text, mut at) = (FirstOf::new(queries.into_iter(), openings), Text::new(text), 0);
        first_of.begin(text, at);
        let mut claims = Vec::new();
        while let Some((place, line)) = first_of.next(text, at)? {
            at = line.end;
            claims.push((place, line));
        }
        Ok(claims)
    };
    let (expected, mut together) = (claims(Engine::MatchWord, None).ok()?, 0);
    for openings in Vectors::available().filter_map(|vectors| Openings::new(exprs, vectors)) {
        assert_same(&claims(Engine::Auto, Some(&openings)).expect(case), &expected, case);
        together = expected.iter().filter(|(place, _)| openings.members.unbounded_shr(*place as u32) & 1 == 1).count();
    }
    Some((expected.len(), together))
}

/// Shows the first difference, as the lists are long.
fn assert_same<T: PartialEq + Debug>(found: &[T], expected: &[T], case: &str) {
    let same = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
    assert_eq!(found.get(same), expected.get(same), "{case}: item {same} of {} for {}", found.len(), expected.len());
}

#[cfg(test)]
mod tests;
