//! `mtgrep automaton`: its formats, notes and refusals.

use serde_json::{Value, json};

use crate::support::{Ran, mtgrep};

const KINDS: [&str; 7] = ["thompson", "one-pass", "subset", "minimal", "dmfa", "universal", "minimal-nfa"];

fn automaton(args: &[&str]) -> Ran {
    mtgrep(&[&["automaton"], args].concat(), "")
}

fn as_json(args: &[&str]) -> Value {
    automaton(&[&["--format", "json"], args].concat()).json_lines().remove(0)
}

#[test]
fn the_table_is_a_grid_with_a_row_for_the_tapes() {
    let table = "\
minimal: 3 states, 3 moves
tape 1: 日
tape 2: [^日]

    tape   1   2
    state  日  [ab]
→   0      -   1
    1      2   -
 *  2      2   -

Minimal for the words as written, not for their commutation classes.
";
    assert_eq!(automaton(&["-t", "日", "[ab]日+"]).text(), table);
}

#[test]
fn a_table_too_wide_for_a_grid_lists_triples() {
    let ran = automaton(&["abcdefghijklmnopqrstuvwxyz0123456789"]);
    assert!(ran.text().contains("initial  0\nfinal    36\n\nfrom  on  to\n0     a   1\n"), "{}", ran.text());
}

#[test]
fn json_gives_each_move_its_tape() {
    let dmfa = as_json(&["--kind", "dmfa", "-t", "a", "a|b"]);
    let transitions = json!([
        {"from": 0, "on": null, "to": 2, "tape": 3, "chooses": 1},
        {"from": 0, "on": null, "to": 3, "tape": 3, "chooses": 2},
        {"from": 2, "on": "a", "to": 1, "tape": 1},
        {"from": 3, "on": "b", "to": 1, "tape": 2},
    ]);
    assert_eq!((&dmfa["initial"], &dmfa["final"], &dmfa["transitions"]), (&json!([0]), &json!([1]), &transitions));
}

#[test]
fn a_wide_class_is_one_edge() {
    for kind in KINDS {
        let machine = as_json(&["--kind", kind, r"\b\w"]);
        let read: Vec<_> = machine["transitions"].as_array().unwrap().iter().filter_map(|t| t["on"].as_str()).collect();
        assert_eq!(read, [r"\w"], "{kind}");
    }
}

#[test]
fn assertions_are_moves_in_thompsons_automaton_and_settled_in_the_others() {
    assert_eq!(as_json(&["--kind", "thompson", r"\ba"])["transitions"][0]["assertion"], r"\b");
    assert_eq!(as_json(&[r"^a\b.$"])["transitions"][1]["on"], r"\W");
    assert_eq!(as_json(&[r"a\bb"])["states"], 0);
    automaton(&["-t", "a", r"a\bb"]).assert_refused("only at an edge");
}

#[test]
fn minimal_nfa_says_whether_it_is_proved() {
    let smallest = as_json(&["--kind", "minimal-nfa", "(a|b)*a(a|b){3}"]);
    assert_eq!((&smallest["states"], &smallest["proved_minimal"]), (&json!(5), &json!(true)));
    // The relation has too many blocks to list.
    let best = as_json(&["--kind", "minimal-nfa", "(a{17})*a{1,16}"]);
    assert_eq!((&best["states"], &best["proved_minimal"]), (&json!(17), &json!(false)));
}

#[test]
fn labels_stay_text_in_dot_and_svg() {
    let dot = automaton(&["--format", "dot", r#""\\&"#]);
    for label in [r#"label="\"""#, r#"label="\\\\""#, r#"label="\\&amp;""#] {
        assert!(dot.text().contains(label), "{label} is not in {}", dot.text());
    }
    let svg = automaton(&["--format", "svg", r"<&>\x1b"]);
    for label in [">&lt;</text>", r">\&amp;</text>", ">&gt;</text>", r">\x1B</text>"] {
        assert!(svg.text().contains(label), "{label} is not in {}", svg.text());
    }
}

#[test]
fn every_kind_is_drawn_with_all_its_states_and_moves() {
    for pattern in ["", r"[^\s\S]", r"a[^\s\S]b", "a*", "(ab|c)*d", "(a|b)*a(a|b){2}", "(a?b?){4}"] {
        for kind in KINDS.into_iter().filter(|&kind| kind != "universal" || pattern.len() < 10) {
            let args = ["--kind", kind, "-t", "a", "--explain", pattern];
            let machine = as_json(&args);
            let count = |member: &str| machine[member].as_array().unwrap().len();
            let ran = automaton(&["--kind", kind, "-t", "a", "--format", "svg", pattern]);
            let svg = ran.text();
            assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN"), "{args:?}: {ran:?}");
            assert_eq!(svg.matches("<polygon").count(), count("transitions") + count("initial"), "{args:?}");
            let circles = machine["states"].as_u64().unwrap() as usize + count("final") + count("initial");
            assert_eq!(svg.matches("<circle").count(), circles, "{args:?}");
        }
    }
}

#[test]
fn the_picture_in_the_docs_is_current() {
    let ran = automaton(&["--kind", "dmfa", "-t", "c", "--format", "svg", "a(b|c)*d"]);
    assert_eq!(ran.text(), include_str!("../../docs/dmfa.svg"));
}

#[test]
fn what_is_too_large_is_refused_by_name() {
    automaton(&["(a|b)*a(a|b){30}"]).assert_refused("states of a deterministic automaton");
    automaton(&["--kind", "one-pass", "((a{1000}){1000}){1000}"]).assert_refused("symbols of the pattern");
    automaton(&["--kind", "universal", "(a{20})*a{1,19}"]).assert_refused("states of the universal automaton");
    automaton(&["--kind", "minimal-nfa", "a{5000}"]).assert_refused("cells of the relation #");
    automaton(&["--format", "svg", "a{5000}"]).assert_refused("parts of an SVG picture");
    automaton(&["--format", "dot", "--explain", "a"]).assert_refused("--explain");
    automaton(&["a("]).assert_refused("unclosed");
}
