//! The first lines of an input, from which the format of its stamps is learnt.

use crate::text::{line_around, lines};
use crate::time::{StampFormat, Written};

pub(super) struct Sample {
    text: Vec<u8>,
    most_bytes: usize,
    is_closed: bool,
}

pub(super) struct FirstStamp {
    pub line_start: usize,
    pub written: Written,
}

impl Sample {
    pub fn new(most_bytes: usize) -> Self {
        Self { text: Vec::new(), most_bytes, is_closed: false }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Whether it is full, or no more is wanted.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    pub fn close(&mut self) {
        self.is_closed = true;
    }

    /// Adds as many whole lines of `text` as there is room for.
    pub fn add(&mut self, text: &[u8]) {
        let room = self.most_bytes - self.text.len();
        self.is_closed = text.len() > room;
        let mut length = if self.is_closed { line_around(text, room).start } else { text.len() };
        // If even the first line is too long, its start is better than nothing.
        if length == 0 && self.text.is_empty() {
            length = text.len().min(room);
        }
        self.text.extend_from_slice(&text[..length]);
    }

    pub fn first_stamp(&self, format: &StampFormat) -> Option<FirstStamp> {
        lines(&self.text, 0..self.text.len()).find_map(|line| {
            let line_start = line.start;
            let written = format.read(&self.text[line])?;
            Some(FirstStamp { line_start, written })
        })
    }
}
