//! Seeded properties of the metrics, and their agreement with the definitions, which are run here on plain strings.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::{Distance, DistanceOptions, Metric};

const ALL: [Metric; 4] = [Metric::Hausdorff, Metric::HausdorffPaper, Metric::Edit, Metric::Bodnarchuk];
const LETTERS: &str = "abcde";

/// A word's projection on each tape.
type Trace = Vec<String>;

/// A pattern, with all its words if it is finite.
#[derive(Clone, Debug)]
struct Sample {
    regex: String,
    words: BTreeSet<String>,
}

impl Sample {
    fn finite(rng: &mut Rng, atoms: &[&str], depth: u32) -> Self {
        if depth == 0 || rng.u8(..8) == 0 {
            let atom = atoms[rng.usize(..atoms.len())];
            return Self { regex: format!("[{atom}]"), words: atom.chars().map(String::from).collect() };
        }
        let (left, right) = (Self::finite(rng, atoms, depth - 1), Self::finite(rng, atoms, depth - 1));
        match rng.u8(..5) {
            0 => Self { regex: format!("({}|{})", left.regex, right.regex), words: &left.words | &right.words },
            1 => Self { regex: format!("({})?", left.regex), words: &left.words | &BTreeSet::from([String::new()]) },
            _ => left.then(&right),
        }
    }

    /// Small enough for the definitions to compare every pair of words.
    fn small(rng: &mut Rng) -> Self {
        let atoms: &[&str] = if rng.bool() { &["a", "b", "e"] } else { &["a", "e", "bcd", "bcd"] };
        std::iter::repeat_with(|| Self::finite(rng, atoms, 3)).find(|sample| sample.words.len() <= 100).unwrap()
    }

    fn then(&self, next: &Self) -> Self {
        let words = self.words.iter().flat_map(|u| next.words.iter().map(move |v| format!("{u}{v}"))).collect();
        Self { regex: format!("{}{}", self.regex, next.regex), words }
    }

    /// A pattern with a loop, and its words of up to `length` letters.
    fn looping(rng: &mut Rng, length: usize) -> Self {
        let [before, body, after] = [1, 2, 1].map(|depth| Self::finite(rng, &["a", "b"], depth));
        let mut star = Self { regex: String::new(), words: BTreeSet::from([String::new()]) };
        for _ in 0..length {
            star.words.extend(star.then(&body).words.into_iter().filter(|word| word.len() <= length));
        }
        star.regex = format!("({})*", body.regex);
        let mut whole = before.then(&star).then(&after);
        whole.words.retain(|word| word.len() <= length);
        whole
    }
}

/// Every letter's tape, declared or by `--any-order`.
#[derive(Debug)]
struct Layout {
    tapes: Vec<&'static str>,
    options: DistanceOptions,
}

impl Layout {
    fn declared(tapes: &[&'static str]) -> Self {
        Self { tapes: tapes.to_vec(), options: tapes.iter().fold(DistanceOptions::new(), |all, tape| all.tape(tape)) }
    }

    fn random(rng: &mut Rng) -> Self {
        match rng.u8(..5) {
            0 => Self::declared(&["abcd", "e"]),
            1 => Self::declared(&["ae", "bcd"]),
            2 => Self { tapes: vec!["ae", "b", "c", "d"], options: DistanceOptions::new().tape("ae").any_order(true) },
            _ => Self::declared(&[LETTERS]),
        }
    }

    fn of_two_letters(rng: &mut Rng) -> Self {
        Self::declared(if rng.bool() { &["ab"] } else { &["a", "b"] })
    }

    fn trace(&self, word: &str) -> Trace {
        self.tapes.iter().map(|tape| word.chars().filter(|&letter| tape.contains(letter)).collect()).collect()
    }

    fn traces(&self, sample: &Sample) -> BTreeSet<Trace> {
        sample.words.iter().map(|word| self.trace(word)).collect()
    }

    fn measure(&self, metric: Metric, first: &str, second: &str) -> Distance {
        self.options.clone().metric(metric).between(first, second).unwrap()
    }

    fn at_depth(&self, metric: Metric, depth: usize, first: &Sample, second: &Sample) -> Distance {
        self.options.clone().metric(metric).depth(depth).between(&first.regex, &second.regex).unwrap()
    }

    fn d(&self, u: &Trace, v: &Trace) -> f64 {
        let mut total = 0;
        for (tape, letters) in self.tapes.iter().enumerate() {
            for letter in letters.chars() {
                let mut pieces = [u, v].map(|word| word[tape].split(letter).map(|piece| piece.len() as i64));
                while let pair @ ([Some(_), _] | [_, Some(_)]) = pieces.each_mut().map(Iterator::next) {
                    total += (pair[0].unwrap_or(-1) - pair[1].unwrap_or(-1)).pow(2);
                }
            }
        }
        (total as f64).sqrt()
    }

    fn farthest<'a>(&self, ours: impl IntoIterator<Item = &'a Trace>, theirs: &BTreeSet<Trace>) -> f64 {
        ours.into_iter().map(|u| theirs.iter().map(|v| self.d(u, v)).fold(f64::INFINITY, f64::min)).fold(0.0, f64::max)
    }

