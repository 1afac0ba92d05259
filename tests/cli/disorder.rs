//! Stamps that are wild or run backwards, ranges that cut through keys, and files that change between two readings.

use std::io::Read;

use crate::support::{Folder, Ran, command, mtgrep};

const REQUESTS: [&str; 6] = ["--by", r"r\d", "--event", "begin=begin", "--event", "end=end"];

fn requests(options: &[&str], log: &str) -> Ran {
    let folder = Folder::new();
    let file = folder.file("log", log);
    let [whole, by_lines] =
        ["1M", "1"].map(|size| mtgrep(&[&REQUESTS, options, &["--chunk-size", size, "begin end", &file]].concat(), ""));
    assert_eq!(whole, by_lines);
    whole
}

#[test]
fn one_wild_stamp_spoils_no_other_key() {
    for wild in ["2087-05-05 01:00:00 noise", "2087-05-05 01:00:00 r2 begin", "1970-01-01 00:00:00 r2 begin"] {
        let log = format!("2026-06-01 08:00:00 r1 begin\n{wild}\n2026-06-01 08:00:02 r1 end\n");
        let ran = requests(&["--idle", "1m", "-x", "--durations"], &log);
        assert_eq!(ran.text(), "2.000\tr1\n", "{wild}");
        assert!(ran.stderr.contains(&wild[..10]) && ran.stderr.contains("not believed"), "{ran:?}");
    }
}

#[test]
fn a_log_that_sleeps_for_days_is_believed() {
    let log = "2026-06-01 08:00:00 r1 begin\n2026-06-04 08:00:00 r2 begin\n2026-06-04 08:00:01 r2 end\n";
    let ran = requests(&["--idle", "1m", "-vx", "--keys"], log);
    assert_eq!((ran.text(), ran.stderr.as_str()), ("r1\n", ""));
    let ran = requests(&["--idle", "1m", "-vx", "--keys"], "2026-06-01 08:00:00 r1 begin\n2026-06-04 08:00:00 noise\n");
    assert_eq!(ran.text(), "r1\n");
}

#[test]
fn a_step_back_is_named_unless_it_is_harmless() {
    let log = |end: &str| format!("2026-06-01 08:30:00.500 r1 begin\n2026-06-01 {end} r1 end\n");
    assert!(requests(&["--within", "1m"], &log("08:00:00.000")).stderr.contains("'2026-06-01 08:00:00.000 r1 end'"));
    assert_eq!(requests(&["--within", "1m"], &log("08:30:00.400")).stderr, "");
}

#[test]
fn a_range_that_cuts_through_a_key_is_named() {
    let log = "08:00:00 r1 begin\n08:00:02 r1 end\n08:00:04 r2 begin\n08:00:06 r2 end\n";
    for (bound, is_cut) in [
        ("--since=08:00:01", true),
        ("--until=08:00:05", true),
        ("--since=08:00:03", false),
        ("--until=08:00:03", false),
    ] {
        assert_eq!(
            requests(&["-vx", "--keys", bound], log).stderr.contains("through the lines of 1 key"),
            is_cut,
            "{bound}"
        );
    }
}

#[test]
fn an_empty_answer_under_inversion_says_that_no_line_had_the_key() {
    assert!(
        mtgrep(&["--by-field", "job", "-v", "--keys", "done"], "id=1 started\n").stderr.contains("no line had a key")
    );
    assert_eq!(mtgrep(&["--by-field", "id", "--keys", "."], "id=1 started\n").stderr, "");
}

#[test]
fn a_file_that_is_rotated_between_two_readings_is_an_error() {
    let folder = Folder::new();
    let (long, rotated) =
        (folder.file("long", "r1 failed\nr3 failed\n".repeat(200_000)), folder.file("b", "r2 failed\n"));
    // With --idle the lines are printed while the first file is read again, and the full pipe holds the search there.
    let mut child =
        command(&["-j1", "--by", r"r\d", "--idle", "1", "failed", &long, &rotated]).spawn().expect("it starts");
    child.stdout.as_mut().expect("a pipe").read_exact(&mut [0]).expect("output");
    std::fs::write(&rotated, "").expect("a truncation");
    let output = child.wait_with_output().expect("it ends");
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("between two readings"));
}
