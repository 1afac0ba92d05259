//! Chunks that know the times of their lines. An input's format is learnt from its first lines, and each chunk is told
//! the time before it, so that one which starts inside a stack trace needs no other.

mod bisect;
mod chunks;
mod merged;
mod timeline;

use std::sync::Arc;

use jiff::Timestamp;
use jiff::tz::TimeZone;

pub(crate) use chunks::Timed;
pub(crate) use merged::Merged;
pub(crate) use timeline::{LineTimes, Origin, Timeline};

use super::{Chunk, HEAD_BYTES, Standing};
use crate::error::{Error, Result};
use crate::text::{line_around, lines};
use crate::time::{Clock, Cursor, StampFormat, Time, TimeRange, Written};
use timeline::Stamped;

/// The sample of an input whose times serve only a warning.
const GLANCE_BYTES: usize = 2 << 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct TimeSettings {
    /// The user's, in place of the one that would be found.
    pub format: Option<StampFormat>,
    pub range: TimeRange,
    pub assumes_sorted: bool,
    /// Whether an input whose stamps cannot be read at a glance simply has no times.
    pub is_optional: bool,
}

/// Follows the times of one input from chunk to chunk.
pub(crate) struct Timer {
    settings: Arc<TimeSettings>,
    last_change: Option<Timestamp>,
    sample: Vec<u8>,
    is_sample_full: bool,
    clock: Option<Arc<Clock>>,
    has_dates: bool,
    first: Option<Time>,
    last: Option<Time>,
}

impl Timer {
    pub fn new(settings: Arc<TimeSettings>, last_change: Option<Timestamp>) -> Self {
        let (sample, is_sample_full, clock, first, last) = Default::default();
        Self { settings, last_change, sample, is_sample_full, clock, has_dates: true, first, last }
    }

    pub fn format(&self) -> Option<&StampFormat> {
        self.clock.as_ref().map(|clock| &clock.format)
    }

    /// Whether the format is still to be learnt.
    pub fn is_learning(&self) -> bool {
        self.clock.is_none() && !self.is_sample_full
    }

    /// Adds the first lines of `text` to the sample. Only a first line that is too long for it is cut.
    pub fn add_to_sample(&mut self, text: &[u8]) {
        let room = (if self.settings.is_optional { GLANCE_BYTES } else { HEAD_BYTES }) - self.sample.len();
        self.is_sample_full = text.len() > room;
        let whole = if self.is_sample_full { line_around(text, room).start } else { text.len() };
        self.sample.extend_from_slice(
            &text[..if self.sample.is_empty() && whole == 0 { text.len().min(room) } else { whole }],
        );
    }

    /// Settles on a format if the sample has one. Fails if it has none and will not grow.
    pub fn learn(&mut self, has_ended: bool) -> Result<()> {
        let (settings, is_last_try) = (&self.settings, has_ended || self.is_sample_full);
        let format = match (&settings.format, settings.is_optional) {
            (Some(given), _) => Some(given.clone().placed_by(&self.sample)),
            (None, true) => StampFormat::detect(&self.sample).ok().flatten(),
            (None, false) => StampFormat::detect(&self.sample)?,
        };
        let stamp = |format: &StampFormat| {
            lines(&self.sample, 0..self.sample.len())
                .find_map(|line| Some((line.start, format.read(&self.sample[line])?)))
        };
        let first = format.as_ref().and_then(stamp);
        self.has_dates = !matches!(first, Some((_, Written::Civil { date: None, .. })));
        match format.filter(|_| first.is_some() || (self.is_sample_full && !settings.is_optional)) {
            // Each of its stamps would have to be read.
            Some(_) if settings.is_optional && !self.has_dates => self.is_sample_full = true,
            Some(format) => {
                let clock = Arc::new(Clock { format, zone: TimeZone::system(), last_change: self.last_change });
                self.first =
                    first.and_then(|(start, _)| Cursor::new(clock.clone(), start, None).time_of(&self.sample, start));
                self.clock = Some(clock);
            }
            None if is_last_try && !settings.is_optional && !self.sample.trim_ascii().is_empty() => {
                return Err(self.no_stamp());
            }
            None => {}
        }
        Ok(())
    }

    fn no_stamp(&self) -> Error {
        Error::timestamps(match self.settings.format {
            Some(_) => "no line has a timestamp in the form that --time-format gives",
            None => {
                "no timestamp is found in the first lines; give their form with --time-format, as in '%d.%m.%Y %H:%M:%S'"
            }
        })
    }

    /// Gives the next chunk its timeline.
    pub fn pass(&mut self, chunk: &mut Chunk) -> Result<()> {
        let range = self.settings.range;
        if self.clock.is_none() && self.settings.is_optional {
            return Ok(());
        }
        let (text, before) = (chunk.text(), self.last);
        if let Some(clock) = &self.clock {
            let last_line = line_around(&text, text.len() - 1).start;
            self.last = Cursor::new(clock.clone(), chunk.range.start, before).time_of(&text, last_line);
            self.first = self.first.or(self.last);
            if !self.has_dates && range.has_dates() && self.last.is_some_and(|last| clock.is_past_last_change(last)) {
                return Err(Error::timestamps(
                    "the stamps have no date, and the log spans more than a day; give --since and --until as times of day",
                ));
            }
        }
        let stamped = Stamped { clock: self.clock.clone(), range, before, first: self.first, last: self.last };
        if chunk.standing == Standing::Preview {
            self.last = before;
        }
        chunk.timeline = Some(Arc::new(Timeline::Stamped(stamped)));
        Ok(())
    }
}
