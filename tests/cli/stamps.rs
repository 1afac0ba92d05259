//! All that a stamp writes is read, and a bound takes whatever a stamp could be.

use crate::support::{Ran, command, finish};

fn search(zone: &str, args: &[&str], log: &str) -> Ran {
    finish(command(args).env("TZ", zone).args(["-e", ""]), log.as_bytes())
}

/// Checks that every line of `log` is at `instant`, to the microsecond. The instant has three decimals.
#[track_caller]
fn assert_is_at(zone: &str, instant: &str, log: &str) {
    let (since, until) = (format!("{instant}Z"), format!("{instant}001Z"));
    let ran = search(zone, &["--since", &since, "--until", &until], log);
    assert_eq!(ran.text(), format!("{log}\n"), "{}", ran.stderr);
}

#[test]
fn a_zone_is_read_wherever_it_stands() {
    for line in [
        "[09-Jul-2024 18:30:00 Europe/Madrid] a name, in summer",
        "2024-07-09T18:30:00[Europe/Madrid] in brackets",
        "2024-07-09 18:30:00 (CEST) in parentheses",
        "2024-07-09\t18:30:00\t+02:00\tin a column",
        "Tue Jul  9 18:30:00 2024 +0200 after the year",
        "Tue Jul  9 06:30:00 2024 -1000 after the year",
        "18:30:00 2024-07-09 CEST after the date",
        "CEST 2024-07-09 18:30:00 before the date",
        "2024-07-09 CEST 18:30:00 before the time",
        "2024-07-09 18:30:00 UTC +02:00 after a name",
        "2024-07-09 19:30:00 MSK with no T",
        "2024-07-09 12:30:00 PM-0400 after the half of the day",
        "2024-07-09 18:30:00 PM +0200 after a needless PM",
        "date=2024-07-09 time=18:30:00 unit=gate tz=\"+0200\"",
        r#"{"time":"2024-07-09T18:30:00\u002b02:00"}"#,
        "\x1B[2m2024-07-09\x1B[0m \x1B[1m18:30:00\x1B[0m \x1B[2m+0200\x1B[0m in colours",
    ] {
        assert_is_at("Asia/Tokyo", "2024-07-09T16:30:00.000", line);
    }
}

#[test]
fn an_abbreviation_of_the_local_zone_tells_the_repeated_hour_apart() {
    assert_is_at("America/Winnipeg", "2024-11-03T06:15:00.000", "2024-11-03 01:15:00 CDT first");
    assert_is_at("America/Winnipeg", "2024-11-03T07:15:00.000", "2024-11-03 01:15:00 CST second");
}

#[test]
fn a_date_or_a_half_of_the_day_is_not_dropped() {
    for line in [
        "2024-07-09 198.51.100.4 16:30:00 PUT /cart",
        "edge-1        2024-07-09        16:30:00 padded",
        "[16:30:00] [2024-07-09] time first",
        r#"{"time":"16:30:00","level":"info","date":"2024-07-09"}"#,
        "2024/7/9 下午 4:30:00 started",
        "2024-07-09 4:30:00\u{A0}PM started",
        "2024-07-09 16:30:00 WEST wing is no zone",
        "2024-07-09 16:30:00 saved tz=Asia/Tokyo",
        "2024-07-09 16:30:00\t-1000\tan amount",
    ] {
        assert_is_at("UTC", "2024-07-09T16:30:00.000", line);
    }
}

#[test]
fn a_fraction_is_not_dropped() {
    for line in [
        "2024-07-09 16:30:00,25 two digits",
        "\x1B[1m2024-07-09 16:30:00\x1B[2m.250\x1B[0m dimmed",
        r#"{"instant":{"epochSecond":1720542600,"nanoOfSecond":250000000}}"#,
        r#"{"timestamp":{"seconds":1720542600,"nanos":250000000}}"#,
        "tv_sec=1720542600 tv_usec=250000 woken",
    ] {
        assert_is_at("UTC", "2024-07-09T16:30:00.250", line);
    }
}

#[test]
fn a_process_id_is_no_date() {
    let trace = "110203 08:00:01 read(4)\n987654 08:00:02 write(5)\n100101 08:00:03 +++ exited with 0 +++\n";
    let ran = search("UTC", &["-c", "--since", "08:00:02", "--until", "08:00:04"], trace);
    assert_eq!(ran.text(), "2\n");
    assert_eq!(search("UTC", &["-c", "--until", "2012-01-01"], trace).text(), "0\n");
    search("UTC", &["--since", "08:00"], "110203 08:00:01 up\n110299 08:00:02 up\n").assert_refused("process id");
}

#[test]
fn what_cannot_be_read_is_refused() {
    for log in ["2024-07-09 16:30:00 Europe/Atlantis up\n", "03/04/2024 192.0.2.1 16:30:00 up\n"] {
        search("UTC", &["--since", "08:00"], log).assert_refused("--time-format");
    }
    search("UTC", &["--since", "03/04/2024 10:00"], "").assert_refused("more than one order");
    search("UTC", &["--since", "10:00 Europe/Madrid"], "").assert_refused("give a date");
}

#[test]
fn a_name_with_a_blank_does_not_hide_its_stamp() {
    let log = "cache | 2024-07-09 16:30:00 up\nmail relay | 2024-07-09 16:45:00 up\n";
    assert_eq!(search("UTC", &["--since", "16:40"], log).text(), "mail relay | 2024-07-09 16:45:00 up\n");
}

