//! `--merge` on archives, on very many files, and on stamps that are out of order.

use std::process::{Command, Stdio};

use crate::containers::gnu_tar;
use crate::support::{BINARY, Folder, Ran, finish, mtgrep};

/// Merges `logs`, and prints the last word of each line. The size of a chunk must make no difference.
fn merged(logs: &[&[u8]]) -> Ran {
    let folder = Folder::new();
    let paths: Vec<String> = logs.iter().enumerate().map(|(place, log)| folder.file(&place.to_string(), log)).collect();
    let paths: Vec<&str> = paths.iter().map(String::as_str).collect();
    let [usual, tiny] = ["--chunk-size=64K", "--chunk-size=1"]
        .map(|size| mtgrep(&[&[size, "--merge", "-ho", "[a-z]+$"], &paths[..]].concat(), ""));
    assert_eq!(usual, tiny);
    usual
}

#[test]
fn members_are_merged_like_files_and_ties_go_to_the_one_named_first() {
    let inner = gnu_tar(&[("web", b"2024-05-06 07:00:02 b\n2024-05-06 07:00:05 e\n")]);
    let archive = gnu_tar(&[("db", b"2024-05-06 07:00:01 a\n2024-05-06 07:00:04 d\n"), ("inner.tar", &inner)]);
    let ran = merged(&[&archive, b"2024-05-06 07:00:02 c\n"]);
    assert_eq!((ran.text(), &*ran.stderr), ("a\nb\nc\nd\ne\n", ""));
    let ran = mtgrep(&["--merge", "--label=t", "-nbo", "[de]$"], &archive);
    assert_eq!(ran.text(), "t{db}:2:42:d\nt{inner.tar}{web}:2:42:e\n");
}

#[test]
fn members_in_the_wrong_order_get_the_note() {
    let archive = gnu_tar(&[("new", b"2024-05-06 07:00:09 k1 out\n"), ("old", b"2024-05-06 07:00:01 k1 in\n")]);
    let path = Folder::new();
    for input in [&path.file("logs.tar", &archive), "-"] {
        let ran = mtgrep(&["--by=k1", "--event=i=in", "--event=o=out", "i o", input], &archive);
        assert!(ran.stderr.contains("--merge"), "{ran:?}");
    }
}

#[test]
fn a_wild_stamp_does_not_hold_back_its_file() {
    let other = b"2024-05-06 07:00:03 other\n";
    let rest = "2024-05-06 07:00:02 b\n2024-05-06 07:00:04 c\n";
    let ran = merged(&[format!("2024-05-06 07:00:01 a\n2088-01-01 00:00:00 wild\n  trace\n{rest}").as_bytes(), other]);
    assert_eq!(ran.text(), "a\nwild\ntrace\nb\nother\nc\n");
    assert!(ran.stderr.contains("line 2 "), "{ran:?}");
    let ran = merged(&[format!("2025-01-01 00:00:00 wild\n{rest}").as_bytes(), other]);
    assert_eq!(ran.text(), "wild\nb\nother\nc\n");
}

#[test]
fn a_long_pause_is_not_wild() {
    let ran =
        merged(&[b"2024-05-06 07:00:00 a\n2024-08-06 07:00:00 c\n2024-08-06 06:59:59 d\n", b"2024-06-06 07:00:00 b\n"]);
    assert_eq!((ran.text(), &*ran.stderr), ("a\nb\nc\nd\n", ""));
}

#[test]
fn a_step_back_that_spoils_the_order_is_named() {
    let ran = merged(&[b"2024-05-06 09:00:00 c\n2024-05-06 07:00:00 a\n", b"2024-05-06 08:00:00 b\n"]);
    assert_eq!(ran.text(), "b\nc\na\n");
    assert!(ran.stderr.contains("backwards at line 2"), "{ran:?}");
}

#[test]
fn only_the_hard_limit_on_open_files_is_an_error() {
    let folder = Folder::new();
    let paths: Vec<String> = (0..100).map(|name| folder.file(&name.to_string(), "2024-05-06 07:00:00 up\n")).collect();
    let run = |limit: &str| {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!(r#"ulimit {limit} 40 && exec "$0" --merge up "$@""#), BINARY]).args(&paths);
        finish(shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()), b"")
    };
    assert_eq!(run("-Sn").text().lines().count(), 100);
    run("-n").assert_refused("open files");
}
