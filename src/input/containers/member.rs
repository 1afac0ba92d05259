//! What an archive says of one of its members.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

#[derive(Default)]
pub(in crate::input) struct Member {
    pub path: PathBuf,
}

impl Member {
    /// `path` is as the archive has it, in whatever encoding.
    pub(super) fn at(path: Vec<u8>) -> Self {
        Self { path: OsString::from_vec(path).into() }
    }
}
