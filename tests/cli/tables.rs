//! `--fields`, `--per`, `--summary`, `--distinct`, `--gaps` and `--list-fields`.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader, Write};
use std::time::Duration;

use fastrand::Rng;
use serde_json::json;

use crate::output::on_terminal;
use crate::streams::{in_time, start};
use crate::support::{Folder, Ran, command, finish, mtgrep};

fn words(options: &str) -> Vec<String> {
    shlex::split(options).expect("options")
}

/// The same from a pipe, and from a file in chunks of one line on several threads.
fn table(options: &str, log: &str) -> Ran {
    let folder = Folder::new();
    let from_file = mtgrep(&words(&format!("{options} -j3 --chunk-size 1 {}", folder.file("log", log))), "");
    let from_pipe = mtgrep(&words(&format!("{options} -j1")), log);
    assert_eq!((from_file.text(), from_file.status), (from_pipe.text(), from_pipe.status), "{options}");
    from_file
}

#[test]
fn fields_stay_one_row_each() {
    let log = "{\"a\":\"x\\ty\\\\\\n\",\"n\":12345678901234567890}\nn=007 a=\"5\"\nplain\n";
    assert_eq!(table("--fields a,n", log).text(), "x\\ty\\\\\\n\t12345678901234567890\n5\t007\n\t\n");
    assert_eq!(
        table("--fields a,n --json -m2", log).text(),
        "{\"a\":\"x\\ty\\\\\\n\",\"n\":12345678901234567890}\n{\"a\":\"5\",\"n\":\"007\"}\n"
    );
    assert_eq!(table("--fields a --json -e plain", log).json_lines(), [json!({ "a": null })]);
}

#[test]
fn the_list_of_fields_counts_lines() {
    let ran = table("--list-fields", "2026-03-01T10:00:00Z WARN b= b=1\n2026-03-01T10:00:01Z b=2 {\"c\":{\"d\":3}}\n");
    assert_eq!(ran.text(), "2\tb\t2\n2\ttime\t2026-03-01T10:00:00Z\n1\tc.d\t3\n1\tlevel\tWARN\n");
    assert_eq!(table("--list-fields", "a=1\n").stderr, "");
}

#[test]
fn buckets_are_counted_from_midnight_by_the_first_stamps_clock() {
    let log = "2026-03-01T00:08:00+05:30 a\n  a trace\n2026-02-28T18:52:00Z b\n2026-03-01T00:06:59+05:30 c\n";
    let rows = "2026-03-01T00:00:00+05:30\t1\n2026-03-01T00:07:00+05:30\t2\n\
                2026-03-01T00:14:00+05:30\t0\n2026-03-01T00:21:00+05:30\t1\n";
    assert_eq!(table("--per 7m", log).text(), rows);
}

#[test]
fn local_buckets_follow_summer_time() {
    let log = "2026-03-28 23:30:00 a\n2026-03-29 23:30:00 b\n";
    let ran = table("--per 1d --zone Europe/Berlin", log);
    assert_eq!(ran.text(), "2026-03-28T00:00:00\t1\n2026-03-29T00:00:00\t1\n");
    let ran = table("--gaps 1h --zone Europe/Berlin", log);
    assert_eq!(ran.text(), "2026-03-28T23:30:00\t82800.000\n");
}

#[test]
fn a_summary_converts_units_and_names_what_it_cannot_use() {
    let ran = table("--summary t", "t=250ms\nt=1.5s\nt=2m\nt=slow\nother\n");
    assert_eq!(ran.text(), "3\t0.25\t1.5\t120\t120\t120\t40.5833333333\n");
    assert!(ran.stderr.contains("'slow'"), "{ran:?}");
    assert!(table("--summary t", "t=1s\nt=5\n").stderr.contains("1 with no unit, 1 in seconds"));

    assert!(table("--summary t", "t=1e-300\nt=3e300\n").text().starts_with("2\t1e-300\t1e-300\t3e300\t"));

    let ran = table("--summary tok", "took=1\n");
    assert_eq!((ran.text(), ran.status), ("0\t\t\t\t\t\t\n", 1));
    assert!(ran.stderr.contains("'took'"), "{ran:?}");
}

struct Record {
    second: u32,
    key: u32,
    value: u32,
}

fn stamp(second: u32) -> String {
    format!("2026-03-01T10:{:02}:{:02}", second / 60, second % 60)
}

#[test]
fn tables_of_shuffled_lines_agree_with_their_definitions() {
    let mut rng = Rng::with_seed(23);
    for _ in 0..20 {
        let record = |rng: &mut Rng| Record { second: rng.u32(..900), key: rng.u32(..3), value: rng.u32(..6) };
        let records: Vec<Record> = (0..rng.usize(1..60)).map(|_| record(&mut rng)).collect();
        let log: String = records
            .iter()
            .map(|record| format!("{} k={} v={}\n", stamp(record.second), record.key, record.value))
            .collect();

        let mut pauses = BTreeMap::new();
        for key in 0..3 {
            let seconds = records.iter().filter(|record| record.key == key).map(|record| record.second);
            let seconds = Vec::from_iter(BTreeSet::from_iter(seconds));
            for pair in seconds.windows(2).filter(|pair| pair[1] - pair[0] > 40) {
                pauses.insert([pair[0], key], format!("{}\t{}.000\t{key}\n", stamp(pair[0]), pair[1] - pair[0]));
            }
        }
        assert_eq!(table("--gaps 40s --by-field k", &log).text(), String::from_iter(pauses.into_values()));

        let mut values: BTreeMap<u32, BTreeMap<u32, BTreeSet<u32>>> = BTreeMap::new();
        for Record { second, key, value } in &records {
            values.entry(second / 300 * 300).or_default().entry(*key).or_default().insert(*value);
        }
        let mut rows = String::new();
        for (start, by_key) in values {
            let mut ranked = Vec::from_iter(by_key);
            ranked.sort_by_key(|(_, values)| std::cmp::Reverse(values.len()));
            rows.extend(
                ranked.iter().take(2).map(|(key, values)| format!("{}\t{}\t{key}\n", stamp(start), values.len())),
            );
        }
        assert_eq!(table("--per 5m --distinct v --by-field k --top 2", &log).text(), rows);
    }
}

