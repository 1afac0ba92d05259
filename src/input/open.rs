//! Opening a [`Source`], and deciding whether to map it.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};

use super::containers::Format;
use super::cutting::Route;
use super::file::{Live, Opened, Watch, open_file, stdin};
use super::mapping::Mapping;
use super::source::{Place, Source};
use super::stop::Stop;
use crate::error::Result;

/// A smaller file is cheaper to read than to map, and is not watched for truncation.
const LARGE_FILE_BYTES: u64 = 256 << 10;
/// A larger pipe than the usual 64 KiB lets its writer run ahead while a chunk is searched.
#[cfg(target_os = "linux")]
const PIPE_BYTES: usize = 1 << 20;

/// An open input, of which nothing has been read.
pub(crate) struct Input<R> {
    pub(super) reader: R,
    pub(super) name: OsString,
    /// The size of a regular file, when it was listed.
    pub(super) size: Option<u64>,
    /// The same bytes as `reader` gives. They are searched in place if they need no decoding.
    pub(super) mapping: Option<Mapping>,
    pub(super) live: Option<Live>,
}

impl<R> Input<R> {
    pub fn from_reader(reader: R) -> Self {
        Self { reader, name: OsString::new(), size: None, mapping: None, live: None }
    }
}

impl Source {
    pub fn open(&self, stop: Stop, route: Route) -> Result<Input<Opened>> {
        let file = self.file()?;
        let mut mapping = None;
        let mut live = None;
        let size = if self.is_size_guessed { Some(file.metadata()?.len()) } else { self.size };
        let watch = match size {
            Some(..LARGE_FILE_BYTES) if route != Route::Mapped => Watch::Nothing,
            Some(_) => {
                // Another program may have read the first part of standard input.
                let offset = (&file).stream_position()?;
                if route != Route::Read {
                    mapping = Mapping::new(&file, offset as usize);
                }
                Watch::FirstText { offset }
            }
            None => {
                #[cfg(target_os = "linux")]
                let _ = rustix::pipe::fcntl_setpipe_size(&file, PIPE_BYTES);
                live = Live::of(&file);
                Watch::Stop(stop)
            }
        };
        Ok(Input { reader: Opened::new(file, watch), name: self.name.clone(), size, mapping, live })
    }

    fn file(&self) -> io::Result<File> {
        match &self.place {
            Place::Stdin => stdin(),
            Place::File(path) => open_file(path),
            Place::Member { .. } => Err(ErrorKind::Unsupported.into()),
            Place::Unusable(cause) => Err(io::Error::other(cause.clone())),
        }
    }

    /// Whether it is a regular file that is compressed or an archive.
    pub fn is_packed_file(&self) -> bool {
        let (Place::File(path), Some(1..)) = (&self.place, self.size) else { return false };
        let mut head = [0; Format::HEAD_BYTES];
        let Ok(count) = open_file(path).and_then(|mut file| file.read(&mut head)) else { return false };
        Format::of(&head[..count]).is_some()
    }
}
