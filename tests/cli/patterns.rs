//! Patterns as the users of GNU grep write them: they get its meaning, or a warning.

use crate::support::{Folder, mtgrep};

#[track_caller]
fn assert_finds(args: &[&str], line: &str, expected: &str) {
    let ran = mtgrep(&[&["-o"], args].concat(), line);
    assert_eq!((ran.text().replace('\n', " ").trim_end(), &*ran.stderr), (expected, ""), "{args:?}");
}

#[test]
fn what_only_grep_accepts_has_its_meaning() {
    for (pattern, line, expected) in [
        (r"\[[^[]*\]", "a[1] [b[2]", "[1] [2]"),
        ("[][]+", "a[]b]", "[] ]"),
        (r"[/\]", r"a\b/c", r"\ /"),
        ("[[.-.][=a=][]+", ".a-[=", "a-["),
        (r#"{"id":\d+}"#, r#"{"id":42}"#, r#"{"id":42}"#),
        (r"{[^\]]+", "{ab]", "{ab"),
        ("a{1|b{,x}|c{2}", "a{1 b{,x} ccc", "a{1 b{,x} cc"),
        ("ba{,}", "b baa", "b baa"),
        ("(a|b))+", "a)) b", "a))"),
        (r"(?i)\b{start}\p{Greek}\x41{", "λa{", "λa{"),
    ] {
        assert_finds(&[pattern], line, expected);
    }
}

#[test]
fn faults_are_shown_in_the_pattern_as_it_was_written() {
    mtgrep(&["{[[]a(b"], "").assert_refused("unclosed group\n    {[[]a(b\n         ^\n");
    for (pattern, cause) in [
        (r"{(a)\1", "backreferences"),
        ("{(?=a)", "look-around"),
        (r"{\p{Greeek}", "not found"),
        ("a{}", "decimal"),
        ("{[a", "unclosed"),
    ] {
        mtgrep(&[pattern], "").assert_refused(cause);
    }
}

#[test]
fn named_classes_take_every_script() {
    for (class, expected) in
        [("alpha", "ë Ж 日"), ("upper", "Ж"), ("lower", "ë"), ("alnum", "ë Ж 日 7"), ("digit", "7"), ("punct", "« €")]
    {
        assert_finds(&[&format!("[[:{class}:]]")], "ëЖ日7«€\u{2003}", expected);
    }
    assert_finds(&["a[[:blank:]]b"], "a\u{2003}b a\u{A0}b", "a\u{2003}b");
    assert_finds(&["-i", "[[:upper:]]"], "ë日7", "ë 日");
    assert_finds(&["[[:^alpha:]]|(?-u:[[:alpha:]])"], "ëa7", "a 7");
    assert_finds(&["-t", "[:alpha:]", "-t", r"\d", "-t", "é", "ж٣é"], "é٣ж", "é٣ж");
    assert_finds(&["-t", "[:alpha:]", "жя1"], "1жя 1яж", "1жя");
}

#[test]
fn classes_of_bytes_take_whole_letters() {
    assert_finds(&["(?-u)a.b"], "a日b aéb", "a日b aéb");
    assert_finds(&[r"(?-u)[^\x00-\x7F]+"], "aжé😀b", "жé😀");
    assert_finds(&[r"(?-u)[\xD0-\xD1]"], "aж日Ñ", "ж Ñ");
    assert_finds(&[r"(?-u)[^\xE9]"], "é日", "日");
    assert_finds(&[r"(?-u)\w+"], "aжb", "a b");
}

#[test]
fn another_meaning_stays_and_is_warned_of() {
    for (pattern, line, count, said) in [
        ("[a&&b]", "a", 0, "set operation"),
        ("[+--]", ",", 0, "set operation"),
        ("[--/]", ".", 0, "range"),
        ("[:digit:]", "g", 1, "two pairs"),
        ("[[:digits:]]", "s", 1, "names no class"),
        ("[[=a=]]", "=", 1, "equivalence"),
        ("[[a]]", "a", 1, "inside a class"),
        ("a{ 2}", "aa", 1, "is a count"),
        (r"a\'", "a", 0, "edge"),
        ("*.log", "a.log", 1, "repeats nothing"),
        (r"C:\path\y", "C:pathy", 1, "no escape"),
        (r"[\w[]", "w", 1, "as in grep"),
    ] {
        let ran = mtgrep(&["-c", pattern], line);
        assert_eq!(ran.text(), format!("{count}\n"), "{pattern}");
        assert!(ran.stderr.starts_with("mtgrep: warning: ") && ran.stderr.contains(said), "{pattern}: {ran:?}");
        assert_eq!(mtgrep(&["-F", pattern], line).stderr, "");
    }
}

#[test]
fn every_place_that_takes_a_regex_reads_it_alike() {
    let folder = Folder::new();
    let file = folder.file("patterns", "x\n{[a&&b\\w]\n");
    for call in [
        "-e @",
        "--and @ x",
        "--not @ x",
        "--record @ x",
        "--event e=@ e",
        "--by @ --event e=x e",
        "--by x --and-by @ x",
        "lex --rule A=@",
        "automaton @",
        "distance a @",
        "-t 'a&&b' x",
        "automaton -t 'a&&b' x",
        &format!("-f {file}"),
    ] {
        let ran = mtgrep(&shlex::split(&call.replace('@', r"'{[a&&b\w]'")).unwrap(), "");
        assert!(ran.status < 2 && ran.stderr.contains("set operation"), "{call}: {ran:?}");
    }
}

#[test]
fn an_escaped_bar_is_explained_when_nothing_matches() {
    let is_explained = |args: &[&str], line| mtgrep(args, line).stderr.contains("write | for a choice");
    assert!(is_explained(&[r"up\|down"], "down"));
    assert!(is_explained(&["--event", r"e=up\|down", "e"], "down"));
    assert!(is_explained(&["lex", "--rule", r"A=up\|down"], "down"));
    assert!(!is_explained(&[r"up\|down"], "up|down"));
    assert!(!is_explained(&[r"up\\|[\|]"], "down"));
    assert!(!is_explained(&["-F", r"up\|down"], "down"));
}

#[test]
fn blank_patterns_and_trailing_spaces_keep_their_meaning() {
    let folder = Folder::new();
    let ran = mtgrep(&["-c", "-f", &folder.file("patterns", "up\r\n\r\n")], "up\nx\n");
    assert!(ran.text() == "2\n" && ran.stderr.contains("line 2 is blank"), "{ran:?}");
    for config in ["--regexp=up \n", "-e\nup \n", "-eup \n", "up \n"] {
        let ran = mtgrep(&["-c", "--config", &folder.file("config", config)], "up\nup \n");
        assert!(ran.text() == "1\n" && ran.stderr.contains("white space"), "{ran:?}");
    }
    assert_eq!(mtgrep(&["--config", &folder.file("config", "--count  \n"), "up "], "up \n").stderr, "");
}
