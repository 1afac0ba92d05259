//! `--unwrap`: the logs of Docker and of CRI runtimes.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::time::Duration;

use mtgrep::{EventOptions, LearnOptions, PatternOptions};

use crate::dirty::COMPRESSORS;
use crate::support::{Folder, command, mtgrep};

fn docker(second: usize, stream: &str, text: &str) -> String {
    let log = serde_json::to_string(text).unwrap();
    format!("{{\"log\":{log},\"stream\":\"{stream}\",\"time\":\"2025-03-21T10:00:{second:02}.25Z\"}}\n")
}

fn cri(second: usize, stream: &str, text: &str) -> String {
    let tag = if text.ends_with('\n') { 'F' } else { 'P' };
    format!("2025-03-21T10:00:{second:02}.25Z {stream} {tag} {}\n", text.trim_end_matches('\n'))
}

const FRAMINGS: [fn(usize, &str, &str) -> String; 2] = [docker, cri];

/// The same must come of a pipe, of a file by either route, and of compressed data, however they are cut.
#[track_caller]
fn assert_unwraps(args: &[&str], log: &str, expected: &str) {
    let folder = Folder::new();
    let plain = folder.file("plain", log);
    let packed = folder.file("packed", COMPRESSORS[0](log.as_bytes()));
    for way in [&["-j1"][..], &["-j3", "--chunk-size=7"], &["--mmap", &plain], &["--chunk-size=90", &packed]] {
        let ran = mtgrep(&[&["--unwrap"], args, way].concat(), log);
        assert_eq!((ran.text(), ran.stderr.as_str()), (expected, ""), "{way:?}");
    }
}

#[test]
fn parts_are_joined_within_their_own_stream() {
    for frame in FRAMINGS {
        let log = [
            frame(1, "stdout", "no rou"),
            frame(2, "stderr", "disk "),
            "plain\n".into(),
            frame(3, "stdout", "te to "),
            frame(4, "stderr", "\"full\"\n"),
            frame(5, "stdout", "host\n"),
            frame(6, "stdout", "\n"),
            frame(7, "stderr", "never ended"),
        ];
        let expected = "1:plain\n2:disk \"full\"\n3:no route to host\n4:\n5:never ended\n";
        assert_unwraps(&["-n", ""], &log.concat(), expected);
        assert_unwraps(&["-c", "route to"], &log.concat().replace('\n', "\r\n"), "1\n");
        assert_unwraps(&["whole"], frame(1, "stdout", "whole\n").trim_end(), "whole\n");
    }
}

#[test]
fn what_is_no_frame_passes_unchanged() {
    let log = r#"{"log":"a\n"}
{"log":"a\n","stream":"stdout","time":"2025-03-21T10:00:00Z","pod":"web"}
{"log":"a\n","stream":"stdout","time":"soon"}
{"log":"cut of
2025-03-21T10:00:00Z stdout Failed
17 stdout F a
"#;
    assert_unwraps(&[""], log, log);
}

#[test]
fn a_line_with_no_stamp_has_that_of_its_frame() {
    for frame in FRAMINGS {
        let log = [
            frame(1, "stdout", "2025-03-21T10:00:40Z own stamp\n"),
            frame(2, "stdout", "early\n"),
            frame(9, "stdout", "be"),
            frame(31, "stdout", "gun early\n"),
            frame(32, "stdout", "03:00:00 no date\n"),
            frame(33, "stdout", "\x1B[31mlate\x1B[0m\n"),
        ];
        let since = ["--strip-colors", "--since=2025-03-21T10:00:30Z", ""];
        assert_unwraps(&since, &log.concat(), "2025-03-21T10:00:40Z own stamp\n03:00:00 no date\nlate\n");
        assert_unwraps(&since, &log[1..].concat(), "03:00:00 no date\nlate\n");
        assert_unwraps(&["--where", "time~':09.25'"], &log[1..4].concat(), "begun early\n");
    }
}

#[test]
fn stamps_stay_with_their_lines_in_a_long_log() {
    let log: String = (0..6000).map(|line| cri(line / 100, "stdout", &format!("step {line}\n"))).collect();
    let range = ["--since=2025-03-21T10:00:57Z", "--until=2025-03-21T10:00:58Z", "00$"];
    assert_unwraps(&range, &log, "step 5700\n");
}

#[test]
fn records_events_and_merging_see_the_unwrapped_lines() {
    let web = [docker(1, "stdout", "asked\n"), docker(5, "stdout", "failed\n"), docker(5, "stdout", "  at db\n")];
    assert_unwraps(&["--record", r"^\S", "at db"], &web.concat(), "failed\n  at db\n");
    let events = ["--event=a=^asked", "--event=f=^failed", "-c", "a f"];
    assert_unwraps(&[&events[..], &["--within=4s"]].concat(), &web.concat(), "1\n");
    assert_unwraps(&[&events[..], &["--within=3s"]].concat(), &web.concat(), "0\n");

    let folder = Folder::new();
    let [web, db] = [folder.file("web", web.concat()), folder.file("db", cri(3, "stderr", "locked\n"))];
    let merged = mtgrep(&["--unwrap", "--merge", "-h", "ed$", &web, &db], "");
    assert_eq!(merged.text(), "asked\nlocked\nfailed\n");
}

#[test]
fn tables_have_the_fields_of_lines_and_the_times_of_frames() {
    let log = docker(1, "stdout", "{\"req\":") + &docker(2, "stdout", "\"r1\"}\n") + &cri(40, "stdout", "req=r2\n");
    assert_unwraps(&["--fields=req,time"], &log, "r1\t2025-03-21T10:00:01.25Z\nr2\t2025-03-21T10:00:40.25Z\n");
    assert_unwraps(&["--per=30s"], &log, "2025-03-21T10:00:00Z\t1\n2025-03-21T10:00:30Z\t1\n");
    let all = PatternOptions::new().unwrap_frames(true).build("").unwrap();
    assert_eq!(
        all.table(&mtgrep::TableOptions::distinct("req"), log.as_bytes()).unwrap()[0].number("distinct"),
        Some(2.0)
    );
}

#[test]
fn no_part_runs_on_into_the_next_member() {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, log) in [("a", cri(1, "stdout", "one")), ("b", cri(0, "stdout", "two\n"))] {
        let mut header = tar::Header::new_gnu();
        header.set_size(log.len() as u64);
        archive.append_data(&mut header, name, log.as_bytes()).unwrap();
    }
    let archive = archive.into_inner().unwrap();
    assert_eq!(mtgrep(&["--unwrap", "-h", ""], &archive).text(), "one\ntwo\n");
    assert_eq!(mtgrep(&["--unwrap", "-h", "--merge", ""], &archive).text(), "two\none\n");
}

