//! All the steps from a [`Source`] to its chunks, or to its lines, in one call.

use std::sync::Arc;

use super::cutter::Chunks;
use super::cutting::{Cutting, Route};
use super::file::Opened;
use super::source::Source;
use super::stop::Stop;
use super::timed::{TimeSettings, Timed, Timer};
use crate::error::Result;
use crate::text;

impl Source {
    /// Opens it, and cuts it into chunks that know their times if `time` is given.
    pub fn chunks(
        &self,
        stop: Stop,
        cutting: &Cutting,
        time: Option<&Arc<TimeSettings>>,
        counts_lines: bool,
    ) -> Result<Timed<Opened>> {
        let chunks = Chunks::new(self.open(stop.clone(), cutting.route)?, cutting)?;
        let timer = time.map(|time| {
            Timer::new(time.clone(), self.last_change())
                .named(&self.name)
                .rereading(self, cutting, &stop)
                .mapped_as(chunks.whole_mapping())
        });
        Timed::new(chunks, timer, counts_lines)
    }

    /// The lines of a small file of the user's, without their endings, however it was saved.
    pub fn read_lines(&self) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        for chunk in Chunks::new(self.open(Stop::default(), Route::Fastest)?, &Cutting::default())? {
            let chunk = chunk?;
            let bytes = chunk.text().bytes();
            for line in text::lines(bytes, chunk.range.clone()) {
                lines.push(text::decode(text::without_ending(&bytes[line])).into_owned());
            }
            chunk.check()?;
        }
        Ok(lines)
    }
}
