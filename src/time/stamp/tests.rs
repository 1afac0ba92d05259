use super::{StampFormat, Written};

/// A reading in the notation of `lines.txt`.
fn shown(written: Option<Written>) -> String {
    let fraction =
        |micros: i64| format!(".{:06}", micros % 1_000_000).trim_end_matches('0').trim_end_matches('.').to_owned();
    match written {
        None => "none".to_owned(),
        Some(Written::Unix { micros }) => format!("unix {}{}", micros / 1_000_000, fraction(micros)),
        Some(Written::Civil { date, micros_of_day, offset }) => {
            let year = date.and_then(|date| date.year).map(|year| format!("{year}-")).unwrap_or_default();
            let date = date.map(|date| format!("{:02}-{:02} ", date.month, date.day)).unwrap_or_default();
            let offset = offset.map(|seconds| format!(" {:+}", seconds / 60)).unwrap_or_default();
            let seconds = micros_of_day / 1_000_000;
            let (hour, minute, second) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
            format!("{year}{date}{hour:02}:{minute:02}:{second:02}{}{offset}", fraction(micros_of_day))
        }
    }
}

fn table() -> Vec<(&'static str, String)> {
    let rows = include_str!("lines.txt").lines().filter(|row| !row.is_empty() && !row.starts_with('#'));
    let rows = rows.map(|row| row.split_once(" | ").expect("a reading and a line"));
    rows.map(|(reading, line)| (reading, line.replace("\\t", "\t").replace("\\e", "\x1B"))).collect()
}

fn detected(sample: &str) -> StampFormat {
    StampFormat::detect(sample.as_bytes()).expect("a clear order").unwrap_or_else(|| panic!("no stamp in {sample}"))
}

fn reading(format: &StampFormat, line: &str) -> String {
    shown(format.read(line.as_bytes()))
}

/// Learns from the first `learnt` rows, and reads them all. A row is a reading and a line.
#[track_caller]
fn check(learnt: usize, rows: &[(&str, &str)]) {
    let format = detected(&rows[..learnt].iter().map(|(_, line)| format!("{line}\n")).collect::<String>());
    for (expected, line) in rows {
        assert_eq!(reading(&format, line), *expected, "{line:?} with {}", format.describe());
    }
}

