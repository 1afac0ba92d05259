//! Seeded patterns and texts of several blocks, for each way in which the prefilter and the engines take short cuts.

use fastrand::Rng;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, MatchKind};

use super::*;
use crate::automata::Tolerance;
use crate::engine::{MatchWord, Plan};
use crate::pattern::{Edges, Notation, Tapes};

const ATOMS: [&str; 20] = [
    "a", "b", "c", "k", "Q", "é", "日", "ab", "abc", "cab ", "QaQbQcab", "[ab]", "[^a]", ".", r"\w", r"\d", "[aé]",
    " ", "0", r"\s",
];
/// ASCII comes first, so that a text made of the first few has nothing else. The last are CRLF, `é` in UTF-8 and in
/// Latin-1, `日`, and the Kelvin sign, which is a case of `k`.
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

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// With `is_bounded` its matches are short.
fn pattern(rng: &mut Rng, depth: u32, is_bounded: bool) -> String {
    const REPEATS: [&str; 7] = ["?", "{2}", "{1,3}", "*", "+", "{0,70}", "{9}"];
    let repeats = if is_bounded { &REPEATS[..3] } else { &REPEATS };
    let part = |rng: &mut Rng| pattern(rng, depth - 1, is_bounded);
    let form = if depth == 0 { 0 } else { rng.u8(..6) };
    match form {
        0 => pick(rng, &ATOMS).to_owned(),
        1..=3 => part(rng) + &part(rng),
        4 => format!("({}|{})", part(rng), part(rng)),
        _ => format!("({}){}", part(rng), pick(rng, repeats)),
    }
}

/// Stretches of many kinds, so that blocks are ASCII or not, have stop bytes or not, and matches cross between them.
fn text(rng: &mut Rng, longest_line: usize) -> Vec<u8> {
    let mut text = Vec::new();
    while text.len() < 10_000 {
        let pieces = &PIECES[..pick(rng, &[1, 2, 4, 6, 11, 11, 12, 16])];
        let pieces_per_line = rng.usize(1..longest_line);
        let end = text.len() + rng.usize(..6000);
        while text.len() < end {
            let piece = if rng.usize(..pieces_per_line) == 0 { b"\n" } else { pick(rng, pieces) };
            text.extend_from_slice(piece);
        }
    }
    text
}

struct Case {
    patterns: Vec<String>,
    options: PlanOptions,
    text: Vec<u8>,
}

/// Checks `cases` cases that `draw` makes, each with random flags.
fn compare(seed: u64, cases: usize, draw: impl Fn(&mut Rng, Notation) -> Case) {
    let mut rng = Rng::with_seed(seed);
    let mut counts = Vec::new();
    for case in 0..cases {
        let notation = Notation { ignore_case: rng.u8(..4) == 0, multi_line: rng.u8(..6) == 0, ..Notation::default() };
        let Case { patterns, options, text } = draw(&mut rng, notation);
        let edges = match rng.usize(..6) {
            0 => Edges::Word,
            1 => Edges::Line,
            _ => Edges::Anywhere,
        };
        let expr = notation.parse_any(&patterns).expect("a well-formed pattern").within(edges);
        let options = PlanOptions { multi_line: notation.multi_line, ..options };
        let case = format!("case {case}: {patterns:?} {edges:?} {notation:?} {:?}", options.tolerance);
        if let Some(matches) = check(&expr, &options, &text, &case) {
            counts.push(matches.len());
        }
    }
    assert_matches_were_found(&counts, cases);
}

/// Engines that all refuse, or all find nothing, agree too. `counts` has the matches of each case with an answer.
fn assert_matches_were_found(counts: &[usize], cases: usize) {
    let with_matches = counts.iter().filter(|&&count| count > 0).count();
    let matches: usize = counts.iter().sum();
    assert!(counts.len() > cases * 9 / 10, "only {} of {cases} cases were answered", counts.len());
    assert!(with_matches > cases / 2 && matches > 10 * cases, "{matches} matches in {with_matches} of {cases} cases");
}

fn anchored_pattern(rng: &mut Rng) -> String {
    let start = pick(rng, &["", "", "", "^", r"\b"]);
    let end = pick(rng, &["", "", "", "$", r"\B"]);
    format!("{start}{}{end}", pattern(rng, 3, false))
}

