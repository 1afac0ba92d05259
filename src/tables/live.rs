//! How far the time of a live stream has certainly come.
//!
//! `tail -F app.log |` and `zcat *.gz |` are both streams. The first needs its rows now. The second may go back in time
//! with its next file, so its rows must wait for the end. A stream is taken for live when it falls silent, or when its
//! stamps advance no faster than a clock does.

use std::time::{Duration, Instant};

use crate::time::{Micros, to_micros};

/// A shorter silence may be just a slow writer.
const SILENCE: Duration = Duration::from_millis(500);
/// The pace of a busy stream is measured over this long. It is also how late a line may come and still count.
const INTERVAL: Duration = Duration::from_secs(1);
/// Stamps in whole seconds, and lines that are written in bursts, make a live stream look this much faster at times.
const FASTEST_LIVE_PACE: Micros = 5;

#[derive(Default)]
pub(crate) struct LiveClock {
    /// The time of the last line.
    last: Option<Micros>,
    checkpoint: Option<Checkpoint>,
}

#[derive(Clone, Copy)]
struct Checkpoint {
    seen_at: Instant,
    time: Micros,
}

impl LiveClock {
    /// Says that a line with this `time` came at `seen_at`. Gives the time before which no more are expected, if that
    /// is news.
    pub fn after_line(&mut self, time: Micros, seen_at: Instant) -> Option<Micros> {
        self.last = Some(time);
        let checkpoint = *self.checkpoint.get_or_insert(Checkpoint { seen_at, time });
        let elapsed = seen_at - checkpoint.seen_at;
        if elapsed < INTERVAL {
            return None;
        }
        self.checkpoint = Some(Checkpoint { seen_at, time });
        let is_live = (0..=FASTEST_LIVE_PACE * to_micros(elapsed)).contains(&(time - checkpoint.time));
        is_live.then_some(checkpoint.time)
    }

    /// The same, after no line has come for so long.
    pub fn after_silence(&self, silence: Duration) -> Option<Micros> {
        Some(self.last?.saturating_add(to_micros(silence.checked_sub(SILENCE)?)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_busy_stream_is_live_only_at_the_pace_of_a_clock() {
        let began = Instant::now();
        for (pace, certain) in [(1, Some(0)), (1000, None), (-1, None)] {
            let mut clock = LiveClock::default();
            assert_eq!(clock.after_line(0, began), None);
            assert_eq!(clock.after_line(pace * to_micros(INTERVAL), began + INTERVAL), certain);
        }
    }
}
