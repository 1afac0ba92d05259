//! Ranges, merging, windows and time-outs on seeded logs, against models that know only the definitions.

use fastrand::Rng;

use crate::support::{Folder, command, finish};

fn run(args: &[&str], input: &str, tiny: bool) -> String {
    let mut command = command(args);
    let ran =
        finish(command.env("TZ", "UTC").env("MTGREP_TINY_CACHES", if tiny { "1" } else { "0" }), input.as_bytes());
    assert!(ran.status < 2, "{args:?}: {}", ran.stderr);
    ran.text().to_owned()
}

fn clock(second: u32) -> String {
    format!("{:02}:{:02}:{:02}", 10 + second / 3600, second / 60 % 60, second % 60)
}

/// Each line with its second. Some have no stamp.
fn random_log(rng: &mut Rng, entries: u32, disorder: u32) -> Vec<(u32, String)> {
    let mut lines = Vec::new();
    for entry in 0..entries {
        let second = entry / 2 + rng.u32(0..=disorder);
        lines.push((second, format!("2026-03-13 {} {}\n", clock(second), ["hit", "miss"][rng.usize(..2)])));
        lines.extend((0..rng.usize(..9).saturating_sub(5)).map(|_| (second, "\tat hit\n".to_owned())));
    }
    lines
}

fn text(lines: &[(u32, String)]) -> String {
    lines.iter().map(|(_, line)| line.as_str()).collect()
}

#[test]
fn a_range_keeps_its_lines_by_every_route() {
    let rng = &mut Rng::with_seed(15);
    let folder = Folder::new();
    for round in 0..12 {
        // The large logs are mapped and sorted, so that they can be bisected.
        let (entries, disorder) = if round % 3 == 0 { (12_000, 0) } else { (200, 9) };
        let log = random_log(rng, entries, disorder);
        let since = rng.u32(..entries / 3);
        let until = entries / 3 + rng.u32(..entries / 4);
        let all = text(&log);
        let is_inverted = round % 2 == 1;
        let kept = (1..)
            .zip(&log)
            .filter(|(_, (second, line))| (since..until).contains(second) && line.contains("hit") != is_inverted);
        let expected: String = kept.map(|(number, (_, line))| format!("{number}:{line}")).collect();
        let date = if round % 4 < 2 { "2026-03-13 " } else { "" };
        let since = format!("{date}{}", clock(since));
        let until = format!("{date}{}", clock(until));
        let file = folder.file("log", &all);
        let args = [if is_inverted { "-vn" } else { "-n" }, "--since", &since, "--until", &until, "hit"];
        let sorted = if disorder == 0 { "--assume-sorted" } else { "-j1" };
        for route in [
            &[][..],
            &[&file, sorted],
            &[&file, "--chunk-size=100", "-j3"],
            &[&file, "--merge", "-h"],
            &["-C0", "--no-group-separator"],
        ] {
            assert!(run(&[&args[..], route].concat(), &all, false) == expected, "{args:?} {route:?}");
        }
        assert_eq!(
            run(&[&args[..], &["-c", &file, sorted]].concat(), "", false),
            format!("{}\n", expected.lines().count())
        );
    }
}

#[test]
fn the_next_merged_line_is_the_earliest_of_the_next_lines() {
    let rng = &mut Rng::with_seed(16);
    let folder = Folder::new();
    for count in [2, 3, 100] {
        let logs: Vec<_> = (0..count).map(|_| random_log(rng, 30, 3)).collect();
        let files: Vec<String> =
            logs.iter().enumerate().map(|(place, log)| folder.file(&place.to_string(), text(log).trim_end())).collect();
        let mut next = vec![0; count];
        let mut expected = String::new();
        while let Some((_, place)) = (0..count).filter_map(|place| Some((logs[place].get(next[place])?.0, place))).min()
        {
            expected += &format!("{}:{}:{}", files[place], next[place] + 1, logs[place][next[place]].1);
            next[place] += 1;
        }
        for route in ["-j1", "--chunk-size=64", "--record=^2026"] {
            let args: Vec<&str> =
                ["--merge", "-n", route, ""].into_iter().chain(files.iter().map(String::as_str)).collect();
            assert!(run(&args, "", false) == expected, "{count} files, {route}");
        }
    }
}

/// The lines of each selection, sorted.
fn groups(output: &str) -> Vec<Vec<usize>> {
    let numbers = |group: &str| group.lines().map(|line| line.split(':').next().unwrap().parse().unwrap()).collect();
    let mut groups: Vec<Vec<usize>> = output.split("--\n").filter(|group| !group.is_empty()).map(numbers).collect();
    groups.sort();
    groups
}

