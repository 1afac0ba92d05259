//! Leaving out the symbolic links of a zip archive.
//!
//! `zip -y` stores the link `latest -> ERROR.log` as a member whose text is `ERROR.log`. Only the directory, at the end
//! of the archive, says that it is a link. So a member that reads like a path is held back until the directory has been
//! read, and comes then if it is a file after all.

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::member::Member;
use super::zip::Zip;
use crate::input::peeked::Peeked;

const LONGEST_PATH_BYTES: usize = 4096;
/// Past this, further members are read as files whatever they hold.
const MOST_HELD_BYTES: usize = 16 << 20;

struct HeldMember {
    member: Member,
    text: Vec<u8>,
}

enum Stage {
    Archive,
    /// The archive has ended, perhaps with a `failure`, and `text` is that of the current held member.
    HeldMembers {
        text: Cursor<Vec<u8>>,
        failure: Option<io::Error>,
    },
}

pub(in crate::input) struct ZipWithoutLinks<R> {
    zip: Peeked<Zip<R>>,
    stage: Stage,
    held: VecDeque<HeldMember>,
    held_bytes: usize,
    /// The paths of the held members, less those that have turned out to be links.
    held_files: FxHashSet<PathBuf>,
}

impl<R: Read> ZipWithoutLinks<R> {
    pub(super) fn new(zip: Zip<R>) -> Self {
        Self {
            zip: Peeked::new(zip),
            stage: Stage::Archive,
            held: VecDeque::new(),
            held_bytes: 0,
            held_files: FxHashSet::default(),
        }
    }

    pub fn into_stream(self) -> Peeked<R> {
        self.zip.into_reader().into_stream()
    }

    pub fn next_member(&mut self) -> io::Result<Option<Member>> {
        let failure = match &mut self.stage {
            Stage::HeldMembers { failure, .. } => failure.take(),
            Stage::Archive => match self.next_certain_file() {
                Ok(Some(member)) => return Ok(Some(member)),
                Ok(None) => None,
                Err(error) => Some(error),
            },
        };
        while let Some(HeldMember { member, text }) = self.held.pop_front() {
            if self.held_files.contains(&member.path) {
                self.stage = Stage::HeldMembers { text: Cursor::new(text), failure };
                return Ok(Some(member));
            }
        }
        failure.map_or(Ok(None), Err)
    }

    /// Holds back the members before it that may be links.
    fn next_certain_file(&mut self) -> io::Result<Option<Member>> {
        loop {
            let on_link = |path: PathBuf| {
                self.held_files.remove(&path);
            };
            let Some(member) = self.zip.restart().next_member(on_link)? else { return Ok(None) };
            // A failure is the member's own, and is met again when that is read.
            let is_readable = self.zip.peek_while(may_be_path).is_ok();
            let text = self.zip.at_hand();
            let may_be_link = is_readable && self.zip.has_ended() && !text.is_empty() && may_be_path(text);
            if !may_be_link || self.held_bytes > MOST_HELD_BYTES {
                return Ok(Some(member));
            }
            self.held_bytes += size_of::<HeldMember>() + member.path.as_os_str().len() + text.len();
            self.held_files.insert(member.path.clone());
            self.held.push_back(HeldMember { member, text: text.to_vec() });
        }
    }
}

/// A lone line such as `10:00:00 up` or `{"up":1}` is not taken for a path, and so keeps its place.
fn may_be_path(text: &[u8]) -> bool {
    if text.len() > LONGEST_PATH_BYTES || text.iter().any(u8::is_ascii_control) {
        return false;
    }
    let is_log_line = text.contains(&b'"') || (text.contains(&b' ') && text.contains(&b':'));
    !is_log_line
}

impl<R: Read> Read for ZipWithoutLinks<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match &mut self.stage {
            Stage::Archive => self.zip.read(into),
            Stage::HeldMembers { text, .. } => text.read(into),
        }
    }
}