    fn by_definition(&self, metric: Metric, left: &BTreeSet<Trace>, right: &BTreeSet<Trace>) -> f64 {
        match metric {
            Metric::Hausdorff | Metric::HausdorffPaper => self.farthest(left, right).max(self.farthest(right, left)),
            Metric::Edit => left.iter().flat_map(|u| right.iter().map(|v| ed(u, v))).fold(f64::INFINITY, f64::min),
            Metric::Bodnarchuk => (left ^ right).iter().map(|u| 0.5_f64.powi(length(u) as i32)).fold(0.0, f64::max),
        }
    }
}

fn length(word: &Trace) -> usize {
    word.iter().map(String::len).sum()
}

fn ed(u: &Trace, v: &Trace) -> f64 {
    fn levenshtein<'a>(u: &'a str, v: &'a str, known: &mut BTreeMap<(usize, usize), usize>) -> usize {
        if u.is_empty() || v.is_empty() {
            return u.len() + v.len();
        }
        if let Some(&edits) = known.get(&(u.len(), v.len())) {
            return edits;
        }
        let replaced = levenshtein(&u[1..], &v[1..], known) + usize::from(u[..1] != v[..1]);
        let edits = replaced.min(1 + levenshtein(&u[1..], v, known)).min(1 + levenshtein(u, &v[1..], known));
        known.insert((u.len(), v.len()), edits);
        edits
    }
    (u.iter().zip(v).map(|(u, v)| levenshtein(u, v, &mut BTreeMap::new()).pow(2)).sum::<usize>() as f64).sqrt()
}

#[test]
fn finite_languages_get_the_defined_value_and_words_that_attain_it() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let (layout, first, second) = (Layout::random(&mut rng), Sample::small(&mut rng), Sample::small(&mut rng));
        let (left, right) = (layout.traces(&first), layout.traces(&second));
        for metric in ALL {
            let case = format!("{metric:?} {:?} {} {}", layout.tapes, first.regex, second.regex);
            let answer = layout.at_depth(metric, rng.usize(..10), &first, &second);
            let expected = layout.by_definition(metric, &left, &right);
            assert_eq!(
                (answer.value(), answer.is_exact(), answer.is_equal()),
                (expected, true, left == right),
                "{case}"
            );

            let words: Vec<Trace> = answer.witnesses().iter().map(|witness| layout.trace(witness.word())).collect();
            for (witness, word) in answer.witnesses().iter().zip(&words) {
                assert_eq!(
                    [witness.in_first(), witness.in_second()],
                    [&left, &right].map(|l| l.contains(word)),
                    "{case}"
                );
            }
            let attained = match metric {
                _ if expected == 0.0 => continue,
                Metric::Hausdorff | Metric::HausdorffPaper => layout.d(&words[0], &words[1]),
                Metric::Edit => ed(&words[0], &words[1]),
                Metric::Bodnarchuk => 0.5_f64.powi(length(&words[0]) as i32),
            };
            assert_eq!(attained, expected, "{case}");
        }
    }
}

#[test]
fn the_metric_laws_hold() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let layout = Layout::random(&mut rng);
        let samples = [(); 3].map(|()| Sample::small(&mut rng));
        for metric in ALL {
            // Between languages the edit distance has no triangle law: it has one between words.
            let [x, y, z] = samples.each_ref().map(|sample| match metric {
                Metric::Edit => sample.words.last().unwrap().as_str(),
                _ => sample.regex.as_str(),
            });
            let between = |first: &str, second: &str| layout.measure(metric, first, second).value();
            let case = format!("{metric:?} {:?} {x} {y} {z}", layout.tapes);
            assert_eq!(between(x, &format!("{x}|{x}")), 0.0, "{case}");
            assert_eq!(between(x, y), between(y, x), "{case}");
            assert!(between(x, z) <= between(x, y) + between(y, z) + 1e-9, "{case}");
        }
    }
}

