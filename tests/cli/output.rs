//! Colours, shortened lines, JSON, statistics, the help, and what a terminal is shown.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::process::Command;
use std::time::Duration;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use serde_json::json;

use crate::support::{Folder, command, mtgrep};

/// Runs `command` with both its outputs on a terminal, and returns all that was sent there.
pub fn on_terminal(mut command: Command, feed: impl FnOnce(&mut dyn Write)) -> String {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let name = ptsname(&screen, Vec::new()).unwrap();
    let open = || File::options().write(true).open(std::ffi::OsStr::from_bytes(name.as_bytes())).unwrap();
    let mut child = command.env("TERM", "xterm").stdout(open()).stderr(open()).spawn().unwrap();
    drop(command);
    feed(&mut child.stdin.take().unwrap());
    let mut shown = Vec::new();
    // A terminal that nobody has open any more ends in an error.
    let _ = File::from(screen).read_to_end(&mut shown);
    assert!(child.wait().unwrap().success());
    String::from_utf8(shown).unwrap().replace("\r\n", "\n")
}

fn in_colour(code: u8, text: &str) -> String {
    format!("\x1b[1m\x1b[{code}m{text}\x1b[0m")
}

#[test]
fn each_tape_has_its_colour() {
    let expected = format!("<{}{}{}>\n", in_colour(31, "a"), in_colour(34, "c"), in_colour(31, "b"));
    assert_eq!(mtgrep(&["--color=always", "-t", "c", "abc"], "<acb>\n").text(), expected);
}

#[test]
fn colours_are_for_terminals_unless_no_color_is_set() {
    let shown = |no_color| {
        let mut command = command(&["a"]);
        command.env("NO_COLOR", no_color);
        on_terminal(command, |stdin| stdin.write_all(b"ab\n").unwrap())
    };
    assert_eq!(shown(""), in_colour(31, "a") + "b\n");
    assert_eq!(shown("1"), "ab\n");
    assert_eq!(mtgrep(&["a"], "ab\n").text(), "ab\n");
}

#[test]
fn control_characters_are_escaped_only_on_a_terminal() {
    let (args, line) = (["--color=never", "-sH", "--label=\x07\n", "a"], "a\x1b[2J\t\u{9b}\n");
    let shown = on_terminal(command(&args), |stdin| stdin.write_all(line.as_bytes()).unwrap());
    assert_eq!(shown, "\\x07\\x0a:a\\x1b[2J\t\\x9b\n");
    assert_eq!(mtgrep(&args, line).text(), format!("\x07\n:{line}"));
}

#[test]
fn the_progress_bar_is_erased_before_a_result() {
    let shown = on_terminal(command(&["--color=never", "hit"]), |stdin| {
        let filler = "a line that is passed over\n".repeat(400_000);
        for pause in [0, 1500, 0] {
            std::thread::sleep(Duration::from_millis(pause));
            stdin.write_all(filler.as_bytes()).unwrap();
        }
        stdin.write_all(b"hit\n").unwrap();
    });
    assert!(shown.contains("MiB searched") && shown.ends_with("\x1b[2Khit\n"), "{shown:?}");
}

#[test]
fn a_long_line_is_shortened_around_its_matches() {
    let line = format!("{}hit{}hit\n", "a".repeat(100), "é".repeat(100));
    let shortened = |columns| mtgrep(&["--max-columns", columns, "hit"], &line).text().to_owned();
    assert_eq!(shortened("9"), "…aaahitééé… [1 more]\n");
    assert_eq!(shortened("38"), "…aaaaaaaahitéééééééé…ééééééééééééééééhit\n");
    assert_eq!(shortened("206"), line);
    assert_eq!(mtgrep(&["--max-columns=2", "-v", "x"], &line).text(), "aa…\n");
}

#[test]
fn json_has_the_shapes_of_ripgrep() {
    let ran = mtgrep(&["--json", "--label=in", "-B1", "-m1", "b"], b"\xE9\nab\r\nb\n");
    let (lines, path) = (ran.json_lines(), json!({"text": "in"}));
    let expected = [
        json!({"type": "begin", "data": {"path": path}}),
        json!({"type": "context", "data": {
            "path": path, "lines": {"bytes": "6Qo="}, "line_number": 1, "absolute_offset": 0, "submatches": []}}),
        json!({"type": "match", "data": {
            "path": path, "lines": {"text": "ab\r\n"}, "line_number": 2, "absolute_offset": 2,
            "submatches": [{"match": {"text": "b"}, "start": 1, "end": 2}]}}),
    ];
    assert_eq!(lines[..3], expected);
    assert_eq!(lines[3..].iter().map(|line| &line["type"]).collect::<Vec<_>>(), ["end", "summary"]);
    let stats = &lines[4]["data"]["stats"];
    assert_eq!([&stats["matches"], &stats["bytes_searched"]], [1, 6]);
    assert_eq!(stats["bytes_printed"], ran.text().find(r#"{"type":"end""#).unwrap());
}

#[test]
fn statistics_add_up_all_inputs() {
    let folder = Folder::new();
    let ran = mtgrep(&["--stats", "-h", "a", "-", &folder.file("other", "b\n")], "aa\nb\na\n");
    let expected = "aa\na\n\n3 matches\n2 matched lines\n1 files contained matches\n2 files searched\n\
                    5 bytes printed\n9 bytes searched\n";
    assert!(ran.text().starts_with(expected), "{ran:?}");
}

#[test]
fn the_long_help_and_the_man_page_explain_what_the_short_help_hides() {
    let explains = |args: &[&str]| mtgrep(args, "").text().contains("End each file name with a NUL");
    assert_eq!([explains(&["-h"]), explains(&["--help"]), explains(&["--generate=man"])], [false, true, true]);
}

#[test]
fn completions_name_options_and_subcommands() {
    for shell in ["bash", "zsh", "fish"] {
        let ran = mtgrep(&["--generate", shell], "");
        assert!(["max-columns", "config", "automaton"].iter().all(|word| ran.text().contains(word)), "{shell}");
    }
}
