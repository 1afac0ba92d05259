//! grep's everyday options, and the units and conditions that go beyond them.

use crate::support::{Folder, Ran, command, finish, mtgrep};

const FRUIT: &str = "apple\nbanana\ncherry\napple pie\nfig\ngrape\nkiwi\npineapple\n";
const TRACE: &str = "start\n1 ok\n2 failed\n  at read\n  at main\n3 failed\n  at write\n4 ok\n";

/// Holds `args` to the same output however the input arrives and is shared out.
#[track_caller]
fn assert_prints(args: &[&str], input: &str, expected: &str) {
    let folder = Folder::new();
    let file = folder.file("input", input);
    for way in [&[][..], &["-j1", "--chunk-size=1"], &["-j3", "--chunk-size=9"], &["-j2", "--chunk-size=16", &file]] {
        let ran = mtgrep(&[args, way].concat(), input);
        assert_eq!((ran.text(), &*ran.stderr), (expected, ""), "{args:?} {way:?}");
    }
}

fn tree() -> Folder {
    let folder = Folder::new();
    for name in ["b.log", "a.txt", ".hidden/c.log", "old/d.log"] {
        folder.file(name, "hit\n");
    }
    folder.file(".gitignore", "*.log\n");
    folder
}

fn run_in(folder: &Folder, args: &[&str]) -> Ran {
    finish(command(args).current_dir(folder.path()), b"hit on stdin\n")
}

#[test]
fn options_select_lines() {
    assert_prints(&["-v", "[ae]"], FRUIT, "fig\nkiwi\n");
    assert_prints(&["-w", "apple"], FRUIT, "apple\napple pie\n");
    assert_prints(&["-xi", "APPLE"], FRUIT, "apple\n");
    assert_prints(&["-F", "a.c"], "abc\na.c\n", "a.c\n");
    assert_prints(&["-F", "-E", "a.c"], "abc\n", "abc\n");
    assert_prints(&["-e", "fig", "--regexp=kiwi"], FRUIT, "fig\nkiwi\n");
    assert_prints(&["-nbo", "pie|fig"], FRUIT, "4:26:pie\n5:30:fig\n");
    assert_prints(&["-cm2", "apple"], FRUIT, "2\n");
    assert_prints(&["--count-matches", "pp?"], FRUIT, "6\n");
}

#[test]
fn the_status_says_whether_anything_was_selected() {
    assert_eq!(["fig", "plum", "("].map(|pattern| mtgrep(&["-q", pattern], FRUIT).status), [0, 1, 2]);
    assert_eq!(mtgrep(&["-q", "fig"], FRUIT).text(), "");
}

#[test]
fn context_surrounds_the_selected_lines() {
    assert_prints(&["-nA1", "^apple"], FRUIT, "1:apple\n2-banana\n--\n4:apple pie\n5-fig\n");
    assert_prints(&["-nbB3", "kiwi"], FRUIT, "4-20-apple pie\n5-30-fig\n6-34-grape\n7:40:kiwi\n");
    assert_prints(&["-1n", "fig"], FRUIT, "4-apple pie\n5:fig\n6-grape\n");
    assert_prints(&["-C99", "fig"], FRUIT, FRUIT);
    assert_prints(&["-m1", "-A3", "-n", "apple"], FRUIT, "1:apple\n2-banana\n3-cherry\n4-apple pie\n");
    assert_prints(&["-oC0", "--group-separator==", "fig|kiwi"], FRUIT, "fig\n=\nkiwi\n");
    assert_prints(&["-C0", "--no-group-separator", "fig|kiwi"], FRUIT, "fig\nkiwi\n");
}

#[test]
fn pattern_files_hold_one_pattern_a_line() {
    let folder = Folder::new();
    assert_prints(&["-f", &folder.file("two", "fig\nkiwi")], FRUIT, "fig\nkiwi\n");
    assert_prints(&["-f", &folder.file("none", "")], FRUIT, "");
    assert_eq!(mtgrep(&["-f", &folder.file("blank", "\n")], FRUIT).text(), FRUIT);
}

#[test]
fn long_lists_of_fixed_strings_keep_to_words_lines_and_case() {
    let folder = Folder::new();
    let list = folder.file("list", (0..20_000).map(|number| format!("id{}\n", 7 * number)).collect::<String>());
    for (option, expected) in [("-F", "id14\nid141\nan id21\n"), ("-Fw", "id14\nan id21\n"), ("-Fxi", "id14\nID28\n")] {
        assert_eq!(mtgrep(&[option, "-f", &list], "id14\nid141\nan id21\nID28\nid\n").text(), expected);
    }
}

