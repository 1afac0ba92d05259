//! Asking the memory for text before it is searched.
//!
//! A search for a rare word waits for the memory nearly all the time. Read from one end to the other, the memory has
//! only a few requests under way. Read in four places at once, it delivers half as much again. So while one window of
//! the text is searched in order, the next is fetched into the second-level cache as four stretches side by side:
//!
//! ```text
//! searched   0 1 2 3 4 5 6 7 ...                   cache lines of this window
//! fetched    0 4 ... | 1 5 ... | 2 6 ... | 3 7 ... the four stretches of the next
//! ```

const LINE_BYTES: usize = 64;
const STRETCHES: usize = 4;
/// Stretches of 4 KiB gained half as much, and longer ones no more.
const STRETCH_BYTES: usize = 16 << 10;
const WINDOW_BYTES: usize = STRETCHES * STRETCH_BYTES;

/// A place in the first stretch of the next window.
#[derive(Clone, Copy)]
pub(super) struct Prefetch(*const u8);

impl Prefetch {
    #[inline(always)]
    pub fn ahead_of(text: &[u8]) -> Self {
        Self(text.as_ptr().map_addr(|address| {
            let into_window = address % WINDOW_BYTES;
            (address - into_window).wrapping_add(WINDOW_BYTES + into_window / STRETCHES)
        }))
    }

    /// To be called while the cache line of the text with this `index` is searched.
    #[inline(always)]
    pub fn line(self, index: usize) {
        fetch(self.0.wrapping_add(index % STRETCHES * STRETCH_BYTES + index / STRETCHES * LINE_BYTES));
    }

    /// For a loop that takes two cache lines at each turn, of which `text` starts with the first.
    #[inline(always)]
    pub fn two_lines_ahead_of(text: &[u8]) {
        let first_stretch = (text.as_ptr().addr() / LINE_BYTES) & 2;
        let first = Self::ahead_of(text).0.wrapping_add(first_stretch * STRETCH_BYTES);
        fetch(first);
        fetch(first.wrapping_add(STRETCH_BYTES));
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
#[inline(always)]
fn fetch(address: *const u8) {
    use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
    // SAFETY: every x86-64 has SSE, and a prefetch of any address is harmless.
    unsafe { _mm_prefetch::<_MM_HINT_T1>(address.cast()) }
}

/// Stable Rust has no prefetch for other processors.
#[cfg(not(target_arch = "x86_64"))]
fn fetch(_: *const u8) {}
