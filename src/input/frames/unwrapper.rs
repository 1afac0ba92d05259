//! Taking frames off, and joining the parts of lines.
//!
//! A line is given as soon as its last part has come, so a part on stdout never holds back the lines of stderr. It has
//! the stamp of its first part.

use super::frame::{Channel, Frame};
use super::stamps::StampQueue;
use crate::error::Result;
use crate::input::Chunk;
use crate::limits::Limit;
use crate::time::Written;

pub(crate) struct Unwrapper {
    /// The start of a line of the input, whose end has not been read.
    unread: Vec<u8>,
    /// At most one for each channel, the oldest first.
    unfinished: Vec<Unfinished>,
    /// The stamps of the lines that are being made, until they are added to the queue all at once.
    new_stamps: Vec<Option<Written>>,
    stamps: StampQueue,
    line_limit: Limit,
}

/// The parts of a line that have come so far.
struct Unfinished {
    channel: Channel,
    text: Vec<u8>,
    stamp: Written,
}

impl Unwrapper {
    pub fn new(line_limit: Limit) -> Self {
        Self {
            unread: Vec::new(),
            unfinished: Vec::new(),
            new_stamps: Vec::new(),
            stamps: StampQueue::default(),
            line_limit,
        }
    }

    /// It gets a stamp, or none, for each line that is made.
    pub(in crate::input) fn stamps(&self) -> StampQueue {
        self.stamps.clone()
    }

    /// Gives `chunk`, which has the next lines that were made, their frames' stamps.
    pub fn add_stamps_to(&self, chunk: &mut Chunk) {
        self.stamps.hand_to(chunk);
    }

    /// Takes any next bytes of the input, and adds the lines that they finish to `into`.
    pub fn push(&mut self, bytes: &[u8], into: &mut Vec<u8>) -> Result<()> {
        let taken = self.take_lines(bytes, into);
        self.stamps.append(&mut self.new_stamps);
        taken
    }

    /// Adds all that is still held to `into`, since no more will come.
    pub fn finish(&mut self, into: &mut Vec<u8>) -> Result<()> {
        let mut last_line = std::mem::take(&mut self.unread);
        if Frame::of(&last_line).is_some() {
            self.take_line(&std::mem::take(&mut last_line), into)?;
        }
        for Unfinished { text, stamp, .. } in self.unfinished.drain(..) {
            into.extend_from_slice(&text);
            into.push(b'\n');
            self.new_stamps.push(Some(stamp));
        }
        into.append(&mut last_line);
        self.stamps.append(&mut self.new_stamps);
        Ok(())
    }

    fn take_lines(&mut self, bytes: &[u8], into: &mut Vec<u8>) -> Result<()> {
        let mut start = 0;
        for line_break in memchr::memchr_iter(b'\n', bytes) {
            let line = &bytes[start..=line_break];
            start = line_break + 1;
            self.line_limit.check(self.unread.len() + line.len() - 1)?;
            if self.unread.is_empty() {
                self.take_line(line, into)?;
            } else {
                let mut whole = std::mem::take(&mut self.unread);
                whole.extend_from_slice(line);
                self.take_line(&whole, into)?;
            }
        }
        self.unread.extend_from_slice(&bytes[start..]);
        Ok(self.line_limit.check(self.unread.len())?)
    }

    fn take_line(&mut self, line: &[u8], into: &mut Vec<u8>) -> Result<()> {
        let Some(frame) = Frame::of(line) else {
            into.extend_from_slice(line);
            self.new_stamps.push(None);
            return Ok(());
        };
        // One frame of Docker's may hold several lines.
        let mut start = 0;
        for line_break in memchr::memchr_iter(b'\n', &frame.text) {
            let mut stamp = frame.stamp;
            if let Some(place) = self.place_of(frame.channel) {
                let earlier = self.unfinished.remove(place);
                self.line_limit.check(earlier.text.len() + line_break - start)?;
                into.extend_from_slice(&earlier.text);
                stamp = earlier.stamp;
            }
            into.extend_from_slice(&frame.text[start..=line_break]);
            self.new_stamps.push(Some(stamp));
            start = line_break + 1;
        }
        self.hold_part(&frame, &frame.text[start..])
    }

    fn hold_part(&mut self, frame: &Frame, part: &[u8]) -> Result<()> {
        if part.is_empty() {
            return Ok(());
        }
        let place = self.place_of(frame.channel).unwrap_or(self.unfinished.len());
        if place == self.unfinished.len() {
            self.unfinished.push(Unfinished { channel: frame.channel, text: Vec::new(), stamp: frame.stamp });
        }
        let text = &mut self.unfinished[place].text;
        text.extend_from_slice(part);
        Ok(self.line_limit.check(text.len())?)
    }

    fn place_of(&self, channel: Channel) -> Option<usize> {
        self.unfinished.iter().position(|line| line.channel == channel)
    }
}
