//! Noticing compressed data that has no known signature. Brotli has none at all, and starts like this:
//!
//! ```text
//! 1b db 05 f8 8d d4 59 cd 8d 8b 41 73 ad af 24 43 19 9c 0a 1f
//! ```
//!
//! Such bytes take all values alike. Text in any code page has hardly any control bytes, and programs and databases
//! have many NULs.

use super::escapes::ESCAPE;

/// So many first bytes are judged at most.
const JUDGED_BYTES: usize = 256;
/// A verdict is sought each time that so many more have come. So it does not depend on how the input is cut.
const STEP_BYTES: usize = 32;

/// Of random bytes, one in two is beyond ASCII, one in nine is a control byte, and one in 256 is NUL. These bounds
/// leave room for chance.
const BEYOND_ASCII_AT_LEAST_ONE_IN: usize = 4;
const CONTROL_AT_LEAST_ONE_IN: usize = 16;
const NUL_AT_MOST_ONE_IN: usize = 16;
/// Among 256 random bytes there are about 160 different ones.
const DIFFERENT_AT_LEAST_ONE_IN: usize = 2;

/// Pictures, sound, fonts and git's packs are compressed too, but nobody expects lines in them.
const SIGNATURES_OF_NO_TEXT: [&[u8]; 9] =
    [b"\x89PNG", b"\xFF\xD8\xFF", b"GIF8", b"RIFF", b"ID3", b"OggS", b"wOF", b"%PDF", b"PACK"];

/// The first bytes of a text, which may come in pieces.
#[derive(Default)]
pub(super) struct FirstBytes(Vec<u8>);

impl FirstBytes {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Takes the next `piece` of the text, and says whether that shows it to be compressed.
    pub fn look_compressed_with(&mut self, piece: &[u8]) -> bool {
        let wanted = piece.len().min(JUDGED_BYTES - self.0.len());
        self.0.extend_from_slice(&piece[..wanted]);
        let bytes = &self.0;
        if wanted == 0 || bytes.is_ascii() || SIGNATURES_OF_NO_TEXT.iter().any(|start| bytes.starts_with(start)) {
            return false;
        }
        (STEP_BYTES..=bytes.len()).step_by(STEP_BYTES).any(|length| looks_random(&bytes[..length]))
    }
}

fn looks_random(bytes: &[u8]) -> bool {
    let count = |is_counted: fn(u8) -> bool| bytes.iter().filter(|&&byte| is_counted(byte)).count();
    count(is_unusual_control) * CONTROL_AT_LEAST_ONE_IN >= bytes.len()
        && count(|byte| !byte.is_ascii()) * BEYOND_ASCII_AT_LEAST_ONE_IN >= bytes.len()
        && count(|byte| byte == 0) * NUL_AT_MOST_ONE_IN <= bytes.len()
        && count_different(bytes) * DIFFERENT_AT_LEAST_ONE_IN >= bytes.len()
        && !is_utf_8(bytes)
}

fn is_unusual_control(byte: u8) -> bool {
    byte.is_ascii_control() && !byte.is_ascii_whitespace() && byte != 0 && byte != ESCAPE
}

fn count_different(bytes: &[u8]) -> usize {
    let mut values = bytes.to_vec();
    values.sort_unstable();
    values.dedup();
    values.len()
}

/// The last letter of `bytes` may be cut short.
fn is_utf_8(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).err().is_none_or(|error| error.error_len().is_none())
}
