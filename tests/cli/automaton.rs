//! `mtgrep automaton`: its formats, notes and refusals.

use serde_json::{Value, json};

use crate::support::{Folder, Ran, mtgrep};

const ORDERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/orders.conf");
const EVENTS: [&str; 4] = ["--event=in=.", "--event=read=.", "--event=write=.", "--event=out=."];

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

fn with_events<'a>(args: &[&'a str]) -> Vec<&'a str> {
    [&EVENTS, args].concat()
}

#[test]
fn every_kind_labels_its_moves_with_the_names_of_events() {
    for kind in KINDS {
        let machine = as_json(&with_events(&["--kind", kind, "--explain", "-t", "in out", "in [read write] out"]));
        let moves = machine["transitions"].as_array().unwrap().iter();
        let mut read: Vec<_> = moves.filter_map(|t| Some((t["on"].as_str()?, t["tape"].as_u64()?))).collect();
        read.sort_unstable();
        assert_eq!(read, [("[read write]", 2), ("in", 1), ("out", 1)], "{kind}");
        assert_eq!(machine["tapes"][0]["letters"], "[in out]", "{kind}");
    }
    assert_eq!(as_json(&with_events(&["--kind", "thompson", "^ in"]))["transitions"][0]["assertion"], "^");
    assert_eq!(as_json(&with_events(&["in & read & write & out"]))["states"], 16);
    automaton(&with_events(&["--kind", "one-pass", "in & out"])).assert_refused("no &");
    automaton(&with_events(&["in uot"])).assert_refused("the nearest name is 'out'");
}

#[test]
fn beside_events_the_options_of_the_search_change_nothing() {
    let options = "-vx -i -i -F -n --keys --why --why=full --by -x --by-field id --and-by a --every-key --idle 5 --record ^a \
                   --top 3 --json --colour=always --silent -j2";
    let args: Vec<&str> = ["--config", ORDERS].into_iter().chain(options.split_whitespace()).collect();
    assert_eq!(as_json(&args), as_json(&args[..2]));
    assert_eq!(as_json(&["--config", ORDERS, "-k1"])["notes"], json!(["The errors that -k allows are not shown."]));
    automaton(&["-k1", "abc"]).assert_refused("--max-errors");
    automaton(&["--config", ORDERS, "app.log"]).assert_refused("reads no log");
}

#[test]
fn several_patterns_are_a_choice() {
    let folder = Folder::new();
    let file = folder.file("patterns", "read\nwrite\n");
    assert_eq!(
        as_json(&with_events(&["-e", "in out", "-f", &file])),
        as_json(&with_events(&["in out | read | write"]))
    );
}

#[test]
fn a_flow_is_the_tree_of_its_pattern() {
    let args = with_events(&["--kind", "flow", "-t", "in", "^ in ((read{3} & (write out)*) & .) (out | )"]);
    let outline = "\
flow: 6 steps
tape 1: in
tape 2: [read write out]

^
in
side by side:
├─ read (3 times)
├─ 0 or more times:
│  └─ write
│     out
└─ .
one of:
├─ out
└─ ε
";
    assert_eq!(automaton(&args).text(), outline);
    let step = |name: &str| json!({"on": name, "tape": 2});
    let tree = json!({"sequence": [
        {"assertion": "^"},
        {"on": "in", "tape": 1},
        {"fork": [
            {"repeat": step("read"), "least": 3, "most": 3},
            {"repeat": {"sequence": [step("write"), step("out")]}, "least": 0, "most": null},
            {"on": ".", "tape": null},
        ]},
        {"choice": [step("out"), {"sequence": []}]},
    ]});
    assert_eq!(as_json(&args)["flow"], tree);
}

#[test]
fn a_flow_for_graphviz_forks_and_joins() {
    let ran = automaton(&with_events(&["--kind", "flow", "--format", "dot", "in (read & write{2})"]));
    let edges: Vec<&str> = ran.text().lines().filter(|line| line.contains("->")).map(str::trim).collect();
    assert_eq!(edges.concat(), "1 -> 2;2 -> 3;3 -> 4;3 -> 6;4 -> 7;6 -> 7;7 -> 8;");
    for text in [r#"2 [label="in""#, r#"4 [label="read""#, r#"6 [label="write""#, r#"label="2 times""#] {
        assert!(ran.text().contains(text), "{text} is not in {}", ran.text());
    }
}

#[test]
fn the_steps_of_a_large_flow_fit_the_page_and_lie_apart() {
    let names: Vec<String> = (0..30).map(|number| format!("a_rather_long_name_of_an_event_{number}")).collect();
    let events: Vec<String> = names.iter().map(|name| format!("--event={name}=.")).collect();
    let nested = format!("({})+ ({} & ({})*)?", names[..9].join(" "), names[9..20].join(" "), names[20..].join("|"));
    for pattern in [names.join(" "), names.join("&"), nested] {
        let args = events.iter().map(String::as_str).chain(["--kind", "flow", "--format", "svg", &pattern]);
        let ran = automaton(&args.collect::<Vec<_>>());
        let svg = ran.text();
        let number = |tag: &str, name: &str| -> f64 {
            tag.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap().parse().unwrap()
        };
        let steps = svg.lines().filter(|line| line.contains("fill-opacity"));
        let boxes: Vec<_> = steps.map(|tag| ["x", "y", "width", "height"].map(|name| number(tag, name))).collect();
        assert!(boxes.len() == 30 && number(svg, "width") < 1000.0 && !svg.contains("NaN"), "{pattern}");
        assert!(names.iter().all(|name| svg.contains(&format!(">{name}</text>"))), "{pattern}");
        for (place, &[x, y, width, height]) in boxes.iter().enumerate() {
            assert!(x >= 0.0 && y >= 0.0 && x + width < number(svg, "width") && y + height < number(svg, "height"));
            let meets =
                |&[left, top, w, h]: &[f64; 4]| left < x + width && x < left + w && top < y + height && y < top + h;
            assert!(!boxes[..place].iter().any(meets), "step {place} of {pattern}");
        }
    }
}

#[test]
fn a_flow_of_letters_keeps_them_as_text() {
    let flow = |format, pattern| automaton(&["--kind", "flow", "--format", format, pattern]);
    assert!(flow("svg", "<+").text().contains(">&lt;</text>"));
    assert!(flow("dot", "\"+").text().contains(r#"label="\"""#));
    for pattern in ["", r"[^\s\S]", "a{0}", "(|)*", "((a?)*)+"] {
        let ran = flow("svg", pattern);
        assert!(ran.text().ends_with("</svg>\n") && !ran.text().contains("NaN"), "{pattern}: {ran:?}");
    }
    flow("svg", &"a".repeat(4000)).assert_refused("parts of an SVG picture");
}

#[test]
fn the_flow_in_the_docs_is_current() {
    let ran = automaton(&["--config", ORDERS, "--kind", "flow", "--format", "svg"]);
    assert_eq!(ran.text(), include_str!("../../docs/orders.svg"));
}
