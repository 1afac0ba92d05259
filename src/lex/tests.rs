//! The analyser against the definitions, worked out by plain dynamic programs on rules that are finite sets of words.

use fastrand::Rng;

use super::*;
use crate::automata::{Costs, ErrorMetric, StateId};
use crate::pattern::Notation;

fn analyser(patterns: &[String], tapes: &[&str], tolerance: Tolerance) -> Analyser {
    let rule = |(number, pattern): (usize, &String)| Rule {
        name: number.to_string(),
        expr: Notation::default().parse(pattern).unwrap(),
    };
    let rules: Vec<Rule> = patterns.iter().enumerate().map(rule).collect();
    Analyser::new(&rules, &Tapes::parse(tapes, false, false).unwrap(), tolerance).unwrap()
}

fn walk((dfa, actions): &(Nfa, Vec<Action>), alphabet: &Alphabet, word: &str) -> Action {
    let end = word.chars().try_fold(StateId(0), |state, letter| dfa.targets(state, alphabet.class_of(letter)).next());
    end.map_or(Action::Unknown, |state| actions[state.index()].clone())
}

fn levenshtein(text: &[char], word: &[char], costs: Costs) -> u32 {
    let mut row: Vec<u32> = (0..=word.len() as u32).map(|missing| missing * costs.deletion).collect();
    for &read in text {
        let mut next = vec![row[0] + costs.insertion];
        for (at, &wanted) in word.iter().enumerate() {
            let replaced = row[at] + u32::from(read != wanted) * costs.substitution;
            next.push(replaced.min(row[at + 1] + costs.insertion).min(next[at] + costs.deletion));
        }
        row = next;
    }
    row[word.len()]
}

fn prefix_hamming(text: &[char], word: &[char], costs: Costs) -> u32 {
    let replaced = text.iter().zip(word).filter(|(a, b)| a != b).count() as u32;
    let (extra, missing) = (text.len().saturating_sub(word.len()), word.len().saturating_sub(text.len()));
    replaced * costs.substitution + extra as u32 * costs.insertion + missing as u32 * costs.deletion
}

fn expected(rules: &[Vec<String>], tapes: &[&str], tolerance: Tolerance, text: &str) -> Action {
    let projections = |word: &str| -> Vec<Vec<char>> {
        let tape_of = |letter: char| tapes.iter().position(|tape| tape.contains(letter)).unwrap_or(tapes.len());
        (0..=tapes.len()).map(|tape| word.chars().filter(|&letter| tape_of(letter) == tape).collect()).collect()
    };
    let distance = if tolerance.metric == ErrorMetric::Levenshtein { levenshtein } else { prefix_hamming };
    let cost = |word: &str| -> u32 {
        projections(text).iter().zip(&projections(word)).map(|(a, b)| distance(a, b, tolerance.costs)).sum()
    };
    let fitting = |fits: &dyn Fn(&str) -> bool| -> Vec<u32> {
        (0..).zip(rules).filter(|(_, words)| words.iter().any(|word| fits(word))).map(|(rule, _)| rule).collect()
    };
    match (fitting(&|word| projections(word) == projections(text)), fitting(&|word| cost(word) <= tolerance.radius)) {
        (exact, _) if !exact.is_empty() => Action::Exact(exact[0]),
        (_, near) if !near.is_empty() => Action::Near(near),
        _ => Action::Unknown,
    }
}

fn random_word(rng: &mut Rng, letters: &[char], longest: usize) -> String {
    (0..rng.usize(1..=longest)).map(|_| letters[rng.usize(..letters.len())]).collect()
}