#[test]
fn letters_of_different_tapes_may_swap_without_changing_any_distance() {
    let mut rng = Rng::with_seed(3);
    let layout = Layout::declared(&["ab", "cd", "e"]);
    for _ in 0..100 {
        let mut word: Vec<char> =
            (0..rng.usize(2..12)).map(|_| rng.choice(b"abcde").copied().unwrap().into()).collect();
        let (before, other) = (String::from_iter(&word), Sample::small(&mut rng).regex);
        for _ in 0..30 {
            let at = rng.usize(1..word.len());
            if !layout.tapes.iter().any(|tape| tape.contains(word[at - 1]) && tape.contains(word[at])) {
                word.swap(at - 1, at);
            }
        }
        let after = String::from_iter(&word);
        for metric in ALL {
            assert!(layout.measure(metric, &before, &after).is_equal(), "{metric:?} {before} {after}");
            let [was, is] = [&before, &after].map(|word| layout.measure(metric, word, &other).value());
            assert_eq!(was, is, "{metric:?} {before} {after} {other}");
        }
    }
}

#[test]
fn bounds_on_infinite_languages_are_the_defined_ones() {
    const DEPTH: usize = 4;
    const KNOWN: usize = 11;
    let (mut rng, mut bounds) = (Rng::with_seed(4), 0);
    for _ in 0..30 {
        let layout = Layout::of_two_letters(&mut rng);
        let (first, second) = (Sample::looping(&mut rng, KNOWN), Sample::looping(&mut rng, KNOWN));
        let case = format!("{:?} {} {}", layout.tapes, first.regex, second.regex);
        let long = [layout.traces(&first), layout.traces(&second)];
        let up_to = |most| long.clone().map(|words| words.into_iter().filter(|word| length(word) <= most).collect());
        let (short, medium): ([BTreeSet<Trace>; 2], _) = (up_to(DEPTH), up_to(6));

        let answer = layout.at_depth(Metric::Hausdorff, DEPTH, &first, &second);
        let bound = layout.farthest(&short[0], &long[1]).max(layout.farthest(&short[1], &long[0]));
        assert!(!answer.is_equal() || long[0] == long[1], "{case}");
        // Otherwise a word past the known ones could be nearer.
        if (bound * bound).round() <= (KNOWN + 1 - DEPTH) as f64 {
            assert!(answer.value() == bound || (answer.is_exact() && answer.value() > bound), "{case}");
            bounds += usize::from(!answer.is_exact());
        }
        for metric in [Metric::Edit, Metric::Bodnarchuk] {
            let answer = layout.at_depth(metric, DEPTH, &first, &second);
            let expected = match (answer.is_exact(), metric) {
                (true, Metric::Edit) => layout.by_definition(metric, &medium[0], &medium[1]),
                (true, _) => layout.by_definition(metric, &long[0], &long[1]),
                (false, Metric::Edit) => layout.by_definition(metric, &short[0], &short[1]),
                (false, _) => layout.by_definition(metric, &short[0], &short[1]).max(0.5_f64.powi(DEPTH as i32 + 1)),
            };
            assert_eq!(answer.value(), expected, "{metric:?} {case}");
            assert!(answer.is_exact() || layout.tapes.len() > 1, "{metric:?} {case}");
        }
    }
    assert!(bounds >= 5, "only {bounds} cases had a bound to check");
}

#[test]
fn a_bound_only_tightens_as_the_depth_grows() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..15 {
        let layout = Layout::of_two_letters(&mut rng);
        let (first, second) = (Sample::looping(&mut rng, 0), Sample::looping(&mut rng, 0));
        let values = |metric| [0, 2, 3, 5, 8].map(|depth| layout.at_depth(metric, depth, &first, &second).value());
        let case = format!("{:?} {} {}", layout.tapes, first.regex, second.regex);
        assert!(values(Metric::Hausdorff).is_sorted(), "{case}");
        assert!(values(Metric::Edit).iter().rev().is_sorted(), "{case}");
        assert!(values(Metric::Bodnarchuk).iter().rev().is_sorted(), "{case}");
    }
}
