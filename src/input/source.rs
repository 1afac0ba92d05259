//! What is known of an input before it is opened: where it is, what it is called and how large it is.

use std::ffi::OsString;
use std::fs::Metadata;
use std::path::{Path, PathBuf};

use jiff::Timestamp;

use super::file::stdin;

/// An input that is yet to be opened.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub place: Place,
    /// What results and messages call it.
    pub name: OsString,
    /// Known only of regular files.
    pub size: Option<u64>,
    /// Whether `size` is only that of its neighbours, and has to be asked for when the file is opened.
    pub is_size_guessed: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Place {
    Stdin,
    File(PathBuf),
    /// At this path in an archive. It is read with the archive, and cannot be opened by itself.
    Member {
        path: PathBuf,
        last_change: Option<Timestamp>,
    },
    /// Found to be out of reach while the inputs were listed, and reported in its turn.
    Unusable(String),
}

impl Source {
    /// `-` is standard input.
    pub fn named(path: &Path) -> Self {
        let (place, name) = if path == Path::new("-") {
            (Place::Stdin, "(standard input)".into())
        } else {
            (Place::File(path.to_owned()), path.into())
        };
        let size = regular_file_metadata(&place).map(|metadata| metadata.len());
        Self { place, name, size, is_size_guessed: false }
    }

    /// A regular file that is taken to have about `size` bytes, which spares looking its path up twice.
    pub fn guessed(path: &Path, size: u64) -> Self {
        Self { place: Place::File(path.to_owned()), name: path.into(), size: Some(size), is_size_guessed: true }
    }

    /// Stands for a reader of the caller's.
    pub fn nameless() -> Self {
        Self { place: Place::Stdin, name: OsString::new(), size: None, is_size_guessed: false }
    }

    /// Stands for `sources` read side by side. It has a size if they all have one.
    pub fn merged(sources: &[Source]) -> Self {
        Self { name: "(merged)".into(), size: sources.iter().map(|source| source.size).sum(), ..Self::nameless() }
    }

    /// Its path in its archive, if it is a member of one.
    pub fn member_path(&self) -> Option<&Path> {
        if let Place::Member { path, .. } = &self.place { Some(path) } else { None }
    }

    /// When it was last written to, if it is a regular file or its archive says so.
    pub(super) fn last_change(&self) -> Option<Timestamp> {
        if let Place::Member { last_change, .. } = self.place {
            return last_change;
        }
        let metadata = regular_file_metadata(&self.place)?;
        metadata.modified().ok()?.try_into().ok()
    }
}

fn regular_file_metadata(place: &Place) -> Option<Metadata> {
    let metadata = match place {
        Place::Stdin => stdin().and_then(|file| file.metadata()),
        Place::File(path) => path.metadata(),
        Place::Member { .. } | Place::Unusable(_) => return None,
    };
    metadata.ok().filter(Metadata::is_file)
}
