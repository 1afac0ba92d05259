//! Learns how one input writes its stamps, and then carries its time from chunk to chunk.

use std::ops::Range;
use std::sync::Arc;

use jiff::Timestamp;

use super::bisect;
use super::sample::Sample;
use super::timeline::{Stamped, Timeline};
use crate::error::{Error, Result};
use crate::input::{Chunk, Standing};
use crate::text::line_around;
use crate::time::{Calendar, StampFormat, Time, TimeCursor, TimeRange, TimeReader};

/// A few hundred lines, which is enough to get past a start-up banner.
const SAMPLE_BYTES: usize = 32 << 10;
/// The sample where times are [optional](TimeSettings::is_optional), and so must cost next to nothing.
const OPTIONAL_SAMPLE_BYTES: usize = 2 << 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct TimeSettings {
    /// The user's, in place of the one that would be found.
    pub format: Option<StampFormat>,
    pub range: TimeRange,
    pub assumes_sorted: bool,
    /// Whether times serve only to warn of files in the wrong order. An input whose stamps cannot be read cheaply
    /// then has no times, and that is no error.
    pub is_optional: bool,
}

/// Call [`Self::add_to_sample`] and [`Self::learn`] while it [is learning](Self::is_learning), and [`Self::pass`]
/// with every chunk.
pub(crate) struct Timer {
    settings: Arc<TimeSettings>,
    last_change: Option<Timestamp>,
    sample: Sample,
    /// There is one once the format has been learnt.
    reader: Option<Arc<TimeReader>>,
    /// Whether the stamps are more than times of day.
    has_dates: bool,
    /// The time of the input's first stamp.
    first: Option<Time>,
    /// The time of the last line that has been passed.
    last: Option<Time>,
}

impl Timer {
    /// `last_change` is that of the input's file, if it has one.
    pub fn new(settings: Arc<TimeSettings>, last_change: Option<Timestamp>) -> Self {
        let sample = Sample::new(if settings.is_optional { OPTIONAL_SAMPLE_BYTES } else { SAMPLE_BYTES });
        Self { settings, last_change, sample, reader: None, has_dates: true, first: None, last: None }
    }

    pub fn format(&self) -> Option<&StampFormat> {
        self.reader.as_ref().map(|reader| &reader.format)
    }

    /// Whether the format is still to be learnt.
    pub fn is_learning(&self) -> bool {
        self.reader.is_none() && !self.sample.is_closed()
    }

    pub(super) fn settings(&self) -> &TimeSettings {
        &self.settings
    }

    pub(super) fn is_sample_closed(&self) -> bool {
        self.sample.is_closed()
    }

    /// Makes do with the format that has been learnt, or with none.
    pub(super) fn stop_learning(&mut self) {
        self.sample.close();
    }

    /// Adds the first lines of `text` to the sample.
    pub fn add_to_sample(&mut self, text: &[u8]) {
        self.sample.add(text);
    }

    /// Settles on a format if the sample has one. Fails if it has none and will not grow, because it is full or the
    /// input `has_ended`.
    pub fn learn(&mut self, has_ended: bool) -> Result<()> {
        let is_required = !self.settings.is_optional;
        let format = self.format_of_sample()?;
        let first_stamp = format.as_ref().and_then(|format| self.sample.first_stamp(format));
        self.has_dates = !first_stamp.as_ref().is_some_and(|first| first.written.is_bare_time_of_day());

        // The user's format is kept even if a full sample does not have it, since later lines may.
        let is_taken_on_trust = is_required && self.sample.is_closed();
        let is_usable = first_stamp.is_some() || is_taken_on_trust;
        let Some(format) = format.filter(|_| is_usable) else {
            let is_last_try = has_ended || self.sample.is_closed();
            let is_blank = self.sample.text().trim_ascii().is_empty();
            if is_required && is_last_try && !is_blank {
                return Err(self.no_stamp_error());
            }
            return Ok(());
        };
        // With bare times of day, every stamp has to be read in order to count the midnights. No warning is worth that.
        if !is_required && !self.has_dates {
            self.stop_learning();
            return Ok(());
        }
        let reader = Arc::new(TimeReader { format, calendar: Calendar::local(self.last_change) });
        self.first = first_stamp.and_then(|first| {
            TimeCursor::new(reader.clone(), first.line_start, None).time_of(self.sample.text(), first.line_start)
        });
        self.reader = Some(reader);
        if let Some(first) = self.first.filter(|_| self.settings.range.lacks_year()) {
            let range = self.settings.range.fitted(first, self.last_change);
            Arc::make_mut(&mut self.settings).range = range;
        }
        Ok(())
    }

