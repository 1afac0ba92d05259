//! Opening files and standard input, so that a wait for more can be called off.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use jiff::Timestamp;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

use super::containers::Format;
use super::witness::Witness;
use super::{Chunks, Cutting, Input, Mapping, TimeSettings, Timed, Timer};
use crate::error::Result;
use crate::text;

/// Below this size reading is cheaper than mapping.
const LEAST_MAPPED: u64 = 256 << 10;

/// An input that is yet to be opened.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub place: Place,
    /// What results and messages call it.
    pub name: OsString,
    /// Known only of regular files.
    pub size: Option<u64>,
}

#[derive(Clone, Debug)]
pub(crate) enum Place {
    Stdin,
    File(PathBuf),
    /// At this path in an archive. It is read with the archive, and cannot be opened by itself.
    Member(PathBuf),
    /// Found to be out of reach while the inputs were listed, and reported in its turn.
    Unusable(String),
}

/// Tells the reader of one input that no more of it is wanted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    /// Shared by all the inputs of a run.
    first_wanted: Arc<AtomicUsize>,
    number: usize,
}

impl Stop {
    /// The same for the next input.
    pub fn next(&self) -> Self {
        Self { first_wanted: self.first_wanted.clone(), number: self.number + 1 }
    }

    /// Stops this input and those before it.
    pub fn stop(&self) {
        self.first_wanted.fetch_max(self.number + 1, Ordering::Relaxed);
    }

    pub fn stop_all(&self) {
        self.first_wanted.store(usize::MAX, Ordering::Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.number < self.first_wanted.load(Ordering::Relaxed)
    }
}

impl Source {
    /// `-` is standard input.
    pub fn named(path: &Path) -> Self {
        let (place, name, metadata) = if path == Path::new("-") {
            (Place::Stdin, "(standard input)".into(), stdin().and_then(|file| file.metadata()))
        } else {
            (Place::File(path.to_owned()), path.into(), path.metadata())
        };
        Self { place, name, size: metadata.ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len()) }
    }

    /// Stands for a reader of the caller's.
    pub fn nameless() -> Self {
        Self { place: Place::Stdin, name: OsString::new(), size: None }
    }

    /// Stands for `sources` read side by side. It has a size if they all have one.
    pub fn merged(sources: &[Source]) -> Self {
        Self { name: "(merged)".into(), size: sources.iter().map(|source| source.size).sum(), ..Self::nameless() }
    }

    /// Opens it, and cuts it into chunks that know their times if `time` is given.
    pub fn chunks(
        &self,
        stop: Stop,
        cutting: &Cutting,
        time: Option<&Arc<TimeSettings>>,
        counts_lines: bool,
    ) -> Result<Timed<Opened>> {
        let chunks = Chunks::new(self.open(stop)?, cutting)?;
        Timed::new(chunks, time.map(|time| Timer::new(time.clone(), self.last_change())), counts_lines)
    }

    /// Whether it is a regular file that is compressed or an archive.
    pub fn is_packed_file(&self) -> bool {
        let (Place::File(path), Some(1..)) = (&self.place, self.size) else { return false };
        let mut head = [0; 512];
        open_file(path)
            .and_then(|mut file| file.read(&mut head))
            .is_ok_and(|count| Format::of(&head[..count]).is_some())
    }

    /// Of a regular file.
    fn last_change(&self) -> Option<Timestamp> {
        let metadata = match &self.place {
            Place::File(path) => path.metadata(),
            _ => stdin().and_then(|file| file.metadata()),
        };
        metadata.ok().filter(|metadata| metadata.is_file())?.modified().ok()?.try_into().ok()
    }

