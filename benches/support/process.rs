//! One run of one process: its time, a digest of its output, and its memory.

use std::io::{self, BufRead, BufReader, Read, Seek};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{fs, thread};

use super::Job;

const KEPT_BYTES: usize = 1 << 20;
const SAMPLE_INTERVAL: Duration = Duration::from_millis(1);

/// What a run printed. Only the beginning is kept, since it may be as large as the input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Output {
    pub bytes: u64,
    pub lines: u64,
    pub crc32: u32,
    pub head: Vec<u8>,
}

impl Output {
    /// The number, if one number is all that was printed.
    pub fn count(&self) -> Option<u64> {
        str::from_utf8(&self.head).ok()?.trim().parse().ok()
    }

    fn read(mut pipe: impl Read) -> io::Result<Self> {
        let (mut output, mut crc, mut buffer) = (Self::default(), flate2::Crc::new(), [0; 64 << 10]);
        loop {
            let length = pipe.read(&mut buffer)?;
            if length == 0 {
                return Ok(Self { crc32: crc.sum(), ..output });
            }
            let piece = &buffer[..length];
            crc.update(piece);
            output.bytes += length as u64;
            output.lines += memchr::memchr_iter(b'\n', piece).count() as u64;
            output.head.extend(&piece[..length.min(KEPT_BYTES - output.head.len())]);
        }
    }
}

pub(super) enum Run {
    Finished { time: Duration, output: Output, peak_memory: Option<u64> },
    Capped,
    Failed(String),
    Missing,
}

/// The output goes to a pipe, because GNU grep and ugrep stop at the first match when it goes to /dev/null.
pub(super) fn run(job: &Job, cap: Duration, watch_memory: bool) -> io::Result<Run> {
    let mut errors = tempfile::tempfile()?;
    #[cfg(target_os = "linux")]
    if let Some(input) = job.input.as_ref().filter(|_| job.is_cold) {
        rustix::fs::fadvise(std::fs::File::open(input)?, 0, None, rustix::fs::Advice::DontNeed)?;
    }
    let started = Instant::now();
    let mut cat = match &job.input {
        Some(input) if job.piped => Some(Command::new("cat").arg("--").arg(input).stdout(Stdio::piped()).spawn()?),
        _ => None,
    };
    let stdin = cat.as_mut().and_then(|cat| cat.stdout.take()).map_or_else(Stdio::null, Stdio::from);
    let spawned = job.command().stdin(stdin).stdout(Stdio::piped()).stderr(errors.try_clone()?).spawn();
    let mut wait_for_cat = || cat.as_mut().map(|cat| cat.wait()).transpose();
    let mut child = match spawned {
        Ok(child) => child,
        Err(error) => {
            wait_for_cat()?;
            return if error.kind() == io::ErrorKind::NotFound { Ok(Run::Missing) } else { Err(error) };
        }
    };

    let (sender, printed) = mpsc::channel();
    let stdout = child.stdout.take().expect("stdout is piped");
    thread::spawn(move || sender.send(Output::read(stdout)));
    let mut peak_memory = None;
    let output = loop {
        match printed.recv_timeout(if watch_memory { SAMPLE_INTERVAL } else { cap }) {
            Ok(output) => break Some(output),
            Err(RecvTimeoutError::Timeout) if started.elapsed() < cap => {
                peak_memory = peak_memory.max(anonymous_memory(child.id()));
            }
            Err(_) => {
                child.kill()?;
                break None;
            }
        }
    };
    let status = child.wait()?;
    let time = started.elapsed();
    wait_for_cat()?;

    Ok(match (output, status.code()) {
        (None, _) => Run::Capped,
        // agrep's status is its number of matches, so a quiet exit is a success whatever the status.
        (Some(output), Some(code)) if code < 2 || errors.stream_position()? == 0 => {
            Run::Finished { time, output: output?, peak_memory }
        }
        (Some(_), _) => {
            errors.rewind()?;
            let said = BufReader::new(errors).lines().map_while(Result::ok).next();
            Run::Failed(said.map_or_else(|| status.to_string(), |line| job.without_folders(&line)))
        }
    })
}

/// Heap and stacks. The resident size would also count a mapped input, which is only the page cache. Linux only.
fn anonymous_memory(process: u32) -> Option<u64> {
    super::system::kilobytes_field(&fs::read_to_string(format!("/proc/{process}/status")).ok()?, "RssAnon")
}
