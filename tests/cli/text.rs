//! Text that a plain search would misread: CR endings, mixed encodings, colours and holes.

use std::io::Read;

use crate::containers::tar;
use crate::dirty::{assert_prints, numbers, utf_16};
use crate::support::{Folder, mtgrep};

/// Holds a file and a pipe to the same output, and to one note.
#[track_caller]
fn assert_notes(args: &[&str], input: &[u8], expected: &str, note: &str) {
    let folder = Folder::new();
    for way in ["-", &folder.file("input", input)] {
        let ran = mtgrep(&[args, &[way]].concat(), input);
        assert_eq!((ran.text(), ran.stderr.matches(note).count()), (expected, 1), "{way} {}", ran.stderr);
    }
    assert_eq!(mtgrep(&[args, &["-s"]].concat(), input).stderr, "");
}

#[test]
fn cr_ends_lines_where_the_start_has_no_lf() {
    assert_prints(&["-n", "^b$"], "a\rb\rc\r", "2:b\n");
    assert_prints(&["-n", "^b$"], utf_16("a\rb\rc\r", u16::to_le_bytes), "2:b\n");
    assert_prints(&["-c", "^b"], "a\rb\rc\n", "0\n");
    let (folder, long) = (Folder::new(), numbers(60_000).replace('\n', "\r") + "a\r\nb\n");
    assert_eq!(mtgrep(&["-n", "^b", &folder.file("long", long)], "").text(), "60002:b\n");
    assert_prints(&["-f", &folder.file("patterns", "a\rc\r")], "a\nb\nc\n", "a\nc\n");
}

#[test]
fn the_delivery_of_bytes_changes_nothing() {
    struct Trickle<'a>(&'a [u8]);
    impl Read for Trickle<'_> {
        fn read(&mut self, into: &mut [u8]) -> std::io::Result<usize> {
            self.0.read(&mut into[..1])
        }
    }
    let mut inputs = vec![b"a\rhit\r".to_vec(), tar(tar::Header::new_old, &[("a", b"hit")])];
    for text in ["hit\n", "\nhit\n", "Привет\nand a longer line in ASCII\nhit\n", "\u{FEFF}hit"] {
        inputs.extend([text.into(), utf_16(text, u16::to_le_bytes), utf_16(text, u16::to_be_bytes)]);
    }
    let pattern = mtgrep::Pattern::new("^hit$").unwrap();
    for input in inputs {
        assert_eq!(pattern.search(&input[..]).map(Result::unwrap).count(), 1, "{input:?}");
        assert_eq!(pattern.search(Trickle(&input)).map(Result::unwrap).count(), 1, "{input:?}");
    }
}

#[test]
fn a_change_of_encoding_gets_a_warning() {
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let wide = utf_16(&"ERROR late\r\n".repeat(50), bytes);
        for plain in ["up\n".to_owned(), numbers(60_000) + "up\n"] {
            assert_notes(&["-x", "up"], &[plain.as_bytes(), &wide].concat(), "up\n", "goes on in UTF-16");
        }
        for plain in ["plain again\n", "plain again!\n"] {
            assert_notes(&["-c", "late"], &[&wide, plain.as_bytes()].concat(), "50\n", "ends as plain text");
        }
    }
}

#[test]
fn colours_are_noted_or_stripped() {
    let text = "\x1B[1;31mERROR\x1B(B\x1B[m \x1B]8;;file:a\x1B\\db\x1B]8;;\x07\n\x1B]open\n\x1B[K at x\n";
    assert_notes(&["-c", "ERROR db"], text.as_bytes(), "0\n", "--strip-colors");
    assert_prints(&["--strip-colors", "--record", "^ERROR", "R db"], text, "ERROR db\n\x1B]open\n at x\n");
    assert_prints(&["--strip-colors", "-cx", "ab"], "a\x1B[38;5;1mb\n".repeat(30_000), "30000\n");
}

#[test]
fn a_hole_before_the_first_line_is_passed_over() {
    let input = [&vec![0; 300_000][..], b"ERROR a\n"].concat();
    assert_notes(&["--max-unit-size=1K", "-nb", "^ERROR"], &input, "1:300000:ERROR a\n", "NULs");
    assert_prints(&["a"], "\0\0a\n", "\0\0a\n");
}
