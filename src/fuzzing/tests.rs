//! Each target on a few good inputs, on seeded mutations of them, and on noise. The assertions are in the targets.

use std::io::Write;
use std::panic::catch_unwind;

use fastrand::Rng;

const LOG: &[u8] = b"2026-03-13 10:05:30 open a\n2026-03-13 10:05:31 open b\n2026-03-13 10:06:02 close a\n";

/// Calls `target` on `cases` inputs. Each begins with `option_bytes` random bytes.
fn run(target: fn(&[u8]), option_bytes: usize, samples: &[impl AsRef<[u8]>], cases: usize) {
    let mut rng = Rng::with_seed(1);
    for _ in 0..cases {
        let mut input: Vec<u8> = (0..option_bytes).map(|_| rng.u8(..)).collect();
        if rng.u8(..10) == 0 {
            input.extend((0..rng.usize(..60)).map(|_| rng.u8(..)));
        } else {
            let sample = samples[rng.usize(..samples.len())].as_ref();
            input.extend(mutated(&mut rng, sample));
        }
        assert!(catch_unwind(|| target(&input)).is_ok(), "on b\"{}\"", input.escape_ascii());
    }
}

/// `sample` after up to three edits.
fn mutated(rng: &mut Rng, sample: &[u8]) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..rng.usize(..=3) {
        if bytes.is_empty() {
            break;
        }
        let at = rng.usize(..bytes.len());
        let own_byte = sample[rng.usize(..sample.len())];
        match rng.u8(..6) {
            0 => bytes[at] = rng.u8(..),
            1 => bytes[at] ^= 1 << rng.u8(..8),
            2 => bytes[at] = own_byte,
            3 => bytes.insert(at, own_byte),
            4 => bytes.truncate(at),
            _ => {
                bytes.remove(at);
            }
        }
    }
    bytes
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn lz4(text: &[u8]) -> Vec<u8> {
    let mut encoder = lz4_flex::frame::FrameEncoder::new(Vec::new());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn tar(members: &[&[u8]]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (number, &member) in members.iter().enumerate() {
        let mut header = tar::Header::new_gnu();
        header.set_size(member.len() as u64);
        builder.append_data(&mut header, format!("log{number}"), member).unwrap();
    }
    builder.into_inner().unwrap()
}

/// An archive with one stored member, named `a`.
fn zip(text: &[u8]) -> Vec<u8> {
    let mut checksum = flate2::Crc::new();
    checksum.update(text);
    let size = (text.len() as u32).to_le_bytes();
    // From the version that is needed to the length of the extra field, both headers are alike.
    let shared =
        [&[20, 0, 0, 0, 0, 0, 0, 0, 0, 0][..], &checksum.sum().to_le_bytes(), &size, &size, &[1, 0, 0, 0]].concat();
    let member = [&b"PK\x03\x04"[..], &shared, b"a", text].concat();
    let directory = [&b"PK\x01\x02\x14\0"[..], &shared, &[0; 14], b"a"].concat();
    let directory_size = (directory.len() as u32).to_le_bytes();
    let directory_offset = (member.len() as u32).to_le_bytes();
    let end = [&b"PK\x05\x06\0\0\0\0\x01\0\x01\0"[..], &directory_size, &directory_offset, &[0, 0]].concat();
    [member, directory, end].concat()
}

#[test]
fn parsers() {
    let samples = [r"(?i)^a[b-dé]{2,3}\b|\w+$", "a (b | c-d)* & é", "(a+b)*c", "**/*.{log,gz}", "0-9"];
    run(super::parsers, 0, &samples, 500);
}

#[test]
fn engines() {
    let samples =
        ["(ab)+\nabba aabb\nbab", "a0*é\na00é 0aé\r\naé", "QaQ;QbQ;QQk\n-- QbQ QaQ\nQQk\n", "^a.?b$\nab\na b\n"];
    run(super::engines, 3, &samples, 400);
}

#[test]
fn stamps() {
    let samples = [
        "%Y-%m-%d %H:%M:%S\n2026-02-28 23:59:59 a\n2024-02-29 00:00:00 b\n",
        "%s\n1773396330 a\n",
        "\nMar 13 10:05:30 host a\nMar 31 10:05:31 host b\n",
        "\n::1 - - [13/Mar/2026:10:05:30 +0100] \"GET /\"\n",
    ];
    run(super::stamps, 0, &samples, 1000);
}

#[test]
fn time_bounds() {
    let samples = [
        "10:05\n24:00",
        "2026-03-14\n2026-03-13",
        "23:30+05:30\n1:00 UTC",
        "2026-03-14\n2026/03/13 10:05:30",
        "2026-03-13T10:05+01:00\n9999-12-30T23:59:59.999Z",
        "1h30m\n2d ago",
        "250ms\n7304484d",
    ];
    run(super::time_bounds, 0, &samples, 5000);
}

#[test]
fn texts() {
    let units = || "open é\r\nclose 𠀁\r\n".encode_utf16();
    let samples: [Vec<u8>; 9] = [
        LOG.to_vec(),
        b"\xEF\xBB\xBFone\rtwo\r".to_vec(),
        b"\x1B[1;31merror\x1B[0m \x1B]8;;link\x1B\\ caf\xE9\n".to_vec(),
        units().flat_map(u16::to_le_bytes).collect(),
        [0xFEFF].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect(),
        gzip(LOG),
        zstd::encode_all(LOG, 1).unwrap(),
        zip(LOG),
        tar(&[LOG, &gzip(LOG)]),
    ];
    run(super::texts, 1, &samples, 3000);
}

#[test]
fn containers() {
    // The target puts a signature in front, so the samples go without theirs.
    let samples = [zip(LOG).split_off(4), lz4(LOG).split_off(4), lz4(LOG).split_off(7), tar(&[LOG, &lz4(LOG)])];
    run(super::containers, 1, &samples, 3000);
}

#[test]
fn fields() {
    let lines =
        [r#"10:00 web | {"a":{"b":"x\"y","c":[1,{"d":2}]},"a.b":null,"":7} took=3ms msg="a b=c""#, "a=1 a.b=2 =3"];
    run(super::fields, 0, &lines, 3000);
}

#[test]
fn shapes() {
    run(super::shapes, 0, &[LOG, "GET /a?b=c took 3 ms\nошибка 7\n\n(x) [y] $z^\n".as_bytes()], 200);
}

#[cfg(feature = "cli")]
#[test]
fn configs() {
    let files = ["--by=id=(\\d+)\n--event\nin=GET\n-vx\n-e in\n", "-C3\n--tape=a b\n--\nword\n--config\nitself\n"];
    run(super::configs, 0, &files, 100);
}

#[test]
fn conditions() {
    let log = r#"{"status":503,"a":{"ip":"10.0.0.1"},"path":"\/ab\/cde"}
{ "st\u0061tus" : "5e2", "log":"{\"status\": 0500}" } path='/ab/cde' status=+600
10.0.0.1 - - [1/Mar/2026] "GET /ab/cde HTTP/1.1" 503 7"#;
    let conditions =
        ["status>=500 and path~cde", "a.ip in (10.0.0.1, x) or log.status=500", "path=\"/ab/cde\"", "status=503"];
    run(super::conditions, 0, &conditions.map(|condition| format!("{condition}\n{log}")), 600);
}
