//! Learns how one input writes its stamps, and then carries its time from chunk to chunk.

use std::ffi::{OsStr, OsString};
use std::ops::Range;
use std::sync::Arc;

use jiff::Timestamp;

use super::bisect;
use super::line_numbers::LineNumbers;
use super::sample::Sample;
use super::settings::TimeSettings;
use super::timeline::{Stamped, Timeline};
use super::unread::UnreadStamps;
use super::unused_parts;
use super::years::{Rereading, Years, fit_window};
use crate::error::{Error, Result};
use crate::input::{Chunk, Cutting, Source, Standing, Stop};
use crate::text::line_around;
use crate::time::{
    Calendar, FrameStamps, Laps, StampFormat, Time, TimeCursor, TimeRange, TimeReader, Window, Written, lacks_years,
};

/// A few hundred lines, which is enough to get past a start-up banner.
const SAMPLE_BYTES: usize = 32 << 10;
/// The sample where times are [optional](TimeSettings::is_optional), and so must cost next to nothing.
const OPTIONAL_SAMPLE_BYTES: usize = 2 << 10;

/// Call [`Self::add_to_sample`] and [`Self::learn`] while it [is learning](Self::is_learning), and [`Self::pass`]
/// with every chunk.
pub(crate) struct Timer {
    settings: Arc<TimeSettings>,
    last_change: Option<Timestamp>,
    name: OsString,
    rereading: Option<Rereading>,
    sample: Sample,
    /// Whether `--unwrap` has taken a frame off a line of the sample, so that the lines need no stamps of their own.
    has_frames: bool,
    /// There is one once the format has been learnt.
    reader: Option<Arc<TimeReader>>,
    /// Whether the stamps are more than times of day.
    has_dates: bool,
    /// The time of the input's first stamp.
    first: Option<Time>,
    /// The time of the last line that has been passed.
    last: Option<Time>,
    /// There is one if the stamps have no year.
    years: Option<Years>,
    line_numbers: LineNumbers,
    unread: UnreadStamps,
    notes: Vec<String>,
}

impl Timer {
    /// `last_change` is that of the input's file, if it has one.
    pub fn new(settings: Arc<TimeSettings>, last_change: Option<Timestamp>) -> Self {
        let sample = Sample::new(if settings.is_optional { OPTIONAL_SAMPLE_BYTES } else { SAMPLE_BYTES });
        Self {
            settings,
            last_change,
            name: OsString::new(),
            rereading: None,
            sample,
            has_frames: false,
            reader: None,
            has_dates: true,
            first: None,
            last: None,
            years: None,
            line_numbers: LineNumbers::Counted { lines_passed: 0 },
            unread: UnreadStamps::default(),
            notes: Vec::new(),
        }
    }

    /// Names the input, for the globs of `--zone` and for notes.
    pub fn named(mut self, name: &OsStr) -> Self {
        name.clone_into(&mut self.name);
        self
    }

    /// Lets the years of `source` be fitted to all of it, if it is a regular file, and not just to its sample.
    pub(crate) fn rereading(mut self, source: &Source, cutting: &Cutting, stop: &Stop) -> Self {
        if !self.settings.is_optional {
            self.rereading = Rereading::of(source, cutting, stop);
        }
        self
    }

    /// Spares counting the lines of an input that is mapped, which `file` is the whole of.
    pub(crate) fn mapped_as(mut self, file: Option<Chunk>) -> Self {
        if let Some(file) = file {
            self.line_numbers = LineNumbers::InFile(file);
        }
        self
    }

    /// What has been noticed since the last call that a user should be told.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    /// A fresh timer for a member of this one's input. A member with no date has that of the archive.
    pub(super) fn for_member(&self, member: &Source) -> Self {
        Self::new(self.settings.clone(), member.last_change().or(self.last_change)).named(&member.name)
    }

