//! Seeded random patterns against definitions that are too slow to be wrong.

use fastrand::Rng;
use regex_automata::meta::Regex;

use crate::support::mtgrep;

fn pattern(rng: &mut Rng, depth: u32) -> String {
    match if depth == 0 { 0 } else { rng.u8(..6) } {
        0 => ["a", "b", "é", "a", "b", "é", ".", "[aé]", "[^b]"][rng.usize(..9)].to_owned(),
        1..=2 => pattern(rng, depth - 1) + &pattern(rng, depth - 1),
        3 => format!("({}|{})", pattern(rng, depth - 1), pattern(rng, depth - 1)),
        _ => format!("({}){}", pattern(rng, depth - 1), ["*", "*", "+", "?", "{2}"][rng.usize(..5)]),
    }
}

fn word(rng: &mut Rng, lengths: std::ops::Range<usize>) -> Vec<char> {
    (0..rng.usize(lengths)).map(|_| ['a', 'b', 'é', 'a', 'b', 'é', ' '][rng.usize(..7)]).collect()
}

fn as_text(lines: &[Vec<char>]) -> String {
    lines.iter().flat_map(|line| line.iter().chain(&['\n'])).collect()
}

/// The letters of `word` on each of `tapes`, and then on the tape of all other letters.
fn projections(word: &[char], tapes: &[&str]) -> Vec<Vec<char>> {
    let tape_of = |letter: &&char| tapes.iter().position(|tape| tape.contains(**letter)).unwrap_or(tapes.len());
    (0..=tapes.len()).map(|tape| word.iter().filter(|letter| tape_of(letter) == tape).copied().collect()).collect()
}

/// Whether `whole` matches `written` followed by some interleaving of `rests`.
fn some_order_matches(whole: &Regex, written: &str, rests: &[&[char]]) -> bool {
    if rests.iter().all(|rest| rest.is_empty()) {
        return whole.is_match(written);
    }
    (0..rests.len()).filter(|&tape| !rests[tape].is_empty()).any(|tape| {
        let mut shorter = rests.to_vec();
        shorter[tape] = &rests[tape][1..];
        some_order_matches(whole, &format!("{written}{}", rests[tape][0]), &shorter)
    })
}

fn tape_args(tapes: &[&str]) -> Vec<String> {
    tapes.iter().map(|tape| format!("--tape={tape}")).collect()
}

#[test]
fn matches_are_the_maximal_words_over_every_reordering() {
    let (mut rng, mut matches) = (Rng::with_seed(1), 0);
    for _ in 0..150 {
        let (regex, tapes) =
            (pattern(&mut rng, 3), [&[][..], &["a"], &["aé"], &["b", "é"], &["a", "b", "é"]][rng.usize(..5)]);
        let (whole, is_word) = (Regex::new(&format!("^(?:{regex})$")).expect("a regex"), rng.u8(..4) == 0);
        let lines: Vec<Vec<char>> = (0..10).map(|_| word(&mut rng, 0..8)).collect();
        let mut expected = String::new();
        for (number, line) in (1..).zip(&lines) {
            let accepts = |start: usize, end: usize| {
                let fits = !is_word
                    || ((start == 0 || line[start - 1] == ' ') && line.get(end).is_none_or(|&next| next == ' '));
                fits && some_order_matches(
                    &whole,
                    "",
                    &projections(&line[start..end], tapes).iter().map(Vec::as_slice).collect::<Vec<_>>(),
                )
            };
            let mut start = 0;
            while start < line.len() {
                let end = (start + 1..=line.len()).rfind(|&end| accepts(start, end));
                expected.extend(end.map(|end| format!("{number}:{}\n", String::from_iter(&line[start..end]))));
                start = end.unwrap_or(start + 1);
            }
        }
        matches += expected.lines().count();
        for way in ["--engine=auto", "--engine=match-word", "--chunk-size=1"] {
            let mut args = tape_args(tapes);
            args.extend([way, if is_word { "-now" } else { "-no" }, &regex].map(String::from));
            assert_eq!(mtgrep(&args, as_text(&lines)).text(), expected, "{args:?} on {lines:?}");
        }
    }
    assert!(matches > 1000, "the cases are too dull");
}

/// Wagner and Fischer's dynamic program.
fn edit_cost(text: &[char], word: &[char], [insertion, deletion, substitution]: [usize; 3]) -> usize {
    let mut row: Vec<usize> = (0..=word.len()).map(|missing| missing * deletion).collect();
    for letter in text {
        let above = row.clone();
        row[0] += insertion;
        for (at, wanted) in word.iter().enumerate() {
            let replaced = above[at] + if letter == wanted { 0 } else { substitution };
            row[at + 1] = replaced.min(above[at + 1] + insertion).min(row[at] + deletion);
        }
    }
    row[word.len()]
}