#[test]
fn several_inputs_are_named() {
    let folder = tree();
    for (args, expected) in [
        (&["hit", "b.log", "-"][..], "b.log:hit\n(standard input):hit on stdin\n"),
        (&["-h", "hit", "b.log", "a.txt"], "hit\nhit\n"),
        (&["-H", "--label=in", "hit"], "in:hit on stdin\n"),
        (&["-c", "--label=in", "hit", "-", "-"], "in:1\nin:0\n"),
        (&["-lZ", "hit", "b.log", ".gitignore", "a.txt"], "b.log\0a.txt\0"),
        (&["-L", "hit", "b.log", ".gitignore"], ".gitignore\n"),
        (&["-Lm0", "hit", "b.log"], "b.log\n"),
        (&["-A0", "hit", "b.log", "a.txt"], "b.log:hit\n--\na.txt:hit\n"),
    ] {
        assert_eq!(run_in(&folder, args).text(), expected, "{args:?}");
    }
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let folder = tree();
    for (name, cause) in [("missing", "missing: No such file"), ("", ": No such file"), ("old", "old: Is a directory")]
    {
        let ran = run_in(&folder, &["hit", name, "b.log"]);
        ran.assert_refused(cause);
        assert_eq!(ran.text(), "b.log:hit\n");
    }
    let silent = run_in(&folder, &["-s", "hit", "missing"]);
    assert_eq!((silent.status, &*silent.stderr), (2, ""));
    assert_eq!(run_in(&folder, &["-q", "hit", "missing", "b.log"]).status, 0);
}

#[test]
fn a_walk_leaves_out_only_what_it_is_told_to() {
    let folder = tree();
    std::os::unix::fs::symlink("old", folder.path().join("link")).unwrap();
    for (args, expected) in [
        (&["-r"][..], ".hidden/c.log a.txt b.log old/d.log "),
        (&["-R", "--include=d*"], "link/d.log old/d.log "),
        (&["-r", "--exclude=*.log", "."], "./a.txt "),
        (&["-r", "--include=*.log", "--exclude=b*", "--exclude-dir=.*"], "old/d.log "),
        (&["-r", "--exclude-dir=*"], "a.txt b.log "),
        (&["-r", "--exclude-dir=old", "old", "a.txt"], "a.txt "),
    ] {
        assert_eq!(run_in(&folder, &[&["-l", "hit"], args].concat()).text().replace('\n', " "), expected, "{args:?}");
    }
}

#[test]
fn many_small_files_come_out_in_order() {
    let folder = Folder::new();
    let lines: Vec<String> = (0..300).map(|number| format!("{number:03}\n")).collect();
    lines.iter().for_each(|line| drop(folder.file(line.trim(), line)));
    assert_eq!(run_in(&folder, &["-rhj4", "."]).text(), lines.concat());
}

#[test]
fn a_flag_that_is_not_offered_is_refused_with_advice() {
    mtgrep(&["-iP", "a"], "").assert_refused("-P is not offered; leave it out");
    mtgrep(&["--basic-regexp", "a"], "").assert_refused("as for grep -E");
    assert_prints(&["-e", "-P"], "a -P\n", "a -P\n");
}

#[test]
fn a_config_file_stands_for_its_arguments() {
    let folder = Folder::new();
    let config = folder.file("config", "# Numbers\n  -n  \n\n--regexp=e p\n-e\nfig\n");
    assert_prints(&["--config", &config], FRUIT, "4:apple pie\n5:fig\n");
    folder.file("loop", "--config=loop\n");
    run_in(&folder, &["--config=loop"]).assert_refused("names itself");
}

#[test]
fn conditions_hold_of_the_same_unit() {
    assert_prints(&["apple", "--and", "pi", "--not", "^p"], FRUIT, "apple pie\n");
    assert_prints(&["--any-order", "fig", "--and", "wiki"], "gif kiwi\ngif\n", "gif kiwi\n");
    assert_prints(&["--record", r"^\d", "failed", "--not", "main"], TRACE, "3 failed\n  at write\n");
}

#[test]
fn a_record_runs_up_to_the_next() {
    let record = |args: &[&str], expected| assert_prints(&[&["--record", r"^\d"], args].concat(), TRACE, expected);
    record(&["-n", "read"], "3:2 failed\n4:  at read\n5:  at main\n");
    record(&["-vc", "failed"], "3\n");
    record(&["-nB2", "4"], "3-2 failed\n4-  at read\n5-  at main\n6-3 failed\n7-  at write\n8:4 ok\n");
    record(&["-c", r"ok\n2"], "0\n");
    record(&["-c", "-t", r"\s", r"readatmain\s*"], "1\n");
}

#[test]
fn multiline_matches_run_over_line_endings() {
    assert_prints(&["-Uno", r"g\ngr"], FRUIT, "5:g\ngr\n");
    assert_prints(&["-U", "fig", "--and", "kiwi"], FRUIT, FRUIT);
    assert_prints(&["-Uo", "-t", r"\n", r"figgrape\n"], FRUIT, "fig\ngrape\n");
}
