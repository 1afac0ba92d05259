//! Options, globs and totals as the users of grep and ripgrep expect them.

use std::fs::File;

use crate::support::{Folder, command, finish, mtgrep};

fn words(call: &str) -> Vec<String> {
    shlex::split(call).expect("shell words")
}

#[test]
fn options_are_read_as_by_getopt() {
    for (call, expected) in [
        ("-e=1", "a=1\n"),
        ("-ne=", "3:a=1\n"),
        ("-3n1 -e -x", "3-a=1\n4:-x\n5-b1\n"),
        ("-3 -1e-x", "a=1\n-x\nb1\n"),
        ("-H --label -n -e --", ""),
        ("-H --label -n b", "-n:b1\n"),
        ("-m=1 1", "a=1\n"),
        ("-m1 -m -1 1", "a=1\nb1\n"),
        ("-A 99999999999999999999 x", "-x\nb1\n"),
        ("-y --color=NO B", "b1\n"),
        ("-o -t= 'a1='", "a=1\n"),
    ] {
        let ran = mtgrep(&words(call), "p\nq\na=1\n-x\nb1\n");
        assert_eq!((ran.text(), &*ran.stderr), (expected, ""), "{call}");
    }
    assert_eq!(mtgrep(&words("lex -ii -k0 -k 1 --rule -A=ab"), "AC").text(), "AC\t~-A\n");
    assert_eq!(mtgrep(&words("distance --json --json --depth 1 --depth 2 a a"), "").status, 0);
    assert_eq!(mtgrep(&words("automaton --format dot --format json a"), "").stdout[0], b'{');
}

#[test]
fn globs_read_letters_choices_and_classes() {
    let folder = Folder::new();
    for name in ["a.log", "a.log.1", "café.log", "d/e/日.txt", "{x}", "{y"] {
        folder.file(name, "hit\n");
    }
    for (glob, expected) in [
        ("a.log{,.1}", "a.log a.log.1"),
        ("caf?.log", "café.log"),
        ("*[éè].*", "café.log"),
        ("[!a-z].{log,t{x,y}t}", "d/e/日.txt"),
        ("*.[[:digit:]]", "a.log.1"),
        ("d/**/e/?.txt", "d/e/日.txt"),
        ("e/*", "d/e/日.txt"),
        ("{x}", "{x}"),
        ("{y", "{y"),
        (r"a\.log", "a.log"),
    ] {
        let ran = finish(command(&["-rl", "--include", glob, "hit"]).current_dir(folder.path()), b"");
        assert_eq!(ran.text().replace('\n', " ").trim_end(), expected, "{glob}");
    }
    mtgrep(&["--include", "[z-a]", "a"], "").assert_refused("in the glob [z-a]");
}

#[test]
fn only_files_that_are_wanted_raise_errors() {
    let folder = Folder::new();
    folder.file("d/a.log", "hit\n");
    std::os::unix::fs::symlink("nowhere", folder.path().join("d/b.txt")).unwrap();
    let run = |call| finish(command(&words(call)).current_dir(folder.path()), b"");
    assert_eq!(run("-R --include=*.log hit d").status, 0);
    assert_eq!(run("-R --exclude=b.* hit d").status, 0);
    run("-R --include=*.txt hit d").assert_refused("b.txt");
    run("-r --include=*.log hit misspelt").assert_refused("misspelt");
    run("--include=*.log hit d").assert_refused("Is a directory");
}

#[test]
fn no_run_feeds_on_its_own_output() {
    let folder = Folder::new();
    let run = |call: &str| {
        let path = folder.file("log", "a\n");
        let (input, output) = (File::open(&path).unwrap(), File::options().append(true).open(&path).unwrap());
        let ran = finish(command(&words(call)).current_dir(folder.path()).stdin(input).stdout(output), b"");
        (ran, std::fs::read_to_string(path).unwrap())
    };
    for call in ["a", "a -", "--event e=a e", "lex --rule A=a", "lex --rule A=a log"] {
        let (ran, log) = run(call);
        ran.assert_refused("also the output");
        assert_eq!(log, "a\n");
    }
    assert_eq!(run("-c a").1, "a\n1\n");
    assert_eq!(run("-m1 a").1, "a\na\n");
}

#[test]
fn json_parses_after_an_error_inside_a_unit() {
    let input = format!("x\nx {}\n", "ab".repeat(3600));
    for more in ["", "-m5"] {
        let ran = mtgrep(&words(&format!("--json {more} -t a 'x|(aa|bb)*(ab)*c?'")), &input);
        ran.assert_refused("past the limit");
        let kinds: Vec<_> = ran.json_lines().iter().map(|line| line["type"].clone()).collect();
        assert_eq!(kinds, ["begin", "match", "match", "end", "summary"]);
    }
}

#[test]
fn matched_lines_are_lines() {
    let input = "S a a\nb b\nc\nS d\ne\nf a\n";
    for (call, lines) in [
        (r"-U 'a\nb'", 2),
        ("-U '[ab]'", 3),
        (r"-U 'c\n'", 1),
        ("--record ^S '[ab]'", 3),
        ("--record ^S -v b", 3),
        ("a", 2),
    ] {
        let json = mtgrep(&words(&format!("--json {call}")), input).json_lines();
        assert_eq!(json[json.len() - 1]["data"]["stats"]["matched_lines"], lines, "{call}");
        for size in [1, 3, 100] {
            let ran = mtgrep(&words(&format!("-c --stats --chunk-size {size} {call}")), input);
            assert!(ran.text().contains(&format!("\n{lines} matched lines")), "{call} {size}: {}", ran.text());
        }
    }
}
