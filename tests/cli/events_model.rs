//! Patterns of events against a brute force that knows only the definitions.

use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;
use serde_json::Value;

use crate::support::{Folder, command, finish, mtgrep};

const NAMES: [u8; 3] = *b"abc";
const MOST_EVENTS: usize = 6;
/// With `--why`, four events and their completion must fit: `(a b)* c c` on two tapes makes ten of `a a a a`.
const MOST_EXPLAINED_EVENTS: usize = 4;
const LONGEST_WORD: usize = 10;

type Words = BTreeSet<Vec<u8>>;

fn concat(left: &Words, right: &Words) -> Words {
    let mut ends = Vec::from_iter(right);
    ends.sort_by_key(|end| end.len());
    let mut words = Words::new();
    for start in left {
        let fitting = ends.iter().take_while(|end| start.len() + end.len() <= LONGEST_WORD);
        words.extend(fitting.map(|end| [&start[..], end].concat()));
    }
    words
}

/// Every interleaving of a word of each.
fn interleave(left: &Words, right: &Words) -> Words {
    fn merge(start: &mut Vec<u8>, left: &[u8], right: &[u8], words: &mut Words) {
        if left.is_empty() || right.is_empty() {
            words.insert([start, left, right].concat());
            return;
        }
        for (first, left, right) in [(left[0], &left[1..], right), (right[0], left, &right[1..])] {
            start.push(first);
            merge(start, left, right, words);
            start.pop();
        }
    }
    let mut words = Words::new();
    for (one, other) in left.iter().flat_map(|one| right.iter().map(move |other| (one, other))) {
        if one.len() + other.len() <= LONGEST_WORD {
            merge(&mut Vec::new(), one, other, &mut words);
        }
    }
    words
}

/// A pattern with `names` names or sets, and its words.
fn random_pattern(rng: &mut Rng, names: usize) -> (String, Words) {
    let (text, words): (String, Words) = if names == 1 {
        let (text, set) = [("a", "a"), ("a", "a"), ("b", "b"), ("b", "b"), ("c", "c"), ("[^a]", "bc")][rng.usize(..6)];
        (text.into(), set.bytes().map(|name| vec![name]).collect())
    } else {
        let cut = rng.usize(1..names);
        let (left, right) = (random_pattern(rng, cut), random_pattern(rng, names - cut));
        match rng.u8(..6) {
            0 => (format!("({} | {})", left.0, right.0), &left.1 | &right.1),
            1 | 2 if left.1.len() * right.1.len() < 2000 => {
                (format!("({} & {})", left.0, right.0), interleave(&left.1, &right.1))
            }
            _ => (format!("({} {})", left.0, right.0), concat(&left.1, &right.1)),
        }
    };
    let optional = &words | &Words::from([Vec::new()]);
    match rng.u8(..8) {
        0 => (format!("{text}?"), optional),
        1 if names <= 2 => {
            (format!("{text}*"), (0..LONGEST_WORD).fold(optional.clone(), |all, _| concat(&all, &optional)))
        }
        _ => (text, words),
    }
}

#[derive(Clone, Copy)]
struct Event {
    name: u8,
    line: usize,
}

/// What one selection says, in a form that can be sorted: its key, its lines, and why.
type Answer = (String, Vec<usize>, String);

struct Model {
    tape_of: [usize; 3],
    /// The projections of each word.
    accepted: HashSet<[Vec<u8>; 3]>,
    from_start: bool,
    to_end: bool,
}

impl Model {
    fn project(&self, word: &[u8]) -> [Vec<u8>; 3] {
        let on = |tape| word.iter().copied().filter(|name| self.tape_of[usize::from(name - b'a')] == tape).collect();
        std::array::from_fn(on)
    }

