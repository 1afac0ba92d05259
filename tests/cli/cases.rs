//! The case table, on every engine, chunk size and input route; and faulty patterns.

use std::io::Write;

use crate::support::{Folder, command, finish, mtgrep};

const WAYS: [&[&str]; 5] = [
    &[],
    &["--engine", "match-word"],
    &["-j1", "--chunk-size", "1"],
    &["-j3", "--chunk-size", "5"],
    &["-j2", "--chunk-size", "2", "--engine", "match-word"],
];

fn bytes(value: &toml::Value) -> Vec<u8> {
    value.as_str().expect("a string").split("<E9>").map(str::as_bytes).collect::<Vec<_>>().join(&0xE9)
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).and_then(|()| encoder.finish()).expect("writing to memory")
}

#[test]
fn every_case_has_one_answer() {
    use std::io::{Seek, SeekFrom};
    /// Enough for a file to be mapped. Standard input is read from where it stands, which is past this.
    const PADDING: usize = 300_000;
    let (table, folder) = (include_str!("../cases.toml").parse::<toml::Table>().expect("TOML"), Folder::new());
    for case in table["case"].as_array().expect("a list") {
        let (input, status) =
            (bytes(&case["input"]), case.get("status").and_then(toml::Value::as_integer).unwrap_or(0));
        let (file, padded) =
            (folder.file("plain", &input), folder.file("padded", [&[0; PADDING][..], &input].concat()));
        for way in WAYS {
            let mut args = shlex::split(case["args"].as_str().expect("a string")).expect("shell words");
            args.extend(way.iter().map(|&arg| arg.to_owned()));
            let mut mapped = std::fs::File::open(&padded).expect("the file");
            mapped.seek(SeekFrom::Start(PADDING as u64)).expect("a seek");
            let routes = [
                ("pipe", mtgrep(&args, &input)),
                ("gzip", finish(command(&args).env("MTGREP_VECTORS", "portable"), &gzip(&input))),
                ("file", finish(command(&args).arg(&file).env("MTGREP_VECTORS", "avx2"), b"")),
                ("mapped", finish(command(&args).stdin(mapped), b"")),
            ];
            for (route, ran) in routes {
                let shown = |output: &[u8]| output.escape_ascii().to_string();
                assert_eq!(
                    (shown(&ran.stdout), i64::from(ran.status)),
                    (shown(&bytes(&case["output"])), status),
                    "{args:?} by {route}: {}",
                    ran.stderr
                );
            }
        }
    }
}

#[test]
fn a_match_may_be_longer_than_any_stack_is_deep() {
    for engine in ["auto", "match-word"] {
        assert_eq!(mtgrep(&["--engine", engine, "-cx", "-t", "a", "(ab)*"], "aabb".repeat(100_000)).text(), "1\n");
    }
}

#[test]
fn a_faulty_pattern_is_marked_and_gets_a_hint() {
    let ran = mtgrep(&["ab(c"], "");
    ran.assert_refused("    ab(c\n      ^\nhint: close it with )");
    mtgrep(&["--syntax", "paper", "a+<b"], "").assert_refused("hint:");
    mtgrep(&["-t", "z-a", "a"], "").assert_refused("    z-a\n    ^^^\n");
    mtgrep(&["-t", "aж", "-t", "жc", "a"], "").assert_refused("'ж' is on two tapes");
    mtgrep(&["-t", "c", r"a\bc"], "").assert_refused("only at an edge");
    mtgrep(&[r"a\nb"], "").assert_refused("-U or --record");
}

#[test]
fn remarks_leave_the_result_alone() {
    let lazy = mtgrep(&["-o", "a.*?b"], "a1b2b\n");
    assert!(lazy.text() == "a1b2b\n" && lazy.stderr.contains("lazy"), "{lazy:?}");
    let loose = mtgrep(&["-k2", "ab"], "xyz\n");
    assert!(loose.text() == "xyz\n" && loose.stderr.contains("every line matches"), "{loose:?}");
    assert_eq!(mtgrep(&["a.*?b"], "a1b\n").stderr, "");
}

#[test]
fn json_gives_each_match_its_cost() {
    let lines = mtgrep(&["--json", "-k2", "--error-costs", "1,2,1", "disk"], "disk dusk dsk\n").json_lines();
    let found = lines[1]["data"]["submatches"].as_array().expect("submatches").iter();
    let found: Vec<_> = found.map(|hit| (hit["match"]["text"].as_str(), hit["cost"].as_u64())).collect();
    assert_eq!(found, [(Some("disk"), Some(0)), (Some("dusk"), Some(1)), (Some(" dsk"), Some(2))]);
}