#[test]
fn a_joined_line_is_held_to_the_limit() {
    let log = cri(1, "stdout", "first\n") + &cri(1, "stdout", "0123456789").repeat(200);
    let ran = mtgrep(&["--unwrap", "--max-unit-size=1K", "first"], log);
    ran.assert_refused("--max-unit-size");
    assert_eq!(ran.text(), "first\n");
}

#[test]
fn damage_loses_no_part_that_came_before_it() {
    let damaged = [COMPRESSORS[0](cri(1, "stdout", "begun").as_bytes()), b"junk".to_vec()].concat();
    let ran = mtgrep(&["--unwrap", "begun"], damaged);
    assert_eq!((ran.text(), ran.status), ("begun\n", 2));
}

#[test]
fn a_part_does_not_hold_back_a_live_stream() {
    let mut child = command(&["--unwrap", "--since=2025-01-01", "hit"]).spawn().unwrap();
    let log = docker(1, "stdout", "open") + &docker(2, "stderr", "hit\n");
    child.stdin.as_mut().unwrap().write_all(log.as_bytes()).unwrap();
    let stdout = BufReader::new(child.stdout.take().unwrap());
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(stdout.lines().next()));
    assert_eq!(receiver.recv_timeout(Duration::from_secs(60)).unwrap().unwrap().unwrap(), "hit");
    assert!(child.wait().unwrap().success());
}

#[test]
fn split_lines_get_one_note_without_the_option() {
    for frame in FRAMINGS {
        let whole = frame(1, "stdout", "whole\n");
        let split = (whole.clone() + &frame(1, "stdout", "a") + &frame(1, "stdout", "b\n")).repeat(3);
        let noted = mtgrep(&["--chunk-size=40", "ab"], split).stderr;
        assert!(noted.contains("line 2,") && noted.matches("--unwrap").count() == 1, "{noted}");
        assert_eq!(mtgrep(&["ab"], whole.repeat(3)).stderr, "");
    }
}

#[test]
fn the_library_unwraps() {
    let log = [cri(1, "stdout", "as"), cri(1, "stdout", "ked\n"), cri(3, "stdout", "failed")];
    let text = log.concat();
    let pattern = PatternOptions::new().unwrap_frames(true).until("2025-03-21T10:00:02Z").build("ed$").unwrap();
    let lines: Vec<_> = pattern.search(text.as_bytes()).map(|line| line.unwrap().as_bytes().to_vec()).collect();
    assert_eq!(lines, [b"asked"]);
    assert_eq!(
        LearnOptions::new().unwrap_frames(true).kinds(log[..2].concat().as_bytes()).unwrap()[0].template(),
        "asked"
    );

    let options = EventOptions::new().unwrap_frames(true).durations(true).event("a", "^asked").event("f", "^failed");
    let events = options.build("a f").unwrap();
    assert_eq!(events.search(text.as_bytes()).next().unwrap().unwrap().duration(), Some(Duration::from_secs(2)));
    let mut feed = events.feed();
    for line in log {
        assert!(feed.push(line).unwrap().is_empty());
    }
    assert_eq!(feed.finish().unwrap()[0].duration(), Some(Duration::from_secs(2)));
}
