//! What an archive says of one of its members.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use jiff::Timestamp;

#[derive(Default)]
pub(in crate::input) struct Member {
    pub path: PathBuf,
    pub last_change: Option<Timestamp>,
}

impl Member {
    /// `path` is as the archive has it, in whatever encoding.
    pub(super) fn at(path: Vec<u8>, last_change: Option<Timestamp>) -> Self {
        Self { path: OsString::from_vec(path).into(), last_change }
    }
}
