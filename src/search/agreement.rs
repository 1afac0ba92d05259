//! Engine against engine: the prefilter on every kind of vectors, and the lazy DFA, must find what MATCH_WORD finds.
//! The tests here and the fuzzer share this check.

use std::sync::Arc;

use super::{Hit, Matcher, Query};
use crate::engine::{Engine, PlanOptions, Vectors};
use crate::error::Result;
use crate::input::Unit;
use crate::pattern::Expr;
use crate::text::Text;

/// The selected units, and all the matches.
type Answer = (Vec<std::ops::Range<usize>>, Vec<Hit>);

fn answer(expr: &Expr, options: &PlanOptions, text: &[u8]) -> Result<Answer> {
    let text = Text::new(text);
    let unit = if options.multi_line { Unit::Whole } else { Unit::Line };
    let mut matcher = Matcher::new(Arc::new(Query { unit, keeps_empty: true, ..Query::new(expr, options, true)? }));
    let mut rest = 0..text.len();
    let units = std::iter::from_fn(|| matcher.next_selected(text, &mut rest).transpose()).collect::<Result<_>>()?;
    Ok((units, matcher.hits(text, 0..text.len()).collect::<Result<_>>()?))
}

/// Says whether there were answers to compare, and no refusal. Panics with `case` if they differ.
pub(crate) fn check(expr: &Expr, options: &PlanOptions, text: &[u8], case: &str) -> bool {
    let Ok((units, hits)) = answer(expr, &PlanOptions { engine: Engine::MatchWord, ..options.clone() }, text) else {
        return false;
    };
    for vectors in Vectors::available() {
        let Ok(tuned) = answer(expr, &PlanOptions { vectors, ..options.clone() }, text) else { return false };
        let first_difference = hits.iter().zip(&tuned.1).find(|(a, b)| a != b);
        assert!(
            tuned.1 == hits,
            "{case} on {vectors:?}: {} matches for {}: {first_difference:?}",
            tuned.1.len(),
            hits.len()
        );
        assert!(tuned.0 == units, "{case} on {vectors:?}: {} units for {}", tuned.0.len(), units.len());
    }
    true
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::automata::Tolerance;
    use crate::pattern::{Edges, Notation, Tapes};

    const ATOMS: [&str; 20] = [
        "a", "b", "c", "k", "Q", "é", "日", "ab", "abc", "cab ", "QaQbQcab", "[ab]", "[^a]", ".", r"\w", r"\d", "[aé]",
        " ", "0", r"\s",
    ];
    const PIECES: [&[u8]; 16] = [
        b"a",
        b"b",
        b"c",
        b"abc",
        b" ",
        b"0",
        b"cab ",
        b"k",
        b"K",
        b"QaQbQcab",
        b"Q",
        b"\r\n",
        b"\xC3\xA9",
        b"\xE9",
        b"\xE6\x97\xA5",
        b"\xE2\x84\xAA",
    ];

    fn pattern(rng: &mut Rng, depth: u32, is_bounded: bool) -> String {
        let part = |rng: &mut Rng| pattern(rng, depth - 1, is_bounded);
        match if depth == 0 { 0 } else { rng.u8(..6) } {
            0 => ATOMS[rng.usize(..ATOMS.len())].to_owned(),
            1..=3 => part(rng) + &part(rng),
            4 => format!("({}|{})", part(rng), part(rng)),
            _ => format!(
                "({}){}",
                part(rng),
                ["?", "{2}", "{1,3}", "*", "+", "{0,70}", "{9}"][rng.usize(..if is_bounded { 3 } else { 7 })]
            ),
        }
    }

    /// Stretches of all moods, so that blocks are ASCII or not, have walls or not, and matches cross between them.
    fn text(rng: &mut Rng, longest_line: usize) -> Vec<u8> {
        let mut text = Vec::new();
        while text.len() < 10_000 {
            let (kinds, line, end) = (
                [1, 2, 4, 6, 11, 11, 12, 16][rng.usize(..8)],
                rng.usize(1..longest_line),
                text.len() + rng.usize(..6000),
            );
            while text.len() < end {
                text.extend_from_slice(if rng.usize(..line) == 0 { b"\n" } else { PIECES[rng.usize(..kinds)] });
            }
        }
        text
    }

    fn compare(seed: u64, cases: usize, draw: impl Fn(&mut Rng, Notation) -> (Vec<String>, PlanOptions, Vec<u8>)) {
        let mut rng = Rng::with_seed(seed);
        let compared = (0..cases).filter(|case| {
            let notation =
                Notation { ignore_case: rng.u8(..4) == 0, multi_line: rng.u8(..6) == 0, ..Notation::default() };
            let (patterns, options, text) = draw(&mut rng, notation);
            let edges = [Edges::Word, Edges::Line].get(rng.usize(..6)).copied().unwrap_or_default();
            let expr = notation.parse_any(&patterns).expect("a well-formed pattern").within(edges);
            let options = PlanOptions { multi_line: notation.multi_line, ..options };
            check(
                &expr,
                &options,
                &text,
                &format!("case {case}: {patterns:?} {edges:?} {notation:?} {:?}", options.tolerance),
            )
        });
        assert!(compared.count() > cases * 9 / 10, "too many cases were refused");
    }

    fn tapes(rng: &mut Rng, notation: Notation) -> Tapes {
        let classes = [&["c"][..], &["a", "b"], &[" 0"], &["é"], &[]][rng.usize(..5)];
        Tapes::parse(classes, classes.is_empty(), notation.ignore_case).expect("disjoint tapes")
    }

    #[test]
    fn on_one_tape() {
        compare(1, 250, |rng, _| {
            let anchored = |rng: &mut Rng| {
                let [start, end] =
                    [["", "", "", "^", r"\b"], ["", "", "", "$", r"\B"]].map(|anchors| anchors[rng.usize(..5)]);
                format!("{start}{}{end}", pattern(rng, 3, false))
            };
            let count = [1, 1, 2, 12][rng.usize(..4)];
            ((0..count).map(|_| anchored(rng)).collect(), PlanOptions::default(), text(rng, 3000))
        });
    }

    #[test]
    fn on_several_tapes() {
        compare(2, 150, |rng, notation| {
            let is_bounded = rng.u8(..3) > 0;
            let options = PlanOptions { tapes: tapes(rng, notation), ..PlanOptions::default() };
            (vec![pattern(rng, 2, is_bounded || notation.multi_line)], options, text(rng, 12))
        });
    }

    #[test]
    fn with_errors() {
        compare(3, 60, |rng, notation| {
            let tapes = if rng.u8(..4) == 0 { tapes(rng, notation) } else { Tapes::default() };
            let word = pattern(rng, 1, true) + ["abcab", "QaQbQ", "cab k"][rng.usize(..3)] + &pattern(rng, 0, true);
            let tolerance = Some(Tolerance { radius: rng.u32(1..=2), ..Tolerance::default() });
            (vec![word], PlanOptions { tapes, tolerance, ..PlanOptions::default() }, text(rng, 60))
        });
    }

    /// The text's address decides where blocks start, so the match is moved over a whole cache line and more.
    #[test]
    fn at_every_place_near_the_end_of_a_block() {
        for (pattern, tape) in [("^[ab]*a[ab]{3}$", "z"), (r"\ba+b+\b", "z"), ("a*b*$", "a"), ("aab{1,70}$", "z")] {
            let expr = Notation::default().parse(pattern).expect("a well-formed pattern");
            let options =
                PlanOptions { tapes: Tapes::parse(&[tape], false, false).expect("a tape"), ..PlanOptions::default() };
            for lead in 3900..4110 {
                let text = format!("{}\n{}bbb\n{}", "-".repeat(lead), "a".repeat(70), "-".repeat(100));
                assert!(check(&expr, &options, text.as_bytes(), &format!("{pattern} after {lead} bytes")));
            }
        }
    }

    #[test]
    fn on_word_lists() {
        compare(4, 40, |rng, _| {
            let shortest = rng.usize(1..14);
            let mut word = || {
                (0..rng.usize(shortest..shortest + 9))
                    .map(|_| ["a", "b", "a", "b", "c", "k", "é"][rng.usize(..7)])
                    .collect()
            };
            let words: Vec<String> = std::iter::repeat_with(&mut word).take(90).collect();
            let mut text = text(rng, 60);
            for word in &words {
                let at = rng.usize(..text.len());
                text.splice(at..at, format!(" {word}\n").into_bytes());
            }
            (words, PlanOptions::default(), text)
        });
    }
}
