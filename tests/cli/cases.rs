//! The case table, on every engine, chunk size and input route, and at the edges of blocks and chunks; and faulty patterns.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::process::Command;

use crate::support::{Folder, Ran, command, finish, mtgrep};

/// Makes a debug build flush its caches and drop its memos all the time.
const TINY_CACHES: (&str, &str) = ("MTGREP_TINY_CACHES", "1");
const PORTABLE: (&str, &str) = ("MTGREP_VECTORS", "portable");
const NARROW: (&str, &str) = ("MTGREP_VECTORS", "128");
const AVX2: (&str, &str) = ("MTGREP_VECTORS", "avx2");

/// Where the prefilter's first block hands over to the second, for a far and a near lookahead, and where it ends.
const BLOCK_EDGES: [usize; 3] = [3968, 4032, 4096];
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

const WAYS: [&[&str]; 5] = [
    &[],
    &["--engine", "match-word"],
    &["-j1", "--chunk-size", "1"],
    &["-j3", "--chunk-size", "5"],
    &["-j2", "--chunk-size", "2", "--engine", "match-word"],
];

/// A row of the table.
#[derive(Clone)]
struct Case {
    args: Vec<String>,
    input: Vec<u8>,
    output: Vec<u8>,
    status: i32,
    padding_adds: Option<String>,
}

fn cases() -> Vec<Case> {
    let table = include_str!("../cases.toml").parse::<toml::Table>().expect("TOML");
    let text = |value: &toml::Value| value.as_str().expect("a string").to_owned();
    let bytes = |value| text(value).split("<E9>").map(str::as_bytes).collect::<Vec<_>>().join(&0xE9);
    let rows = table["case"].as_array().expect("a list").iter();
    rows.map(|row| Case {
        args: shlex::split(&text(&row["args"])).expect("shell words"),
        input: bytes(&row["input"]),
        output: bytes(&row["output"]),
        status: row.get("status").map_or(0, |status| status.as_integer().expect("a number") as i32),
        padding_adds: row.get("padding_adds").map(text),
    })
    .collect()
}

impl Case {
    fn command(&self, way: &[&str]) -> Command {
        let mut command = command(&self.args);
        command.args(way);
        command
    }

    fn has_letter_option(&self, letter: char) -> bool {
        self.args.iter().any(|arg| arg.starts_with('-') && !arg.starts_with("--") && arg.contains(letter))
    }

    #[track_caller]
    fn assert_answer(&self, ran: &Ran, how: &str) {
        let shown = |output: &[u8]| output.escape_ascii().to_string();
        let (found, expected) = ((shown(&ran.stdout), ran.status), (shown(&self.output), self.status));
        assert_eq!(found, expected, "{:?} {how}: {}", self.args, ran.stderr);
    }

    /// The same case behind a line of `length` bytes that starts with `first`, with the answer that follows from that.
    fn padded(&self, first: char, length: usize) -> Self {
        let line = format!("{first}{}\n", "~".repeat(length - first.len_utf8() - 1));
        let mut padded = self.clone();
        let at = if self.input.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        padded.input.splice(at..at, line.bytes());
        let added = match self.padding_adds.as_deref() {
            Some("one") => 1,
            Some("letters") => line.chars().count() - 1,
            Some(other) => panic!("padding cannot add {other:?}"),
            None if self.has_letter_option('b') => length,
            None if self.has_letter_option('n') => 1,
            None => return padded,
        };
        padded.output = lines(&self.output).flat_map(|line| add_to_leading_number(line, added)).collect();
        padded.status = if self.padding_adds.is_some() { 0 } else { self.status };
        padded
    }

