//! The members of an archive that could not be read. They do not hide those after them, and are named at the end.

use std::ffi::OsStr;
use std::io;

/// An encrypted zip can have thousands. The rest are only counted.
const MOST_NAMED: usize = 20;

#[derive(Default)]
pub(super) struct Failures {
    named: Vec<String>,
    unnamed: usize,
}

impl Failures {
    /// `member` is as in `{outer}{inner}`, or empty if the input itself is at fault.
    pub fn add(&mut self, member: &OsStr, cause: &str) {
        if self.named.len() == MOST_NAMED {
            self.unnamed += 1;
        } else if member.is_empty() {
            self.named.push(cause.to_owned());
        } else {
            self.named.push(format!("{}: {cause}", member.to_string_lossy().replace('\n', "\\n")));
        }
    }

    pub fn count(&self) -> usize {
        self.named.len() + self.unnamed
    }

    /// Fails if there was any, with a line for each.
    pub fn check(&self) -> io::Result<()> {
        if self.named.is_empty() {
            return Ok(());
        }
        let mut lines = self.named.clone();
        if self.unnamed > 0 {
            lines.push(format!("and {} more", self.unnamed));
        }
        Err(io::Error::other(lines.join("\n  ")))
    }
}