    pub fn open(&self, stop: Stop) -> Result<Input<Opened>> {
        let file = match &self.place {
            Place::Stdin => stdin()?,
            Place::File(path) => open_file(path)?,
            Place::Member(_) => return Err(io::Error::from(ErrorKind::Unsupported).into()),
            Place::Unusable(cause) => return Err(io::Error::other(cause.clone()).into()),
        };
        let name = self.name.clone();
        let Some(size) = self.size else {
            // A larger pipe lets its writer run ahead while a chunk is searched.
            #[cfg(target_os = "linux")]
            let _ = rustix::pipe::fcntl_setpipe_size(&file, 1 << 20);
            let live = file.try_clone().ok().map(Live);
            return Ok(Input {
                reader: Opened { file, watch: Watch::Live(stop) },
                name,
                size: None,
                mapping: None,
                live,
            });
        };
        let start = (size >= LEAST_MAPPED).then(|| (&file).stream_position()).transpose()?;
        let mapping = start.and_then(|start| Mapping::new(&file, start as usize));
        Ok(Input {
            reader: Opened { file, watch: start.map_or(Watch::Nothing, Watch::From) },
            name,
            size: Some(size),
            mapping,
            live: None,
        })
    }

    /// Its path in its archive, if it is a member of one.
    pub fn member_path(&self) -> Option<&Path> {
        if let Place::Member(path) = &self.place { Some(path) } else { None }
    }

    /// The lines of a small file of the user's, without their endings, however it was saved.
    pub fn read_lines(&self) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        for chunk in Chunks::new(self.open(Stop::default())?, &Cutting::default())? {
            let chunk = chunk?;
            let each = text::lines(chunk.text().bytes(), chunk.range.clone());
            lines.extend(each.map(|line| text::decode(text::without_ending(&chunk.text()[line])).into_owned()));
            chunk.check()?;
        }
        Ok(lines)
    }
}

fn stdin() -> io::Result<File> {
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

/// Opening a FIFO would wait for its writer, and that wait could not be called off. So only a file that another
/// process has leased is waited for, which the system bounds.
fn open_file(path: &Path) -> io::Result<File> {
    match File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path) {
        Err(error) if error.kind() == ErrorKind::WouldBlock => File::open(path),
        opened => opened,
    }
}

/// A second handle on a pipe or a terminal.
pub(super) struct Live(File);

impl Live {
    /// The short wait tells a writer that has paused from one that is merely slower than the search.
    pub fn is_quiet(&self) -> bool {
        poll(&mut [PollFd::new(&self.0, PollFlags::IN)], Some(&Timespec { tv_sec: 0, tv_nsec: 5_000_000 })) == Ok(0)
    }
}

pub(crate) struct Opened {
    file: File,
    watch: Watch,
}

enum Watch {
    Nothing,
    /// A pipe or a terminal, which may stay quiet for ever.
    Live(Stop),
    /// A large file, which has been read up to this offset and has had only NULs.
    From(u64),
    Truncation(Witness),
}

impl Read for Opened {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if let Watch::Live(stop) = &self.watch {
            return Self::read_live(&self.file, stop, into);
        }
        let count = self.file.read(into)?;
        match (&self.watch, &into[..count]) {
            (&Watch::From(at), text) => {
                self.watch = Witness::of(text, at).map_or(Watch::From(at + count as u64), Watch::Truncation);
            }
            (Watch::Truncation(witness), [] | [0, ..] | [.., 0]) => witness.check(&self.file)?,
            _ => {}
        }
        Ok(count)
    }
}

impl Opened {
    fn read_live(mut file: &File, stop: &Stop, into: &mut [u8]) -> io::Result<usize> {
        // A stop mostly comes just after the line that caused it, so the first looks for one are the closest together.
        let mut wait = Timespec { tv_sec: 0, tv_nsec: 500_000 };
        while !stop.is_stopped() {
            match poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&wait)) {
                Ok(0) | Err(Errno::INTR) => wait.tv_nsec = (2 * wait.tv_nsec).min(250_000_000),
                _ => match file.read(into) {
                    Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                    result => return result,
                },
            }
        }
        Err(io::Error::other("no more of this input is wanted"))
    }
}
