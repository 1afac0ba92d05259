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
    let (rng, folder) = (&mut Rng::with_seed(15), Folder::new());
    for round in 0..12 {
        // The large logs are mapped and sorted, so that they can be bisected.
        let (entries, disorder) = if round % 3 == 0 { (12_000, 0) } else { (200, 9) };
        let log = random_log(rng, entries, disorder);
        let (since, until) = (rng.u32(..entries / 3), entries / 3 + rng.u32(..entries / 4));
        let (all, is_inverted) = (text(&log), round % 2 == 1);
        let kept = (1..)
            .zip(&log)
            .filter(|(_, (second, line))| (since..until).contains(second) && line.contains("hit") != is_inverted);
        let expected: String = kept.map(|(number, (_, line))| format!("{number}:{line}")).collect();
        let date = if round % 4 < 2 { "2026-03-13 " } else { "" };
        let (since, until, file) =
            (format!("{date}{}", clock(since)), format!("{date}{}", clock(until)), folder.file("log", &all));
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
    let (rng, folder) = (&mut Rng::with_seed(16), Folder::new());
    for count in [2, 3, 100] {
        let logs: Vec<_> = (0..count).map(|_| random_log(rng, 30, 3)).collect();
        let files: Vec<String> =
            logs.iter().enumerate().map(|(place, log)| folder.file(&place.to_string(), text(log).trim_end())).collect();
        let (mut next, mut expected) = (vec![0; count], String::new());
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

#[test]
fn windows_and_time_outs_follow_their_definitions() {
    type Accepts = fn(&str) -> bool;
    let balanced: Accepts = |word| !word.contains('c') && 2 * word.matches('a').count() == word.len();
    let cases: [(&str, &str, Accepts); 5] = [
        ("a{3}", "-j1", |word| word == "aaa"),
        ("a+ b", "-j2", |word| word.len() > 1 && word.trim_start_matches('a') == "b"),
        ("a | a .* c", "-j2", |word| word == "a" || (word.starts_with('a') && word.ends_with('c'))),
        ("a b & c", "-j2", |word| ["abc", "acb", "cab"].contains(&word)),
        ("(a b)+", "--tape=a", balanced),
    ];
    let (rng, mut selected) = (&mut Rng::with_seed(17), 0);
    for round in 0..40 {
        let ((pattern, option, accepts), most) = (cases[round % 5], rng.u32(0..12));
        let mut second = 0;
        let mut event = |_| {
            second += rng.u32(..3);
            (second, rng.u8(..2), *rng.choice(b"aaabbc").unwrap() as char)
        };
        let log: Vec<(u32, u8, char)> = (0..80).map(&mut event).collect();
        let input: String = log
            .iter()
            .map(|(second, key, name)| format!("2026-03-13T{}Z k={key} is {name}\n", clock(*second)))
            .collect();
        let (mut within, mut keys, mut unmatched) = (Vec::new(), String::new(), Vec::new());
        for key in 0..2 {
            let own: Vec<(usize, u32, char)> = (1..)
                .zip(&log)
                .filter(|(_, event)| event.1 == key)
                .map(|(line, event)| (line, event.0, event.2))
                .collect();
            let is_match = |part: &[(usize, u32, char)]| accepts(&part.iter().map(|event| event.2).collect::<String>());
            let lines = |part: &[(usize, u32, char)]| part.iter().map(|event| event.0).collect::<Vec<_>>();
            let (mut start, before) = (0, within.len());
            while start < own.len() {
                let end = (start + 1..=own.len())
                    .rev()
                    .find(|&end| own[end - 1].1 - own[start].1 <= most && is_match(&own[start..end]));
                within.extend(end.map(|end| lines(&own[start..end])));
                start = end.unwrap_or(start + 1);
            }
            keys.extend((within.len() > before).then(|| format!("{key}\n")));
            for part in own.chunk_by(|earlier, later| later.1 - earlier.1 <= most) {
                let has_match =
                    (0..part.len()).any(|start| (start + 1..=part.len()).any(|end| is_match(&part[start..end])));
                let is_pending = log[log.len() - 1].0 - part[part.len() - 1].1 <= most;
                unmatched.extend((!has_match && !is_pending).then(|| lines(part)));
            }
        }
        within.sort();
        unmatched.sort();
        selected += within.len().min(unmatched.len());
        let (args, most) = (
            ["--by-field=k", "--event=a=is a", "--event=b=is b", "--event=c=is c", option, pattern],
            format!("{most}s"),
        );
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