/// One line of a log of events.
#[derive(Clone, Copy)]
struct Event {
    line: usize,
    second: u32,
    key: u8,
    name: char,
}

/// Whether a pattern accepts the events whose names are the letters of a word.
type Accepts = fn(&str) -> bool;

fn random_events(rng: &mut Rng) -> Vec<Event> {
    let mut events = Vec::new();
    let mut second = 0;
    for line in 1..=80 {
        second += rng.u32(..3);
        events.push(Event { line, second, key: rng.u8(..2), name: *rng.choice(b"aaabbc").unwrap() as char });
    }
    events
}

fn is_match(accepts: Accepts, events: &[Event]) -> bool {
    accepts(&events.iter().map(|event| event.name).collect::<String>())
}

fn line_numbers(events: &[Event]) -> Vec<usize> {
    events.iter().map(|event| event.line).collect()
}

/// The leftmost and longest of the matches that last `limit` seconds at most, among the events of one key.
fn matches_within(accepts: Accepts, events: &[Event], limit: u32) -> Vec<Vec<usize>> {
    let mut matches = Vec::new();
    let mut start = 0;
    while start < events.len() {
        let fits = |end: &usize| {
            events[end - 1].second - events[start].second <= limit && is_match(accepts, &events[start..*end])
        };
        match (start + 1..=events.len()).rev().find(fits) {
            Some(end) => {
                matches.push(line_numbers(&events[start..end]));
                start = end;
            }
            None => start += 1,
        }
    }
    matches
}

/// The sequences of one key that hold no match, and have been idle for over `limit` seconds by `last_second`.
fn timed_out_without_match(accepts: Accepts, events: &[Event], limit: u32, last_second: u32) -> Vec<Vec<usize>> {
    let mut selected = Vec::new();
    for sequence in events.chunk_by(|earlier, later| later.second - earlier.second <= limit) {
        let length = sequence.len();
        let has_match =
            (0..length).any(|start| (start + 1..=length).any(|end| is_match(accepts, &sequence[start..end])));
        let is_pending = last_second - sequence[length - 1].second <= limit;
        if !has_match && !is_pending {
            selected.push(line_numbers(sequence));
        }
    }
    selected
}

#[test]
fn windows_and_time_outs_follow_their_definitions() {
    let balanced: Accepts = |word| !word.contains('c') && 2 * word.matches('a').count() == word.len();
    let cases: [(&str, &str, Accepts); 5] = [
        ("a{3}", "-j1", |word| word == "aaa"),
        ("a+ b", "-j2", |word| word.len() > 1 && word.trim_start_matches('a') == "b"),
        ("a | a .* c", "-j2", |word| word == "a" || (word.starts_with('a') && word.ends_with('c'))),
        ("a b & c", "-j2", |word| ["abc", "acb", "cab"].contains(&word)),
        ("(a b)+", "--tape=a", balanced),
    ];
    let mut rng = Rng::with_seed(17);
    let mut selected = 0;
    for round in 0..40 {
        let (pattern, option, accepts) = cases[round % cases.len()];
        let limit = rng.u32(0..12);
        let log = random_events(&mut rng);
        let line = |event: &Event| format!("2026-03-13T{}Z k={} is {}\n", clock(event.second), event.key, event.name);
        let input: String = log.iter().map(line).collect();

        let mut within = Vec::new();
        let mut unmatched = Vec::new();
        let mut keys = String::new();
        for key in 0..2 {
            let own: Vec<Event> = log.iter().copied().filter(|event| event.key == key).collect();
            let matches = matches_within(accepts, &own, limit);
            if !matches.is_empty() {
                keys += &format!("{key}\n");
            }
            within.extend(matches);
            unmatched.extend(timed_out_without_match(accepts, &own, limit, log[log.len() - 1].second));
        }
        within.sort();
        unmatched.sort();
        selected += within.len().min(unmatched.len());

        let args = ["--by-field=k", "--event=a=is a", "--event=b=is b", "--event=c=is c", option, pattern];
        let most = format!("{limit}s");
        for (route, tiny) in [("-j1", false), ("--engine=match-word", false), ("--chunk-size=50", true)] {
            let found = |more: &[&str]| run(&[&args[..], &[route], more].concat(), &input, tiny);
            assert_eq!(groups(&found(&["-n", "--within", &most])), within, "{pattern} within {most}, {route}");
            assert_eq!(groups(&found(&["-nv", "--idle", &most])), unmatched, "{pattern} idle {most}, {route}");
            let mut listed: Vec<String> =
                found(&["--keys", "--within", &most]).lines().map(|key| format!("{key}\n")).collect();
            listed.sort();
            assert_eq!(listed.concat(), keys, "{pattern} within {most}, {route}");
        }
    }
    assert!(selected > 50, "{selected}");
}
