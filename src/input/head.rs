//! What the first bytes of a text say of it, besides its encoding.

use super::cutting::Cutting;

/// The head is this many first bytes. A text is judged by them alone.
pub(super) const HEAD_BYTES: usize = 32 << 10;

fn head_of(text: &[u8]) -> &[u8] {
    &text[..text.len().min(HEAD_BYTES)]
}

pub(super) fn looks_binary(text: &[u8]) -> bool {
    memchr::memchr(0, head_of(text)).is_some()
}

pub(super) fn leading_nuls(text: &[u8]) -> usize {
    /// Compared at once, since a hole can take gigabytes.
    const RUN: usize = 256;
    let in_runs = RUN * text.as_chunks().0.iter().take_while(|&&run| run == [0; RUN]).count();
    in_runs + text[in_runs..].iter().take_while(|&&byte| byte == 0).count()
}

/// So many NULs before the first line are the hole that logrotate's copytruncate leaves. Fewer are letters.
///
/// A small `--max-unit-size` lowers it, so that the NULs cannot put the first line over that limit. One NUL is never a
/// hole: it is how big-endian UTF-16 starts.
pub(super) fn least_hole_bytes(cutting: &Cutting) -> usize {
    HEAD_BYTES.min(cutting.unit_limit.most / 2).max(2)
}

/// Whether nothing in the head speaks against lines that end in CR alone.
pub(super) fn may_end_lines_in_cr(text: &[u8]) -> bool {
    memchr::memchr2(b'\n', 0, head_of(text)).is_none()
}

/// Whether lines end as in `first\rsecond\r`. A CR in the head's last byte does not count: it may be half of a CRLF.
pub(super) fn ends_lines_in_cr(text: &[u8]) -> bool {
    may_end_lines_in_cr(text) && memchr::memchr(b'\r', head_of(text)).is_some_and(|at| at + 1 < HEAD_BYTES)
}
