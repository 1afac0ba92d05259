//! A zip archive behind a *stub*, which is a script that runs it. Python's zipapp and executable jars are made so:
//!
//! ```text
//! #!/usr/bin/python3
//! PK\x03\x04...
//! ```

use super::zip_data::MEMBER;
use crate::input::head::HEAD_BYTES;

const SCRIPT_START: &[u8] = b"#!";
/// The version that a member needs, in tenths. The format's last is 6.3.
const LATEST_VERSION: u8 = 63;

/// The length of the stub, if `head` is a script in which an archive starts.
pub(super) fn stub_length(head: &[u8]) -> Option<usize> {
    if !head.starts_with(SCRIPT_START) {
        return None;
    }
    let head = &head[..head.len().min(HEAD_BYTES)];
    let is_header = |&at: &usize| matches!(head[at + MEMBER.len()..], [..=LATEST_VERSION, 0, ..]);
    memchr::memmem::find_iter(head, MEMBER).find(is_header)
}

/// Whether more bytes could show `head` to be a stub.
pub(super) fn may_be_stub(head: &[u8]) -> bool {
    head.len() < HEAD_BYTES && SCRIPT_START.iter().zip(head).all(|(wanted, byte)| wanted == byte)
}
