//! Chunks that are put aside, to be read in another order.
//!
//! An archive gives one member after another, and `--merge` needs them side by side. Their text is compressed again, and
//! kept in memory or, if there is much, in a temporary file that has no name.

use std::io::{self, Read, Seek, SeekFrom, Write};

use lz4_flex::block::{compress_into, decompress_into, get_maximum_output_size};
use tempfile::SpooledTempFile;

use crate::error::Error;
use crate::input::Chunk;
use crate::input::chunk::Backing;

const MOST_BYTES_IN_MEMORY: usize = 16 << 20;

pub(super) struct Spool {
    file: SpooledTempFile,
}

pub(super) struct SpooledChunk {
    /// Its range starts at 0, and its text is missing.
    chunk: Chunk,
    offset: u64,
    stored_bytes: usize,
}

impl Spool {
    pub fn new() -> Self {
        Self { file: SpooledTempFile::new(MOST_BYTES_IN_MEMORY) }
    }

    pub fn put(&mut self, chunk: Chunk) -> io::Result<SpooledChunk> {
        let text = &chunk.text().bytes()[chunk.range.clone()];
        let mut stored = vec![0; get_maximum_output_size(text.len())];
        let stored_bytes = compress_into(text, &mut stored).map_err(|error| io::Error::other(error.to_string()))?;
        let offset = self.file.seek(SeekFrom::End(0))?;
        self.file.write_all(&stored[..stored_bytes]).map_err(|error| {
            let cause = Error::from(error).in_words();
            io::Error::other(format!("--merge cannot keep its members in a temporary file: {cause}; set TMPDIR"))
        })?;
        let chunk = Chunk {
            backing: Backing::Read { buffer: Vec::new(), filled: 0 }.into_shared(),
            base: chunk.base + chunk.range.start as u64,
            range: 0..chunk.range.len(),
            ..chunk
        };
        Ok(SpooledChunk { chunk, offset, stored_bytes })
    }

    pub fn get(&mut self, spooled: SpooledChunk) -> io::Result<Chunk> {
        let mut stored = vec![0; spooled.stored_bytes];
        self.file.seek(SeekFrom::Start(spooled.offset))?;
        self.file.read_exact(&mut stored)?;
        let mut buffer = vec![0; spooled.chunk.range.len()];
        let filled = decompress_into(&stored, &mut buffer).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Chunk { backing: Backing::Read { buffer, filled }.into_shared(), ..spooled.chunk })
    }
}
