//! A run that reads the file which it appends to would feed on itself until the disk is full.

use std::fs::{File, Metadata};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;

use crate::input::{Place, Source};

/// The device and inode of standard output, if that is a regular file. The default refuses nothing.
#[derive(Clone, Copy, Default)]
pub(crate) struct OwnOutput(Option<(u64, u64)>);

impl OwnOutput {
    pub fn find() -> Self {
        Self(identity(metadata(io::stdout())))
    }

    /// Makes `source` unusable if it is the output.
    pub fn guard(self, source: Source) -> Source {
        let input = match &source.place {
            Place::Stdin if self.0.is_some() => metadata(io::stdin()),
            Place::File(path) if self.0.is_some() => path.metadata(),
            _ => return source,
        };
        if identity(input) != self.0 {
            return source;
        }
        Source { place: Place::Unusable("input file is also the output".to_owned()), ..source }
    }
}

fn metadata(stream: impl AsFd) -> io::Result<Metadata> {
    File::from(stream.as_fd().try_clone_to_owned()?).metadata()
}

fn identity(file: io::Result<Metadata>) -> Option<(u64, u64)> {
    file.ok().filter(Metadata::is_file).map(|file| (file.dev(), file.ino()))
}
