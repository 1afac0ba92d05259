//! `&`, `--why=full` and the warnings. `events_model` holds flows to their definition.

use crate::support::{Ran, mtgrep};

/// Each of `lives` is the events of one key, and `pattern` names its events by themselves.
fn run(options: &str, pattern: &str, lives: &[Vec<String>]) -> Ran {
    let lines = lives.iter().enumerate().flat_map(|(key, life)| life.iter().map(move |step| format!("{key} {step}\n")));
    let mut names: Vec<&str> = pattern.split(|letter: char| !letter.is_alphanumeric()).collect();
    names.retain(|name| name.starts_with(char::is_alphabetic));
    names.sort_unstable();
    names.dedup();
    let events = names.iter().map(|name| format!("--event={name}= {name}$"));
    let args: Vec<String> =
        options.split_whitespace().chain([r"--by=^\d+", pattern]).map(String::from).chain(events).collect();
    mtgrep(&args, lines.collect::<String>())
}

fn lives(words: &str) -> Vec<Vec<String>> {
    words.split(' ').map(|word| word.chars().map(String::from).collect()).collect()
}

#[test]
fn and_binds_between_a_sequence_and_a_choice() {
    assert_eq!(run("-x --keys", "a b & c | d", &lives("cab acb d ab ad bac")).text(), "0\n1\n2\n");
}

#[test]
fn an_anchor_in_a_branch_anchors_the_whole() {
    assert_eq!(run("--keys", "^a & b$ | c{9}", &lives("ab ba cab abc")).text(), "0\n1\n");
    assert_eq!(run("--keys", "(^|c) (a & b) | d{9}", &lives("ba dcab dab")).text(), "0\n1\n");
    run("-t a", "a ^ b & c", &[]).assert_refused("only at an edge");
}

#[test]
fn an_empty_branch_is_refused() {
    for pattern in ["a && b", "& a", "(a &) b"] {
        run("", pattern, &[]).assert_refused("a branch of this & is empty");
    }
}

#[test]
fn wide_flows_are_never_written_out() {
    let steps: Vec<String> = (10..50).map(|number| format!("s{number}")).collect();
    let (pattern, mut random) = (format!("({}) z", steps.join(" & ")), fastrand::Rng::with_seed(3));
    let mut lives = vec![steps; 20];
    for life in &mut lives {
        random.shuffle(life);
        life.push("z".into());
    }
    lives[3].swap(39, 40);
    lives[5] = vec!["s10".into(), "s12".into()];
    let missing: Vec<String> = [11].into_iter().chain(13..50).map(|number| format!("s{number}")).collect();
    let expected =
        format!("3: line 163 (z) cannot come here\n5: ended early, still missing: {}, z\n", missing.join(", "));
    for options in ["", "--engine=match-word", "-t s10,s11"] {
        assert_eq!(run(&format!("-vx --keys --why {options}"), &pattern, &lives).text(), expected, "{options}");
    }
    assert_eq!(run("-vx --keys -k 1", &pattern, &lives[3..6]).text(), "0\n2\n");
    run("-vx --keys -k 3", &pattern, &lives[..1]).assert_refused("bytes of a flow's states");
    run("-k1 --error-metric prefix-hamming", &pattern, &lives).assert_refused("states of a flow that is written out");
}

#[test]
fn equal_branches_are_not_told_apart() {
    let pattern = vec!["a b"; 30].join(" & ");
    let words = format!("{}{} {}", "a".repeat(30), "b".repeat(30), "ab".repeat(29) + "ba");
    assert_eq!(run("-x --keys", &pattern, &lives(&words)).text(), "0\n");
}

#[test]
fn a_full_reason_shows_the_line_and_what_could_have_come() {
    let (pattern, lives) = ("a (b & c) d", lives("abd a abcdd"));
    let expected = "0: line 3 (d) cannot come here\n    3:0 d\n    expected: c\n\
                    2: line 9 (d) cannot come here\n    9:2 d\n    expected: no further event\n\
                    1: ended early, still missing: b, c, d\n    4:1 a\n    expected next: b, c\n";
    assert_eq!(run("-vx --keys --why=full", pattern, &lives).text(), expected);
    let objects = run("-vx --keys --why=full --json", pattern, &lives).json_lines();
    assert_eq!(objects[2]["expected"], serde_json::json!(["b", "c"]));
    let coloured = run("-vx --why=full --color=always", pattern, &lives[..1]);
    assert_eq!(
        coloured.text().lines().map(|line| line.contains("\x1b[7m")).collect::<Vec<_>>()[..3],
        [false, false, true]
    );
}

#[test]
fn an_event_that_never_came_is_named_although_something_was_selected() {
    let ran = run("-vx --keys", "a b", &lives("a a"));
    assert_eq!((ran.text(), &*ran.stderr), ("0\n1\n", "mtgrep: no line was the event 'b'\n"));
    assert_eq!(run("-m1", "a | b", &lives("a b")).stderr, "");
}

#[test]
fn a_file_that_was_taken_for_the_pattern_is_named() {
    mtgrep(&["--event=a=a", "samples/app.log"], "").assert_refused("no pattern is given");
    assert!(mtgrep(&["--by=a", "samples/app.log"], "").stderr.contains("is taken for the pattern"));
}
