//! Time: years and zones that stamps leave out, forms that come late, and wild stamps.

use std::fs::File;
use std::time::{Duration, SystemTime};

use mtgrep::PatternOptions;

use crate::containers::gnu_tar;
use crate::support::{Folder, Ran, command, finish};

fn run(options: &str, log: &str) -> Ran {
    finish(command(&shlex::split(options).expect("balanced quotes")).env("TZ", "UTC"), log.as_bytes())
}

/// How many lines with an `x` each year from 2023 to 2026 has, in a file last changed at the start of 2 January 2026.
fn lines_by_year(log: &str, options: &str) -> [usize; 4] {
    let folder = Folder::new();
    let file = folder.file("log", log);
    let changed = SystemTime::UNIX_EPOCH + Duration::from_secs(1_767_312_000);
    File::options().write(true).open(&file).unwrap().set_modified(changed).unwrap();
    [2023, 2024, 2025, 2026].map(|year| {
        let ran = run(&format!("-c {options} --since {year}-01-01 --until {}-01-01 x {file}", year + 1), "");
        ran.text().trim().parse().unwrap()
    })
}

fn on_days(days: &[&str], lines_each: usize) -> String {
    days.iter().map(|day| format!("{day} 10:00:00 web app: x\n").repeat(lines_each)).collect()
}

#[test]
fn years_fit_the_whole_input() {
    let years = |days: &[&str]| lines_by_year(&on_days(days, 1), "");
    assert_eq!(years(&["Jan  1", "Jan  3"]), [0, 0, 0, 2]);
    assert_eq!(years(&["Jan  1", "Jan  4"]), [0, 0, 2, 0]);
    assert_eq!(years(&["Feb 28", "Feb 29", "Mar  1"]), [0, 3, 0, 0]);
    assert_eq!(years(&["Nov  5", "May  5", "Nov  6", "Apr  1"]), [1, 2, 1, 0]);
    assert_eq!(years(&["Jan  1", "Dec 30", "Dec 20"]), [0, 0, 2, 1]);
    assert_eq!(years(&["Nov  5", "Feb  1", "Nov  5"])[2], 2);
    assert_eq!(lines_by_year(&on_days(&["Dec 31", "Jan  1"], 1), "--year 2023"), [1, 1, 0, 0]);
}

#[test]
fn years_do_not_depend_on_how_a_large_file_is_read() {
    let log = on_days(&["Nov  5", "May  5", "Nov  6", "Apr  1"], 3000);
    for options in ["-j1", "--no-mmap --chunk-size 1000", "--assume-sorted"] {
        assert_eq!(lines_by_year(&log, options), [3000, 6000, 3000, 0], "{options}");
    }
}

#[test]
fn a_year_that_cannot_be_right_is_named() {
    let ran = run("--year 2023 --since 2023-01-01 x", &on_days(&["Feb 28", "Feb 29"], 1));
    assert!(ran.stderr.contains("line 2") && ran.stderr.contains("--year"), "{}", ran.stderr);
    let ran = run("-c --since 2000-01-01 x", &on_days(&["Jan  5", "Jul  5", "Jan  6", "Jul  6"], 2000));
    assert!(ran.stderr.contains("--year"), "{}", ran.stderr);
    run("--year 23 --since 10:00 x", "").assert_refused("--year");
}

#[test]
fn a_form_that_comes_late_is_read() {
    let log = "2026-03-13 09:00:00 starting\n".repeat(2000)
        + "192.0.2.1 - - [13/Mar/2026:10:00:01 +0000] \"GET /a\"\n"
        + "certificate expires at 2026-03-13 08:00:00 GET\n"
        + "{\"level\":30,\"time\":1773396002000,\"msg\":\"GET\"}\n";
    for options in ["-j1", "--chunk-size 100"] {
        let ran = run(&format!("-c {options} --since 10:00 GET"), &log);
        assert_eq!((ran.text(), &*ran.stderr), ("3\n", ""));
    }
}

#[test]
fn stamps_that_cannot_be_read_are_counted() {
    let log = "2026-03-13 09:00:00 x\n".repeat(2000) + "00:00:05 elapsed\n" + &"14 Xyz 2026 10:00:00 x\n".repeat(2);
    let ran = run("-c --since 08:00 x", &log);
    assert!(ran.stderr.contains("2 lines seem") && ran.stderr.contains("line 2002"), "{}", ran.stderr);
}