    fn matches<'a>(&self, events: &'a [Event]) -> Vec<&'a [Event]> {
        let (mut found, mut start) = (Vec::new(), 0);
        while start < events.len() {
            let end = (start + 1..=events.len()).rev().find(|&end| {
                (!self.from_start || start == 0)
                    && (!self.to_end || end == events.len())
                    && self.accepted.contains(&self.project(&names(&events[start..end])))
            });
            found.extend(end.map(|end| &events[start..end]));
            start = end.unwrap_or(start + 1);
        }
        found
    }

    /// The fewest events that would complete these.
    fn lacking(&self, events: &[Event]) -> Option<usize> {
        let begun = self.project(&names(events));
        let longer =
            self.accepted.iter().filter(|word| word.iter().zip(&begun).all(|(all, so_far)| all.starts_with(so_far)));
        longer.map(|word| word.iter().map(Vec::len).sum::<usize>() - events.len()).min()
    }
}

fn names(events: &[Event]) -> Vec<u8> {
    events.iter().map(|event| event.name).collect()
}

fn lines(events: &[Event]) -> Vec<usize> {
    events.iter().map(|event| event.line).collect()
}

/// A log in which 40 keys take turns, and its sequences.
fn random_log(
    rng: &mut Rng,
    idle: Option<usize>,
    most_events: usize,
    padding: usize,
) -> (String, Vec<(String, Vec<Event>)>) {
    let (mut log, mut sequences) = (String::new(), Vec::<(String, Vec<Event>)>::new());
    let mut uses = [0; 40];
    for line in 1..=200 {
        let (key, name) = (line / 6 + rng.usize(..4), NAMES[rng.usize(..5) % 3]);
        uses[key] += 1;
        if uses[key] > most_events || rng.u8(..8) == 0 {
            log += ["a with no key\n", "other 7\n", "\n"][rng.usize(..3)];
            continue;
        }
        log += &format!("{}{key} {}\n", char::from(name), ".".repeat(padding));
        let (key, event) = (key.to_string(), Event { name, line });
        match sequences.iter_mut().rfind(|(known, _)| *known == key) {
            Some((_, events)) if idle.is_none_or(|idle| line - events[events.len() - 1].line <= idle) => {
                events.push(event)
            }
            _ => sequences.push((key, vec![event])),
        }
    }
    (log, sequences)
}

