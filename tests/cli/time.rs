//! Time: each feature and each refusal. `time_model` holds the answers to their definitions.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::time::{Duration, SystemTime};

use crate::support::{Folder, Ran, command, finish};

const REQUESTS: &str = "--by-field r --event in=asked --event out=replied";
/// Central Europe, in a form that needs no database of zones.
const ZONE: &str = "CET-1CEST,M3.5.0,M10.5.0/3";

fn run(options: &str, log: &str) -> Ran {
    finish(command(&shlex::split(options).expect("balanced quotes")).env("TZ", ZONE), log.as_bytes())
}

/// From the first stamp to the second, in a file that was last changed on 2 January 2026.
fn duration(first: &str, second: &str) -> String {
    let folder = Folder::new();
    let file = folder.file("log", format!("{first} r=1 asked\n{second} r=1 replied\n"));
    let changed = SystemTime::UNIX_EPOCH + Duration::from_secs(1_767_312_000);
    File::options().write(true).open(&file).unwrap().set_modified(changed).unwrap();
    run(&format!("{REQUESTS} --durations 'in out' {file}"), "").text().replace("\t1\n", "")
}

#[test]
fn a_change_of_year_day_or_summer_time_is_no_fault() {
    assert_eq!(duration("Dec 31 23:59:50", "Jan  1 00:00:05"), "15.000");
    assert_eq!(duration("23:59:59.500", "00:00:00.750"), "1.250");
    assert_eq!(duration("2025-03-30 01:59:59", "2025-03-30 03:00:01"), "2.000");
    assert_eq!(duration("2025-10-26 02:59:59", "2025-10-26 02:00:01"), "2.000");
    assert_eq!(duration("2025-06-01T12:00:00+02:00", "2025-06-01T10:00:03Z"), "3.000");
    assert_eq!(duration("2025-06-01 10:00:05", "2025-06-01 10:00:01"), "0.000");
}

#[test]
fn a_bound_without_a_zone_is_compared_with_what_is_written() {
    let log = "2026-03-13T23:30:00-05:00 a\n2026-03-14T00:30:00-05:00 b\n2026-03-14T12:00:00-05:00 c\n";
    let letters = |range: &str| run(&format!("-o {range} '[a-c]$'"), log).text().replace('\n', "");
    assert_eq!(letters("--since 2026-03-14"), "bc");
    assert_eq!(letters("--until 2026-03-14T05:00Z"), "a");
    assert_eq!(letters("--since 23:00 --until 1:00"), "ab");
    assert_eq!(letters("--since 0:30 --until 24:00"), "abc");
    assert_eq!(letters("--since '16:00 UTC'"), "c");
    assert_eq!(letters("--until 100000d"), "");
    assert!(run("--since 2026-03-15 --until 2026-03-14 a", log).stderr.contains("no line is in range"));
}

#[test]
fn what_is_out_of_range_is_no_context() {
    let log = "10:00:01 a\n10:00:02 b\n10:00:03 c\n10:00:09 d\n10:00:04 e\n";
    assert_eq!(
        run("-C2 --since 10:00:02 --until 10:00:05 -n c", log).text(),
        "2-10:00:02 b\n3:10:00:03 c\n5-10:00:04 e\n"
    );
}

#[test]
fn assume_sorted_reads_only_its_part() {
    let folder = Folder::new();
    let line = |hour: u32| format!("2026-03-13 {hour:02}:00:00 x\n");
    // The first line is out of order, so it is found only if the whole file is read.
    let log = [line(10), line(1).repeat(10_000), line(10).repeat(3), line(20).repeat(10_000)].concat();
    let count =
        |more: &str| run(&format!("-c --since 09:00 --until 11:00 {more} x {}", folder.file("log", &log)), "").stdout;
    assert_eq!([count(""), count("--assume-sorted")], [b"4\n", b"3\n"]);
}