#[test]
fn zones_are_given_by_name_and_their_differences_noted() {
    let folder = Folder::new();
    let files =
        format!("{} {}", folder.file("web", "2026-07-01 11:00:00 b\n"), folder.file("db", "2026-07-01 12:00:00 a\n"));
    let merged = |options: &str| run(&format!("--merge -ho {options} '[ab]$' {files}"), "");
    assert_eq!(merged("").text(), "b\na\n");
    assert_eq!(merged("--zone 'd*=UTC+2' --zone UTC").text(), "a\nb\n");
    assert_eq!(merged("--zone -03:00 --zone db=UTC").text(), "a\nb\n");
    assert_eq!(merged("--zone db=+02:00 --since 09:00").stderr.matches("different zones").count(), 1);
    assert_eq!(merged("--zone db=+02:00 --since 09:00Z").stderr, "");
    merged("--zone Nowhere/Town").assert_refused("'Nowhere/Town' is not a known zone");
}

#[test]
fn a_tz_that_names_no_zone_is_named() {
    let ran = finish(command(&["--since", "09:00", "x"]).env("TZ", "Nowhere/Town"), b"2026-07-01 11:00:00 x\n");
    assert!(ran.stderr.contains("TZ=Nowhere/Town"), "{}", ran.stderr);
}

#[test]
fn wild_stamps_do_not_mislead_a_bisection() {
    let folder = Folder::new();
    let hour = |hour: u32| format!("2026-03-13 {hour:02}:00:00 x\n").repeat(4000);
    for wild in ["1970-01-01", "2099-01-01"] {
        let middle = format!("{wild} 00:00:00 x\n").repeat(50);
        let file = folder.file("log", [hour(1), hour(2), middle, hour(3), hour(4)].concat());
        for since in 1..=4 {
            let range = format!("--since 2026-03-13T0{since}:00 --until 2026-03-13T0{since}:30");
            assert_eq!(run(&format!("-c --assume-sorted {range} x {file}"), "").text(), "4000\n", "{wild} {since}");
        }
    }
}

#[test]
fn each_member_of_an_archive_gets_its_own_notes() {
    let unread = "2026-03-13 09:00:00 x\n".repeat(2000) + "14 Xyz 2026 10:00:00 x\n";
    let members: [(&str, &[u8]); 3] =
        [("first", unread.as_bytes()), ("sound", b"2026-03-13 09:00:00 x\n"), ("last", b"2026-03-13 09:00:00 IST x\n")];
    let folder = Folder::new();
    let archive = folder.file("logs.tar", gnu_tar(&members));
    for options in ["", "--merge"] {
        let ran = run(&format!("{options} --since 08:00 x {archive}"), "");
        let has_note = |member, words| ran.stderr.lines().any(|note| note.contains(member) && note.contains(words));
        assert!(has_note("{first}", "line 2001") && has_note("{last}", "IST"), "{options}: {}", ran.stderr);
        assert_eq!(ran.stderr.lines().count(), 2, "{options}: {}", ran.stderr);
    }
}

#[test]
fn a_member_of_an_archive_takes_the_zone_of_its_name() {
    let folder = Folder::new();
    let members = gnu_tar(&[("var/web.log", b"2026-07-01 11:00:00 b\n"), ("var/db.log", b"2026-07-01 12:00:00 a\n")]);
    let archive = folder.file("logs.tar", members);
    let found = |options: &str| run(&format!("-ho {options} '[ab]$' {archive}"), "");
    assert_eq!(found("--merge").text(), "b\na\n");
    assert_eq!(found("--merge --zone 'db*=+02:00'").text(), "a\nb\n");
    assert_eq!(found("--zone 'db*=+02:00' --until 2026-07-01T10:30Z").text(), "a\n");
    assert_eq!(found("--zone '*.tar=+02:00' --until 2026-07-01T10:30Z").text(), "b\na\n");
}

#[test]
fn the_library_takes_a_year_and_a_zone() {
    let count = |year, zone| {
        let options = PatternOptions::new().year(year).zone(zone).since("2019-07-01T10:00Z").until("2019-07-01T10:01Z");
        let pattern = options.build("x")?;
        let lines = pattern.search(&b"Jul  1 12:00:00 web app: x\n"[..]).collect::<Result<Vec<_>, _>>();
        lines.map(|lines| lines.len())
    };
    assert_eq!(count(2019, "Europe/Berlin").unwrap(), 1);
    assert_eq!(count(2019, "UTC").unwrap(), 0);
    assert_eq!(count(2020, "Europe/Berlin").unwrap(), 0);
    assert!(count(19, "UTC").unwrap_err().to_string().contains("four digits"));
    assert!(count(2019, "Nowhere/Town").unwrap_err().to_string().contains("not a known zone"));
}

#[test]
fn seconds_are_printed_as_exact_decimals() {
    let log = "10:00:00.000 k1 in\n10:00:01.957 k1 out\n";
    let events = "--by k1 --event i=in --event o=out -x 'i o'";
    let late = run(&format!("{events} -v --keys --why --within 1s"), log);
    assert!(late.text().contains("after 1.957s,"), "{late:?}");
    let timed = run(&format!("{events} --json --durations"), log);
    assert!(timed.text().contains("\"duration\":1.957"), "{timed:?}");
}
