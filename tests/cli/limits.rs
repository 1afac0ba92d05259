//! Limits, tried from both sides, with time and memory capped. The tests of streams and events try those that
//! an option moves.

use std::process::{Command, Stdio};

use crate::support::{BINARY, Folder, Ran, finish};

fn capped(args: &str, input: &str) -> Ran {
    const CAPS: &str = r#"ulimit -t 100 && ulimit -v 4000000 && exec "$0" "$@""#;
    let mut shell = Command::new("sh");
    shell.args(["-c", CAPS, BINARY]).args(shlex::split(args).expect("shell words"));
    finish(shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()), input.as_bytes())
}

/// `call` gives the arguments and the input for a size. Size `under` must be served, and size `over` refused.
#[track_caller]
fn straddle(limit: &str, [under, over]: [usize; 2], call: impl Fn(usize) -> (String, String)) {
    let [under, over] = [under, over].map(&call).map(|(args, input)| capped(&args, &input));
    assert!(under.status < 2 && !under.stderr.contains("limit"), "{limit}: {}", under.stderr);
    over.assert_refused(&format!("past the limit on {limit}"));
}

fn no_input(args: String) -> (String, String) {
    (args, String::new())
}

fn wide_letter(number: usize) -> char {
    char::from_u32(0x4E00 + number as u32).expect("a letter")
}

#[test]
fn too_many_errors_are_refused_before_anything_is_built() {
    // Building any of these would run out of memory under this cap.
    const CAPS: &str = r#"ulimit -d 200000 && exec "$0" "$@""#;
    for args in [
        "-k 500 a{5000}",
        "-k 150 a{1000}",
        "-k 500 --error-costs 999,1,1 a{5000}",
        "-k 500 --error-metric prefix-hamming a{5000}",
        "lex -k 1400 --rule A=a{5000}",
    ] {
        let mut shell = Command::new("sh");
        shell.args(["-c", CAPS, BINARY]).args(args.split(' ')).stdin(Stdio::null());
        finish(shell.stdout(Stdio::piped()).stderr(Stdio::piped()), b"").assert_refused("past the limit on automaton");
    }
}

#[test]
fn limits_on_patterns() {
    let nested = |depth| "(".repeat(depth) + "a" + &")".repeat(depth);
    for notation in ["", "--syntax paper", "--event a=a"] {
        straddle("nesting depth", [250, 251], |depth| no_input(format!("{notation} '{}'", nested(depth))));
    }
    let tapes = |count| (1..count).map(|tape| format!("-t {} ", wide_letter(tape))).collect::<String>();
    straddle("tapes", [128, 129], |count| no_input(tapes(count) + "a"));
    straddle("different costs", [64, 65], |costs| no_input(format!("-ox -k {} ab", costs - 1)));
}

#[test]
fn limit_on_config_files() {
    let empty = Folder::new();
    let config = format!("--config {} ", empty.file("empty.conf", ""));
    straddle("--config files", [100, 101], |count| no_input(config.repeat(count) + "a"));
}

fn automaton(options: &str, pattern: String) -> (String, String) {
    no_input(format!("automaton --format json {options} '{pattern}'"))
}

#[test]
fn limits_of_the_subcommands() {
    let class = |count| format!("distance --depth 1 '[{}-{}]' {0}", wide_letter(1), wide_letter(count));
    straddle("letters on a tape", [4096, 4097], |count| no_input(class(count)));
    straddle("parts of an SVG", [1499, 1500], |count| no_input(format!("automaton --format svg 'a{{{count}}}'")));
    straddle("states of a deterministic", [199_999, 200_000], |count| automaton("", format!("a{{{count}}}")));
}

#[test]
#[ignore = "takes minutes without --release"]
fn limits_that_take_seconds_to_reach() {
    let a_times = |count: usize| format!("a{{{count}}}");
    straddle("automaton states", [7_999_999, 8_000_000], |count| no_input(a_times(count)));
    straddle("automaton moves", [5600, 5700], |count| no_input(format!("'(a?){{{count}}}'")));
    let mixed_loop = "--engine match-word -cx -t a '(aa|bb)*(ab)*c?'";
    straddle("MATCH_WORD's extra", [3375, 3562], |count| (mixed_loop.to_owned(), "ab".repeat(count)));
    let fails_late = |count| ("-c -t a '(ab)+c'".to_owned(), "a".repeat(count) + &"b".repeat(count + 1) + "c");
    straddle("MATCH_WORD's fruitless", [5000, 20_000], fails_late);
    straddle("moves followed by the subset", [600, 700], |count| automaton("", format!("(a?){{{count}}}")));
    straddle("symbols of the pattern", [999_000, 1_002_000], |count| automaton("--kind one-pass", a_times(count)));
    straddle("states of an automaton to show", [999_999, 1_000_000], |count| {
        automaton("--kind thompson", a_times(count))
    });
    straddle("steps spent on the blocks", [3771, 3990], |count| automaton("--kind universal", a_times(count)));
    straddle("cells of the relation", [3771, 4001], |count| automaton("--kind universal", a_times(count)));
    let loops = |count| format!("(a{{{count}}})*a{{1,{}}}", count - 1);
    straddle("states of the universal", [12, 15], |count| automaton("--kind universal", loops(count)));
    let doubles = |count| (0..count).map(|letter| format!("{0}{0}", wide_letter(letter))).collect::<Vec<_>>().join("|");
    straddle("moves of an automaton to show", [7900, 8000], |count| {
        automaton("--kind thompson", format!("{}|.{{{count}}}", doubles(1000)))
    });
    straddle("states times letter classes", [2800, 2850], |count| {
        no_input(format!("distance --metric bodnarchuk --depth 1 '{}' a", doubles(count)))
    });
}

#[test]
fn the_manual_lists_every_limit_with_its_value() {
    let (source, page) = (include_str!("../../src/limits.rs"), include_str!("../../docs/limits.md").replace(',', ""));
    let limits: Vec<&str> = source.split("name: \"").skip(1).collect();
    for limit in &limits {
        let (name, rest) = limit.split_once('"').expect("a name");
        let most = rest
            .split("most: ")
            .nth(1)
            .and_then(|rest| rest.split([',', '}']).next())
            .expect("a value")
            .trim()
            .replace('_', "");
        let most = most
            .split(" << ")
            .map(|number| number.parse::<u64>().expect("a number"))
            .reduce(|number, shift| number << shift);
        assert!(page.contains(&format!("| {name} | {} |", most.expect("a number"))), "{name}");
    }
    assert_eq!(limits.len(), page.lines().filter(|line| line.starts_with("| ")).count() - 2);
}