    /// One copy for each way in which one of `edges` can fall before, inside or after the input.
    fn across(&self, edges: &[usize], first: char) -> Vec<Self> {
        let lengths: BTreeSet<usize> = edges.iter().flat_map(|&edge| edge - self.input.len()..=edge).collect();
        lengths.into_iter().map(|length| self.padded(first, length)).collect()
    }
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

fn add_to_leading_number(line: &[u8], added: usize) -> Vec<u8> {
    let (digits, rest) = line.split_at(line.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let number = String::from_utf8_lossy(digits).parse::<usize>();
    [number.map_or(String::new(), |number| (number + added).to_string()).as_bytes(), rest].concat()
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).and_then(|()| encoder.finish()).expect("writing to memory")
}

/// Writes `input` after enough bytes for the file to be mapped. Each handle that the result opens stands past those.
fn mapped_file(folder: &Folder, input: &[u8]) -> impl Fn() -> File + use<> {
    const SKIPPED: usize = 300_000;
    let path = folder.file("mapped", [&[0; SKIPPED][..], input].concat());
    move || {
        let mut file = File::open(&path).expect("the file");
        file.seek(SeekFrom::Start(SKIPPED as u64)).expect("a seek");
        file
    }
}

fn run_on_every_route(ways: &[&[&str]], environment: &[(&str, &str)]) {
    let folder = Folder::new();
    for case in cases() {
        let (file, mapped) = (folder.file("plain", &case.input), mapped_file(&folder, &case.input));
        for way in ways {
            let run = |command: &mut Command, input: &[u8]| finish(command.envs(environment.iter().copied()), input);
            let routes = [
                ("pipe", run(&mut case.command(way), &case.input)),
                ("gzip", run(case.command(way).envs([PORTABLE]), &gzip(&case.input))),
                ("file", run(case.command(way).arg(&file).envs([AVX2]), b"")),
                ("--mmap", run(case.command(way).arg("--mmap").arg(&file), b"")),
                ("--no-mmap", run(case.command(way).arg("--no-mmap").stdin(mapped()), b"")),
                // With tiny caches, this one is mapped and read by turns.
                ("large file", run(case.command(way).stdin(mapped()), b"")),
            ];
            routes.iter().for_each(|(route, ran)| case.assert_answer(ran, &format!("{way:?} by {route}")));
        }
    }
}

/// Checks copies of one case, as the files of one run where each file stands alone.
fn run_copies(folder: &Folder, copies: &[Case], way: &[&str], environments: &[(&str, &str)]) {
    let keys_span_files = copies[0].args.iter().any(|arg| arg == "--by");
    // Separators also stand between the files.
    let without_separators = |text: &[u8]| lines(text).filter(|line| line != b"--\n").flatten().copied().collect();
    for batch in copies.chunks(if keys_span_files { 1 } else { copies.len() }) {
        let files: Vec<_> = batch.iter().map(|copy| folder.file(&copy.input.len().to_string(), &copy.input)).collect();
        let output: Vec<u8> = batch.iter().flat_map(|copy| copy.output.clone()).collect();
        let all = Case { output: without_separators(&output), ..batch[0].clone() };
        for &environment in environments {
            let ran = finish(all.command(way).arg("--no-filename").args(&files).envs([environment]), b"");
            let how = format!("{way:?} with {environment:?}, padded to {} bytes and up", all.input.len());
            all.assert_answer(&Ran { stdout: without_separators(&ran.stdout), ..ran }, &how);
        }
    }
}

#[test]
fn every_case_has_one_answer() {
    run_on_every_route(&WAYS, &[]);
}

#[test]
fn tiny_caches_change_no_answer() {
    run_on_every_route(&WAYS, &[TINY_CACHES]);
}

#[test]
fn the_edge_of_a_block_changes_no_answer() {
    let folder = Folder::new();
    for mut case in cases() {
        // A last line with no ending would be a chunk of its own, and so start a block.
        if case.input.last().is_some_and(|&last| last != b'\n') {
            case.input.push(b'\n');
        }
        // A block of ASCII has sieves of its own.
        run_copies(&folder, &case.across(&BLOCK_EDGES, '~'), &["-j1"], &[AVX2, NARROW, PORTABLE]);
        run_copies(&folder, &case.across(&BLOCK_EDGES, '¤'), &["-j1"], &[AVX2, TINY_CACHES]);
    }
}

#[test]
fn the_edge_of_a_chunk_changes_no_answer() {
    const CHUNK_BYTES: usize = 128;
    let folder = Folder::new();
    for case in cases() {
        let way = ["-j2", "--chunk-size", &CHUNK_BYTES.to_string()];
        run_copies(&folder, &case.across(&[CHUNK_BYTES], '~'), &way, &[AVX2, TINY_CACHES]);

        // A mapped file is also cut inside a line, about two chunk sizes past the line's start.
        let mapped = mapped_file(&folder, &case.input);
        for size in 1..=case.input.len() / 2 {
            let way = ["-j2", "--chunk-size", &size.to_string()];
            case.assert_answer(&finish(case.command(&way).stdin(mapped()), b""), &format!("{way:?} by mapped"));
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