/// The leftmost longest matches that are not empty, by regex-automata. One search finds the leftmost start, and an
/// anchored one that prefers no alternative finds the furthest end.
fn matches_by_regex_automata(pattern: &str, ignore_case: bool, text: &str) -> Vec<Range<usize>> {
    let [leftmost, longest] = [MatchKind::LeftmostFirst, MatchKind::All].map(|kind| {
        let config = PikeVM::config().match_kind(kind);
        let syntax = syntax::Config::new().case_insensitive(ignore_case);
        PikeVM::builder().configure(config).syntax(syntax).build(pattern).expect("a well-formed pattern")
    });
    let mut leftmost_cache = leftmost.create_cache();
    let mut longest_cache = longest.create_cache();
    let mut matches = Vec::new();
    let mut offset = 0;
    for line in text.split('\n') {
        let mut from = 0;
        while from < line.len()
            && let Some(first) = leftmost.find(&mut leftmost_cache, Input::new(line).range(from..))
        {
            let rest = Input::new(line).range(first.start()..).anchored(Anchored::Yes);
            let end = longest.find(&mut longest_cache, rest).expect("a match starts here").end();
            if first.start() < end {
                matches.push(offset + first.start()..offset + end);
            }
            from = end.max(line.ceil_char_boundary(first.start() + 1));
        }
        offset += line.len() + 1;
    }
    matches
}

fn tapes(rng: &mut Rng, notation: Notation) -> Tapes {
    let classes = [&["c"][..], &["a", "b"], &[" 0"], &["é"], &[]][rng.usize(..5)];
    Tapes::parse(classes, classes.is_empty(), notation.ignore_case).expect("disjoint tapes")
}

#[test]
fn on_one_tape() {
    compare(1, 250, |rng, _| {
        let count = pick(rng, &[1, 1, 2, 12]);
        let patterns = (0..count).map(|_| anchored_pattern(rng)).collect();
        Case { patterns, options: PlanOptions::default(), text: text(rng, 3000) }
    });
}

#[test]
fn with_regex_automata_on_long_texts() {
    const CASES: usize = 80;
    let mut rng = Rng::with_seed(5);
    let counts = (0..CASES).map(|case| {
        let pattern = anchored_pattern(&mut rng);
        let ignore_case = rng.u8(..4) == 0;
        // regex-automata reads CRLF, and bytes that are not UTF-8, in another way.
        let text = String::from_utf8_lossy(&text(&mut rng, 6000)).replace('\r', "");
        let expr = Notation { ignore_case, ..Notation::default() }.parse(&pattern).expect("a well-formed pattern");
        let case = format!("case {case}: {pattern:?}, ignoring case: {ignore_case}");
        let found = check(&expr, &PlanOptions::default(), text.as_bytes(), &case).expect("an answer");
        assert_same(&found, &matches_by_regex_automata(&pattern, ignore_case, &text), &case);
        found.len()
    });
    assert_matches_were_found(&counts.collect::<Vec<_>>(), CASES);
}

#[test]
fn on_several_tapes() {
    compare(2, 150, |rng, notation| {
        let is_bounded = rng.u8(..3) > 0;
        let options = PlanOptions { tapes: tapes(rng, notation), ..PlanOptions::default() };
        let patterns = vec![pattern(rng, 2, is_bounded || notation.multi_line)];
        Case { patterns, options, text: text(rng, 12) }
    });
}

#[test]
fn with_errors() {
    compare(3, 60, |rng, notation| {
        let tapes = if rng.u8(..4) == 0 { tapes(rng, notation) } else { Tapes::default() };
        let word = pattern(rng, 1, true) + pick(rng, &["abcab", "QaQbQ", "cab k"]) + &pattern(rng, 0, true);
        let tolerance = Some(Tolerance { radius: rng.u32(1..=2), ..Tolerance::default() });
        let options = PlanOptions { tapes, tolerance, ..PlanOptions::default() };
        Case { patterns: vec![word], options, text: text(rng, 60) }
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
            let case = format!("{pattern} after {lead} bytes");
            let found = check(&expr, &options, text.as_bytes(), &case).expect("an answer");
            let start = if pattern.starts_with("aab") { lead + 69 } else { lead + 1 };
            assert_eq!((found.len(), found.first()), (1, Some(&(start..lead + 74))), "{case}");
        }
    }
}

/// With no stop byte near the edge, a chain has to assume that the rest of a match lies past the block.
#[test]
fn where_a_match_leaves_a_block_that_has_no_stop_byte() {
    for (pattern, last) in [("a[0-9]+z", "z"), ("a[0-9]{100,}é", "é"), ("a(12|21)+(yz|zzy)", "yz")] {
        let expr = Notation::default().parse(pattern).expect("a well-formed pattern");
        for lead in 3800..4110 {
            let text = format!("{}a{}{last}", "1".repeat(lead), "12".repeat(100));
            let case = format!("{pattern} after {lead} bytes");
            let found = check(&expr, &PlanOptions::default(), text.as_bytes(), &case).expect("an answer");
            assert_eq!((found.len(), found.first()), (1, Some(&(lead..text.len()))), "{case}");
        }
    }
}

