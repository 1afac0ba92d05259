//! The chunks of the caller's readers.

use std::io::Read;
use std::sync::Arc;

use crate::error::Result;
use crate::input::{Chunk, Chunks, Cutting, Input, Merged, Source, TimeSettings, Timed, Timer, Unit, Zones};
use crate::time::{StampFormat, TimeRange};

/// What the builders are told about time.
#[derive(Clone, Debug, Default)]
pub(super) struct TimeWords {
    pub since: Option<String>,
    pub until: Option<String>,
    pub format: Option<String>,
    pub year: Option<i16>,
    pub zone: Option<String>,
}

impl TimeWords {
    pub fn settings(&self) -> Result<Arc<TimeSettings>> {
        let format = self.format.as_deref().map(StampFormat::from_strftime).transpose()?;
        let range = TimeRange::parse(self.since.as_deref(), self.until.as_deref(), format.as_ref())?;
        let year = TimeSettings::check_year(self.year)?;
        let zones = self.zone.as_deref().map(Zones::for_all).transpose()?.unwrap_or_default();
        Ok(Arc::new(TimeSettings { format, range, year, zones, ..TimeSettings::default() }))
    }
}

/// Nothing is read until the first chunk is asked for.
pub(super) enum Reading<R> {
    Unopened(Unopened<R>),
    One(Box<Timed<R>>),
    Merged(Box<Merged<R>>),
    Ended,
}

pub(super) struct Unopened<R> {
    readers: Readers<R>,
    cutting: Cutting,
    time: Option<Arc<TimeSettings>>,
}

enum Readers<R> {
    One(R),
    SideBySide(Vec<R>),
}

impl<R: Read> Reading<R> {
    pub fn one(reader: R, unit: &Unit, time: Option<&Arc<TimeSettings>>) -> Self {
        Self::unopened(Readers::One(reader), unit, time)
    }

    pub fn merged(readers: impl IntoIterator<Item = R>, unit: &Unit, time: &Arc<TimeSettings>) -> Self {
        Self::unopened(Readers::SideBySide(readers.into_iter().collect()), unit, Some(time))
    }

    /// Whether the frames of Docker and CRI are taken off.
    pub fn unwrapping(mut self, unwraps: bool) -> Self {
        if let Self::Unopened(unopened) = &mut self {
            unopened.cutting.unwraps = unwraps;
        }
        self
    }

    fn unopened(readers: Readers<R>, unit: &Unit, time: Option<&Arc<TimeSettings>>) -> Self {
        let cutting = Cutting { unit: unit.clone(), ..Cutting::default() };
        Self::Unopened(Unopened { readers, cutting, time: time.cloned() })
    }

    fn open(Unopened { readers, cutting, time }: Unopened<R>) -> Result<Self> {
        let open = |reader| {
            let chunks = Chunks::new(Input::from_reader(reader), &cutting)?;
            Timed::new(chunks, time.clone().map(|time| Timer::new(time, None)), false)
        };
        Ok(match readers {
            Readers::One(reader) => Self::One(Box::new(open(reader)?)),
            Readers::SideBySide(readers) => {
                let inputs = readers.into_iter().map(|reader| (Arc::new(Source::nameless()), open(reader)));
                Self::Merged(Box::new(Merged::new(inputs, &cutting.unit)))
            }
        })
    }
}

impl<R: Read> Iterator for Reading<R> {
    type Item = Result<Chunk>;

    fn next(&mut self) -> Option<Result<Chunk>> {
        match self {
            Self::One(chunks) => return chunks.next(),
            Self::Merged(chunks) => return chunks.next().map(|next| next.map_err(|(_, error)| error)),
            Self::Unopened(_) | Self::Ended => {}
        }
        let Self::Unopened(unopened) = std::mem::replace(self, Self::Ended) else { return None };
        match Self::open(unopened) {
            Ok(opened) => *self = opened,
            Err(error) => return Some(Err(error)),
        }
        self.next()
    }
}
