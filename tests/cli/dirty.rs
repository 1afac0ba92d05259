//! Logs as they arrive: other line endings, other encodings, compressed and damaged.

use std::io::{Read, Write};

use crate::support::{Folder, mtgrep};

type Compressor = fn(&[u8]) -> Vec<u8>;

pub const COMPRESSORS: [Compressor; 4] = [
    |text| drain(flate2::read::GzEncoder::new(text, flate2::Compression::fast())),
    |text| zstd::encode_all(text, 1).unwrap(),
    |text| drain(liblzma::read::XzEncoder::new(text, 0)),
    |text| drain(bzip2::read::BzEncoder::new(text, bzip2::Compression::fast())),
];

fn drain(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

pub fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

pub fn numbers(count: usize) -> String {
    (0..count).map(|number| format!("{number}\n")).collect()
}

/// Holds `args` to the same output from a file and from a pipe.
#[track_caller]
pub fn assert_prints(args: &[&str], input: impl AsRef<[u8]>, expected: impl AsRef<[u8]>) {
    let folder = Folder::new();
    for way in ["-", "--chunk-size=3", &folder.file("input", &input)] {
        let ran = mtgrep(&[args, &[way]].concat(), &input);
        assert_eq!((&*ran.stdout, &*ran.stderr), (expected.as_ref(), ""), "{args:?} {way}");
    }
}

#[test]
fn a_carriage_return_belongs_to_the_ending() {
    assert_prints(&["ok$"], "ok\r\nok\nok\rnot\n", "ok\r\nok\n");
    assert_prints(&["-xo", "o.*"], "ok\r\n", "ok\n");
}

#[test]
fn a_missing_last_ending_is_supplied() {
    assert_prints(&["b$"], "a\nb", "b\n");
}

#[test]
fn a_byte_order_mark_is_no_letter_but_counts_in_offsets() {
    assert_prints(&["-b", "^a"], "\u{FEFF}a\nab\n", "3:a\n5:ab\n");
}

#[test]
fn a_stray_byte_is_a_letter_and_is_printed_as_it_was() {
    let text = b"Ren\xE9\nRen\xC3\xA9\n";
    assert_prints(&["René"], text, text);
    assert_prints(&["-cx", "Ren."], text, "2\n");
}

#[test]
fn a_nul_hides_nothing_unless_asked() {
    assert_prints(&["a.b"], "a\0b\n", "a\0b\n");
    assert_prints(&["-I", "a"], "a\n\0\n", "");
    assert_prints(&["-Ia", "a"], "a\n\0\n", "a\n");
}

#[test]
fn utf_16_is_decoded() {
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        for text in ["\u{FEFF}first\r\ncafé 🙂\r\n", "first\r\ncafé 🙂\r\n"] {
            assert_prints(&["-nI", "é .$"], utf_16(text, bytes), "2:café 🙂\r\n");
        }
    }
    let text = utf_16("\u{FEFF}a\nb", u16::to_le_bytes);
    assert_prints(&["b"], COMPRESSORS[0](&text), "b\n");
    assert_prints(&["b"], [&text, &b"c"[..]].concat(), "b\u{FFFD}\n");
    mtgrep(&["a"], b"\xFF\xFE\0\0a\0\0\0").assert_refused("UTF-32");
}

#[test]
fn pattern_and_config_files_may_be_saved_in_any_of_these_ways() {
    let folder = Folder::new();
    for (option, lines) in [("-f", "é$\r\nx\r\n"), ("--config", "# Names\r\n-e\r\né$\r\n")] {
        let (marked, legacy) = (format!("\u{FEFF}{lines}"), lines.chars().map(|letter| letter as u8).collect());
        for saved in [utf_16(&marked, u16::to_le_bytes), marked.into_bytes(), legacy] {
            assert_prints(&[option, &folder.file("saved", saved)], "René\nRenée\n", "René\n");
        }
    }
    assert_prints(&["--config", &folder.file("saved", "# Names\r-e\ra\r")], "a\nb\n", "a\n");
}

#[test]
fn every_member_of_a_compressed_input_is_read() {
    for compress in COMPRESSORS {
        let members = [compress(b"a\nb"), compress(b""), compress(b"c\n"), vec![0; 8]].concat();
        assert_prints(&["-n", "bc"], &members, "2:bc\n");
        assert_prints(&["-n", "bc"], COMPRESSORS[0](&members), "2:bc\n");
    }
    assert_prints(&["BZ"], "BZh9 is plain text\n", "BZh9 is plain text\n");
}

#[test]
fn the_largest_windows_of_zstd_are_read() {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(28).unwrap();
    encoder.write_all(b"far\n").unwrap();
    assert_prints(&["far"], encoder.finish().unwrap(), "far\n");
}

#[test]
fn all_before_the_damage_is_searched() {
    let text = numbers(60_000);
    for compress in COMPRESSORS {
        let whole = compress(text.as_bytes());
        let cut = mtgrep(&[""], &whole[..whole.len() * 9 / 10]);
        cut.assert_refused("damaged compressed data");
        assert!(cut.stdout.len() > text.len() / 2 && text.starts_with(cut.text().trim_end()));

        let followed = mtgrep(&["-c", ""], [&whole, &b"junk"[..]].concat());
        followed.assert_refused("other bytes follow");
        assert_eq!(followed.text(), "60000\n");
    }
    let mut wrong_sum = COMPRESSORS[0](b"kept\n");
    *wrong_sum.iter_mut().nth_back(5).unwrap() ^= 1;
    let ran = mtgrep(&["kept"], wrong_sum);
    ran.assert_refused("damaged compressed data");
    assert_eq!(ran.text(), "kept\n");
}