#[test]
fn on_word_lists() {
    compare(4, 40, |rng, _| {
        let shortest = rng.usize(1..14);
        let mut word = || {
            (0..rng.usize(shortest..shortest + 9)).map(|_| pick(rng, &["a", "b", "a", "b", "c", "k", "é"])).collect()
        };
        let words: Vec<String> = std::iter::repeat_with(&mut word).take(90).collect();
        let mut text = text(rng, 60);
        for word in &words {
            let at = rng.usize(..text.len());
            text.splice(at..at, format!(" {word}\n").into_bytes());
        }
        Case { patterns: words, options: PlanOptions::default(), text }
    });
}

/// Puts each of `words` somewhere in `text`, between two letters.
fn plant(rng: &mut Rng, text: &mut Vec<u8>, words: impl IntoIterator<Item = String>) {
    for word in words {
        let at = crate::text::letter_start(text, rng.usize(..text.len()));
        text.splice(at..at, word.into_bytes());
    }
}

/// Most blocks are valid UTF-8, and some have a byte that is not.
#[test]
fn in_other_scripts() {
    compare(6, 120, |rng, _| {
        let part = |rng: &mut Rng| {
            let atom = pick(rng, &[r"\p{L}", "[а-я]", "[А-Яa]", r"\p{Han}", r"[^ ]", "я", "[ 日𠀀-𠀉]", r"\w"]);
            atom.to_owned() + pick(rng, &["", "+", "{3}", "{6,}", "{2,7}", "{14,}", "{40,}", "*", "?", "*"])
        };
        let pattern = part(rng) + pick(rng, &["", " ", "Д"]) + &part(rng) + pick(rng, &["", "", "$"]);
        let mut text = Vec::new();
        let longest_word = rng.usize(2..60);
        while text.len() < 13_000 {
            let script = [&["я", "б", "ё", "Д"][..], &["日", "本", "𠀁"], &["a", "я", "日", "𠀁", "—"]][rng.usize(..3)];
            for _ in 0..rng.usize(..longest_word) {
                text.extend(pick(rng, script).bytes());
            }
            text.extend(pick(rng, &[" ", " ", " ", "\n"]).bytes());
        }
        for _ in 0..rng.usize(..3) {
            text.insert(rng.usize(..text.len()), [0xB5, 0xE9][rng.usize(..2)]);
        }
        Case { patterns: vec![pattern], options: PlanOptions::default(), text }
    });
}

/// Most blocks lack a landmark. The one match lies across the edge of a block, or anywhere near it.
#[test]
fn where_landmarks_are_rare() {
    let cases = [
        ("error.*timeout|timeout.*error", format!("error{}timeout", "-".repeat(150))),
        (r"x(\w+\s+){12}Exception", format!("x{}Exception", "ab ".repeat(12))),
        (r"x(\w+\s+){15}(\w+,+){15}Exception", format!("x{}{}Exception", "ab ".repeat(15), "c,".repeat(15))),
        ("x[a-c]{90}(QUIT|Zeit)", format!("x{}Zeit", "b".repeat(90))),
        ("(?i)спасибо|пожалуйста", "ПожалуйСта".to_owned()),
        ("timeout|refused|denied|panic", "denied".to_owned()),
    ];
    for (pattern, word) in cases {
        let expr = Notation::default().parse(pattern).expect("a well-formed pattern");
        for (lead, line) in (3800..4110).step_by(29).flat_map(|lead| [(lead, 50), (lead, 9000), (lead + 4000, 300)]) {
            let filler = |length| (1..=length).map(|at| if at % line == 0 { '\n' } else { '=' }).collect::<String>();
            let text = filler(lead) + &word + &filler(5000);
            let case = format!("{pattern} after {lead} bytes");
            let found = check(&expr, &PlanOptions::default(), text.as_bytes(), &case).expect("an answer");
            assert_eq!((found.len(), found.first()), (1, Some(&(lead..lead + word.len()))), "{case}");
        }
    }
}

/// A list is compiled in a way of its own, so it is also held against the union of its entries.
#[test]
fn on_lists_with_dots() {
    let mut rng = Rng::with_seed(7);
    for case in 0..24 {
        let (most_parts, fewest_parts) = [(4, 4), (4, 1), (9, 7)][case % 3];
        let entry = |rng: &mut Rng| {
            let numbers =
                (0..rng.usize(fewest_parts..=most_parts)).map(|_| (rng.u32(..3000) >> rng.u32(..9)).to_string());
            numbers.collect::<Vec<_>>().join(pick(rng, &[".", ".", r"\.", "..", "k."]))
        };
        let entries: Vec<String> = (0..150).map(|_| entry(&mut rng)).collect();
        let mut text: Vec<u8> = (0..13_000).map(|_| b"0123456789 .:\n"[rng.usize(..14)]).collect();
        let dots = if case % 2 == 0 { &["-", "7", "."][..] } else { &["é", "7", ".", "日"] };
        let spelt = |entry: &String| entry.replace(r"\.", "\0").replace('.', pick(&mut rng, dots)).replace('\0', ".");
        let words: Vec<String> = entries.iter().take(if case % 2 == 0 { 150 } else { 6 }).map(spelt).collect();
        plant(&mut rng, &mut text, words);
        let notation = Notation { ignore_case: case % 4 == 0, ..Notation::default() };
        let list = notation.parse_any(&entries).expect("well-formed patterns");
        assert!(matches!(list, Expr::Words(_)));
        let union = notation.parse(&entries.join("|")).expect("a well-formed pattern");
        let [found, expected] =
            [list, union].map(|expr| check(&expr, &PlanOptions::default(), &text, &format!("case {case}")));
        assert!(found.as_ref().is_some_and(|found| found.len() > 3) && found == expected, "case {case}");
    }
}

