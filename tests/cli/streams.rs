//! Inputs that are live, endless, large or cut short, and outputs that fail.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command};
use std::sync::mpsc;
use std::time::Duration;

use crate::dirty::{COMPRESSORS, numbers, utf_16};
use crate::support::{Folder, command, finish, mtgrep};

/// Fails the test, where it would otherwise hang.
pub fn in_time<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(work()));
    receiver.recv_timeout(Duration::from_secs(60)).expect("an answer")
}

/// Starts mtgrep on a pipe that holds `input` and stays open.
pub fn start(args: &[&str], input: &[u8]) -> Child {
    let mut child = command(args).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(input).unwrap();
    child
}

#[test]
fn a_line_is_shown_while_its_stream_is_still_open() {
    let plain = [b"hit\n".to_vec(), utf_16("hit\n", u16::to_le_bytes), utf_16("\u{FEFF}hit\n", u16::to_le_bytes)];
    for input in plain.into_iter().chain(COMPRESSORS.map(|compress| compress(b"hit\n"))) {
        for option in ["-j1", "-j2", "-C1", "--line-buffered"] {
            let mut child = start(&[option, "hit"], &input);
            let stdout = BufReader::new(child.stdout.take().unwrap());
            assert_eq!(in_time(|| stdout.lines().next()).unwrap().unwrap(), "hit");
            assert!(child.wait().unwrap().success());
        }
    }
}

#[test]
fn a_search_that_has_its_answer_does_not_wait_for_the_end() {
    for args in [&["-q"][..], &["-l"], &["-m1"], &["-m1", "-A1"], &["-cm1", "-j1"]] {
        let mut child = start(&[args, &["hit"]].concat(), b"hit\nafter\n");
        let _still_open = child.stdin.take();
        assert!(in_time(move || child.wait()).unwrap().success(), "{args:?}");
    }
}

#[test]
fn a_fifo_is_read_once_it_has_a_writer() {
    let folder = Folder::new();
    let fifo = folder.path().join("fifo");
    assert!(Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    let child = start(&["hit", fifo.to_str().unwrap()], b"");
    in_time(|| std::fs::write(fifo, "miss\nhit\n")).unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"hit\n");
}

#[test]
fn a_mapped_file_gives_what_a_pipe_gives() {
    let folder = Folder::new();
    let text = format!("\u{FEFF}{}{}\r\n{}", numbers(30_000), "aabbé ".repeat(40_000), numbers(30_000));
    let file = folder.file("large", &text);
    for args in [
        &["-nb", "777$"][..],
        &["-nB2000", "-A2", "^29999"],
        &["-ob", "é a|^0"],
        &["--count-matches", "-t", "a", "(ab)+"],
        &["-vc", "b"],
        &["-n", "--record", "000$", "-B1", "é"],
        &["-Uob", r" \r\n0"],
    ] {
        let expected = mtgrep(&[args, &["-j1"]].concat(), &text);
        assert_eq!(expected.status, 0, "{args:?}");
        for way in [&[&*file][..], &["-j3", "--chunk-size=1000", &file], &["-j3", "--chunk-size=1000"]] {
            assert!(mtgrep(&[args, way].concat(), &text) == expected, "{args:?} {way:?}");
        }
    }
}

#[test]
fn what_was_found_before_a_truncation_stands() {
    let (folder, text) = (Folder::new(), numbers(1_000_000));
    for option in ["-j1", "-j2", "-C1"] {
        let file = folder.file("rotated", &text);
        // The search cannot get far ahead of its reader.
        let mut child = start(&[option, "--chunk-size=64K", "", &file], b"");
        let mut shown = vec![0];
        child.stdout.as_mut().unwrap().read_exact(&mut shown).unwrap();
        File::create(&file).unwrap();
        let output = child.wait_with_output().unwrap();
        shown.extend(output.stdout);
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("truncated"));
        assert!(text.as_bytes().starts_with(&shown) && shown.ends_with(b"\n"));
    }
}

#[test]
fn a_truncation_is_noticed_though_the_file_regains_its_length() {
    let (folder, text) = (Folder::new(), numbers(1_000_000));
    for option in ["-j2", "-C1", "--strip-colors"] {
        let file = folder.file("rotated", &text);
        let mut child = start(&["-j2", option, "--chunk-size=64K", "", &file], b"");
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        File::create(&file).unwrap().set_len(text.len() as u64).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stdout.contains(&0)), (Some(2), false), "{option}");
    }
}