#[test]
fn durations_are_listed_filtered_and_ranked() {
    let log = "10:00:00 r=a asked\n10:00:00 r=b asked\n10:00:01.5 r=c asked\n10:00:02 r=a replied\n10:00:03.5 r=c replied\n10:00:09 r=b replied\n";
    let found = |options: &str| run(&format!("{REQUESTS} {options} 'in out'"), log).text().to_owned();
    assert_eq!(found("--durations --top 2"), "9.000\tb\n2.000\ta\n");
    assert_eq!(found("--longer-than 2s --keys"), "b\n");
    assert_eq!(found("--longer-than 2s --durations --keys --json"), "{\"key\":\"b\",\"duration\":9.0}\n");
    let dated = "2026-03-13T10:00:00.5+01:00 r=a asked\n2026-03-13T10:00:01+01:00 r=a replied\n";
    let in_window = run(&format!("{REQUESTS} --within 1s --json 'in out'"), dated).json_lines();
    assert_eq!(in_window[0]["start"], "2026-03-13T09:00:00.5Z");
    assert_eq!(
        found("-vx --keys --why --within 5s"),
        "b: line 6 (out) came too late: after 9s, with a time limit of 5s\n"
    );
    assert_eq!(run("--by-field r --durations --longer-than 3s asked", log).text(), "9.000\tb\n");
}

#[test]
fn a_sequence_with_time_left_is_pending() {
    let log = "10:00:00 r=a asked\n10:00:50 r=b asked\n10:00:55 r=c replied\n10:01:00 tick\n";
    let ran = run(&format!("{REQUESTS} --idle 30s -vx --keys --why 'in out'"), log);
    assert_eq!(
        ran.text(),
        "a: ended early, still missing: out (timed out after 30s)\nc: line 3 (out) cannot come here\n"
    );
    assert!(ran.stderr.contains("1 sequence pending"), "{}", ran.stderr);
}

/// The library's `Feed::wait` has the test with a clock of its own. This one waits for as long as it takes.
#[test]
fn a_silent_stream_raises_its_alert() {
    let args = shlex::split(&format!("{REQUESTS} -j1 --idle 300ms -vx --keys 'in out'")).unwrap();
    let mut child = command(&args).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"2026-03-13T10:00:00Z r=7 asked\n").unwrap();
    let output = BufReader::new(child.stdout.take().unwrap());
    let (sender, alert) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(output.lines().next().map(Result::unwrap)));
    let alert = alert.recv_timeout(Duration::from_secs(60));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(alert, Ok(Some("7".to_owned())));
}

#[test]
fn files_in_the_wrong_order_are_noticed_and_merge_mends_them() {
    let folder = Folder::new();
    let new = folder.file("log", "2026-03-13 10:00:09 r=1 replied\n");
    let old = folder.file("log.1", "2026-03-13 10:00:00 r=1 asked\n");
    let strays = |files: String| run(&format!("{REQUESTS} -vx --keys 'in out' {files}"), "");
    assert!(strays(format!("{new} {old}")).stderr.contains("--merge"));
    for ran in [strays(format!("{old} {new}")), strays(format!("--merge {new} {old}"))] {
        assert_eq!((ran.text(), &*ran.stderr), ("", ""));
    }
    let ran = run(&format!("{REQUESTS} --merge -n 'in out' {new} missing {old}"), "");
    ran.assert_refused("missing: No such file");
    assert_eq!(ran.text(), format!("{old}:1:2026-03-13 10:00:00 r=1 asked\n{new}:1:2026-03-13 10:00:09 r=1 replied\n"));
}

#[test]
fn faults_are_named() {
    for (options, log, cause) in [
        ("--since 10:00 x", "no stamp\n", "--time-format"),
        ("--since 10:00 x", "03/04/2026 10:00:00 x\n", "--time-format"),
        ("--since 10:00 --time-format %Y-%m-%dT%H:%M x", "10:00:00 x\n", "--time-format"),
        ("--since soon x", "", "'soon' is not a time"),
        ("--since 10 x", "", "'10' is not a time"),
        ("--since 1h x", "10:00:00 x\n23:00:00 x\n10:30:00 x\n", "spans more than a day"),
        ("--event a=a --within 5 a", "", "write a duration"),
        ("--within 5s a", "", "--event"),
        ("--follow x", "", "tail -F"),
    ] {
        run(options, log).assert_refused(cause);
    }
    assert_eq!(run("--since 10:00 x", "").status, 1);
}