fn check(seed: u64) -> usize {
    let rng = &mut Rng::with_seed(seed);
    let size = rng.usize(1..=4);
    let (pattern, words) = random_pattern(rng, size);
    let tapes = [("", [0, 0, 0]), ("-t a", [1, 0, 0]), ("-t a,c", [1, 0, 1]), ("--any-order", [0, 1, 2])];
    let (tapes, tape_of) = tapes[rng.usize(..4)];
    let mode = ["", "", "-v", "-x", "-vx --why"][rng.usize(..5)];
    let (is_whole, is_inverted, explains) = (mode.contains('x'), mode.contains('v'), mode.contains("why"));
    let (from_start, to_end, wants_keys) = (rng.u8(..5) == 0, rng.u8(..5) == 0, rng.u8(..3) == 0);
    let idle = rng.bool().then(|| rng.usize(1..8));
    let mut model =
        Model { tape_of, accepted: HashSet::new(), from_start: from_start || is_whole, to_end: to_end || is_whole };
    model.accepted = words.iter().map(|word| model.project(word)).collect();

    // Every fourth log is large enough to be mapped.
    let is_large = seed.is_multiple_of(4);
    let most_events = if explains { MOST_EXPLAINED_EVENTS } else { MOST_EVENTS };
    let (log, sequences) = random_log(rng, idle, most_events, if is_large { 3500 } else { 0 });
    assert_eq!(log.len() > 256 << 10, is_large);

    let mut args = vec![format!("{}{pattern}{}", if from_start { "^" } else { "" }, if to_end { "$" } else { "" })];
    let options = format!(r"--json --by \d+ --event a=^a --event b=^b --event c=^c {tapes} {mode}");
    args.extend(options.split_whitespace().map(String::from));
    args.extend(wants_keys.then(|| "--keys".into()));
    args.extend(idle.map(|idle| format!("--idle={idle}")));
    let context = format!("seed {seed}: {args:?}");

    let mut expected: Vec<Answer> = Vec::new();
    for (key, events) in &sequences {
        let matches = model.matches(events);
        let selected = if is_inverted { Vec::from_iter(matches.is_empty().then_some(&events[..])) } else { matches };
        for events in selected {
            let why = match (1..=events.len()).find(|&end| explains && model.lacking(&events[..end]).is_none()) {
                Some(end) => {
                    format!("line {} ({}) cannot come here", events[end - 1].line, events[end - 1].name as char)
                }
                None if explains => format!("{} missing", model.lacking(events).unwrap()),
                None => String::new(),
            };
            if !wants_keys {
                expected.push((key.clone(), lines(events), why));
            } else if expected.iter().all(|(known, ..)| known != key) {
                expected.push((key.clone(), Vec::new(), why));
            }
        }
    }

    let piped = mtgrep(&args, &log);
    assert_eq!(piped.status, i32::from(expected.is_empty()), "{context}: {}", piped.stderr);
    let log_lines: Vec<&str> = log.lines().collect();
    let answer = |object: &Value| -> Answer {
        let mut events = Vec::new();
        for event in object["events"].as_array().into_iter().flatten() {
            let line = event["line_number"].as_u64().unwrap() as usize;
            let text = log_lines[line - 1];
            assert_eq!((&event["text"], &event["name"]), (&text.into(), &text[..1].into()), "{context}");
            events.push(Event { name: text.as_bytes()[0], line });
        }
        if let (Some(listed), false) = (object["expected"].as_array(), wants_keys) {
            let fault = (1..=events.len()).find(|&end| model.lacking(&events[..end]).is_none()).unwrap() - 1;
            let may_come =
                |&name: &u8| model.lacking(&[&events[..fault], &[Event { name, line: 0 }]].concat()).is_some();
            let names = NAMES.into_iter().filter(may_come).map(|name| char::from(name).to_string().into());
            assert_eq!(*listed, names.collect::<Vec<Value>>(), "{context}: {object}");
        }
        let mut why = object["why"].as_str().unwrap_or_default().to_owned();
        // Several completions may be shortest, so the one that is given is tried.
        if let Some(list) = why.strip_prefix("ended early, still missing: ") {
            let missing: Vec<u8> = list.split(", ").flat_map(spelt_out).collect();
            let completed = model.project(&[names(&events), missing.clone()].concat());
            assert!(wants_keys || model.accepted.contains(&completed), "{context}: {object}");
            why = format!("{} missing", missing.len());
        }
        (object["key"].as_str().unwrap().to_owned(), lines(&events), why)
    };
    let mut answers: Vec<Answer> = piped.json_lines().iter().map(answer).collect();
    answers.sort();
    expected.sort();
    assert_eq!(answers, expected, "{context}");

    let folder = Folder::new();
    let file = folder.file("log", &log);
    let chunks = format!("--chunk-size={}", [1, 2, 7, 64, 5000, 100_000][rng.usize(..6)]);
    for route in [&[&*file, "-j1"][..], &[&file, &chunks, "-j3", "--engine=match-word"], &[&chunks]] {
        let args: Vec<&str> = args.iter().map(String::as_str).chain(route.iter().copied()).collect();
        assert!(mtgrep(&args, &log) == piped, "{context}: {route:?}");
    }
    // With tiny caches no flow is written out, so the order of selections and the choice among completions may differ.
    let tiny = finish(command(&args).env("MTGREP_TINY_CACHES", "1"), log.as_bytes());
    let mut answers: Vec<Answer> = tiny.json_lines().iter().map(answer).collect();
    answers.sort();
    assert_eq!(answers, expected, "{context}: with tiny caches");
    expected.len()
}

