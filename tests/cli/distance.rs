//! `mtgrep distance`, on cases small enough to work out on paper.

use serde_json::{Value, json};

use crate::support::{self, Ran, mtgrep};

fn distance(line: &str) -> Ran {
    let args = shlex::split(&format!("distance {line}")).expect("a command line");
    mtgrep(&args, "")
}

fn answer(line: &str) -> Value {
    distance(&format!("--json {line}")).json_lines().remove(0)
}

#[test]
fn exact_values() {
    let squares = [
        // C_a: (0, 1) and (1, 0); C_b: (1, 0) and (0, 1).
        ("ab ba", 4),
        // C_a: (0, 2, 0) and (0, 0, 2); C_b: (1, 0, 1) and (2, 0, 0).
        ("abba aabb", 10),
        // C_a: (0, 0) and (0, −1). Each further letter of the tape has (1) and (0).
        ("a ''", 1),
        ("-t abc a ''", 3),
        ("'[a-z]*' '[a-z]+'", 26),
        ("-i a ''", 2),
        // Only T and the space differ, each by (10, 8) against (19, −1).
        (r"'\d{4}-\d\d-\d\d \d\d:\d\d:\d\d' '\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d'", 324),
        ("'[a-z]{50}' '[a-z]{49}'", 26),
        (r"--any-order '\w{3}' '\w{7}'", 4),
        ("--metric hausdorff-paper 'a{300}' 'a{299}b'", 4),
        ("--metric edit kitten sitting", 9),
        ("--metric edit 'a{30}a*' b", 900),
        (r"--metric edit '\w+@\w+' '\d{3}'", 1),
        // Three edits on one tape and four on the other.
        ("--metric edit -t a aaa bbbb", 25),
        // Four letters too many: on four tapes, or at best two on each of two.
        ("--metric edit --any-order '[a-z]{3}' '[a-z]{7}'", 4),
        ("--metric edit --any-order '[ab]{3}' '[ab]{7}'", 8),
    ];
    for (line, square) in squares {
        let answer = answer(line);
        let value = answer["distance"].as_f64().expect(line);
        assert!((value * value - f64::from(square)).abs() < 1e-6, "{line}: {answer}");
        assert_eq!((&answer["exact"], &answer["equal"]), (&json!(true), &json!(false)), "{line}");
    }
}

#[test]
fn equal_patterns_are_proved_so_in_every_metric() {
    let pairs = [
        "--syntax paper -t a -t b 'b*a*' '(a*+b*)*'",
        "-t a '(ab)*' '(ba)*'",
        "-t a '(a|ab)*' '(ab|a)*(ab)?'",
        "--any-order listen silent",
        "'colou?r' 'color|colour'",
        r"'.*' '(.|\w\w)*'",
        r"'^\bfoo\b$' foo",
        r"'a\b.' 'a\W'",
        r"'\ba*\b' 'a+'",
        r"-t a '\bab\b' ba",
        "--syntax paper ∅ a∅",
    ];
    for line in pairs {
        for metric in ["hausdorff", "hausdorff-paper", "edit", "bodnarchuk"] {
            let ran = distance(&format!("--depth 3 --metric {metric} {line}"));
            assert_eq!((ran.text(), ran.status), ("The patterns are equal: the distance is exactly 0.\n", 0), "{line}");
        }
    }
}

#[test]
fn no_other_answer_says_equal_or_exits_with_0() {
    let sentences = [
        ("ab ba", "is exactly 2.\n  Only the first pattern accepts \"ab\".\n"),
        ("--depth 5 '(aa)*' 'a*'", "is at least 1, after all words of up to 5 letters"),
        ("--depth 6 -t a '(ab)*a*' 'a*(ab)*'", "no difference up to 6 letters"),
        ("--depth 6 -t a --metric bodnarchuk '(ab)*a*' 'a*(ab)*'", "at most 0.0078125 (2^-7)"),
        ("--depth 6 -t a --metric edit '(ab)*a*' 'a*(ab)*'", "exactly 0; whether the patterns differ is undecided"),
        ("--metric edit 'a|b' a", "exactly 0, but the patterns differ"),
        ("--metric bodnarchuk 'a{0,2000}' 'a*'", "exactly 2^-2001"),
        ("'a*' 'a{0,3}'", "any number of a; one of the second has at most 3"),
        ("--syntax paper a ∅", "infinite: one pattern accepts no word"),
        ("'\x1b' b", r#"accepts "\u{1b}""#),
    ];
    for (line, expected) in sentences {
        let ran = distance(line);
        assert!(ran.text().contains(expected) && !ran.text().contains("equal"), "{line}: {}", ran.text());
        assert_eq!((ran.status, ran.stderr.as_str()), (1, ""), "{line}");
    }
}

#[test]
fn json_has_null_for_infinity_and_never_rounds_a_difference_to_0() {
    let witness = json!([{ "word": "a", "in_first": true, "in_second": false }]);
    let expected = json!({ "metric": "hausdorff", "distance": null, "exact": true, "equal": false, "depth": 1, "witness": witness });
    assert_eq!(answer("--syntax paper a ∅"), expected);
    assert!(answer("--metric bodnarchuk 'a{0,2000}' 'a*'")["distance"].as_f64() > Some(0.0));
}

#[test]
fn algorithm_2_can_overshoot_where_the_default_cannot() {
    // Every word of a* is within one letter of a multiple of three, but five stages do not reach aaaaaa.
    assert_eq!(answer("--depth 5 'a*' '(aaa)*'")["distance"], 1.0);
    assert_eq!(answer("--depth 5 --metric hausdorff-paper 'a*' '(aaa)*'")["distance"], 2_f64.sqrt());
}

#[test]
fn explain_takes_the_witnesses_apart() {
    let explained = answer("--explain -t abx -t c abcba aabbc");
    let a = json!({ "letter": "a", "k": ["1001", "0011"], "c": [[0, 2, 0], [0, 0, 2]] });
    let b = json!({ "letter": "b", "k": ["0110", "1100"], "c": [[1, 0, 1], [2, 0, 0]] });
    let first_tape = json!({ "tape": "[abx]", "projections": ["abba", "aabb"], "letters": [a, b], "other_letters": 1 });
    assert_eq!(explained["tapes"][0], first_tape);
    assert_eq!(explained["by_depth"][1], json!({ "depth": 5, "distance": 10_f64.sqrt() }));
}

#[test]
fn a_depth_out_of_reach_ends_with_the_bound_so_far() {
    let ran = distance("--depth 1000000000 --effort 1 '(aa)*' 'a*'");
    assert!(ran.text().starts_with("The distance is at least 1,"), "{ran:?}");
    assert!(ran.stderr.contains("stopped after depth") && ran.status == 1, "{ran:?}");
}

#[test]
fn a_closed_pipe_does_not_make_patterns_equal() {
    let (reader, writer) = std::io::pipe().expect("a pipe");
    drop(reader);
    assert_eq!(support::finish(support::command(&["distance", "a", "b"]).stdout(writer), b"").status, 1);
}

#[test]
fn refusals_name_their_cause() {
    distance("'a(' b").assert_refused("unclosed group");
    distance("-t a -t ab a b").assert_refused("on two tapes");
    distance(r"'\w+' '[a-z]+'").assert_refused("--metric bodnarchuk");
    distance("--metric hausdorff-paper . a").assert_refused("too wide");
    distance(r"-t - '\ba-' a-").assert_refused("some orders of a word");
    distance("--effort 0 a b").assert_refused("--effort");
}
