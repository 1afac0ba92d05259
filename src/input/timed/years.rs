//! The years of one input whose stamps have none: where they begin, and how they go on from chunk to chunk.

use std::sync::Arc;

use super::line_numbers::LineNumbers;
use crate::input::{Chunk, Chunks, Cutting, Place, Source, Standing, Stop};
use crate::time::{LapCounter, Laps, NewDay, StampFormat, TimeCursor, TimeReader, Window};

/// A file that can be read once more, to see how many years it spans.
pub(super) struct Rereading {
    source: Source,
    cutting: Cutting,
    stop: Stop,
}

impl Rereading {
    /// `None` unless `source` is a regular file.
    pub fn of(source: &Source, cutting: &Cutting, stop: &Stop) -> Option<Self> {
        if !matches!(source.place, Place::File(_)) || source.size.is_none() {
            return None;
        }
        let mut cutting = cutting.clone();
        // Few lines are read, so few pages of a mapping are touched.
        cutting.prefer_mapping();
        Some(Self { source: source.clone(), cutting, stop: stop.clone() })
    }

    /// `None` if the sample has to do. An error is left for the search itself to meet and report.
    fn count_laps(&self, format: &StampFormat, sample: &[u8], window: Window) -> Option<LapCounter> {
        let is_all_in_sample = self.source.size == Some(sample.len() as u64);
        if is_all_in_sample {
            return None;
        }
        let input = self.source.open(self.stop.clone(), self.cutting.route).ok()?;
        let mut counter = LapCounter::new(window);
        for chunk in Chunks::new(input, &self.cutting).ok()?.map_while(Result::ok) {
            if chunk.member.is_some() {
                return None;
            }
            counter.pass(format, &chunk.text(), chunk.range.clone());
            chunk.release();
        }
        Some(counter)
    }
}

/// Moves `window` to where it fits the whole `file`, or failing that the `sample`.
pub(super) fn fit_window(window: Window, format: &StampFormat, sample: &[u8], file: Option<&Rereading>) -> Window {
    let counter = file.and_then(|file| file.count_laps(format, sample, window)).unwrap_or_else(|| {
        let mut counter = LapCounter::new(window);
        counter.pass(format, sample, 0..sample.len());
        counter
    });
    counter.fitting_window()
}

/// Follows the years through the chunks of an input.
pub(super) struct Years {
    counter: LapCounter,
    /// Whether `--year` gave the first.
    are_given: bool,
    has_noted_fault: bool,
}

impl Years {
    pub fn new(window: Window, are_given: bool) -> Self {
        Self { counter: LapCounter::new(window), are_given, has_noted_fault: false }
    }

    /// The laps of all of `text`, which is not passed by this.
    pub fn laps_of(&self, format: &StampFormat, text: &[u8]) -> Laps {
        Laps::new(0, &self.counter.clone().pass(format, text, 0..text.len()))
    }

    /// Passes the lines of `text` before `end`, which will come in no chunk.
    pub fn skip(&mut self, format: &StampFormat, text: &[u8], end: usize) {
        self.counter.pass(format, text, 0..end);
    }

    /// Gives `reader` the laps of the lines of `chunk`. Returns a note if one of them shows that the years are wrong.
    pub fn pass(&mut self, chunk: &Chunk, reader: &mut Arc<TimeReader>, numbers: &LineNumbers) -> Option<String> {
        let mut counter = self.counter.clone();
        let new_days = counter.pass(&reader.format, &chunk.text(), chunk.range.clone());
        Arc::make_mut(reader).laps = Laps::new(self.counter.lap(), &new_days);
        // The lines of a preview come again in the next chunk.
        if chunk.standing == Standing::Preview {
            return None;
        }
        self.counter = counter;
        if self.has_noted_fault {
            return None;
        }
        let note = new_days.iter().find_map(|&NewDay { line_start, .. }| {
            let fault = self.fault_of_line(chunk, line_start, reader)?;
            let line = numbers.of_line(chunk, line_start);
            Some(format!(
                "warning: the stamps have no year, and line {line} falls {fault}; give the first stamp's with --year"
            ))
        });
        self.has_noted_fault = note.is_some();
        note
    }

    /// The years of a stream are fitted to its sample, and a later line may show that they are wrong.
    fn fault_of_line(&self, chunk: &Chunk, line_start: usize, reader: &Arc<TimeReader>) -> Option<&'static str> {
        match TimeCursor::new(reader.clone(), line_start, None).time_of(&chunk.text(), line_start) {
            None => Some("on a day that its year does not have"),
            Some(time) if !self.are_given && reader.calendar.is_in_too_late_year(time) => {
                Some("after the input was written")
            }
            Some(_) => None,
        }
    }
}
