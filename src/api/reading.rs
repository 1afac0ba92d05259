//! The chunks of the caller's readers.

use std::io::Read;
use std::sync::Arc;

use crate::error::Result;
use crate::input::{Chunk, Chunks, Cutting, Input, Merged, Source, TimeSettings, Timed, Timer, Unit};
use crate::time::{StampFormat, TimeRange};

/// What the builders are told about time.
#[derive(Clone, Debug, Default)]
pub(super) struct TimeWords {
    pub since: Option<String>,
    pub until: Option<String>,
    pub format: Option<String>,
}

impl TimeWords {
    pub fn settings(&self) -> Result<Arc<TimeSettings>> {
        let format = self.format.as_deref().map(StampFormat::from_strftime).transpose()?;
        let range = TimeRange::parse(self.since.as_deref(), self.until.as_deref())?;
        Ok(Arc::new(TimeSettings { format, range, ..TimeSettings::default() }))
    }
}

/// Nothing is read until the first chunk is asked for.
pub(super) enum Reading<R> {
    Unopened { readers: Vec<R>, time: Option<Arc<TimeSettings>>, merges: bool },
    One(Box<Timed<R>>),
    Merged(Box<Merged<R>>),
    Ended,
}

impl<R: Read> Reading<R> {
    pub fn one(reader: R, time: Option<&Arc<TimeSettings>>) -> Self {
        Self::Unopened { readers: vec![reader], time: time.cloned(), merges: false }
    }

    pub fn merged(readers: impl IntoIterator<Item = R>, time: &Arc<TimeSettings>) -> Self {
        Self::Unopened { readers: readers.into_iter().collect(), time: Some(time.clone()), merges: true }
    }
}

impl<R: Read> Iterator for Reading<R> {
    type Item = Result<Chunk>;

    fn next(&mut self) -> Option<Result<Chunk>> {
        match self {
            Self::One(chunks) => return chunks.next(),
            Self::Merged(chunks) => return chunks.next().map(|next| next.map_err(|(_, error)| error)),
            Self::Unopened { .. } | Self::Ended => {}
        }
        let Self::Unopened { readers, time, merges } = std::mem::replace(self, Self::Ended) else { return None };
        let mut opened = readers.into_iter().map(|reader| {
            let chunks = Chunks::new(Input::from_reader(reader), &Cutting::default())?;
            Timed::new(chunks, time.clone().map(|time| Timer::new(time, None)), false)
        });
        *self = if merges {
            Self::Merged(Box::new(Merged::new(
                opened.map(|chunks| (Arc::new(Source::nameless()), chunks)),
                &Unit::Line,
            )))
        } else {
            match opened.next()? {
                Ok(chunks) => Self::One(Box::new(chunks)),
                Err(error) => return Some(Err(error)),
            }
        };
        self.next()
    }
}
