//! `--kinds`, `--learn` and `--strays`.

use fastrand::Rng;

use crate::support::{Folder, Ran, mtgrep};

const STEPS: [&str; 7] = ["opened", "billed", "cached", "dialled", "emptied", "filed", "garbled"];

/// The jobs take turns, ten at a time. Each letter of a word is a step.
fn log_of(words: &[String], rng: &mut Rng) -> String {
    let (mut waiting, mut live, mut log) = (words.iter().enumerate(), Vec::new(), String::new());
    loop {
        live.extend(waiting.by_ref().take(10 - live.len()).map(|(job, word)| (job + 1000, word.bytes())));
        let Some(place) = rng.choice(0..live.len()) else { return log };
        match live[place].1.next() {
            Some(step) => {
                let (job, step) = (live[place].0, STEPS[usize::from(step - b'a')]);
                log += &format!("10:00:00 INFO [w{}] job={job} {step} size={}\n", rng.u8(..4), rng.u32(..));
            }
            None => drop(live.swap_remove(place)),
        }
    }
}

fn race(rng: &mut Rng, one: &str, other: &str) -> String {
    let mut branches = [one.chars().peekable(), other.chars().peekable()];
    let mut word = String::new();
    while branches.iter_mut().any(|branch| branch.peek().is_some()) {
        word.extend(branches[rng.usize(..2)].next());
    }
    word
}

fn pattern(config: &Ran) -> String {
    let pattern = config.text().lines().find_map(|line| line.strip_prefix("--regexp=")).unwrap_or(&config.stderr);
    STEPS.iter().zip('a'..).fold(pattern.replace("job-", "").replace("-size", ""), |text, (step, letter)| {
        text.replace(step, &letter.to_string())
    })
}

#[test]
fn the_pattern_has_the_choices_loops_counts_and_races_of_the_system() {
    type Play = fn(&mut Rng) -> String;
    let systems: [(Play, &str); 7] = [
        (|rng| format!("a{}e", race(rng, "bc", "d")), "a (b c & d) e"),
        (|rng| format!("a{}e", if rng.u8(..3) == 0 { "d" } else { "bc" }), "a (b c | d) e"),
        (|rng| format!("abbb{}d", "c".repeat(rng.usize(1..6))), "a b{3} c+ d"),
        (|rng| format!("a{}d", if rng.bool() { "bc" } else { "" }), "a (b c)? d"),
        (|rng| format!("a{}d", "bc".repeat(rng.usize(1..6))), "a (b c)+ d"),
        (|rng| format!("a{}bd", "bc".repeat(rng.usize(..5))), "a (b c)* b d"),
        (|_| "abcbd".into(), "a b c b d"),
    ];
    let rng = &mut Rng::with_seed(16);
    for (play, expected) in systems {
        let words: Vec<String> = (0..300).map(|_| play(rng)).collect();
        let config = mtgrep(&["--learn"], log_of(&words, rng));
        let learnt = pattern(&config).replace("(d & b c)", "(b c & d)").replace("(d | b c)", "(b c | d)");
        assert_eq!(learnt, expected);
        assert!(config.text().contains("\n--by-field=job\n"), "{}", config.text());
    }
}

#[test]
fn with_nothing_rare_every_sequence_is_accepted() {
    let (rng, folder) = (&mut Rng::with_seed(17), Folder::new());
    for round in 0..30 {
        let word = |_| (0..rng.usize(1..3 + round / 3)).map(|_| rng.char('a'..='e')).collect();
        let words: Vec<String> = (0..2 + round % 7 * 3).map(word).collect();
        let log = log_of(&words, rng);
        let config = mtgrep(&["--learn", "--by-field=job", "--rare=0"], &log);
        let strays = mtgrep(&["--config", &folder.file("config", &config.stdout), "-vxc"], &log);
        assert_eq!(strays.text(), "0\n", "{words:?} gave {}", pattern(&config));
    }
}

#[test]
fn strays_are_found_in_a_dirty_log_that_is_cut_at_both_ends() {
    let (rng, folder) = (&mut Rng::with_seed(18), Folder::new());
    let mut words: Vec<String> = (0..400).map(|_| format!("a{}ef", race(rng, "bc", "d"))).collect();
    for (job, word) in [(100, "abcdfe"), (150, "abcdeef"), (200, "abcd"), (250, "abgcdef")] {
        words[job] = word.into();
    }
    let whole = log_of(&words, rng);
    let lines: Vec<&str> = whole.split_inclusive('\n').collect();
    let file = folder.file("log", lines[40..lines.len() - 40].concat());
    let ran = mtgrep(&["--strays", &file], "");
    let (cut, mut faulty): (Vec<&str>, Vec<&str>) = ran.text().lines().partition(|line| line.contains("possibly cut"));
    faulty.sort_unstable();
    assert_eq!(
        faulty.iter().map(|line| &line[..4]).collect::<Vec<_>>(),
        ["1100", "1150", "1200", "1250"],
        "{}",
        ran.text()
    );
    assert!(["start", "end"].iter().all(|edge| cut.iter().any(|line| line.contains(&format!("by the {edge}")))));
    assert!(ran.stderr.starts_with(&format!("mtgrep: {} strays among ", cut.len() + 4)), "{}", ran.stderr);

    let config = mtgrep(&["--learn", &file], "");
    for route in [&["-j1", "--learn", &file][..], &["--learn", "-j3", "--chunk-size=300", &file], &["--learn"]] {
        assert_eq!(mtgrep(route, std::fs::read(&file).unwrap()).text(), config.text(), "{route:?}");
    }
    let by_config = mtgrep(&["--config", &folder.file("config", &config.stdout), "-vx", "--keys", "--why", &file], "");
    let unmarked = ran.text().lines().map(|line| format!("{}\n", line.split(" (possibly").next().unwrap()));
    assert_eq!(by_config.text(), unmarked.collect::<String>());
}

