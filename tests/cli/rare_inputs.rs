//! Rare stamps and ways of packing a log, which are read or named, and never passed over in silence.

use std::io::Write;

use crate::containers::gnu_tar;
use crate::support::{Folder, mtgrep};

/// Asserts what is printed of `log` from `since` on, from a pipe and from a file.
#[track_caller]
fn assert_since(since: &str, log: &str, expected: &str) {
    let folder = Folder::new();
    let file = folder.file("app.log", log);
    for ran in
        [mtgrep(&["--since", since, "-o", "@[a-z]"], log), mtgrep(&["--since", since, "-o", "@[a-z]", &file], "")]
    {
        assert_eq!((ran.text(), ran.stderr.as_str()), (expected, ""));
    }
}

#[test]
fn milliseconds_may_stand_between_blanks_before_a_zone() {
    let log = "<2026.03.21 14:05:09 107 +0200><web> @a\n\
               <2026.03.21 14:05:09 907 +0200><web> @b\n\
               <2026.03.21 14:06:00 002 +0200><web> @c\n";
    assert_since("2026-03-21 14:05:09.5", log, "@b\n@c\n");
    assert_since("2026-03-21T12:06Z", log, "@c\n");
}

#[test]
fn three_digits_with_no_zone_after_them_are_no_fraction() {
    let log = "2026-03-21 14:05:09 907 GET @a\n2026-03-21 14:05:09 907 -12 @b\n2026-03-21 14:05:10 200 GET @c\n";
    assert_since("2026-03-21 14:05:09.5", log, "@c\n");
}

#[test]
fn a_date_may_have_backslashes() {
    assert_since("2026-03-02 09:00", "2026\\3\\2  7:8:27 - @a\n more @b\n2026\\3\\2  9:18:7 - @c\n", "@c\n");
}

#[test]
fn the_histories_of_shells_have_stamps() {
    let bash = "#1774101909\necho @a\n#1774102000\nfor x in 1\ndo echo @b\ndone\n";
    assert_since("2026-03-21T14:06Z", bash, "@b\n");
    assert_since("2026-03-21T14:06Z", ": 1774101909:0;echo @a\n: 1774102000:12;echo @b\n", "@b\n");
}

#[test]
fn a_numbered_ticket_is_no_stamp() {
    mtgrep(&["--since", "2026-01-01", ""], "#1774101909 opened\n#1774101910 closed\n").assert_refused("no timestamp");
}

#[test]
fn more_compressed_formats_are_refused_by_name() {
    let starts: [(&[u8], &str); 4] = [
        (b"BZ3v1\0\0\0\x01", "bzip3 -dc"),
        (b"LRZI\0\x06", "lrzcat"),
        (b"\xFF\x06\0\0S2sTwO", "s2d -c"),
        (b"\x5D\0\0\x80\0\x10\x27\0\0\0\0\0\0\0", "xz -dc"),
    ];
    for (start, program) in starts {
        mtgrep(&["up"], start).assert_refused(program);
    }
    assert_eq!(mtgrep(&["-c", "up"], "BZ3v1 is up\n").text(), "1\n");
}

/// Deflate with no header, which has no signature, as brotli has none.
fn bare_deflate() -> Vec<u8> {
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(include_bytes!("../../samples/shop.log")).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn compressed_data_with_no_signature_gets_one_warning() {
    let folder = Folder::new();
    let data = bare_deflate();
    let file = folder.file("app.log.1", &data);
    for ran in [
        mtgrep(&["absent"], &data),
        mtgrep(&["absent", "--chunk-size", "7"], &data),
        mtgrep(&["absent", &file], ""),
        mtgrep(&["absent"], gnu_tar(&[("a.log", b"up\n"), ("b.log", &data)])),
    ] {
        assert_eq!((ran.status, ran.stderr.matches("looks compressed").count()), (1, 1), "{ran:?}");
    }
    assert_eq!(mtgrep(&["-s", "absent"], &data).stderr, "");
}

#[test]
fn other_code_pages_and_pictures_get_no_such_warning() {
    let every_letter_of_a_code_page: Vec<u8> = (0x20..=0xFF).rev().collect();
    let picture = [b"\x89PNG", &bare_deflate()[..]].concat();
    for input in [every_letter_of_a_code_page, picture] {
        assert!(!mtgrep(&["absent"], input).stderr.contains("looks compressed"));
    }
}

#[test]
fn a_fruitless_search_names_an_archive_that_include_left_out() {
    let folder = Folder::new();
    folder.file("bundle.tar", gnu_tar(&[("old.log", b"disk full\n")]));
    folder.file("new.log", "up\n");
    let path = folder.path();
    let search = |args: &[&str]| mtgrep(&[args, &["-r", path.to_str().unwrap()]].concat(), "");

    let missed = search(&["--include", "*.log", "disk"]);
    assert_eq!(missed.status, 1);
    assert!(missed.stderr.contains("bundle.tar: this archive was not searched"), "{missed:?}");

    assert_eq!(search(&["--include", "*.log", "up"]).stderr, "");
    assert_eq!(search(&["--include", "*.log", "-s", "disk"]).stderr, "");
    assert_eq!(search(&["--include", "*.log", "--exclude", "*.tar", "disk"]).stderr, "");
    assert_eq!(search(&["--include", "*.log", "--include", "*.tar", "disk"]).status, 0);
}