#[test]
fn a_bound_may_be_any_stamp() {
    let log = "2024-07-09T16:29:59Z before\n2024-07-09T16:30:00Z at\n";
    for bound in [
        "Jul  9 16:30:00",
        "Jul 9 16:30",
        "[09/Jul/2024:18:30:00 +0200]",
        "Tue Jul  9 09:30:00 PDT 2024",
        "2024-07-09 18:30 Europe/Madrid",
        "9:30 AM PDT",
        "1720542600",
        "@1720542600",
        "1720542600000",
    ] {
        assert_eq!(search("UTC", &["--since", bound], log).text(), "2024-07-09T16:30:00Z at\n", "{bound}");
    }
    let args = ["--time-format", "%d/%m/%y %R", "--since", "03/04/24 10:00"];
    assert_eq!(search("UTC", &args, "02/04/24 11:00 a\n03/04/24 10:00 b\n").text(), "03/04/24 10:00 b\n");
}

#[test]
fn bounds_with_no_year_may_span_new_year() {
    let log = "2019-12-30 12:00:00 a\n2019-12-31 12:00:00 b\n2020-01-01 12:00:00 c\n2020-01-02 12:00:00 d\n";
    let ran = search("UTC", &["--since", "Dec 31", "--until", "Jan 2"], log);
    assert_eq!(ran.text(), "2019-12-31 12:00:00 b\n2020-01-01 12:00:00 c\n");
}

#[test]
fn times_of_day_in_two_zones_are_ordered_in_that_of_the_stamp() {
    let log = "2024-07-09T00:40:00+01:00 in\n2024-07-09T12:00:00+01:00 out\n2024-07-09T23:40:00Z in\n";
    let ran = search("UTC", &["--since", "00:30+01:00", "--until", "00:45"], log);
    assert_eq!(ran.text(), "2024-07-09T00:40:00+01:00 in\n2024-07-09T23:40:00Z in\n");
}

/// The one note that `line` gets, after a banner.
#[track_caller]
fn note_on(line: &str, options: &[&str]) -> String {
    let ran = search("UTC", &[options, &["-c", "--since", "00:00"]].concat(), &format!("banner\n{line}\n{line}\n"));
    assert_eq!((ran.text(), ran.stderr.lines().count()), ("2\n", 1), "{line}: {}", ran.stderr);
    assert!(ran.stderr.contains("line 2 "), "{}", ran.stderr);
    ran.stderr
}

#[test]
fn a_zone_that_is_not_read_is_named_until_one_is_given() {
    for line in [
        "2024-07-09 16:30:00.250 CST [88] LOG: up",
        "2024-07-09 04:30:00 PM (CST) up",
        "Tue Jul  9 16:30:00 CST 2024 up",
        "[CST Jul  9 16:30:00] up",
        "2024-07-09 16:30:00,CST,up",
    ] {
        let note = note_on(line, &[]);
        assert!(note.contains("\"CST\"") && note.contains("--zone"), "{note}");
        assert_eq!(search("UTC", &["--zone", "Asia/Shanghai", "--since", "00:00"], line).stderr, "", "{line}");
    }
    let coloured = "\x1B[2m2024-07-09 16:30:00\x1B[0m \x1B[2mCST\x1B[0m up\n";
    assert!(search("UTC", &["--since", "00:00"], coloured).stderr.contains("\"CST\""));
    assert_eq!(search("America/Winnipeg", &["--since", "00:00"], "2024-01-09 16:30:00 CST up\n").stderr, "");
}

#[test]
fn what_a_given_format_leaves_out_is_named() {
    for (format, line, text, advice) in [
        ("%F %T", "2024-07-09 16:30:00 +0200 up", "+0200", "%z"),
        ("%FT%T", "2024-07-09T16:30:00Z up", "Z", "%z"),
        ("%F %T", "2024-07-09 16:30:00 Europe/Madrid up", "Europe/Madrid", "%z"),
        ("%F %T %Z", "2024-07-09 16:30:00 IST up", "IST", "with --zone"),
        ("%F %T", "2024-07-09 04:30:00 AM up", "AM", "%p"),
        ("%F %T", "2024-07-09 16:30:00,250 up", ",250", "%.f"),
        ("%T", "2024-07-09 16:30:00 up", "2024-07-09", "--time-format"),
        ("%T", "[16:30:00] [9 Jul 2024] up", "9 Jul 2024", "--time-format"),
        ("%b %d %T", "Jul 9 16:30:00 2024 up", "2024", "%Y"),
    ] {
        let note = note_on(line, &["--time-format", format]);
        assert!(note.contains(&format!("\"{text}\"")) && note.contains(advice), "{note}");
    }
    let log = "2024-07-09 11:30:00.5 AM up\n2024-07-09 04:30:00.5 PM down\n";
    search("UTC", &["--time-format", "%F %T", "--since", "16:00"], log).assert_refused("line 2");
}

#[test]
fn a_message_is_not_taken_for_a_part_of_its_stamp() {
    for log in [
        "2024-07-09 16:30:00 GET /\n",
        "2024-07-09 16:30:00,200,GET,/\n",
        "2024-07-09 16:30:00 -12 degrees\n",
        "2024-07-09 16:30:00 refused\n    2018-05-05 00:00:00 was its start\nexpired 2018-06-05 00:00:00\n",
        "[Tue Jul  9 04:30:00 2024] PM: suspend entry\n",
        "07-09 16:30:00.250  2001  2001 I init: up\n",
        "2024-07-09 16:30:00 CAT scan\n2024-07-09 16:30:01 done\n2024-07-09 16:30:02 idle\n",
    ] {
        assert_eq!(search("UTC", &["--since", "00:00"], log).stderr, "", "{log}");
    }
    assert_eq!(
        search("UTC", &["--time-format", "%F %T", "--since", "00:00"], "2024-07-09 16:30:00 PM up\n").stderr,
        ""
    );
}
