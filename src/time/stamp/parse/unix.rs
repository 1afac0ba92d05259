//! Stamps that count the time since 1970.
//!
//! ```text
//! 1774101909.250      4 192.0.2.1 TCP_MISS/200     Squid
//! 1.77410190925e+09   INFO started                 zap
//! @4000000069bea59f0ee6b280 tcpserver: ok          daemontools
//! ```

use std::ops::Range;

use super::cursor::{Cursor, Digits, Recorder};
use super::parsed::{Kind, Stamp};
use crate::time::duration::{MILLISECOND, Micros, SECOND};
use crate::time::stamp::written::Written;

/// The years 2002 to 2039. A counter that starts at a round number, as in `1000000001 sent`, lies outside them.
pub(in crate::time::stamp) const PLAUSIBLE_UNIX_TIMES: Range<Micros> = 1_009_843_200 * SECOND..2_208_988_800 * SECOND;

/// As the program `tai64n` writes them, labels are this many seconds ahead of Unix time.
const TAI64N_SECONDS_AHEAD: i64 = 10;

const NANOS_PER_MICRO: i64 = 1000;

/// The rest of a count of seconds, milliseconds, microseconds or nanoseconds. Its `whole` part has been read, and
/// has 10, 13, 16 or 19 digits, which tells the unit.
#[inline(always)]
pub(super) fn decimal(cursor: &mut Cursor<impl Recorder>, whole: Digits) -> Option<Stamp> {
    let (count, unit, directive) = match whole.count {
        10 => (whole.value, SECOND, "%s"),
        13 => (whole.value, MILLISECOND, "%s%3f"),
        16 => (whole.value, 1, "%s%6f"),
        // 19 digits.
        _ => (whole.value / NANOS_PER_MICRO as u64, 1, "%s%9f"),
    };
    cursor.record(whole.count, directive);
    let mut micros = count as Micros * unit;
    let has_fraction = cursor.sees_digit_after(b'.');
    if has_fraction {
        cursor.at += 1;
        let fraction = cursor.fraction();
        cursor.record(fraction.digits, "%f");
        micros += fraction.micros * unit / SECOND;
    }
    if !is_time(cursor, micros) {
        return None;
    }
    Some(Stamp { has_fraction, ..stamp(Kind::Number, micros, cursor.at) })
}

/// The rest of `1.7723592001e+09`, whose `first` digit has been read.
pub(super) fn scientific(mut cursor: Cursor<impl Recorder>, first: Digits) -> Option<Stamp> {
    /// 10⁹ seconds, in microseconds.
    const UNIT: u128 = 1_000_000_000 * SECOND as u128;

    cursor.at += ".".len();
    let decimals = cursor.digits(18);
    let has_exponent = cursor.eat(b"e+09") || cursor.eat(b"e9") || cursor.eat(b"E9");
    if !has_exponent {
        return None;
    }
    cursor.record(cursor.at, "%s");
    let scale = 10_u128.pow(decimals.count as u32);
    let mantissa = u128::from(first.value) * scale + u128::from(decimals.value);
    let micros = (mantissa * UNIT / scale) as Micros;
    is_time(&cursor, micros).then(|| stamp(Kind::Number, micros, cursor.at))
}

/// The label of daemontools and s6: a fixed start, then seconds and nanoseconds in eight hexadecimal digits each.
pub(super) fn tai64n(mut cursor: Cursor<impl Recorder>) -> Option<Stamp> {
    if !cursor.eat(b"@40000000") {
        return None;
    }
    let seconds = eight_hex_digits(&mut cursor)?;
    let fraction = eight_hex_digits(&mut cursor)? / NANOS_PER_MICRO;
    if fraction >= SECOND {
        return None;
    }
    cursor.record(cursor.at, "TAI64N");
    // No id looks like this, so it is as sure as a date.
    Some(stamp(Kind::DateTime, (seconds - TAI64N_SECONDS_AHEAD) * SECOND + fraction, cursor.at))
}

fn eight_hex_digits(cursor: &mut Cursor<impl Recorder>) -> Option<i64> {
    let mut value = 0;
    for &digit in cursor.rest().get(..8)? {
        value = value * 16 + i64::from(char::from(digit).to_digit(16)?);
    }
    cursor.at += 8;
    Some(value)
}

/// Whether the number that has been read is a time, and not the start of a name or of `1774101909@example.org`.
#[inline(always)]
fn is_time(cursor: &Cursor<impl Recorder>, micros: Micros) -> bool {
    PLAUSIBLE_UNIX_TIMES.contains(&micros) && !cursor.is_inside_word() && cursor.peek(0) != b'@'
}

/// It is said to have a fraction, as all forms do but a whole number, whose reader corrects that.
#[inline(always)]
fn stamp(kind: Kind, micros: Micros, length: usize) -> Stamp {
    Stamp {
        written: Written::Unix { micros },
        ambiguous_date: None,
        named_zone: None,
        kind,
        has_fraction: true,
        length,
    }
}
