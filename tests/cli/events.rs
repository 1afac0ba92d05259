//! Patterns of events: each feature and each refusal. `events_model` holds the answers to their definitions.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::json;

use crate::support::{Folder, Ran, command, mtgrep};

/// A line is the event `a`, `b` or `c` by its first letter.
fn arguments(options: &str) -> Vec<String> {
    shlex::split(&format!("--event a=^a --event b=^b --event c=^c {options}")).expect("balanced quotes")
}

/// Each word of `log` is one line.
fn lines(log: &str) -> String {
    log.split_whitespace().map(|line| format!("{line}\n")).collect()
}

fn run(options: &str, log: &str) -> Ran {
    mtgrep(&arguments(options), lines(log))
}

/// The lines of stdout, with `/` between them.
#[track_caller]
fn found(options: &str, log: &str) -> String {
    let ran = run(options, log);
    assert!(ran.status < 2, "{ran:?}");
    ran.text().lines().collect::<Vec<_>>().join("/")
}

/// A run whose input stays open.
struct Live {
    child: Child,
    stdin: Option<ChildStdin>,
    output: Receiver<String>,
}

impl Live {
    /// Only a run that would wait for ever takes this long.
    const PATIENCE: Duration = Duration::from_secs(60);

    fn new(args: &[String]) -> Self {
        let mut child = command(args).spawn().unwrap();
        let (stdout, (sender, output)) = (BufReader::new(child.stdout.take().unwrap()), channel());
        std::thread::spawn(move || stdout.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { stdin: child.stdin.take(), child, output }
    }

    #[track_caller]
    fn answers(&mut self, log: &str, expected: &[&str]) -> &mut Self {
        self.stdin.as_mut().unwrap().write_all(lines(log).as_bytes()).unwrap();
        for line in expected {
            assert_eq!(self.output.recv_timeout(Self::PATIENCE).as_deref(), Ok(*line));
        }
        self
    }

    #[track_caller]
    fn ends_by_itself(&mut self) {
        assert_eq!(self.output.recv_timeout(Self::PATIENCE), Err(std::sync::mpsc::RecvTimeoutError::Disconnected));
        assert!(self.child.wait().unwrap().success());
    }

    #[track_caller]
    fn ends_with(&mut self, expected: &[&str]) {
        self.stdin = None;
        assert_eq!(self.output.iter().collect::<Vec<_>>(), expected);
        assert!(self.child.wait().unwrap().success());
    }
}

#[test]
fn the_config_format_with_tapes_keeps_its_answers() {
    let events = include_str!("../../samples/orders.conf").lines().filter(|line| !line.starts_with("--regexp"));
    let tapes = "--tape=placed\n--tape=authorised charged\n--tape=reserved shipped\n--tape=mailed\n";
    let rule = "--regexp=placed authorised charged reserved shipped mailed\n";
    let folder = Folder::new();
    let config =
        folder.file("tapes.conf", events.flat_map(|line| [line, "\n"]).chain([tapes, rule]).collect::<String>());
    // Tapes cannot see that order 1044 shipped before it was paid.
    let ran = mtgrep(&["--config", &config, "-vx", "--keys", "--why", "samples/orders.log"], "");
    let expected = "order-1043: line 26 (charged) cannot come here\norder-1042: ended early, still missing: shipped\n";
    assert_eq!((ran.text(), ran.status), (expected, 0));
}

#[test]
fn a_line_is_the_first_event_that_it_contains() {
    let options = "--event late=x --event any=. -n 'a late any'";
    assert_eq!(found(options, "ax yx y"), "1:ax/2:yx/3:y");
    assert_eq!(found("-n 'a b'", "a other b a c b"), "1:a/3:b");
}

#[test]
fn the_notation() {
    for (pattern, expected) in [
        ("a b | b c", "a/b/--/b/c"),
        ("a b+", "a/b/b"),
        ("a c? b", "a/b"),
        ("b{2} c", "b/b/c"),
        ("b{1,} c*", "b/b/c"),
        ("a .{,2}", "a/b/b"),
        ("[a, c]", "a/--/c"),
        ("[^a c]+", "b/b"),
        ("^ .", "a"),
        ("(a | b)? c $", "b/c"),
        ("^ b", ""),
    ] {
        assert_eq!(found(&format!("'{pattern}'"), "a b b c"), expected, "{pattern}");
    }
    assert_eq!(found("-e a -e c", "a b c"), "a/--/c");
    assert_eq!(found("--event größe-2=^d größe-2+", "d d"), "d/d");
}

#[test]
fn an_empty_match_selects_nothing_and_no_events_are_no_sequence() {
    assert_eq!(run("'a*'", "b").status, 1);
    assert_eq!(found("-v 'a*'", "b"), "b");
    assert_eq!(found("-vxc a", "other"), "0");
}

#[test]
fn names_on_different_tapes_commute() {
    assert_eq!(found("'a b c'", "c a b"), "");
    for tapes in ["-t c", "-t 'a b'", "-t a,b", "--any-order"] {
        assert_eq!(found(&format!("{tapes} 'a b c'"), "c a b"), "c/a/b", "{tapes}");
    }
    assert_eq!(found("-t c 'a b c'", "b a c"), "");
    assert_eq!(found("--any-order 'a b c'", "b a c"), "b/a/c");
}

#[test]
fn the_key_is_the_first_group_or_the_match() {
    assert_eq!(found(r"--by '\d' 'a b'", "a1 a2 a b2 b b1"), "a2/b2/--/a1/b1");
    assert_eq!(found(r"--by '=(\d)' --keys 'a b'", "a7=1 b8=1"), "1");
    assert_eq!(found(r"--by 'id(\d)|(\d)th' --keys 'a b'", "a:id4 b:4th"), "4");
    assert_eq!(found(r"--by '\d' --keys a", "a1 a1 a2 a1"), "1/2");
    assert_eq!(mtgrep(&arguments(r"--by '=(.*)$' --keys 'a b'"), b"a=\xe9\r\nb=\xc3\xa9\n").text(), "é\n");
}

#[test]
fn selections_are_counted_and_labelled() {
    let log = "a1 b1 a2 a1 b1";
    assert_eq!(found(r"--by '\d' -c 'a b'", log), "2");
    assert_eq!(found(r"--by '\d' -c --keys 'a b'", log), "1");
    assert_eq!(found(r"--by '\d' -vn 'a b'", log), "3:a2");
    assert_eq!(found(r"--by '\d' -xc '(a b)+'", log), "1");
    assert_eq!(found(r"--by '\d' -b -m1 'a b'", log), "0:a1/3:b1");
    assert_eq!(found("--group-separator = a", "a a"), "a/=/a");
    assert_eq!(found("--no-group-separator a", "a a"), "a/a");
}

#[test]
fn the_options_for_regexes_apply_to_the_events() {
    assert_eq!(found("-i 'a b'", "A B"), "A/B");
    assert_eq!(found("-w 'a b'", "a.1 ax b.2"), "a.1/b.2");
    assert_eq!(found("-F --event 'dots=.*' dots", "a x.*"), "x.*");
    assert_eq!(found("--and 1 --not x 'a b'", "a1 c2 c1x b1"), "a1/b1");
}

#[test]
fn why_names_the_stray_line_or_what_is_missing() {
    assert_eq!(found("-vx --why 'a b c'", "a - c b"), "a/c/b/line 3 (c) cannot come here");
    assert_eq!(found("-vx --why -t c 'a b c'", "c a"), "c/a/ended early, still missing: b");
    assert_eq!(found("-vx --why 'a (b b c | c b)'", "a"), "a/ended early, still missing: c, b");
    assert_eq!(found("-vx --why 'a b{50} c'", "a b"), "a/b/ended early, still missing: b (49 times), c");
    assert_eq!(found(r"-vx --why --by '\d' --keys 'a b'", "a1 b1 b2"), "2: line 3 (b) cannot come here");
}

#[test]
fn json_has_one_object_for_each_selection() {
    let event = |name, line, text| json!({"name": name, "line_number": line, "text": text});
    let ran = run(r"--json --by '\d' 'a b'", "a1\" a2 b1\u{1b}");
    assert_eq!(ran.json_lines(), [json!({"key": "1", "events": [event("a", 1, "a1\""), event("b", 3, "b1\u{1b}")]})]);
    let why = "ended early, still missing: b";
    let ran = run("--json -vx --why 'a b'", "a");
    assert_eq!(ran.json_lines(), [json!({"key": null, "events": [event("a", 1, "a")], "why": why})]);
    assert_eq!(run(r"--json --by '\d' --keys a", "a1").json_lines(), [json!({"key": "1"})]);
}

#[test]
fn each_tape_has_its_colour() {
    let painted = |colour, text| format!("\x1b[1m\x1b[{colour}m{text}\x1b[0m");
    let expected = [painted(31, "a"), painted(34, "c"), painted(31, "b")].join("/");
    assert_eq!(found("--color=always -t c 'a b c'", "a c b"), expected);
}

#[test]
fn a_record_is_one_event_and_its_own_lines_are_not_idle() {
    let options = r"--record '^\w' --by '^-id(\d)$' -n 'a b'";
    let log = "a -id1 -trace -trace b -id1 b -id2";
    let expected = "1:a/2:-id1/3:-trace/4:-trace/5:b/6:-id1";
    assert_eq!(found(options, log), expected);
    assert_eq!(found(&format!("--idle 1 {options}"), log), expected);
}

#[test]
fn a_key_runs_on_from_a_compressed_file_into_the_next() {
    let folder = Folder::new();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(b"a1\na2\n").unwrap();
    let (old, new) = (folder.file("old.gz", gzip.finish().unwrap()), folder.file("new", "b1\nc2\n"));
    let on_both = |options: &str| found(&format!("{options} {old} {new}"), "");
    assert_eq!(on_both(r"--by '\d' -n 'a b'"), format!("{old}:1:a1/{new}:1:b1"));
    assert_eq!(on_both(r"--by '\d' -c 'a b'"), "1");
    assert_eq!(on_both(r"--by '\d' --idle 1 -c 'a b'"), "0");
    assert_eq!(on_both(r"--by '\d' -vx --keys --why 'a b'"), format!("2: line 2 of {new} (c) cannot come here"));
    assert_eq!(on_both(r"--by '\d' -l 'a b | c'"), new);
    assert_eq!(on_both(r"--by '\d' -L 'a b | c'"), old);
    assert_eq!(on_both("-c 'a b | b c'"), format!("{old}:0/{new}:1"));
    assert_eq!(run(&format!("--json c {old} {new}"), "").json_lines()[0]["events"][0]["path"], new);

    let zstd = zstd::encode_all(&b"a\nb\n"[..], 1).unwrap();
    assert_eq!(mtgrep(&arguments("'a b'"), zstd).text(), "a\nb\n");
}

#[test]
fn a_match_may_lie_in_mapped_files_and_in_a_pipe() {
    let (folder, padding) = (Folder::new(), "-\n".repeat(150_000));
    let (first, last) = (folder.file("1", format!("a1\n{padding}")), folder.file("3", format!("{padding}c1")));
    assert_eq!(found(&format!(r"--by '\d' -hn 'a b c' {first} - {last}"), "b2 b1"), "1:a1/2:b1/150001:c1");
}

#[test]
fn errors_are_counted_in_events() {
    assert_eq!(found("-xc 'a b c'", "a c"), "0");
    assert_eq!(found("-xc -k1 'a b c'", "a c"), "1");
    assert_eq!(found("-vx -k1 --why 'a b b b'", "a"), "a/ended early, still missing: b, b");
    let costs = run("--json -k1 'a b c'", "c a b c a c").json_lines();
    let costs: Vec<_> = costs.iter().map(|it| json!([it["events"][0]["line_number"], it["cost"]])).collect();
    assert_eq!(costs, [json!([2, 0]), json!([5, 1])]);
}

#[test]
fn a_match_is_printed_once_it_is_certain() {
    for engine in ["auto", "match-word"] {
        Live::new(&arguments(&format!(r"--engine {engine} --by '\d' -t c 'a b c | b+'")))
            .answers("a1 c1 b2 b1", &["a1", "c1", "b1"])
            .answers("b2 a2", &["--", "b2", "b2"])
            .answers("b3", &[])
            .ends_with(&["--", "b3"]);
    }
}

#[test]
fn a_key_is_printed_once_it_is_certain() {
    Live::new(&arguments(r"--by '\d' --keys 'a b+'")).answers("a1 b1", &["1"]).answers("a1 b1", &[]).ends_with(&[]);
    Live::new(&arguments(r"--by '\d' -vx --keys --why 'a b'"))
        .answers("a1 b2", &["2: line 2 (b) cannot come here"])
        .answers("b2", &[])
        .ends_with(&["1: ended early, still missing: b"]);
}

#[test]
fn a_stalled_sequence_is_reported_while_the_stream_is_open() {
    Live::new(&arguments(r"--by '\d' --idle 3 -vx --why 'a b'"))
        .answers("a1 a2 - b2", &["a1", "1: ended early, still missing: b"])
        .answers("a3 - - b3", &[])
        .ends_with(&[]);
}

#[test]
fn a_key_that_comes_back_is_printed_again_only_when_it_is_forgotten() {
    let count = |others: usize| {
        let between: String = (1..=others).map(|key| format!("a{key} ")).collect();
        found(r"--by '\d+' --idle 1 --keys -c a", &format!("a0 {between} a0"))
    };
    assert_eq!(count(19_999), "20000");
    assert_eq!(count(40_000), "40002");
}

#[test]
fn enough_selections_end_the_run_at_once() {
    Live::new(&arguments(r"--by '\d' -m2 a")).answers("a1 a2 a3", &["a1", "--", "a2"]).ends_by_itself();
    Live::new(&arguments("-m1 'a b'")).answers("a b a", &["a", "b"]).ends_by_itself();
    Live::new(&arguments("-q 'a b+'")).answers("a b", &[]).ends_by_itself();
}

#[test]
fn open_keys_are_held_to_their_limit() {
    let log = |keys: usize| (0..keys).map(|key| format!("a{key} ")).collect::<String>();
    let options = r"--by '\d+' -vxc --keys --max-key-memory 200K";
    let (mut fits, mut fails) = (1024, 4096);
    while fits + 1 < fails {
        let keys = usize::midpoint(fits, fails);
        *if run(&format!("{options} 'a b'"), &log(keys)).status == 0 { &mut fits } else { &mut fails } = keys;
    }
    // No fewer than 1,024 fit, so a key is charged 200 bytes at most.
    assert_eq!(found(&format!("{options} 'a b'"), &log(fits)), fits.to_string());
    run(&format!("{options} 'a b'"), &log(fails)).assert_refused("--idle");
    assert_eq!(found(&format!("{options} --idle 100 'a b'"), &log(50_000)), "50000");
    assert_eq!(found(&format!("{options} -m1 b"), &log(fails)), "1");
}

#[test]
fn what_was_certain_before_the_limit_is_printed() {
    let ran = run("--max-key-memory 1K 'c | a+ b'", &format!("c {}", "a ".repeat(1000)));
    ran.assert_refused("--max-key-memory");
    assert_eq!(ran.text(), "c\n");
}

fn many_events(count: usize, options: &str) -> Vec<String> {
    let events = (0..count).map(|index| format!("--event=e{index}=<{index}>"));
    events.chain(shlex::split(options).unwrap()).collect()
}

#[test]
fn there_may_be_a_thousand_events() {
    let log = lines("<5> <999> <95> <96> <101> <0>");
    let ran = mtgrep(&many_events(1000, "-n -t e999 'e95 e96 e999 .'"), &log);
    assert_eq!(ran.text(), "2:<999>\n3:<95>\n4:<96>\n5:<101>\n");
    mtgrep(&many_events(1001, "e0"), &log).assert_refused("limit on events");
}

#[test]
fn events_past_ascii_are_letters_like_the_others() {
    let all: Vec<_> = (0..200).map(|index| format!("<{index}>")).collect();
    assert_eq!(mtgrep(&many_events(200, "-xc '.{200}'"), lines(&all.join(" "))).text(), "1\n");
    let ran = mtgrep(&many_events(200, "-vx --why 'e150+ e199'"), lines("<150> <150> <101>"));
    assert!(ran.text().ends_with("line 3 (e101) cannot come here\n"), "{ran:?}");

    // The DFA gives up on this surplus, and every length of the undecided letters is odd.
    let log = format!("<0> {}{}{}", "<150> ".repeat(100), "<151> ".repeat(100), "<152> ".repeat(100));
    Live::new(&many_events(200, "--by '<' --keys -t e150 'e0 (e150 e151)+ e152'")).answers(&log, &["<"]).ends_with(&[]);
    // The match could still grow, but there is one.
    let log = format!("<0> {}{}", "<150> ".repeat(100), "<151> ".repeat(100) + &"<150> <151> ".repeat(50));
    Live::new(&many_events(200, "--by '<' --keys -t e150 'e0 (e150 e151){60,}'")).answers(&log, &["<"]).ends_with(&[]);
}

#[test]
fn an_event_that_never_came_gets_a_remark() {
    let ran = run(r"--by '\d' 'a b'", "a1 b");
    let remarks = "mtgrep: no line of the event 'b' had a key\nmtgrep: no line was the event 'c'\n";
    assert_eq!((ran.stderr.as_str(), ran.status), (remarks, 1));
    assert_eq!(run("--event rest=. a", "a b c").stderr, "");
    assert_eq!(run("-q b", "a").stderr, "");
    assert_eq!(run("a missing.log", "").stderr, "mtgrep: missing.log: No such file or directory\n");
}

#[test]
fn faults_are_named() {
    for (options, cause) in [
        ("--event stored=x 'a stord'", "no event is called 'stord'"),
        ("--event stored=x 'a stord'", "the nearest name is 'stored'"),
        ("--event stored=x -t 'a Stored' a", "the nearest name is 'stored'"),
        ("--event a=x a", "'a' is defined twice"),
        ("-t 'a b' -t b a", "the event 'b' is on two tapes"),
        ("-t , a", "this tape has no events"),
        ("--event 'd=(' a", "in the event 'd': unclosed group"),
        ("--event d a", "NAME=REGEX"),
        ("--event 'd e=x' a", "'d e' cannot name an event"),
        ("--by '(' a", "in --by: unclosed group"),
        ("--by 'x{1000}{1000}' a", "smaller repetition counts"),
        ("'(a'", "this group is not closed"),
        ("'a)'", "closes nothing"),
        ("'[a'", "this set is not closed"),
        ("'a{3,1}'", "this is not a count"),
        ("'* a'", "the name of an event should stand here"),
        ("-t a 'a ^ b'", "with several tapes"),
        (&format!("'{}a'", "(".repeat(300)), "nesting depth"),
        ("--why a", "add -vx"),
        ("--keys a", "--by"),
        ("--idle 0 a", "--idle"),
        ("-o a", "-o has no meaning"),
        ("-C1 a", "context has no meaning"),
        ("-U a", "-U has no meaning"),
    ] {
        run(options, "a").assert_refused(cause);
    }
    mtgrep(&["--by", "x", "-vx", "--why", "a"], "").assert_refused("--event");
}

#[test]
fn a_missing_file_is_neither_listed_nor_counted() {
    let folder = Folder::new();
    let (present, missing) = (folder.file("present", "b\n"), folder.path().join("missing"));
    for (options, expected) in [("-L", format!("{present}\n")), ("-c", format!("{present}:0\n"))] {
        let ran = run(&format!("{options} a {} {present}", missing.display()), "");
        ran.assert_refused("missing: No such file");
        assert_eq!(ran.text(), expected);
    }
}