    fn format_of_sample(&self) -> Result<Option<StampFormat>> {
        if let Some(given) = &self.settings.format {
            return Ok(Some(given.clone().placed_by(self.sample.text())));
        }
        match StampFormat::detect(self.sample.text()) {
            Err(_) if self.settings.is_optional => Ok(None),
            detected => detected,
        }
    }

    /// Learns from the whole `text` of a sorted input, and gives the only part that needs to be read, if there is one.
    pub(super) fn learn_and_bisect(&mut self, text: &[u8]) -> Result<Option<Range<usize>>> {
        self.add_to_sample(text);
        self.learn(true)?;
        // The day of a bare time depends on all the stamps before it, so it cannot be read in the middle of the file.
        let can_bisect = self.has_dates && self.first.is_some();
        Ok(match &self.reader {
            Some(reader) if can_bisect => bisect::part_in_range(reader, text, &self.settings.range),
            _ => None,
        })
    }

    /// Gives the next chunk its timeline.
    pub fn pass(&mut self, chunk: &mut Chunk) -> Result<()> {
        if self.reader.is_none() && self.settings.is_optional {
            return Ok(());
        }
        let before = self.last;
        if let Some(reader) = &self.reader {
            let text = chunk.text();
            let last_line = line_around(&text, text.len() - 1).start;
            self.last = TimeCursor::new(reader.clone(), chunk.range.start, before).time_of(&text, last_line);
            self.first = self.first.or(self.last);
            self.check_guessed_dates(&reader.calendar)?;
        }
        let stamped = Stamped {
            reader: self.reader.clone(),
            range: self.settings.range,
            before,
            first: self.first,
            last: self.last,
        };
        chunk.timeline = Some(Arc::new(Timeline::Stamped(stamped)));
        // The lines of a preview come again in the next chunk.
        if chunk.standing == Standing::Preview {
            self.last = before;
        }
        Ok(())
    }

    /// The first bare time of day is put within a day of the input's last change. If later ones run past that change,
    /// the guess was wrong, and a bound with a date would select the wrong lines.
    fn check_guessed_dates(&self, calendar: &Calendar) -> Result<()> {
        let relies_on_guess = !self.has_dates && self.settings.range.has_dates();
        if relies_on_guess && self.last.is_some_and(|last| calendar.is_past_last_change(last)) {
            return Err(Error::timestamps(
                "the stamps have no date, and the log spans more than a day; give --since and --until as times of day",
            ));
        }
        Ok(())
    }

    /// Ends an input or a member of an archive, and starts afresh for the next member. Fails if a format was taken
    /// on trust and no line had it.
    pub(super) fn end_text(&mut self) -> Result<()> {
        if self.reader.is_some() && self.first.is_none() {
            return Err(self.no_stamp_error());
        }
        *self = Self::new(self.settings.clone(), self.last_change);
        Ok(())
    }

    fn no_stamp_error(&self) -> Error {
        Error::timestamps(match self.settings.format {
            Some(_) => "no line has a timestamp in the form that --time-format gives",
            None => {
                "no timestamp is found in the first lines; give their form with --time-format, as in '%d.%m.%Y %H:%M:%S'"
            }
        })
    }
}
