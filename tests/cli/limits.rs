//! Each limit is tried from both sides, with time and memory capped. The tests of streams and events try those that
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

#[test]
fn limits_on_small_outputs() {
    straddle("letters on a tape", [4096, 4097], |count| {
        no_input(format!("distance --depth 1 '[{}-{}]' {0}", wide_letter(1), wide_letter(count)))
    });
}

#[test]
fn the_manual_lists_every_limit_with_its_value() {
    let (source, page) = (include_str!("../../src/limits.rs"), include_str!("../../docs/limits.md").replace(',', ""));
    let limits: Vec<&str> = source.split("name: \"").skip(1).collect();
    for limit in &limits {
        let (name, rest) = limit.split_once('"').expect("a name");
        let most =
            rest.split("most: ").nth(1).and_then(|rest| rest.split([',', '}']).next()).expect("a value").trim().replace('_', "");
        let most = most
            .split(" << ")
            .map(|number| number.parse::<u64>().expect("a number"))
            .reduce(|number, shift| number << shift);
        assert!(page.contains(&format!("| {name} | {} |", most.expect("a number"))), "{name}");
    }
    assert_eq!(limits.len(), page.lines().filter(|line| line.starts_with("| ")).count() - 2);
}
