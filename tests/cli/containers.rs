//! Archives and lz4, and formats that are only named.

use std::io::Write;

use crate::dirty::{COMPRESSORS, assert_prints, numbers, utf_16};
use crate::support::mtgrep;

pub fn tar(blank: fn() -> tar::Header, members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (path, content) in members {
        let mut header = blank();
        header.set_size(content.len() as u64);
        archive.append_data(&mut header, path, *content).unwrap();
    }
    archive.into_inner().unwrap()
}

pub fn gnu_tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    tar(tar::Header::new_gnu, members)
}

/// Where a zip member's sizes are, and how many bytes each has.
#[derive(Clone, Copy)]
enum Sizes {
    InHeader,
    InZip64Field,
    After(&'static [u8], usize),
}

fn zip_member(path: &str, text: &[u8], method: u16, sizes: Sizes) -> Vec<u8> {
    let data = match method {
        // A gzip file is deflate between a header and a trailer.
        8 => Some(COMPRESSORS[0](text)).map(|gzip| gzip[10..gzip.len() - 8].to_vec()).unwrap(),
        9 => [&[1, text.len() as u8, 0, !(text.len() as u8), 0xFF], text].concat(),
        12 => COMPRESSORS[3](text),
        93 => COMPRESSORS[1](text),
        95 => COMPRESSORS[2](text),
        _ => text.to_vec(),
    };
    let mut crc = flate2::Crc::new();
    crc.update(text);
    let number = |value: usize, width: usize| value.to_le_bytes()[..width].to_vec();
    let summary =
        |width| [number(crc.sum() as usize, 4), number(data.len(), width), number(text.len(), width)].concat();
    let (flags, known, extra, after) = match sizes {
        Sizes::InHeader => (0, summary(4), vec![], vec![]),
        Sizes::InZip64Field => {
            let field = [vec![1, 0, 16, 0], number(text.len(), 8), number(data.len(), 8)].concat();
            (0, [&summary(4)[..4], &[0xFF; 8]].concat(), field, vec![])
        }
        Sizes::After(signature, width) => (8, vec![0; 12], vec![], [signature, &summary(width)].concat()),
    };
    let start = [b"PK\x03\x04\x14\0".to_vec(), number(flags, 2), number(method.into(), 2), vec![0; 4], known];
    [start.concat(), number(path.len(), 2), number(extra.len(), 2), path.into(), extra, data, after].concat()
}

fn zip(members: &[Vec<u8>]) -> Vec<u8> {
    [&members.concat()[..], b"PK\x01\x02", &[0; 42], b"PK\x05\x06", &[0; 18]].concat()
}

#[test]
fn zip_is_read_with_every_method_and_every_place_for_its_sizes() {
    let after = [&b"PK\x07\x08"[..], b""].map(|signature| [4, 8].map(|width| Sizes::After(signature, width)));
    for sizes in [Sizes::InHeader, Sizes::InZip64Field].into_iter().chain(after.concat()) {
        let mut members = [0, 8, 9, 12, 93, 95].map(|method| zip_member("a", b"x\nhit", method, sizes)).to_vec();
        members.push(zip_member("folder/", b"", 0, sizes));
        members.push(zip_member("inner.zip", &zip(&members), 0, sizes));
        members.push(zip_member("long", (numbers(30_000) + "hit").as_bytes(), 8, sizes));
        assert_prints(&["-cx", "hit"], zip(&members), "13\n");
    }
}

#[test]
fn members_are_named_numbered_and_decoded_each_by_itself() {
    let inner = zip(&[zip_member("w.log", &utf_16("\u{FEFF}hit 3\r\n", u16::to_le_bytes), 8, Sizes::InHeader)]);
    let members = [("a.log", &b"x\nhit 1\ny"[..]), ("b.gz", &COMPRESSORS[0](b"hit 2\n")), ("c.zip", &inner)];
    for blank in [tar::Header::new_gnu, tar::Header::new_ustar, tar::Header::new_old] {
        let archive = COMPRESSORS[1](&tar(blank, &members));
        let ran = mtgrep(&["--label=t", "-nb", "^hit"], &archive);
        assert_eq!(ran.text(), "t{a.log}:2:2:hit 1\nt{b.gz}:1:0:hit 2\nt{c.zip}{w.log}:1:0:hit 3\r\n");
        assert_prints(&["-c", "hit"], &archive, "3\n");
    }
    let archive = gnu_tar(&members);
    assert_eq!(mtgrep(&["--label=t", "-l", "hit"], &archive).text(), "t\n");
    assert_prints(&["-hB1", "hit [12]"], &archive, "x\nhit 1\n--\nhit 2\n");
    assert_prints(&["-Uc", r"y\s*hit"], &archive, "0\n");
    let found = mtgrep(&["--label=t", "--json", "2"], &archive).json_lines();
    assert_eq!(found[1]["data"]["path"]["text"], "t{b.gz}");
    let events = ["--label=t", "-n", "--event=a=1", "--event=b=2", "a b"];
    assert_eq!(mtgrep(&events, &archive).text(), "t{a.log}:2:hit 1\nt{b.gz}:1:hit 2\n");
    let found = mtgrep(&[&events[..], &["--json"]].concat(), &archive).json_lines();
    assert_eq!(found[0]["events"][1]["path"], "t{b.gz}");
    let pattern = mtgrep::Pattern::new("2").unwrap();
    let line = pattern.search(&archive[..]).next().unwrap().unwrap();
    assert_eq!((line.member(), line.number()), (Some("b.gz".as_ref()), 1));
}

#[test]
fn long_names_and_appended_archives_are_read() {
    let (long, mut pax) = ("n".repeat(300), tar::Builder::new(Vec::new()));
    pax.append_pax_extensions([("path", &b"from pax"[..])]).unwrap();
    let archives = [gnu_tar(&[(&long, b"hit")]), pax.get_ref().clone(), gnu_tar(&[("short", b"hit")])].concat();
    assert_eq!(mtgrep(&["--label=t", "hit"], archives).text(), format!("t{{{long}}}:hit\nt{{from pax}}:hit\n"));
}

#[test]
fn a_member_that_cannot_be_read_is_named_and_hides_no_other() {
    let stored = |path, content| zip_member(path, content, 0, Sizes::InHeader);
    let (mut secret, mut flipped) = (stored("secret", b"hit"), stored("flipped", b"abc"));
    secret[6] |= 1;
    *flipped.last_mut().unwrap() ^= 1;
    let odd = zip_member("odd", b"hit", 98, Sizes::InHeader);
    let ran = mtgrep(&["-c", "hit"], zip(&[secret, flipped, odd, stored("r", b"Rar!\x1A\x07\0"), stored("a", b"hit")]));
    for cause in ["{secret}: an encrypted", "{flipped}: damaged", "{odd}: zip's compression method 98", "{r}: a rar"] {
        ran.assert_refused(cause);
    }
    assert_eq!(ran.text(), "1\n");
}

fn lz4(text: &[u8]) -> Vec<u8> {
    use lz4_flex::frame::{BlockMode, BlockSize, FrameEncoder, FrameInfo};
    let info = FrameInfo::new().block_size(BlockSize::Max64KB).block_mode(BlockMode::Linked);
    let mut encoder = FrameEncoder::with_frame_info(info.block_checksums(true).content_checksum(true), Vec::new());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn no_cut_goes_unnoticed() {
    let streamed = zip(&[zip_member("a", b"hit\n", 8, Sizes::After(b"PK\x07\x08", 4))]);
    let pattern = mtgrep::Pattern::new("hit").unwrap();
    for (whole, least) in [(&streamed[..], 4), (&lz4(b"hit\n"), 4), (&gnu_tar(&[("a", b"hit\n")])[..1536], 512)] {
        assert_eq!(pattern.search(whole).map(Result::unwrap).count(), 1);
        for length in least..whole.len() {
            assert!(pattern.search(&whole[..length]).any(|line| line.is_err()), "{length}");
        }
    }
}

#[test]
fn frames_of_lz4_and_skippable_ones_follow_each_other() {
    let block = lz4_flex::block::compress(b"7\n");
    let block = [&(block.len() as u32).to_le_bytes()[..], &block].concat();
    let legacy = [&b"\x02\x21\x4C\x18"[..], &block, &block].concat();
    let frames = [legacy.clone(), legacy, lz4(numbers(60_000).as_bytes()), lz4(b""), COMPRESSORS[1](b"7\n")];
    assert_prints(&["-cx", "7|59999"], frames.concat(), "7\n");
    for magic in 0x50..=0x5F {
        let skipped = vec![magic, 0x2A, 0x4D, 0x18, 2, 0, 0, 0, b'7', b'\n'];
        let stream = [&skipped[..], &frames[4], &skipped, &frames[0], &skipped].concat();
        assert_eq!(mtgrep(&["-c", "7"], stream).text(), "3\n");
    }
}

#[test]
fn nesting_is_limited() {
    let nested = |depth| (0..depth).fold(b"hit\n".to_vec(), |inner, _| gnu_tar(&[("a", &inner)]));
    assert_prints(&["-c", "hit"], nested(16), "1\n");
    mtgrep(&["hit"], nested(17)).assert_refused("past the limit on archives");
}

#[test]
fn a_format_that_is_not_read_is_named_but_text_like_it_stays_text() {
    let formats: [(&[u8], _); 4] = [
        (b"7z\xBC\xAF\x27\x1C\0", "7z x"),
        (b"\x1F\x9D\x90\0", "uncompress"),
        (b"LPKSHHRH\0\0\0\0", "journalctl"),
        (b"ElfFile\0\0", "evtx"),
    ];
    for (start, advice) in formats {
        mtgrep(&[""], start).assert_refused(advice);
        assert_prints(&["-I", ""], start, "");
    }
    for text in
        ["PK", "PK00", "7z", "Rar!", "LPKSHHRH and on", "ElfFile", "P*M", &("x".repeat(257) + "ustar ").repeat(3)]
    {
        assert_prints(&[""], text, format!("{text}\n"));
    }
}

#[test]
fn a_wrong_checksum_is_reached_behind_any_number_of_zeros() {
    let pattern = mtgrep::Pattern::new("hit").unwrap();
    for zeros in [0, 1, 511, 512, 700] {
        let archive = [gnu_tar(&[("a", b"hit\n")]), vec![0; zeros]].concat();
        let mut gzip = COMPRESSORS[0](&archive);
        let checksum_at = gzip.len() - 8;
        gzip[checksum_at] ^= 1;
        let mut lz4 = lz4(&archive);
        *lz4.last_mut().unwrap() ^= 1;
        let mut member = zip_member("a.tar", &archive, 0, Sizes::InHeader);
        member[14] ^= 1;
        for damaged in [gzip, lz4, zip(&[member])] {
            assert!(pattern.search(&damaged[..]).any(|line| line.is_err()), "{zeros}");
        }
    }
}

#[test]
fn each_member_has_its_own_last_change() {
    const IN_JUNE_2019: u32 = 1_560_000_000;
    let line = b"Apr  2 08:00:00 host hit\n";
    let dated = || {
        let mut header = tar::Header::new_gnu();
        header.set_mtime(IN_JUNE_2019.into());
        header
    };
    let mut member = zip_member("a", line, 0, Sizes::InHeader);
    let undated_zip = zip(&[member.clone()]);
    let dos_date: u16 = (2019 - 1980) << 9 | 6 << 5 | 8;
    member[12..14].copy_from_slice(&dos_date.to_le_bytes());
    for archive in [tar(dated, &[("a", line)]), tar(dated, &[("a.zip", &undated_zip)]), zip(&[member])] {
        assert_eq!(mtgrep(&["-c", "--since=2019-04-01", "--until=2019-04-04", "hit"], archive).text(), "1\n");
    }
}

#[test]
fn members_with_no_stamps_are_named_and_hide_no_other() {
    let log = b"2024-05-06 07:08:09 hit\n";
    let archive = gnu_tar(&[("NOTES", b"hit\n"), ("a", log), ("version", b"hit\n"), ("b", log)]);
    for option in ["--since=2024-01-01", "--merge"] {
        let ran = mtgrep(&[option, "-ho", "hit"], &archive);
        assert_eq!(ran.text(), "hit\nhit\n");
        ran.assert_refused("{NOTES}: no timestamp");
        ran.assert_refused("{version}: no timestamp");
    }
}

#[test]
fn a_link_in_a_zip_is_skipped_but_a_file_that_reads_like_one_is_not() {
    let mut link_entry = [0; 42];
    link_entry[24] = 4;
    link_entry[36..38].copy_from_slice(&0o120_777_u16.to_le_bytes());
    let members = ["link", "file"].map(|path| zip_member(path, b"hit.log", 8, Sizes::InHeader)).concat();
    let archive = zip(&[members, [&b"PK\x01\x02"[..], &link_entry, b"link"].concat()]);
    assert_prints(&["-c", "hit"], &archive, "1\n");
    assert_eq!(mtgrep(&["--label=z", "hit"], archive).text(), "z{file}:hit.log\n");
}

#[test]
fn a_zip_behind_a_script_is_read_and_behind_other_bytes_is_named() {
    let archive = zip(&[zip_member("a", b"hit\n", 8, Sizes::InHeader)]);
    assert_prints(&["-c", "hit"], [b"#!/bin/sh\nexec hit\n", &archive[..]].concat(), "2\n");
    assert!(mtgrep(&["hit"], [b"MZ\0\0", &archive[..]].concat()).stderr.contains("ends like a zip archive"));
    mtgrep(&["hit"], [b"PK\x07\x08", &archive[..33]].concat()).assert_refused("split zip");
}

#[test]
fn zlib_is_read_at_every_level_but_text_like_it_stays_text() {
    for level in 0..=9 {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(level));
        encoder.write_all(numbers(500).as_bytes()).unwrap();
        assert_prints(&["-cx", "77"], encoder.finish().unwrap(), "1\n");
    }
    assert_prints(&[""], "x^2 ≥ 0\n", "x^2 ≥ 0\n");
}