/// The errors of a flow are counted on its terms, and those of a list of words on an automaton.
#[test]
fn a_flow_with_errors_matches_as_the_list_of_its_interleavings_does() {
    let (rng, mut compared) = (&mut Rng::with_seed(14), 0);
    while compared < 40 {
        let (flow, words) = random_pattern(rng, 5);
        if !flow.contains('&') || flow.contains('*') {
            continue;
        }
        let spell = |word: &Vec<u8>| word.iter().flat_map(|&name| [char::from(name), ' ']).collect::<String>();
        let list = words.iter().map(spell).collect::<Vec<_>>().join("|");
        let errors =
            ["-k1", "-k2", "-k2 --error-costs 2,1,3", "-k1 --error-costs 1,0,1", "-k1 --error-metric prefix-hamming"];
        let (errors, tapes, mode) = (errors[rng.usize(..5)], ["", "-t a"][rng.usize(..2)], ["", "-x"][rng.usize(..2)]);
        let options = format!(r"--json --by \d+ --event a=^a --event b=^b --event c=^c {errors} {tapes} {mode}");
        let log = random_log(rng, None, MOST_EVENTS, 0).0;
        let found = |pattern: &str, tiny: &str| {
            let args: Vec<&str> = options.split_whitespace().chain([pattern]).collect();
            let ran = finish(command(&args).env("MTGREP_TINY_CACHES", tiny), log.as_bytes());
            assert!(ran.status < 2, "{args:?}: {}", ran.stderr);
            ran.text().lines().map(String::from).collect::<BTreeSet<_>>()
        };
        let expected = found(&list, "0");
        assert!(["0", "1"].iter().all(|tiny| found(&flow, tiny) == expected), "{flow} {options}");
        compared += usize::from(!expected.is_empty());
    }
}

/// From `a`, or `a (4 times)`.
fn spelt_out(run: &str) -> Vec<u8> {
    let times = run.split(['(', ' ']).find_map(|word| word.parse().ok());
    vec![run.as_bytes()[0]; times.unwrap_or(1)]
}

#[test]
fn selections_are_those_of_the_definitions_by_every_route() {
    let fruitful = (0..120).filter(|&seed| check(seed) > 0).count();
    assert!(fruitful > 75, "only {fruitful} cases selected anything");
}

/// Sequences too long for the brute force outgrow the DFA and a prefilter's reach. They are matched while they grow,
/// and must give what the search for letters finds in the finished word.
#[test]
fn long_sequences_match_as_words_do() {
    let rng = &mut Rng::with_seed(1);
    let cases = [
        ("a{20} b", ""),
        ("a [a b]{17,30} c", ""),
        ("c (a b)+ c", "-t a"),
        ("a{18} b{18} c", "--any-order"),
        ("a{12} b{12} c", "-k2"),
        ("c a+ b+ c", "-k1 -t a"),
    ];
    for (pattern, options) in cases {
        let mut word = String::new();
        for _ in 0..20 {
            let length = [12, 18, 21, 60][rng.usize(..4)];
            word += &format!("{}{}c", "a".repeat(length + rng.usize(..2)), "b".repeat(length));
        }
        let options: Vec<&str> = options.split_whitespace().collect();
        let by_letters = mtgrep(&[&options[..], &["-ob", &pattern.replace(' ', "")]].concat(), &word);
        assert_eq!(by_letters.status, 0, "{pattern}");

        let log: String = word.chars().flat_map(|name| [name, '\n']).collect();
        let events = [&options[..], &["--event=a=a", "--event=b=b", "--event=c=c", pattern]].concat();
        let spell = |object: &Value| {
            let events = object["events"].as_array().unwrap();
            let names: String = events.iter().map(|event| event["name"].as_str().unwrap()).collect();
            format!("{}:{names}\n", events[0]["line_number"].as_u64().unwrap() - 1)
        };
        for engine in ["--engine=auto", "--engine=match-word"] {
            let matches = mtgrep(&[&events[..], &[engine, "--json"]].concat(), &log).json_lines();
            assert_eq!(matches.iter().map(spell).collect::<String>(), by_letters.text(), "{pattern} {engine}");
            assert_eq!(mtgrep(&[&events[..], &[engine, "-vc"]].concat(), &log).text(), "0\n", "{pattern} {engine}");
        }
    }
}