#[test]
fn lines_of_many_services_are_read_alone() {
    let mut faults = Vec::new();
    for (expected, line) in table() {
        for ending in ["", "\n", "\r\n"] {
            let line = format!("{line}{ending}");
            let found = match StampFormat::detect(line.as_bytes()) {
                Ok(format) => shown(format.and_then(|format| format.read(line.as_bytes()))),
                Err(_) => "refused".to_owned(),
            };
            if found != expected {
                faults.push(format!("{line:?}: {found}, not {expected}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_continuation_that_quotes_a_date_has_no_stamp() {
    let continuations = [
        "    caused by line 7, expired 2019-01-01 00:00:00",
        "    2019-01-01 00:00:00 was the last run",
        "\tat 2019-01-01T00:00:00Z",
        "Caused by: token issued 2019-01-01 00:00:00",
        "expired 2019-01-01 00:00:00",
        "upstream said [01/Jan/2019:00:00:00 +0000]",
        "the payload was {\"time\":\"2019-01-01T00:00:00Z\"}",
        "retrying the call with ts=2019-01-01T00:00:00Z",
        "java.lang.IllegalStateException: 2019-01-01 00:00:00",
        "Expires: Tue, 01 Jan 2019 00:00:00 GMT",
    ];
    let mut faults = Vec::new();
    for (expected, line) in table().into_iter().filter(|(reading, _)| !matches!(*reading, "none" | "refused")) {
        for continuation in continuations {
            let samples = [format!("{line}\n"), format!("{line}\n{continuation}\n{continuation}\n{line}\n")];
            // Of two sentences whose dates stand still, nothing tells which is the quotation.
            for sample in samples.iter().take(if line.starts_with("Started") { 1 } else { 2 }) {
                let format = detected(sample);
                if reading(&format, &line) != expected || reading(&format, continuation) != "none" {
                    faults.push(format!("{continuation:?} after {sample:?}: {}", format.describe()));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_place_holds_for_prefixes_of_any_width() {
    check(
        1,
        &[
            ("2026-03-21 14:05:09", "web-1  | 2026-03-21 14:05:09 up"),
            ("2026-03-21 14:05:10.5 +0", "long name-2 | 2026-03-21T14:05:10.5Z up"),
            ("none", "web-1  |     valid until 2019-01-01 00:00:00"),
        ],
    );
    check(
        1,
        &[
            ("2026-03-21 14:05:09 +0", "192.0.2.1 - - [21/Mar/2026:14:05:09 +0000] x"),
            ("2026-03-21 14:05:10 +60", "proxy.example.org - anna maria [21/Mar/2026:14:05:10 +0100] x"),
        ],
    );
    check(
        1,
        &[
            ("unix 1774101909", r#"{"ts":1774101909,"msg":"a"}"#),
            ("unix 1774101910.5", r#"{"msg":"\"ts\":1500000000","of":{"ts":1500000000},"hosts":1,"ts": 1774101910.5}"#),
            ("none", r#"{"of":{"ts":1500000000}}"#),
        ],
    );
    check(
        3,
        &[
            ("2026-03-21 14:05:09", "job 1 finished at 2026-03-21 14:05:09"),
            ("2026-03-21 14:05:10", "the second job failed at 2026-03-21 14:05:10"),
            ("2026-03-21 14:05:11", "stopped at 2026-03-21 14:05:11"),
            ("2026-03-21 14:05:12", "key valid until 2027-01-01 00:00:00 was seen in a request at 2026-03-21 14:05:12"),
        ],
    );
    check(
        2,
        &[
            ("2026-03-21 14:05:09", "    2026-03-21 14:05:09 all"),
            ("2026-03-21 14:05:10", "  2026-03-21 14:05:10 indented"),
        ],
    );
}

#[test]
fn forms_may_be_mixed() {
    check(
        5,
        &[
            ("none", "Server 2.1, built 2019-01-01 00:00:00"),
            ("03-21 14:05:09", "Mar 21 14:05:09 host app: up"),
            ("2026-03-21 14:05:10.5", "1:M 21 Mar 2026 14:05:10.500 * ready"),
            ("2025-01-02 03:04:05 +0", "192.0.2.1 - - [02/Jan/2025:03:04:05 +0000] x"),
            ("none", "row 7 | 2019-01-01 00:00:00"),
            ("2026-03-21 14:05:11 +0", "2026-03-21T14:05:11Z host app: upgraded"),
            ("2026-03-21 14:05:12 +0", r#"{"time":"2026-03-21T14:05:12Z"}"#),
            ("2026-03-21 14:05:13", "[WARN] 2026-03-21 14:05:13 again"),
            ("2026-03-21 14:05:14", "\u{FEFF}21/03/2026 14:05:14 clear"),
            ("unix 1774101909", "[1774101909] older"),
            ("none", "03/04/2026 14:05:15 unclear"),
            ("none", "00:00:05 elapsed"),
            ("none", "1500000000 bytes"),
        ],
    );
}

#[test]
fn a_second_place_needs_codes_before_it_or_times_that_agree() {
    check(
        5,
        &[
            ("2026-03-21 14:05:09", "2026-03-21 14:05:09 up"),
            ("2025-01-02 03:04:05", "=INFO REPORT==== 2025-01-02 03:04:05 ==="),
            ("2026-03-21 14:05:10", "node-7 [2026-03-21 14:05:10] joined"),
            ("none", "| 7 | 8 | 2019-01-01 00:00:00 |"),
            ("2026-03-21 14:05:11", "2026-03-21 14:05:11 down"),
        ],
    );
}

#[test]
fn the_second_line_of_a_java_record_has_no_stamp() {
    check(
        1,
        &[("2026-03-21 14:05:09", "Mar 21, 2026 2:05:09 PM a.B c"), ("none", "SEVERE: 2019-01-01 00:00:00 is too old")],
    );
}

#[test]
fn the_sample_settles_the_order_of_a_date() {
    check(
        2,
        &[
            ("2026-04-03 10:00:00", "03/04/2026 10:00:00"),
            ("2026-04-13 10:00:00", "13/04/2026 10:00:00"),
            ("none", "04/14/2026 10:00:00"),
        ],
    );
    check(1, &[("2026-04-13 10:00:00", "04/13/2026 10:00:00"), ("2026-05-01 10:00:00", "05/01/2026 10:00:00")]);
    check(2, &[("2026-03-20 23:59:59", "26/03/20 23:59:59"), ("2026-03-21 00:00:00", "26/03/21 00:00:00")]);
    let refusal = |sample: &str| StampFormat::detect(sample.as_bytes()).expect_err("an open order").to_string();
    assert_eq!(
        refusal("03/04/2026 10:00:00 a\n04/04/2026 10:00:00 b\n"),
        "the date in \"03/04/2026 10:00:00\" could be read in more than one order; \
         give --time-format '%d/%m/%Y %H:%M:%S' or '%m/%d/%Y %H:%M:%S'"
    );
    assert!(refusal("13/04/2026 10:00:00\n04/13/2026 10:00:00\n").starts_with("no one order"));
}

/// Twelve lines, in which `{s}` is a second that advances unevenly and `{n}` a counter.
fn log(line: &str) -> String {
    (0..12)
        .map(|n| line.replace("{s}", &(10 + n * 3 + n % 2).to_string()).replace("{n}", &(10 + n).to_string()) + "\n")
        .collect()
}

#[test]
fn the_likeliest_of_several_stamps_is_chosen() {
    for (line, expected) in [
        ("api.log.2026-03-20_01:02:03 2026-03-21 14:05:{s}.008 up", "2026-03-21 14:05:10.008"),
        ("run [2026-03-20 01:02:03] [2026-03-21 14:05:{s}] up", "2026-03-21 14:05:10"),
        ("- 17741019{s} R02 2026-03-21-06.05.{s}.675872 up", "2026-03-21 06:05:10.675872"),
        ("- 17741019{s} node7 Mar 21 06:05:{s} up", "unix 1774101910"),
        ("- 17741019{s} R02 2026-03-21 06:05:{s} up", "2026-03-21 06:05:10"),
        ("app [2026-03-21 14:05:{s}] [2019-01-01 00:00:{s}]", "2026-03-21 14:05:10"),
        ("app [00:00:{s}] [Mar 21 14:05:{s}] up", "03-21 14:05:10"),
        (r#"{"build":"2019-01-01T00:00:{s}Z","StartUTC":"2026-03-21T14:05:{s}Z"}"#, "2026-03-21 14:05:10 +0"),
        (r#"{"date":17741019{s},"ts":17741019{s}.25}"#, "unix 1774101910.25"),
        ("4{n} node-{n} 17741019{s} up", "unix 1774101910"),
        ("2026-03-21 14:05:09 placed [2019-01-01 00:00:{s}]", "2026-03-21 14:05:09"),
        (r#"{"created":"2019-01-01T00:00:{s}Z","time":"2026-03-21T14:05:09Z"}"#, "2026-03-21 14:05:09 +0"),
    ] {
        let log = log(line);
        assert_eq!(reading(&detected(&log), log.lines().next().expect("a line")), expected, "{line}");
    }
}

#[test]
fn ids_and_counters_are_no_stamps() {
    for line in
        ["order 17741019{s} shipped", "- 17741019{n} shipped", "id=17741019{s} shipped", "step {n} took 00:00:{s}"]
    {
        assert!(StampFormat::detect(log(line).as_bytes()).expect("no date").is_none(), "{line}");
    }
    assert!(StampFormat::detect(b"1974101909 a\n1174101909 b\n1674101909 c\n").expect("no date").is_none());
}

#[test]
fn formats_are_described() {
    for (line, described) in [
        ("2026-03-21T14:05:09.5+01:00 x", "%Y-%m-%dT%H:%M:%S.%f%z at the start of the line"),
        ("Mar 21 14:05:09 2001:db8::1", "%b %d %H:%M:%S at the start of the line"),
        ("192.0.2.1 - - [21/Mar/2026:14:05:09 +0000]", "%d/%b/%Y:%H:%M:%S %z after the first ["),
        ("1:M 3/21/26 2:05:09 PM", "%m/%d/%y %I:%M:%S %p after field 1"),
        (r#"{"ts":1774101909250}"#, "%s%3f in the field ts"),
    ] {
        assert_eq!(detected(line).describe(), described);
    }
}

#[test]
fn given_formats_are_read() {
    for (format, line, expected) in [
        ("%y%m%d %H%M%S", "260321 140509 148 INFO", "2026-03-21 14:05:09"),
        ("%y%m%d %H%M%S", "7260321 140509", "none"),
        ("%d/%m/%Y %T", "x 03/04/2026 14:05:09", "2026-04-03 14:05:09"),
        ("%d/%m/%Y %T", "31/04/2026 14:05:09", "none"),
        ("[%D %r]", "[03/04/26 12:05:09 AM] x", "2026-03-04 00:05:09"),
        ("%e %B %Y, %-Hh%M", "le  1 March 2026, 9h05", "2026-03-01 09:05:00"),
        ("%FT%T%.f%:z", "2026-03-21T14:05:09.25-03:30", "2026-03-21 14:05:09.25 -210"),
        ("%FT%T%.f%z", "2026-03-21T14:05:09Z", "2026-03-21 14:05:09 +0"),
        ("%c %Z", "Sat Mar 21 14:05:09 2026 IST", "2026-03-21 14:05:09"),
        ("%m%d %T,%3N", "I0321 14:05:09,250", "03-21 14:05:09.25"),
        ("%d.%m.%Y", "21.03.2026 daily", "2026-03-21 00:00:00"),
        ("[%s.%f]", "[   12.500000] since boot", "unix 12.5"),
        ("%s%3f", "7 1774101909250", "unix 1774101909.25"),
        ("%Y-%j %T", "x 2026-080 14:05:09", "2026-03-21 14:05:09"),
        ("%G-W%V-%u %R", "2026-W12-6 14:05", "2026-03-21 14:05:00"),
    ] {
        let given = StampFormat::from_strftime(format).expect("a good format");
        assert_eq!(reading(&given, line), expected, "{format}");
        assert_eq!(reading(&given.placed_by(line.as_bytes()), line), expected, "{format}, placed");
    }
}

#[test]
fn a_given_format_learns_its_place() {
    let given = StampFormat::from_strftime("%d/%m/%y %R").expect("a good format");
    let quoting = "retry of the job from 01/01/19 00:00";
    assert_eq!(reading(&given.clone().placed_by(b"banner\n"), quoting), "2019-01-01 00:00:00");
    let placed = given.placed_by(b"web-1 | 03/04/26 14:05 up\n");
    assert_eq!(placed.describe(), "%d/%m/%y %R after the first |");
    assert_eq!([reading(&placed, quoting), reading(&placed, "db | 03/04/26 14:06")], ["none", "2026-04-03 14:06:00"]);
}

#[test]
fn bad_formats_are_refused() {
    for (format, cause) in [
        ("", "no time"),
        ("yyyy-MM-dd", "no time"),
        ("%Y", "part of a date"),
        ("%H:%S", "part of a time"),
        ("%I:%M", "AM or PM"),
        ("%H:%", "cannot be read"),
        ("%H %!", "cannot be read"),
        ("%j", "no whole date"),
    ] {
        let refusal = StampFormat::from_strftime(format).expect_err("a bad format").to_string();
        assert!(refusal.starts_with("--time-format") && refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn damaged_lines_give_a_real_time_or_none() {
    let mut random = fastrand::Rng::with_seed(15);
    let lines: Vec<Vec<u8>> = table().into_iter().map(|(_, line)| line.into_bytes()).collect();
    let given = ["%y%m%d %H%M%S", "%s%f", "%b %e %I:%M %p %z", "%Y-%j"]
        .map(|format| StampFormat::from_strftime(format).expect("a format"));
    let mut stamps = 0;
    for _ in 0..10_000 {
        let mut sample = Vec::new();
        let model = &lines[random.usize(..lines.len())];
        for _ in 0..random.usize(1..4) {
            let mut line = if random.bool() { model.clone() } else { lines[random.usize(..lines.len())].clone() };
            for _ in 0..random.usize(..4) {
                let at = random.usize(..=line.len());
                let end = line.len().min(at + random.usize(..3));
                let replacement = match random.u8(..6) {
                    0 => {
                        line.truncate(at);
                        continue;
                    }
                    1 => vec![random.u8(..)],
                    2 => vec![b'9'; random.usize(..24)],
                    _ => Vec::from_iter(random.choice(*b"0123456789 :.,-+/\"[{=@T")),
                };
                line.splice(at..end, replacement);
            }
            sample.extend(line);
            // The fast path is only taken on a line that is long enough.
            sample.extend(&b" and so on and so forth"[..random.usize(..24)]);
            sample.push(b'\n');
        }
        let placed = given[random.usize(..given.len())].clone().placed_by(&sample);
        for format in StampFormat::detect(&sample).into_iter().flatten().chain([placed]) {
            assert!(!format.describe().is_empty());
            let plain = format.without_fixed_width();
            for line in sample.split(|&byte| byte == b'\n') {
                assert_eq!(format.read(line), plain.read(line), "the fast path differs on {}", line.escape_ascii());
            }
            for written in sample.split(|&byte| byte == b'\n').filter_map(|line| format.read(line)) {
                assert!(written.is_real(), "{written:?} in {}", sample.escape_ascii());
                stamps += 1;
            }
        }
    }
    assert!(stamps > 5000, "only {stamps} stamps survived");
}
