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

struct Answer {
    selected: Vec<Range<usize>>,
    hits: Vec<Hit>,
}

/// How much [`check_first_of`] had to compare.
#[cfg_attr(not(test), expect(dead_code, reason = "only the tests ask whether enough was compared"))]
pub(crate) struct Claimed {
    pub lines: usize,
    /// Those of them that went to a pattern of the common pass.
    pub in_common_pass: usize,
}

fn answer(expr: &Expr, options: &PlanOptions, text: &[u8]) -> Result<Answer> {
    let text = Text::new(text);
    let unit = if options.multi_line { Unit::Whole } else { Unit::Line };
    let mut matcher = Matcher::new(Arc::new(Query { unit, keeps_empty: true, ..Query::new(expr, options, true)? }));
    let mut rest = 0..text.len();
    let mut selected = Vec::new();
    while let Some(unit) = matcher.next_selected(text, &mut rest)? {
        selected.push(unit);
    }
    let hits = matcher.hits(text, 0..text.len()).collect::<Result<_>>()?;
    Ok(Answer { selected, hits })
}

/// The matches that are not empty, or `None` if every engine refuses. Panics with `case` if the engines differ.
pub(crate) fn check(expr: &Expr, options: &PlanOptions, text: &[u8], case: &str) -> Option<Vec<Range<usize>>> {
    let expected = answer(expr, &PlanOptions { engine: Engine::MatchWord, ..options.clone() }, text);
    for vectors in Vectors::available() {
        let case = format!("{case} on {vectors:?}");
        match (&expected, answer(expr, &PlanOptions { vectors, ..options.clone() }, text)) {
            (Ok(expected), Ok(found)) => {
                assert_same(&found.hits, &expected.hits, &case);
                assert_same(&found.selected, &expected.selected, &case);
            }
            (Err(_), Err(_)) => {}
            (Err(error), Ok(_)) => panic!("{case}: only MATCH_WORD refuses: {error}"),
            (Ok(_), Err(error)) => panic!("{case}: only MATCH_WORD answers: {error}"),
        }
    }
    let hits = expected.ok()?.hits;
    Some(hits.into_iter().map(|hit| hit.range).filter(|range| !range.is_empty()).collect())
}

/// Holds the common pass for several patterns against MATCH_WORD for each. `None` if MATCH_WORD refuses.
pub(crate) fn check_first_of(exprs: &[Expr], text: &[u8], case: &str) -> Option<Claimed> {
    let expected = claims(exprs, Engine::MatchWord, None, text).ok()?;
    let mut in_common_pass = 0;
    for openings in Vectors::available().filter_map(|vectors| Openings::new(exprs, vectors)) {
        let found = claims(exprs, Engine::Auto, Some(&openings), text).expect(case);
        assert_same(&found, &expected, case);
        in_common_pass = expected.iter().filter(|&&(place, _)| openings.has_member(place)).count();
    }
    Some(Claimed { lines: expected.len(), in_common_pass })
}

/// Each line that has a match, after the place of the first pattern that matches in it.
fn claims(
    exprs: &[Expr],
    engine: Engine,
    openings: Option<&Openings>,
    text: &[u8],
) -> Result<Vec<(usize, Range<usize>)>> {
    let options = PlanOptions { engine, ..PlanOptions::default() };
    let mut queries = Vec::new();
    for expr in exprs {
        queries.push(Arc::new(Query::new(expr, &options, false)?));
    }
    let mut first_of = FirstOf::new(queries.into_iter(), openings);
    let text = Text::new(text);
    let mut at = 0;
    first_of.begin(text, at);
    let mut claims = Vec::new();
    while let Some((place, line)) = first_of.next(text, at)? {
        at = line.end;
        claims.push((place, line));
    }
    Ok(claims)
}

/// Shows the first difference, as the lists are long.
fn assert_same<T: PartialEq + Debug>(found: &[T], expected: &[T], case: &str) {
    let same = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
    assert_eq!(found.get(same), expected.get(same), "{case}: item {same} of {} for {}", found.len(), expected.len());
}

#[cfg(test)]
mod tests;
