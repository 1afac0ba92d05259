//! Reading a file or a pipe, so that a wait for more can be called off and a truncation is noticed.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

use super::stop::Stop;
use super::truncation::Fingerprint;

/// A writer that sends nothing for this long has paused, and is not merely slower than the search.
const QUIET_AFTER: Timespec = Timespec { tv_sec: 0, tv_nsec: 5_000_000 };
/// A wait for a pipe is broken off to look for a [`Stop`]. That mostly comes just after the line that caused it, so the
/// first wait is short, and each is twice the last.
const FIRST_WAIT: Timespec = Timespec { tv_sec: 0, tv_nsec: 500_000 };
const LONGEST_WAIT: Timespec = Timespec { tv_sec: 0, tv_nsec: 250_000_000 };

pub(super) fn stdin() -> io::Result<File> {
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

/// A plain `open` of a FIFO waits for its writer, and that wait cannot be called off. So this one does not block. It
/// then fails on a file that another process has leased, and only that is waited for: the system bounds a lease.
pub(super) fn open_file(path: &Path) -> io::Result<File> {
    match File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path) {
        Err(error) if error.kind() == ErrorKind::WouldBlock => File::open(path),
        opened => opened,
    }
}

/// A second handle on a pipe or a terminal, which can be asked while the first is under layers of decoders.
pub(super) struct Live(File);

impl Live {
    pub fn of(file: &File) -> Option<Self> {
        file.try_clone().ok().map(Self)
    }

    /// Whether the writer has paused.
    pub fn is_quiet(&self) -> bool {
        poll(&mut [PollFd::new(&self.0, PollFlags::IN)], Some(&QUIET_AFTER)) == Ok(0)
    }
}

/// The reader of a file, a pipe or a terminal.
pub(crate) struct Opened {
    file: File,
    watch: Watch,
}

/// What is looked out for at each read.
pub(super) enum Watch {
    /// A small file is read too quickly for that to pay.
    Nothing,
    /// A pipe or a terminal may stay quiet for ever.
    Stop(Stop),
    /// A large file needs a fingerprint, and has had only NULs before `offset`.
    FirstText {
        offset: u64,
    },
    Truncation(Fingerprint),
}

impl Opened {
    pub(super) fn new(file: File, watch: Watch) -> Self {
        Self { file, watch }
    }
}

impl Read for Opened {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match &self.watch {
            Watch::Nothing => self.file.read(into),
            Watch::Stop(stop) => read_unless_stopped(&self.file, stop, into),
            &Watch::FirstText { offset } => {
                let count = self.file.read(into)?;
                self.watch = match Fingerprint::of(&into[..count], offset) {
                    Some(fingerprint) => Watch::Truncation(fingerprint),
                    None => Watch::FirstText { offset: offset + count as u64 },
                };
                Ok(count)
            }
            Watch::Truncation(fingerprint) => {
                let count = self.file.read(into)?;
                // A truncated file ends early, or has NULs if it has grown back. Other reads need no check.
                if matches!(into[..count], [] | [0, ..] | [.., 0]) {
                    fingerprint.check(&self.file)?;
                }
                Ok(count)
            }
        }
    }
}

fn read_unless_stopped(mut file: &File, stop: &Stop, into: &mut [u8]) -> io::Result<usize> {
    let mut wait = FIRST_WAIT;
    while !stop.is_stopped() {
        match poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&wait)) {
            Ok(0) | Err(Errno::INTR) => wait.tv_nsec = (2 * wait.tv_nsec).min(LONGEST_WAIT.tv_nsec),
            _ => match file.read(into) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                result => return result,
            },
        }
    }
    Err(io::Error::other("no more of this input is wanted"))
}