#[test]
fn every_reader_agrees_with_a_dynamic_program() {
    let mut rng = Rng::with_seed(7);
    let mut outcomes = [0; 3];
    for _ in 0..400 {
        let choices = |rng: &mut Rng| (0..rng.usize(1..4)).map(|_| random_word(rng, &['a', 'b', 'é'], 4)).collect();
        let rules: Vec<Vec<String>> = (0..rng.usize(1..5)).map(|_| choices(&mut rng)).collect();
        let tapes: &[&str] = rng.choice([&[][..], &[], &["é"], &["a", "b"]]).unwrap();
        let weighed = Costs { insertion: rng.u32(..3), deletion: rng.u32(..3), substitution: rng.u32(..3) };
        let tolerance = Tolerance {
            radius: rng.u32(..4),
            costs: if rng.bool() { weighed } else { Costs::default() },
            metric: if rng.u8(..3) == 0 { ErrorMetric::PrefixHamming } else { ErrorMetric::Levenshtein },
        };
        let analyser = analyser(&rules.iter().map(|words| words.join("|")).collect::<Vec<_>>(), tapes, tolerance);
        let (mut lexer, whole) = (analyser.lexer().unwrap(), analyser.minimal().unwrap());
        let mut forgetful = Deterministic::new(analyser.near.clone());
        forgetful.cache_bytes = 0;
        for _ in 0..60 {
            let word = random_word(&mut rng, &['a', 'b', 'é', 'a', 'b', 'z'], 6);
            let wanted = expected(&rules, tapes, tolerance, &word);
            let case = format!("{word} by {rules:?} on {tapes:?} with {tolerance:?}");
            assert_eq!(*lexer.action(word.as_bytes()).unwrap(), wanted, "{case}");
            if tapes.is_empty() {
                assert_eq!(walk(&whole, analyser.alphabet(), &word), wanted, "{case}");
                assert_eq!(*forgetful.action(word.as_bytes()), wanted, "{case}");
            }
            outcomes[match wanted {
                Action::Unknown => 0,
                Action::Exact(_) => 1,
                Action::Near(_) => 2,
            }] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 1000), "{outcomes:?}");
}

#[test]
fn the_papers_analyser_has_28_states() {
    let analyser = analyser(&["cd", "csh", "ls"].map(String::from), &[], Tolerance { radius: 1, ..Default::default() });
    let (dfa, actions) = analyser.minimal().unwrap();
    assert_eq!(dfa.state_count(), 28);
    // These are t1 to t5. The paper calls its state for {~A, ~C} terminating too, but from `ld` it must go on to `lds`.
    let mut ends: Vec<_> =
        dfa.states().filter(|&s| dfa.moves(s).is_empty()).map(|s| actions[s.index()].clone()).collect();
    ends.sort();
    assert_eq!(ends, [&[0][..], &[0, 1], &[1], &[1, 2], &[2]].map(|rules| Action::Near(rules.to_vec())));
}

#[test]
fn a_thousand_rules_at_radius_two() {
    let mut rng = Rng::with_seed(8);
    let letters: Vec<char> = ('a'..='z').collect();
    let words: Vec<String> = (0..1000).map(|_| random_word(&mut rng, &letters, 7) + "xy").collect();
    let tolerance = Tolerance { radius: 2, ..Default::default() };
    let mut lexer = analyser(&words, &[], tolerance).lexer().unwrap();
    let rules: Vec<Vec<String>> = words.iter().map(|word| vec![word.clone()]).collect();
    for word in &words[..40] {
        let text = random_word(&mut rng, &letters, 2) + &word[1..];
        assert_eq!(*lexer.action(text.as_bytes()).unwrap(), expected(&rules, &[], tolerance, &text), "{text}");
    }
}

#[test]
fn a_rule_too_large_to_determinise_is_still_read() {
    let analyser = analyser(&[".*a.{30}".to_owned()], &[], Tolerance { radius: 1, ..Default::default() });
    let mut lexer = analyser.lexer().unwrap();
    let mut action = |tail: usize| lexer.action(format!("a{}", "b".repeat(tail)).as_bytes()).unwrap().clone();
    assert_eq!([28, 29, 30].map(&mut action), [Action::Unknown, Action::Near(vec![0]), Action::Exact(0)]);
}
