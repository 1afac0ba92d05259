//! A time that a person types or pastes. It is known to be one, so it may leave out more than a stamp in a line may.
//!
//! ```text
//! [21/Mar/2026:14:05:09 +0100]     pasted with its brackets
//! Mar 21 14:05                     no seconds
//! 21 Mar                           no time
//! 2:05 PM PST                      no date
//! ```

use super::cursor::{Cursor, NoRecorder};
use super::parsed::Stamp;
use super::time_of_day::{self, Leniency, TimeOfDay};
use super::{Parser, builtin, date};
use crate::time::stamp::date_order::PossibleOrders;
use crate::time::stamp::written::Written;

const MIDNIGHT: TimeOfDay = TimeOfDay { micros: 0, has_fraction: false, offset: None };

/// What `text` says, if all of it is understood. Otherwise, what is wrong with it, if that can be told.
pub(in crate::time) fn read_typed(text: &str) -> Result<Written, Option<&'static str>> {
    let bare = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text).as_bytes();
    let whole = |text: &[u8]| Parser::Builtin.parse(text).filter(|stamp| stamp.length == text.len());
    // GNU date writes Unix time as `@1774101909`.
    let stamp = whole(bare).or_else(|| whole(bare.strip_prefix(b"@")?)).or_else(|| shortened(bare)).ok_or(None)?;
    if stamp.lacks_date() && stamp.named_zone.is_some() {
        return Err(Some("the offset of that zone depends on the day, so give a date too"));
    }
    let unclear = "its date could be read in more than one order; write the year first, or give --time-format";
    stamp.settle(&PossibleOrders::UNKNOWN).ok_or(Some(unclear))
}

fn shortened(text: &[u8]) -> Option<Stamp> {
    let mut cursor = Cursor::new(text, NoRecorder);
    let date = cursor.attempt(date::parse);
    let time = cursor.attempt(|ahead| {
        ahead.skip(", ".len(), |byte| matches!(byte, b' ' | b',' | b':'));
        time_of_day::parse(ahead, Leniency::AnySeparator)
    });
    if date.is_none() && time.is_none() {
        return None;
    }
    let stamp = builtin::civil_stamp(date, time.unwrap_or(MIDNIGHT), cursor.at);
    builtin::with_final_zone(&mut cursor, stamp).filter(|stamp| stamp.length == text.len())
}