#[test]
fn on_lists_with_errors() {
    compare(8, 12, |rng, _| {
        let shortest = rng.usize(6..40);
        let words: Vec<String> =
            (0..64).map(|_| (0..shortest + rng.usize(..9)).map(|_| rng.lowercase()).collect()).collect();
        let mut text = "------- \n".repeat(1500).into_bytes();
        let radius = rng.u32(1..=2);
        let spoil = |word: &String| {
            let mut word = word.clone();
            for _ in 0..radius {
                let at = rng.usize(..word.len());
                word.replace_range(at..at + rng.usize(..2), pick(rng, &["", "0"]));
            }
            format!("\n{word}\n")
        };
        let spoilt: Vec<String> = words.iter().take(30).map(spoil).collect();
        plant(rng, &mut text, spoilt);
        let tolerance = Some(Tolerance { radius, ..Tolerance::default() });
        Case { patterns: words, options: PlanOptions { tolerance, ..PlanOptions::default() }, text }
    });
}

/// Both engines skip the starts that counting rules out, so they are held against a fresh run from each start.
#[test]
fn where_letters_are_counted() {
    let mut rng = Rng::with_seed(9);
    for pattern in ["(ab)+", "(aab)+", "a?(ab)+b?", "(ab|abb)+", "a(ba)+", "(abc)+"] {
        let expr = Notation::default().parse(pattern).expect("a well-formed pattern");
        let options =
            PlanOptions { tapes: Tapes::parse(&["a"], false, false).expect("a tape"), ..PlanOptions::default() };
        let mut plain = MatchWord::new(Plan::new(&expr, &options).expect("a small pattern").machine);
        let lead = rng.usize(5..60);
        let more = rng.usize(..50);
        let others = if pattern.contains('c') { "bc" } else { "b" }.repeat(600);
        let text = format!(
            "{}{others}{} {}",
            "a".repeat(600 * pattern.matches("aa").count() + 600 + lead),
            "a".repeat(more),
            "abab abc aab aba"
        );
        let mut expected = Vec::new();
        let mut start = 0;
        while start < text.len() {
            let length = plain.longest_prefix(&text.as_bytes()[start..]).expect("an answer").end;
            expected.extend(length.map(|length| start..start + length));
            start += length.unwrap_or(1);
        }
        assert!(expected.len() > 1);
        assert_eq!(check(&expr, &options, text.as_bytes(), pattern), Some(expected), "{pattern}");
    }
}

#[test]
fn for_several_queries_in_one_pass() {
    const OPENINGS: [&str; 9] = ["QaQb", "QbQc", "cab ab", "QQ", "kQ0", "日é", "Qé", "(QQk|KQQ)", ""];
    let mut rng = Rng::with_seed(21);
    let mut counts = Vec::new();
    let mut shared = 0;
    for case in 0..80 {
        let notation = Notation { ignore_case: rng.u8(..4) == 0, ..Notation::default() };
        let draw = |rng: &mut Rng| {
            let start = pick(rng, &["", "", "^", r"\b"]);
            let gap = pick(rng, &["", "", ".*", ".?"]);
            let end = pick(rng, &["", "", "$", r"\B"]);
            format!("{start}{}{gap}{}{end}", pick(rng, &OPENINGS), pattern(rng, 1, false))
        };
        let patterns: Vec<String> = (0..[4, 9, 70][case % 3]).map(|_| draw(&mut rng)).collect();
        let exprs: Vec<Expr> = patterns.iter().map(|pattern| notation.parse(pattern).unwrap()).collect();
        let bytes = [text(&mut rng, 60), text(&mut rng, [60, 3000][case % 2])].concat();
        let case = format!("case {case}: {patterns:?} {notation:?}");
        let claimed = check_first_of(&exprs, &bytes, &case).expect("an answer");
        counts.push(claimed.lines);
        shared += claimed.in_common_pass;
    }
    assert_matches_were_found(&counts, 80);
    assert!(shared > 200, "only {shared} lines were claimed in the common pass");
}
