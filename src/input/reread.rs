//! Reading the same files twice, as a search by key does. A log that is rotated in between would lose its lines.

use std::fs::File;
use std::io::Read;
use std::os::unix::fs::MetadataExt;

use super::source::{Place, Source};

/// A file that was truncated and has grown again no longer begins with these.
const COMPARED_BYTES: u64 = 256;

/// The inputs of a first reading, as they were before it.
#[derive(Clone)]
pub(crate) struct Reread {
    inputs: Vec<Remembered>,
}

#[derive(Clone)]
struct Remembered {
    source: Source,
    state: Option<FileState>,
}

#[derive(Clone)]
struct FileState {
    device: u64,
    inode: u64,
    length: u64,
    first_bytes: Vec<u8>,
}

impl FileState {
    fn of(source: &Source) -> Option<Self> {
        let (Place::File(path), Some(_)) = (&source.place, source.size) else { return None };
        let file = File::open(path).ok()?;
        let metadata = file.metadata().ok()?;
        let mut first_bytes = Vec::new();
        file.take(COMPARED_BYTES).read_to_end(&mut first_bytes).ok()?;
        Some(Self { device: metadata.dev(), inode: metadata.ino(), length: metadata.len(), first_bytes })
    }

    /// Whether it is the same file, to which lines have at most been added.
    fn continues(&self, earlier: &Self) -> bool {
        self.device == earlier.device
            && self.inode == earlier.inode
            && self.length >= earlier.length
            && self.first_bytes.starts_with(&earlier.first_bytes)
    }
}

impl Reread {
    pub fn new(sources: impl Iterator<Item = Source>) -> Self {
        Self { inputs: sources.map(|source| Remembered { state: FileState::of(&source), source }).collect() }
    }

    /// A file that has been replaced or truncated is unusable. Each is looked at when its turn comes.
    pub fn into_sources(self) -> impl Iterator<Item = Source> + Send {
        self.inputs.into_iter().map(|Remembered { source, state }| {
            let is_changed = |earlier| FileState::of(&source).is_some_and(|now| !now.continues(earlier));
            if !state.as_ref().is_some_and(is_changed) {
                return source;
            }
            let cause = "it was rotated or truncated between two readings; search it again";
            Source { place: Place::Unusable(cause.to_owned()), ..source }
        })
    }
}