#[test]
fn the_longest_pauses_are_ranked() {
    let log = [0, 10, 40, 60].map(|second| stamp(second) + " a\n").concat();
    assert_eq!(table("--gaps 5s --top 2", &log).text(), format!("{}\t30.000\n{}\t20.000\n", stamp(10), stamp(40)));
    assert_eq!(table("--gaps 30s -q", &log).status, 1);
}

#[test]
fn selections_are_counted_over_all_keys_at_their_first_event() {
    let log = format!("{} r1 in\n{} r2 in\n{} r1 out\n{} r2 out\n", stamp(58), stamp(59), stamp(60), stamp(63));
    let requests = r"--by 'r\d' --event i=in --event o=out -e 'i o'";
    assert_eq!(table(&format!("{requests} --per 1m"), &log).text(), format!("{}\t2\n", stamp(0)));
    assert_eq!(table(&format!("{requests} --summary duration"), &log).text(), "2\t2\t2\t4\t4\t4\t3\n");
    table(&format!("{requests} --distinct user"), &log).assert_refused("no fields");
}

#[test]
fn a_table_that_cannot_be_made_is_refused() {
    let log = "2001-01-01 00:00:00 a=1\n2026-01-01 00:00:00 a=2\n";
    for (options, cause) in [
        ("--per 1s", "buckets of --per"),
        ("--per 0s", "above 0"),
        ("--per 1m --gaps 1m", "--gaps"),
        ("--summary a --distinct a", "--distinct"),
        ("--fields a,,b", "empty"),
        ("--summary a -c", "-c has no meaning"),
        ("--distinct a --max-key-memory 10", "rows and distinct values"),
        ("--fields a no-such-pattern", " -e"),
    ] {
        mtgrep(&words(options), log).assert_refused(cause);
    }
    table("--per 1m", "no stamp\n").assert_refused("timestamp");
}

#[test]
fn a_live_stream_gets_its_buckets_when_they_are_over() {
    let log = format!("{} v=1\n{} v=2\n{} v=2\n", stamp(0), stamp(130), stamp(131));
    let mut child = start(&["--per", "1m", "--distinct", "v"], log.as_bytes());
    let mut rows = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let (early, rest) = in_time(move || (Vec::from_iter(rows.by_ref().take(2)), rows));
    assert_eq!(early, [format!("{}\t1", stamp(0)), format!("{}\t0", stamp(60))]);

    write!(child.stdin.take().unwrap(), "{} v=3\n{} v=2\n{} v=4\n", stamp(1), stamp(132), stamp(133)).unwrap();
    assert_eq!(Vec::from_iter(rest), [format!("{}\t2", stamp(120))]);
    assert!(String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr).contains("1 line came too late"));
}

#[test]
fn a_live_pause_is_told_once_and_before_it_ends() {
    let mut child = start(&["--gaps", "100ms"], format!("{} beat\n", stamp(0)).as_bytes());
    let mut rows = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let (first, rest) = in_time(move || (rows.next(), rows));
    assert!(first.unwrap().starts_with(&stamp(0)));

    writeln!(child.stdin.take().unwrap(), "{} beat", stamp(50)).unwrap();
    assert_eq!(rest.count(), 0);
    assert!(String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr).contains("after 50.000 seconds"));
}

#[test]
fn a_terminal_gets_a_chart_in_which_text_stays_text() {
    let folder = Folder::new();
    let file = folder.file("log", [0, 120, 121, 122, 123].map(|second| stamp(second) + " k=\"\\u001b[2J\"\n").concat());
    let chart = on_terminal(command(&["--color=never", "--per", "1m", &file]), |_| {});
    let lines: Vec<&str> = chart.lines().collect();
    assert_eq!(lines[0], "START                COUNT");
    assert_eq!(Vec::from_iter(lines[1..].iter().map(|line| line.matches('█').count())), [12, 0, 51]);

    let fields = on_terminal(command(&["--color=never", "--fields", "k", &file]), |_| {});
    assert!(fields.contains(r"\x1b[2J") && !fields.contains('\x1b'), "{fields:?}");
}

#[test]
fn the_library_gives_the_same_rows() {
    let log = format!("{} k=a\n{} k=b\n{} k=b\n", stamp(0), stamp(1), stamp(2));
    let options = mtgrep::TableOptions::count().per(Duration::from_secs(60)).by_field("k");
    let rows = mtgrep::Pattern::new("").unwrap().table(&options, log.as_bytes()).unwrap();
    let spell = |row: &mtgrep::Row| Vec::from_iter(row.columns().filter_map(|name| row.text(name))).join("\t") + "\n";
    let printed = finish(&mut command(&["--per", "1m", "--by-field", "k"]), log.as_bytes());
    assert_eq!((rows.len(), String::from_iter(rows.iter().map(spell)).as_str()), (2, printed.text()));
}