#[test]
fn the_newest_record_is_shown_once_it_is_certain() {
    let mut child = start(&["--record", "^#", "-nB1", "boom"], b"#0\n#1 ok\n#2 boom\n");
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    in_time(move || {
        let mut lines = stdout.lines().map(Result::unwrap);
        assert!(lines.by_ref().take(2).eq(["2-#1 ok", "3:#2 boom"]));
        stdin.write_all(b" at a\n").unwrap();
        assert_eq!(lines.next().unwrap(), "4: at a");
        stdin.write_all(b" at b\n#3\n#4 boom").unwrap();
        drop(stdin);
        assert!(lines.eq(["5: at b", "6-#3", "7:#4 boom"]));
    });
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_record_that_later_lines_could_rule_out_is_held() {
    for args in [&["boom", "--not", "fine"][..], &["-v", "fine"], &[r"boom\n\z"]] {
        let mut child = start(&[args, &["--record", "^#"]].concat(), b"#1 boom\n");
        std::thread::sleep(Duration::from_millis(200));
        child.stdin.take().unwrap().write_all(b" fine\n").unwrap();
        assert_eq!(child.wait_with_output().unwrap().stdout, b"", "{args:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_in_silence() {
    let folder = Folder::new();
    let mut child = start(&["", &folder.file("large", numbers(200_000))], b"");
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
fn the_output_is_not_searched() {
    let folder = Folder::new();
    let file = folder.file("out", "hit\n");
    let appended = File::options().append(true).open(&file).unwrap();
    finish(command(&["hit", &file]).stdout(appended), b"").assert_refused("also the output");
}

#[test]
fn a_unit_is_held_up_to_the_limit() {
    let line = |length| format!("first\n{}\n", "a".repeat(length));
    assert_eq!(mtgrep(&["--max-unit-size=1K", ""], line(1024)).text(), line(1024));
    let over = mtgrep(&["--max-unit-size=1K", ""], line(1025));
    over.assert_refused("raise --max-unit-size");
    assert_eq!(over.text(), "first\n");
}

#[test]
fn a_pattern_of_bounded_length_needs_no_whole_line() {
    let line = "abc".repeat(200_000) + "d";
    assert_eq!(mtgrep(&["--max-unit-size=1K", "--count-matches", "ca"], &line).text(), "199999\n");
    assert_eq!(mtgrep(&["--max-unit-size=1K", "-ob", "cd"], &line).text(), "599999:cd\n");
}

#[test]
fn context_is_limited_only_where_it_has_to_be_copied() {
    let (folder, text) = (Folder::new(), numbers(100_000));
    let args = ["--max-unit-size=100K", "-B1000000", "99999"];
    mtgrep(&args, &text).assert_refused("held for -B");
    assert!(mtgrep(&[&args[..], &[&folder.file("large", &text)]].concat(), "").text() == text);
}

#[cfg(target_os = "linux")]
mod linux {
    use super::*;

    #[test]
    fn files_that_claim_to_be_empty_are_read() {
        assert_eq!(mtgrep(&["-c", "^Name:", "/proc/self/status"], "").text(), "1\n");
        assert_eq!(mtgrep(&["hit", "/dev/fd/0"], "hit\n").text(), "hit\n");
    }

    #[test]
    fn a_leased_file_opens_once_the_lease_is_given_up() {
        const HOLDER: &str = "import fcntl, os, signal, sys
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGIO])
fcntl.fcntl(os.open(sys.argv[1], os.O_WRONLY), fcntl.F_SETLEASE, fcntl.F_WRLCK)
print(flush=True)
signal.sigtimedwait([signal.SIGIO], 60)";
        let folder = Folder::new();
        let file = folder.file("leased", "hit\n");
        let mut holder = Command::new("python3");
        let mut holder = holder.args(["-c", HOLDER, &file]).stdout(std::process::Stdio::piped()).spawn().unwrap();
        // Some file systems grant no lease, and the holder then ends at once.
        let _ = holder.stdout.take().unwrap().read_exact(&mut [0]);
        assert_eq!(mtgrep(&["hit", &file], "").text(), "hit\n");
        holder.wait().unwrap();
    }

    #[test]
    fn a_full_disk_is_an_error() {
        for option in ["-n", "-c", "--json", "--help"] {
            let full = File::create("/dev/full").unwrap();
            finish(command(&[option, "hit"]).stdout(full), b"hit\n").assert_refused("No space left");
        }
    }

    /// The most memory, in bytes, that a search takes for `count` copies of `text` when its reader is slow.
    fn peak_memory(args: &[&str], text: Vec<u8>, count: usize) -> usize {
        let mut child = start(args, b"");
        let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let reader = std::thread::spawn(move || {
            std::thread::sleep(Duration::from_secs(1));
            std::io::copy(&mut stdout, &mut std::io::sink())
        });
        (0..count).for_each(|_| stdin.write_all(&text).unwrap());
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        drop(stdin);
        assert!(child.wait().unwrap().success() && reader.join().unwrap().is_ok());
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
        peak.unwrap().trim().parse::<usize>().unwrap() << 10
    }

    #[test]
    fn memory_does_not_grow_with_the_input() {
        let line = |length| ("a".repeat(length) + "\n").into_bytes();
        assert!(peak_memory(&["-j4", "a"], line(999).repeat(1000), 150) < 100_000_000);
        assert!(peak_memory(&["-j4", "a"], line(15_000_000), 10) < 100_000_000);
    }
}
