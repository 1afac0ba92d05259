//! Opening files and standard input, so that a wait for more can be called off.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

use super::{Chunks, Cutting, Input, Mapping};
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

    pub fn open(&self, stop: Stop) -> Result<Input<Opened>> {
        let mut file = match &self.place {
            Place::Stdin => stdin()?,
            // Opening a FIFO would otherwise wait for its writer, and that wait could not be called off.
            Place::File(path) => File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path)?,
            Place::Unusable(cause) => return Err(io::Error::other(cause.clone()).into()),
        };
        let Some(size) = self.size else {
            // A larger pipe lets its writer run ahead while a chunk is searched.
            #[cfg(target_os = "linux")]
            let _ = rustix::pipe::fcntl_setpipe_size(&file, 1 << 20);
            return Input::from_reader(Opened { file, live: Some(stop) });
        };
        if size >= LEAST_MAPPED
            && let Some(input) = Mapping::new(&file, (&file).stream_position()? as usize).and_then(Input::from_mapping)
        {
            file.seek(SeekFrom::End(0))?;
            return Ok(input);
        }
        Input::from_reader(Opened { file, live: None })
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

pub(crate) struct Opened {
    file: File,
    /// Set for a pipe or a terminal, which may stay quiet for ever.
    live: Option<Stop>,
}

impl Read for Opened {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let Some(stop) = &self.live else { return self.file.read(into) };
        // A stop mostly comes just after the line that caused it, so the first looks for one are the closest together.
        let mut wait = Timespec { tv_sec: 0, tv_nsec: 500_000 };
        while !stop.is_stopped() {
            match poll(&mut [PollFd::new(&self.file, PollFlags::IN)], Some(&wait)) {
                Ok(0) | Err(Errno::INTR) => wait.tv_nsec = (2 * wait.tv_nsec).min(250_000_000),
                _ => match self.file.read(into) {
                    Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                    result => return result,
                },
            }
        }
        Err(io::Error::other("no more of this input is wanted"))
    }
}
