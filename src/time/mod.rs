//! What time a line was written.
//!
//! There are two steps. `stamp/` finds the timestamp in a line and reads what it says, which may be no more than
//! `Mar 21 14:05:09`. The [`Calendar`] then supplies what is missing, here the year and the zone, to make a [`Time`].
//! A [`TimeCursor`] does both for the lines of a text, and a [`TimeRange`] says which of them are wanted.

mod bound;
mod calendar;
mod cursor;
mod duration;
mod frame_stamps;
mod instant;
mod range;
mod stamp;
mod wall_clock;
mod years;
mod zone;

pub(crate) use bound::Bound;
pub(crate) use calendar::Calendar;
pub(crate) use cursor::{TimeCursor, TimeReader};
pub(crate) use duration::{Micros, in_seconds, parse_duration, to_duration, to_micros, to_seconds};
pub(crate) use frame_stamps::{FrameStamp, FrameStamps};
pub(crate) use instant::Time;
pub(crate) use range::TimeRange;
pub(crate) use stamp::{Part, StampFormat, UnusedPart, Written, seems_stamped, unused_parts};
pub(crate) use wall_clock::WallClock;
pub(crate) use years::{LapCounter, Laps, NewDay, Window, lacks_years};
pub(crate) use zone::{parse_zone, unusable_tz};
