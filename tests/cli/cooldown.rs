//! `--cooldown`: keys that are printed again.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::time::Duration;

use crate::support::{Folder, command, mtgrep};

const BY_USER: [&str; 3] = ["--by-field=user", "--keys", "--cooldown=10m"];

/// Each line is given as its minute and the rest.
fn log(lines: &[(u32, &str)]) -> String {
    lines.iter().map(|(minute, rest)| format!("2025-03-21T10:{minute:02}:00Z {rest}\n")).collect()
}

#[track_caller]
fn assert_keys(args: &[&str], log: &str, expected: &str) {
    let folder = Folder::new();
    let file = folder.file("log", log);
    for way in [&["-j1"][..], &["-j3", "--chunk-size=20"], &[&file]] {
        assert_eq!(mtgrep(&[&BY_USER, args, way].concat(), log).text(), expected, "{way:?}");
    }
}

#[test]
fn the_time_counts_from_when_the_key_was_last_printed() {
    let (a, b) = ("denied user=a", "denied user=b");
    let log = log(&[(0, a), (6, a), (7, b), (10, a), (16, b), (19, a), (20, "fine user=a"), (30, b)]);
    assert_keys(&["denied"], &log, "a\nb\na\nb\n");
    assert_keys(&["--idle=1m", "denied"], &log, "a\nb\na\nb\n");
    assert_keys(&["--event=d=denied", "d"], &log, "a\nb\na\nb\n");
    assert_keys(&["--event=d=denied", "^ d"], &log, "a\nb\n");
    assert_keys(&["-c", "denied"], &log, "4\n");
    let objects = mtgrep(&[&BY_USER[..], &["--json", "denied"]].concat(), &log).json_lines();
    assert_eq!(objects.iter().map(|object| object["key"].as_str().unwrap()).collect::<String>(), "abab");
}

#[test]
fn a_later_match_needs_events_of_its_own() {
    let log = log(&[0, 1, 20, 29, 30, 38, 39, 50].map(|minute| (minute, "denied user=a")));
    assert_keys(&["--event=d=denied", "--within=2m", "d{2,}"], &log, "a\na\n");
    assert_keys(&["--event=d=denied", "--longer-than=30s", "d d"], &log, "a\na\na\n");
}

#[test]
fn a_key_that_strays_again_is_printed_again() {
    let log = log(&[(0, "in user=a"), (4, "in user=a"), (15, "in user=a"), (40, "other")]);
    assert_keys(&["--event=i= in ", "--event=o= out ", "--idle=1m", "-vx", "i o"], &log, "a\na\n");
}

#[test]
fn keys_that_have_cooled_down_take_no_memory() {
    let line = |key: u32| format!("{}.5 denied user={key}\n", 1_750_000_000 + key);
    let log: String = (0..5000).map(line).collect();
    let args = ["--by-field=user", "--keys", "--max-key-memory=32K", "-c", "denied"];
    assert_eq!(mtgrep(&[&args[..], &["--cooldown=10s"]].concat(), &log).text(), "5000\n");
    mtgrep(&[&args[..], &["--cooldown=1d"]].concat(), &log).assert_refused("--max-key-memory");
}

#[test]
fn a_live_alert_does_not_wait_for_its_burst_to_end() {
    let mut child = command(&[&BY_USER[..], &["--event=d=denied", "d{2,}"]].concat()).spawn().unwrap();
    let log = log(&[0, 1, 20, 21].map(|minute| (minute, "denied user=a")));
    child.stdin.as_mut().unwrap().write_all(log.as_bytes()).unwrap();
    let stdout = BufReader::new(child.stdout.take().unwrap());
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(stdout.lines().take(2).map(Result::unwrap).collect::<String>()));
    assert_eq!(receiver.recv_timeout(Duration::from_secs(60)).unwrap(), "aa");
    assert!(child.wait().unwrap().success());
}

#[test]
fn misuse_is_refused() {
    mtgrep(&["--by-field=user", "--cooldown=1m", "x"], "").assert_refused("--keys");
    mtgrep(&["--by-field=user", "--keys", "--cooldown=10", "x"], "").assert_refused("write a duration");
    for (option, cause) in [("-v", "--idle"), ("--top=3", "--top"), ("--strays", "--strays")] {
        mtgrep(&[&BY_USER[..], &[option, "x"]].concat(), "").assert_refused(cause);
    }
    mtgrep(&[&BY_USER[..], &["x"]].concat(), "x user=a\n").assert_refused("no timestamp");
}

#[test]
fn the_library_has_it() {
    let options = mtgrep::EventOptions::new().event("d", "denied").cooldown(Duration::from_secs(600));
    assert!(options.build("d").unwrap_err().to_string().contains("needs a key"));
    let pattern = options.by_field("user").build("d").unwrap();
    let mut feed = pattern.feed();
    let selected = [0, 5, 10].map(|minute| feed.push(log(&[(minute, "denied user=a")])).unwrap().len());
    assert_eq!(selected, [1, 0, 1]);
}