#[test]
fn errors_are_counted_as_by_the_dynamic_program_on_each_tape() {
    let (mut rng, mut outcomes) = (Rng::with_seed(2), [0, 0]);
    for _ in 0..200 {
        let words: Vec<Vec<char>> = (0..rng.usize(1..3)).map(|_| word(&mut rng, 3..8)).collect();
        let costs = if rng.bool() { [1; 3] } else { [rng.usize(..3), rng.usize(1..3), rng.usize(1..4)] };
        let (radius, is_whole, tapes) =
            (rng.usize(..3), rng.u8(..4) == 0, [&[][..], &[], &["é"], &["a", "b"]][rng.usize(..4)]);
        let is_near = |stretch: &[char]| {
            let on_tapes = |word| projections(stretch, tapes).into_iter().zip(projections(word, tapes));
            words
                .iter()
                .any(|word| on_tapes(word).map(|(text, word)| edit_cost(&text, &word, costs)).sum::<usize>() <= radius)
        };
        let holds_one = |line: &[char]| (0..=line.len()).any(|end| (0..=end).any(|start| is_near(&line[start..end])));
        let lines: Vec<Vec<char>> = (0..12).map(|_| word(&mut rng, 2..10)).collect();
        let selected: Vec<Vec<char>> =
            lines.iter().filter(|line| if is_whole { is_near(line) } else { holds_one(line) }).cloned().collect();
        outcomes = [outcomes[0] + selected.len(), outcomes[1] + lines.len() - selected.len()];

        let mut args = tape_args(tapes);
        args.extend(words.iter().map(|word| format!("--regexp={}", String::from_iter(word))));
        args.extend([
            format!("-{}k{radius}", if is_whole { "x" } else { "" }),
            format!("--error-costs={},{},{}", costs[0], costs[1], costs[2]),
        ]);
        assert_eq!(mtgrep(&args, as_text(&lines)).text(), as_text(&selected), "{args:?} on {lines:?}");
    }
    assert!(outcomes.iter().all(|&count| count > 300), "the cases are too dull: {outcomes:?}");
}

/// Long texts, so that the landmarks are tuned again, are left for the sieves and are taken up again, and so that dense
/// matches are counted in one pass.
#[test]
fn the_short_ways_through_a_long_text_agree_with_match_word() {
    const WORDS: [&str; 16] = [
        "ask",
        "aſk",
        "ASK",
        "as\u{212A}",
        "task 7",
        "дом",
        "ДОМ",
        "дᲂм",
        "你好",
        "abc",
        "cc",
        "b",
        " ",
        " ",
        "\n",
        "\r\n",
    ];
    const QUERIES: [&str; 14] = [
        "-c ask",
        "-ci ask",
        "-ci 'дом ask|task 7'",
        "-ob -i дом",
        "-ob '[^ ]+ 你好'",
        "-ob 'task [0-9]+|你好.*дом'",
        "-cw -i 'ask'",
        "-c '^дом.*ask'",
        "-ob 'a?b{0,2}(cc|task) 7'",
        "--count-matches 'a*(cc|b)'",
        "--count-matches 'ab|abcc|c'",
        "--count-matches 'b.{0,3}k|c'",
        "--count-matches -t b '(ba)*'",
        "--count-matches -t c 'a(c|b)*'",
    ];
    let folder = crate::support::Folder::new();
    let mut random = fastrand::Rng::with_seed(21);
    let mut text = String::new();
    // Each stretch has a few of the words, so that what is rare keeps changing.
    for _ in 0..30 {
        let own: Vec<&str> = (0..random.usize(2..7)).map(|_| WORDS[random.usize(..WORDS.len())]).collect();
        for _ in 0..random.usize(..3000) {
            let words = if random.u8(..100) == 0 { &WORDS[..] } else { &own };
            text += words[random.usize(..words.len())];
        }
    }
    let file = folder.file("long", &text);
    for query in QUERIES {
        let run = |way: &[&str], tiny_caches: &str| {
            let mut command = crate::support::command(&shlex::split(query).expect("shell words"));
            crate::support::finish(command.args(way).arg(&file).env("MTGREP_TINY_CACHES", tiny_caches), b"")
        };
        let expected = run(&["--engine", "match-word"], "0");
        assert_eq!(expected.status, 0, "{query}");
        for tiny_caches in ["0", "1"] {
            for way in [&["-j1"][..], &["--mmap", "--chunk-size", "20K"], &["--no-mmap"]] {
                assert!(run(way, tiny_caches) == expected, "{query} {way:?} with tiny caches {tiny_caches}");
            }
        }
    }
}