    pub fn format(&self) -> Option<&StampFormat> {
        self.reader.as_ref().map(|reader| &*reader.format)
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

    /// Adds the first lines of `chunk` to the sample.
    pub fn add_to_sample(&mut self, chunk: &Chunk) {
        self.has_frames |= chunk.frame_stamps.first().is_some();
        self.sample.add(&chunk.text()[chunk.range.clone()]);
    }

    /// Settles on a format if the sample has one. Fails if it has none and will not grow, because it is full or the
    /// input `has_ended`.
    pub fn learn(&mut self, has_ended: bool) -> Result<()> {
        let is_required = !self.settings.is_optional;
        let format = if self.has_frames { Some(self.format_inside_frames()) } else { self.format_of_sample()? };
        let first_stamp = format.as_ref().and_then(|format| self.sample.first_stamp(format));
        self.has_dates =
            self.has_frames || !first_stamp.as_ref().is_some_and(|first| first.written.is_bare_time_of_day());

        // The user's format is kept even if a full sample does not have it, since later lines may.
        let is_taken_on_trust = is_required && self.sample.is_closed();
        let is_usable = first_stamp.is_some() || is_taken_on_trust || self.has_frames;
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
        if is_required {
            for words in unused_parts::notes(&format, self.sample.text(), &self.settings, &self.name)? {
                self.note(&words);
            }
        }
        let calendar = self.calendar_for(&format);
        if is_required && !self.has_frames && lacks_years(&format, self.sample.text()) {
            self.years = Some(Years::new(calendar.window, self.settings.year.is_some()));
        }
        let accepts_new_forms = is_required && self.settings.format.is_none();
        let reader = Arc::new(TimeReader {
            format: Arc::new(format),
            accepts_new_forms,
            calendar,
            laps: Laps::default(),
            frame_stamps: FrameStamps::default(),
        });
        if let Some(first) = first_stamp.filter(|first| !self.has_frames || first.written.has_year()) {
            let mut cursor = TimeCursor::new(reader.clone(), first.line_start, None);
            self.first = cursor.time_of(self.sample.text(), first.line_start);
            if is_required {
                self.note_zones(first.written);
            }
        }
        self.reader = Some(reader);
        self.fit_range_to_first_time();
        Ok(())
    }

    fn fit_range_to_first_time(&mut self) {
        if let Some(first) = self.first.filter(|_| self.settings.range.lacks_year()) {
            let range = self.settings.range.fitted(first, self.last_change);
            Arc::make_mut(&mut self.settings).range = range;
        }
    }

    /// The frames tell the time, so it is no error if their lines have no stamps, or none that can be read.
    fn format_inside_frames(&self) -> StampFormat {
        self.format_of_sample().ok().flatten().unwrap_or_else(|| StampFormat::rfc_3339().clone())
    }

    fn calendar_for(&self, format: &StampFormat) -> Calendar {
        let zone = self.settings.zones.of_input(&self.name);
        let mut calendar = Calendar::new(zone, self.last_change);
        if let Some(year) = self.settings.year {
            calendar.window = Window::of_year(year);
        } else if !self.has_frames && lacks_years(format, self.sample.text()) {
            calendar.window = fit_window(calendar.window, format, self.sample.text(), self.rereading.as_ref());
        }
        calendar
    }

    fn note_zones(&mut self, first_stamp: Written) {
        let zones = &self.settings.zones;
        let has_own_zone = matches!(first_stamp, Written::Civil { offset: Some(_), .. });
        if !has_own_zone && zones.given_to(&self.name).is_none() {
            self.notes.extend(zones.note_on_tz());
        }
        if let Some(first) = self.first
            && self.settings.range.has_bound_without_zone()
        {
            self.notes.extend(zones.note_on_difference(&self.name, first));
        }
    }

    fn note(&mut self, words: &str) {
        self.notes.push(format!("{}: {words}", self.name.display()));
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
        self.sample.add(text);
        self.learn(true)?;
        // The day of a bare time depends on all the stamps before it, so it cannot be read in the middle of the file.
        let can_bisect = self.has_dates && self.first.is_some();
        let Some(mut reader) = self.reader.clone().filter(|_| can_bisect) else { return Ok(None) };
        if let Some(years) = &self.years {
            Arc::make_mut(&mut reader).laps = years.laps_of(&reader.format, text);
        }
        let part = bisect::part_in_range(&reader, text, &self.settings.range);
        if let Some(part) = &part
            && let Some(years) = &mut self.years
        {
            years.skip(&reader.format, text, part.start);
        }
        Ok(part)
    }

    /// Gives the next chunk its timeline.
    pub fn pass(&mut self, chunk: &mut Chunk) -> Result<()> {
        if self.reader.is_none() && self.settings.is_optional {
            return Ok(());
        }
        let before = self.last;
        let reader = self.reader_for(chunk);
        if let Some(reader) = &reader {
            let text = chunk.text();
            if let Some(frame) = chunk.frame_stamps.first().filter(|_| before.is_none()) {
                let mut cursor = TimeCursor::new(reader.clone(), chunk.range.start, None);
                // The first stamp of the sample's text may be later than the first frame's.
                if cursor.latest_up_to(&text, frame.line_start, &TimeRange::default()).is_none() {
                    self.first = cursor.time_of(&text, frame.line_start);
                    self.fit_range_to_first_time();
                }
            }
            let last_line = line_around(&text, text.len() - 1).start;
            self.last = TimeCursor::new(reader.clone(), chunk.range.start, before).time_of(&text, last_line);
            self.first = self.first.or(self.last);
            self.check_guessed_dates(&reader.calendar)?;
        }
        let stamped =
            Stamped { reader: reader.clone(), range: self.settings.range, before, first: self.first, last: self.last };
        chunk.timeline = Some(Arc::new(Timeline::Stamped(stamped)));
        // The lines of a preview come again in the next chunk.
        if chunk.standing == Standing::Preview {
            self.last = before;
        } else if !self.settings.is_optional {
            if let Some(reader) = reader {
                self.unread.look_at(chunk, TimeCursor::new(reader, chunk.range.start, before), &self.line_numbers);
                self.note_unread_stamps(false);
            }
            self.line_numbers.pass(chunk);
        }
        Ok(())
    }

    /// The input's reader, with the laps and the frames' stamps of the lines of `chunk`.
    fn reader_for(&mut self, chunk: &Chunk) -> Option<Arc<TimeReader>> {
        let mut reader = self.reader.clone()?;
        if chunk.frame_stamps.first().is_some() {
            Arc::make_mut(&mut reader).frame_stamps = chunk.frame_stamps.clone();
        }
        if let Some(years) = &mut self.years
            && let Some(words) = years.pass(chunk, &mut reader, &self.line_numbers)
        {
            self.note(&words);
        }
        Some(reader)
    }

    fn note_unread_stamps(&mut self, has_ended: bool) {
        if let Some(words) = self.unread.take_note(has_ended) {
            self.note(&words);
        }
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
        self.note_unread_stamps(true);
        let notes = self.take_notes();
        *self = Self { notes, ..Self::new(self.settings.clone(), self.last_change).named(&self.name) };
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
