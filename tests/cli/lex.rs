//! `mtgrep lex`: its output, inputs and statuses.

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use crate::support::{Folder, Ran, command, mtgrep};

const SHELL: [&str; 7] = ["lex", "--rule", "A=cd", "--rule", "B=csh", "--rule", "C=ls"];

fn shell(args: &[&str], input: impl AsRef<[u8]>) -> Ran {
    mtgrep(&[&SHELL, args].concat(), input)
}

#[test]
fn the_status_says_whether_every_word_was_named() {
    let ran = shell(&["-k", "1"], "cd  cs\r\n\n\tlsh");
    assert_eq!((ran.text(), ran.status), ("cd\tA\ncs\t~A ~B ~C\nlsh\t~B ~C\n", 0));
    let ran = shell(&[], "cd cs\n");
    assert_eq!((ran.text(), ran.status), ("cd\tA\ncs\t?\n", 1));
    assert_eq!(shell(&[], "").status, 0);
}

#[test]
fn the_first_exact_rule_wins_and_a_hidden_rule_can_still_be_near() {
    let ran = mtgrep(&["lex", "-k", "1", "--rule", "NAME=[a-z]+", "--rule", "IF=if"], "if i2");
    assert_eq!(ran.text(), "if\tNAME\ni2\t~NAME ~IF\n");
}

#[test]
fn rules_with_one_name_are_one_action() {
    let ran = mtgrep(&["lex", "-k", "1", "--rule", "KEY=if", "--rule", "OP=is", "--rule", "KEY=in"], "in ix");
    assert_eq!(ran.text(), "in\tKEY\nix\t~KEY ~OP\n");
}

#[test]
fn rules_take_tapes_case_folding_and_assertions() {
    let ran = mtgrep(&["lex", "--any-order", "-i", "-k", "1", "--rule", "L=^listen$"], "Silent tinsels stone");
    assert_eq!(ran.text(), "Silent\tL\ntinsels\t~L\nstone\t?\n");
    let ran = mtgrep(&["lex", "-t", "a", "-k", "1", "--rule", "EVEN=(ab)*"], "bbaa aabbb abbb");
    assert_eq!(ran.text(), "bbaa\tEVEN\naabbb\t~EVEN\nabbb\t?\n");
}

#[test]
fn a_thousand_rules_may_use_thousands_of_letters() {
    let word = |number: u32| (0..4).filter_map(|at| char::from_u32(0x4E00 + 4 * number + at)).collect::<String>();
    let rules = (0..1000).map(|number| format!("--rule=R{number}={}", word(number)));
    let args: Vec<String> = ["lex", "-k2"].map(String::from).into_iter().chain(rules).collect();
    assert_eq!(mtgrep(&args, format!("x{}x", word(999))).text(), format!("x{}x\t~R999\n", word(999)));
}

#[test]
fn json_has_an_object_for_each_word() {
    let wanted = [
        json!({"word": "cd", "exact": "A", "near": []}),
        json!({"word": "cé", "exact": null, "near": ["A"]}),
        json!({"word": "\"\u{1b}\\", "exact": null, "near": []}),
    ];
    assert_eq!(shell(&["-k", "1", "--json"], b"cd c\xe9 \"\x1b\\").json_lines(), wanted);
}

#[test]
fn bytes_go_into_a_pipe_as_they_came() {
    assert_eq!(shell(&["-k", "1"], b"c\xe9 \x1bd").stdout, b"c\xe9\t~A\n\x1bd\t~A\n");
}

#[test]
fn rules_come_from_a_config_and_words_from_several_files() {
    let folder = Folder::new();
    let config = folder.file("rules", "# The shell\n--rule=A=cd\n--rule\nC=ls\n-k1\n");
    let (plain, utf16) = (folder.file("plain", "\u{feff}cd"), folder.file("utf16", b"\xff\xfel\0x\0"));
    let ran = mtgrep(&["lex", "--config", &config, &plain, "absent", "-", &utf16], "ls\n");
    assert_eq!(ran.text(), "cd\tA\nls\tC\nlx\t~C\n");
    ran.assert_refused("absent: No such file");
}

#[test]
fn an_answer_comes_while_the_input_is_still_open() {
    let mut child = command(&SHELL).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (word, answer) in [("cd\n", "cd\tA"), ("ls\n", "ls\tC")] {
        input.write_all(word.as_bytes()).unwrap();
        assert_eq!(output.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_analyser_is_shown_in_every_format() {
    let analyser = shell(&["-k", "1", "--automaton", "--format", "json"], "").json_lines().remove(0);
    assert_eq!(analyser["states"], 28);
    assert!(analyser["actions"].as_array().unwrap().contains(&json!("~A ~B ~C")));
    for format in ["table", "dot", "svg"] {
        assert!(shell(&["-k", "1", "--automaton", "--format", format], "").text().contains("~A ~B ~C"), "{format}");
    }
    let svg = mtgrep(&["lex", "--rule", "<b>&=a", "--automaton", "--format", "svg"], "");
    assert!(svg.text().contains(">&lt;b&gt;&amp;</text>"));
}

#[test]
fn faulty_requests_are_refused() {
    mtgrep(&["lex"], "").assert_refused("--rule");
    mtgrep(&["lex", "--rule", "cd"], "").assert_refused("NAME=REGEX");
    mtgrep(&["lex", "--rule", "~A=cd"], "").assert_refused("told apart");
    mtgrep(&["lex", "--rule", "A=cd", "--rule", "OPEN=("], "").assert_refused("rule OPEN: unclosed");
    mtgrep(&["lex", "--rule", "A=.*a.{30}", "--automaton"], "").assert_refused("past the limit");
    shell(&["-k", "4000000000"], "").assert_refused("automaton states");
    shell(&["--format", "dot"], "").assert_refused("--automaton");
}
