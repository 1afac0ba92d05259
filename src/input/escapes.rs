//! Recognising a terminal's escape sequences (ECMA-48), such as the two in `ESC[31mERROR ESC[0m`.
//!
//! No sequence runs past a line's end, and a broken one counts as text, so nothing is lost to a stray ESC.

use std::ops::RangeInclusive;

pub(super) const ESCAPE: u8 = 0x1B;
const BELL: u8 = 0x07;
/// Long enough for a link. What is longer is taken as text.
const MOST_SEQUENCE_BYTES: usize = 4096;

// The kinds of byte that the standard names.
const INTERMEDIATE: RangeInclusive<u8> = 0x20..=0x2F;
const INTERMEDIATE_OR_PARAMETER: RangeInclusive<u8> = 0x20..=0x3F;
const FINAL: RangeInclusive<u8> = 0x30..=0x7E;
const NOT_CONTROL: RangeInclusive<u8> = 0x20..=0xFF;

pub(super) enum EscapeSequence {
    Whole {
        length: usize,
    },
    /// More bytes could finish it.
    Unfinished,
    Broken,
}

impl EscapeSequence {
    /// `text` starts with ESC.
    pub fn at_start_of(text: &[u8]) -> Self {
        let text = &text[..text.len().min(MOST_SEQUENCE_BYTES)];
        let end_of_run = |from: usize, kind: RangeInclusive<u8>| {
            from + text[from..].iter().take_while(|&byte| kind.contains(byte)).count()
        };
        let cut_short = if text.len() < MOST_SEQUENCE_BYTES { Self::Unfinished } else { Self::Broken };
        let final_byte = match text.get(1) {
            // A string, such as a link or a window's title. It ends with BEL or with `ESC \`.
            Some(b']' | b'P' | b'X' | b'^' | b'_') => {
                let end = end_of_run(2, NOT_CONTROL);
                return match text[end..] {
                    [BELL, ..] => Self::Whole { length: end + 1 },
                    [ESCAPE, b'\\', ..] => Self::Whole { length: end + 2 },
                    [] | [ESCAPE] => cut_short,
                    _ => Self::Broken,
                };
            }
            // A control sequence, such as the colour `ESC[1;31m`.
            Some(b'[') => end_of_run(2, INTERMEDIATE_OR_PARAMETER),
            // A short one, such as `ESC(B`.
            _ => end_of_run(1, INTERMEDIATE),
        };
        match text.get(final_byte) {
            Some(byte) if FINAL.contains(byte) => Self::Whole { length: final_byte + 1 },
            Some(_) => Self::Broken,
            None => cut_short,
        }
    }
}