#[test]
fn what_is_given_is_used() {
    let log: String = (0..20).map(|job| format!("S begun\n  id {job}\nS noise\nS ended\n  id {job}\n")).collect();
    let config = mtgrep(&["--learn", "--record=^S", r"--by=id (\d+)", "--event=in=begun", "--event=out=ended"], &log);
    let options: Vec<&str> = config.text().lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!(options, ["--record=^S", r"--by=id (\d+)", "--event=in=begun", "--event=out=ended", "--regexp=in out"]);
    assert!(mtgrep(&["--learn", "--record=^S"], &log).text().ends_with("--regexp=begun ended\n"));
}

#[test]
fn json_lines_have_their_kinds_by_their_messages() {
    let line = |job: usize, message: &str| {
        let user = ["ada", "bob", "cy", "dee", "eve"][job % 5];
        format!(r#"{{"ts":1,"level":"info","msg":"{message}","user":"{user}","trace_id":"t{job:x}q"}}"#) + "\n"
    };
    let log: String =
        (0..40).flat_map(|job| ["start", "lookup", "render", "reply"].map(|message| line(job, message))).collect();
    let kinds = mtgrep(&["--kinds"], &log);
    assert_eq!(kinds.text().lines().map(|row| &row[..3]).collect::<Vec<_>>(), ["40\t"; 4], "{}", kinds.text());
    assert!(mtgrep(&["--learn"], &log).text().contains("\n--by-field=trace_id\n"));
}

#[test]
fn the_regexes_of_kinds_count_what_is_printed_whatever_the_text() {
    let (rng, folder) = (&mut Rng::with_seed(19), Folder::new());
    let parts: [&[u8]; 20] = [
        b"a.b",
        b"(x",
        b"[y]",
        b"\\",
        b"*",
        b"$^",
        b" ",
        b" ",
        b"  ",
        b"\t",
        b"\x1b",
        b"\xE9t\xE9",
        "день".as_bytes(),
        b"#",
        b"--config=",
        b"7",
        b"ok",
        b"{",
        b"|",
        b"\r",
    ];
    let line =
        |_| (0..rng.usize(..6)).flat_map(|_| parts[rng.usize(..20)]).copied().chain([b'\n']).collect::<Vec<u8>>();
    let log: Vec<u8> = (0..300).flat_map(line).collect();
    let kinds = mtgrep(&["--kinds", "--json", "-s"], &log).json_lines();
    let event = |kind: &serde_json::Value| {
        format!("--event={}={}\n", kind["name"].as_str().unwrap(), kind["regex"].as_str().unwrap())
    };
    let config = folder.file("config", kinds.iter().map(event).collect::<String>());
    let ran = mtgrep(&["--config", &config, "-s", "--json", "-x", ".+"], &log);
    assert_eq!(ran.stderr, "");
    let events = ran.json_lines()[0]["events"].as_array().unwrap().clone();
    assert_eq!(events.len(), 300);
    for kind in &kinds {
        assert_eq!(kind["count"], events.iter().filter(|event| event["name"] == kind["name"]).count(), "{kind}");
    }
}

#[test]
fn a_log_with_nothing_to_learn_gets_a_plain_message() {
    let one_key: String = (0..100).map(|step| format!("job=7 {}\n", STEPS[step % 7])).collect();
    mtgrep(&["--learn"], &one_key).assert_refused("no key is convincing");
    mtgrep(&["--learn", "--by-field=job"], &one_key).assert_refused("1 value");
    mtgrep(&["--learn"], "").assert_refused("no key is convincing in 0 lines");
    mtgrep(&["--learn", "samples/orders.log"], "").assert_refused(r"--by 'order-\d+'");
    mtgrep(&["--strays"], &one_key).assert_refused("takes no stream");
    mtgrep(&["--learn", "--rare=lots"], "").assert_refused("write a share");
    assert_eq!(mtgrep(&["--kinds"], "").status, 1);
}
