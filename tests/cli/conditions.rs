//! Fields and conditions: `--where`, `--field` and `--event NAME:CONDITION`.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::time::Duration;

use fastrand::Rng;

use crate::dirty::utf_16;
use crate::support::{Folder, Ran, command, mtgrep};

fn run(options: &str, log: impl AsRef<[u8]>) -> Ran {
    mtgrep(&shlex::split(options).expect("balanced quotes"), log)
}

/// The `passing` lines meet the condition, and the `failing` ones do not.
#[track_caller]
fn sorts(condition: &str, passing: &[&str], failing: &[&str]) {
    let joined = |lines: &[&str]| lines.iter().map(|line| format!("{line}\n")).collect::<String>();
    let ran = mtgrep(&["--where", condition], joined(failing) + &joined(passing));
    assert_eq!(ran.text(), joined(passing), "{condition}: {}", ran.stderr);
}

#[test]
fn fields_come_from_json_pairs_and_access_logs() {
    sorts(
        "status>=500",
        &[
            r#"{"status":503}"#,
            r#"api-2 | { "status" : "500" }"#,
            r#"{"status":200,"status":502}"#,
            r#"{"status":500,"msg":"cut o"#,
            "smtp[3]: relay=none, status=550, delay=2",
            r#"::1 - ada [02/Apr/2026:08:00:00 +0200] "PUT /x?y=1 HTTP/2.0" 502 - "-" "wget""#,
        ],
        &[
            r#"{"upstream":{"status":503}}"#,
            r#"{"msg":"status=500"}"#,
            r#"{"status":null}"#,
            r#"{"status":500"#,
            "old_status=500",
            r#"::1 - - [02/Apr/2026:08:00:00 +0200] "GET /500 HTTP/1.1" 200 512"#,
        ],
    );
    sorts("a.b=1", &[r#"{"a":{"b":1}}"#, r#"{"a.b":1}"#, r#"{"a":"{\"b\":1}"}"#, "a.b=1"], &[r#"{"b":1}"#]);
    assert_eq!(run(r"--field 'in (?<t>\S+)' --where 't>1s'", "done in 80ms\ndone in 1m2s\n").text(), "done in 1m2s\n");
}

#[test]
fn a_level_is_known_however_its_logger_writes_it() {
    sorts(
        "level>=error",
        &[
            r#"{"level":50}"#,
            r#"{"level":400,"channel":"app"}"#,
            r#"{"level":"dpanic"}"#,
            r#"{"@l":"Fatal"}"#,
            r#"{"log":{"level":"error"}}"#,
            "level=ERROR+2",
            "ERRO[0003] lost",
            "[08:00:00 ERR] lost",
            "fail: Shop.Orders[0]",
            "CRITICAL:root:lost",
            "2026-04-02 08:00:00,001 - a.very.long.name.of.some.deep.module.db - ERROR - lost",
            "2026/04/02 08:00:00 [emerg] 4#4: lost",
            "E0402 08:00:00.000001 7 main.go:3] lost",
        ],
        &[r#"{"level":40,"msg":"ERROR"}"#, "08:00:00 INFO an ERROR was mended", "08:00:00 GET /error", "[W] slow"],
    );
}

#[test]
fn values_are_compared_by_what_they_mean() {
    sorts("n=18446744073709551615", &["n=18446744073709551615"], &["n=18446744073709551614"]);
    sorts("n=1500", &["n=1.5e3", "n=1500.00", "n='1500'"], &["n=15000", "n=1500x"]);
    sorts("t>1.5s or t_ms>1.5s", &["t=1501ms", "t=2m", "t_ms=1501"], &["t=1500ms", "t=9000", "t_ms=1500"]);
    sorts("size>1KB", &["size=1KiB"], &["size=1000B", "size=5s"]);
    sorts("who!=ada", &["who=Ada", "who="], &["who=ada", "other=1", r#"{"who":"\u0061da"}"#]);
    sorts("ip in (192.168.0.0/16, fe80::/10)", &["ip=192.168.3.4:80", "ip=fe80::7"], &["ip=192.169.0.1", "ip=x"]);
    sorts("a or b and not c", &["a=1 c=1", "b=1"], &["b=1 c=1", r#"{"a":null}"#]);
    sorts("path~^/a and path!~z$ and ~GET", &["GET path=/ab"], &["GET path=/az", "PUT path=/ab", "GET path=/b/a"]);
}

#[test]
fn conditions_join_the_other_ways_to_select() {
    let log = "2026-04-02 08:00:00 id=a n=1\n2026-04-02 08:01:00 id=b n=7\n  detail\n2026-04-02 08:02:00 id=a n=9\n";
    for (options, expected) in [
        ("-c --where n>5", "2\n"),
        ("-vc --where n>5 -e id=a", "3\n"),
        ("-c --where n>5 --where n<8", "1\n"),
        ("-ic --where id=A", "2\n"),
        ("-c --since 08:02 --where n>5", "1\n"),
        ("-c --where time~T08:01", "2\n"),
        ("-o --where n=7 -e id=.", "id=b\n"),
        ("-A1 --where n=7", "2026-04-02 08:01:00 id=b n=7\n  detail\n"),
        (r"--record '^\d' --where n=7", "2026-04-02 08:01:00 id=b n=7\n  detail\n"),
        ("--by-field id --keys --where n=9", "a\n"),
        ("--by-field id --keys --event low:n<5 --event high:n>5 'low high'", "a\n"),
        ("--color=always -C0 --where 'time and n=1'", "2026-04-02 08:00:00 id=a n=\x1b[1m\x1b[31m1\x1b[0m\n"),
        ("--color=always --where 'n=1 or id=z'", "2026-04-02 08:00:00 id=a n=\x1b[1m\x1b[31m1\x1b[0m\n"),
    ] {
        assert_eq!(run(options, log).text(), expected, "{options}");
    }
    assert_eq!(run("--json --where n=9", log).json_lines()[1]["data"]["line_number"], 4);
    assert_eq!(run("--kinds --where n=9", log).text().lines().count(), 1);
    assert_eq!(run("-wc --event one:n=1 one", "n=1\n").text(), "1\n");
}

#[test]
fn files_from_windows_give_the_same_answer() {
    let log = "{\"n\":1}\r\nn=2\r\nn=3\r\n";
    let config = "\u{FEFF}--where=n in (1, 2)\r\n";
    let encodings: [fn(&str) -> Vec<u8>; 2] = [|text| text.into(), |text| utf_16(text, u16::to_le_bytes)];
    for encode in encodings {
        let folder = Folder::new();
        let ran = mtgrep(&["-c", "--config", &folder.file("conf", encode(config))], encode(&format!("\u{FEFF}{log}")));
        assert_eq!((ran.text(), &*ran.stderr), ("2\n", ""));
    }
}

#[test]
fn a_faulty_call_is_refused_with_its_cause() {
    for (condition, cause) in [
        ("n>".to_owned(), "a value is missing\n    n>\n      ^"),
        ("(n=1".to_owned(), "a closing bracket is missing"),
        ("n=1&&m=2".to_owned(), "join conditions with and"),
        ("n not in (1)".to_owned(), "not stands before the name"),
        ("n>big".to_owned(), "only numbers and levels"),
        ("n in 10.0.0.0/33".to_owned(), "no network"),
        ("(".repeat(251) + "n" + &")".repeat(251), "limit on nesting depth"),
        (format!("n in (0{})", ",1".repeat(1000)), "limit on tests in one condition"),
        ("a.".repeat(100) + "a", "limit on parts of a field's name"),
    ] {
        mtgrep(&["--where", &condition], "n=1\n").assert_refused(cause);
    }
    sorts(&("(".repeat(250) + "n" + &")".repeat(250)), &["n=1"], &["m=1"]);
    sorts(
        &format!("n in ({})", (1..=1000).map(|n| n.to_string()).collect::<Vec<_>>().join(",")),
        &["n=1000"],
        &["n=0"],
    );
    for options in ["--where n word", "--where n -o", "--where n -x", "--where n --count-matches"] {
        run(options, "n=1\n").assert_refused(" -e");
    }
    run("-U --where n", "n=1\n").assert_refused("--record");
}

#[test]
fn deep_json_does_not_stop_the_search() {
    let deep = r#"{"a":"#.repeat(100_000);
    sorts("a.a.n=1 or n=1", &["n=1"], &[&deep, &"[".repeat(100_000)]);
}

#[test]
fn what_cannot_be_compared_is_said_once() {
    assert!(run("--where stauts=1", "status=1\n").stderr.contains("'stauts'; some have 'status'"));
    let ran = run("--color=always --where 'n in (1, 2) or m'", "n=none m=1\nn=1\nn=none\n");
    assert_eq!(ran.stderr.lines().count(), 1);
    assert!(ran.stderr.contains("'none', in at least 2 lines"), "{}", ran.stderr);
    assert_eq!(run("--where n=2", "n=1\nno fields here\n").stderr, "");
}

#[test]
fn notes_come_while_a_stream_is_still_open() {
    for (options, note) in [("--where stauts=1", "'stauts'"), ("--event slow:took>1s slow", "no unit")] {
        let mut child = command(&shlex::split(options).unwrap()).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(b"status=1 took=5\n").unwrap();
        let stderr = BufReader::new(child.stderr.take().unwrap());
        let (sender, notes) = mpsc::channel();
        std::thread::spawn(move || stderr.lines().try_for_each(|line| sender.send(line.unwrap())));
        assert!(notes.recv_timeout(Duration::from_secs(60)).expect("a note").contains(note));
        child.wait().unwrap();
        assert!(notes.iter().all(|later| !later.contains(note)), "{options}");
    }
}

const NUMBERS: [&str; 12] = ["7", "200", "499", "500", "503", "1000", "0500", "500.0", "5e2", "0.6E3", "+500", "-500"];
const TEXTS: [&str; 7] = ["/api/cart", "say \"when\"", "café", "tab\there", "c:\\dir", "it's", "CART"];

/// A string of JSON, in which any letter may be written as an escape.
fn json_string(random: &mut Rng, text: &str) -> String {
    let has_needless_escapes = random.u8(..4) == 0;
    let spell = |letter: char| match letter {
        _ if has_needless_escapes && random.u8(..4) == 0 => format!("\\u{:04x}", u32::from(letter)),
        '"' | '\\' => format!("\\{letter}"),
        '\t' => "\\t".to_owned(),
        '/' if random.bool() => "\\/".to_owned(),
        _ => letter.to_string(),
    };
    format!("\"{}\"", text.chars().map(spell).collect::<String>())
}

fn json_object(random: &mut Rng, members: &[(&str, String)]) -> String {
    let space = |random: &mut Rng| random.choice(["", "", " ", "\t", "  "]).unwrap();
    let mut written = Vec::new();
    for (name, value) in members {
        written.push(format!("{}{}:{}{value}", json_string(random, name), space(random), space(random)));
    }
    format!("{{{}{}}}", space(random), written.join(","))
}

fn line_in_any_spelling(random: &mut Rng) -> String {
    let number = random.choice(NUMBERS).unwrap();
    let text = random.choice(TEXTS).unwrap();
    let status = if random.bool() { number.to_owned() } else { json_string(random, number) };
    let path = json_string(random, text);
    let object = json_object(random, &[("status", status.clone()), ("path", path.clone())]);
    match random.u8(..6) {
        0 => format!("status={status} path={path}"),
        1 => format!("[status='{number}'], path='{}'", text.replace('\'', "\\'")),
        2 => format!(r#"::1 - - [02/Apr/2026:08:00:00 +0000] "GET /api/cart HTTP/1.1" {number} {number}"#),
        3 => json_object(random, &[("in", object)]),
        4 => {
            let string = json_string(random, &object);
            json_object(random, &[("in", string)])
        }
        _ => object,
    }
}

/// `--engine match-word` reads every line. The default passes over those that lack some text, once it has read a sample.
#[test]
fn passing_over_lines_loses_nothing_to_escapes_or_spacing() {
    let mut random = Rng::with_seed(23);
    let log: String = (0..3000).map(|_| line_in_any_spelling(&mut random) + "\n").collect();
    let folder = Folder::new();
    let file = folder.file("log", log);
    let of_numbers = ["status=500", "status>=500", "status>499", "status>7", "status<200", "status in (7, 503)"];
    let mut conditions = Vec::from(of_numbers.map(str::to_owned));
    conditions.extend(TEXTS.map(|text| format!("path={text:?}")));
    conditions.extend(["path~^/api/cart$", "path~cart", "path!=CART", "path"].map(str::to_owned));
    conditions.extend(conditions.clone().iter().map(|condition| format!("in.{condition}")));
    conditions.extend(["bytes>=500", "status=503 or in.path=CART", "status>=500 and ~cart"].map(str::to_owned));
    for condition in conditions {
        let case = if random.bool() { "--ignore-case" } else { "--line-number" };
        let selected = |engine| mtgrep(&["-j1", case, engine, "--where", &condition, &file], "").stdout;
        let expected = selected("--engine=match-word");
        assert!(!expected.is_empty(), "{condition}");
        assert!(selected("--engine=auto") == expected, "{case} {condition}");
    }
}

#[test]
fn the_library_takes_conditions() {
    let log = "u=a code=401\nu=b code=200\nu=a code=200 in 3s\n";
    let options = mtgrep::PatternOptions::new().field(r"in (?<took>\S+)").condition("code=200 and took>1s");
    let pattern = options.build("").unwrap();
    assert_eq!(pattern.search(log.as_bytes()).map(|line| line.unwrap().number()).collect::<Vec<_>>(), [3]);

    let events = mtgrep::EventOptions::new().by_field("u").event_where("no", "code=401").event_where("ok", "code=200");
    let events = events.build("no ok").unwrap();
    assert_eq!(events.search(log.as_bytes()).next().unwrap().unwrap().key(), Some("a"));
}

#[test]
fn a_text_that_is_only_just_missed_is_named() {
    for (condition, line, advice) in [
        ("to=ada@example.org", "to=<ada@example.org>, status=sent", "use ~"),
        ("agent=curl/8", r#"{"agent":["curl/8"]}"#, "use ~"),
        ("user=app", "user=app,db=shop ERROR", "use ~"),
        (r#""status>=500""#, "status=503", "leave out the quotation marks"),
        ("status=5xx", "status=503", "use >="),
    ] {
        let ran = mtgrep(&["--where", condition], line);
        assert!(ran.status == 1 && ran.stderr.contains(advice), "{ran:?}");
    }
    assert_eq!(mtgrep(&["--where", "user=ann"], "user=anna\n").stderr, "");
}

#[test]
fn a_file_that_lacks_the_field_of_the_others_is_named() {
    let folder = Folder::new();
    let (pairs, prose) =
        (folder.file("pairs", "status=200\nstatus=503\nstatus=500 why=disk\n"), folder.file("prose", "gave 503\n"));
    let ran = mtgrep(&["-hc", "--where", "status>=500", &pairs, &prose], "");
    assert!(ran.stderr.contains(&format!("{prose} have no field 'status'")), "{ran:?}");
    assert_eq!(mtgrep(&["--where", "why", &pairs, &prose], "").stderr, "");
}

#[test]
fn a_level_is_found_behind_a_long_list_of_pairs() {
    let line = "2026-12-20 10:00:00 UTC [12] user=app,db=shop,app=psql,client=local,pool=main ERROR:  deadlock";
    sorts("level>=error", &[line, r#"{"PRIORITY":"3"}"#], &[r#"{"PRIORITY":"6"}"#]);
}
