//! The texts of a stream, one after another: the stream itself, or the members of an archive, to any depth.

use std::ffi::{OsStr, OsString};
use std::io::{self, Read};
use std::sync::Arc;

use super::containers::{Archive, Format, Member};
use super::cutting::Cutting;
use super::failures::Failures;
use super::frames::cause_of;
use super::layers::{Layers, Stream};
use super::source::{Place, Source};
use super::text_start::TextStart;
use crate::error::{Error, Result};
use crate::limits;

pub(super) struct Texts<R> {
    layers: Layers<R>,
    name: OsString,
    /// The current member of each archive that is open, from the outermost in. It is blank before the first.
    members: Vec<Member>,
    is_regular_file: bool,
    has_begun: bool,
    failures: Failures,
    /// The last failure since a member was begun. Each archive around it meets the same damage, which is named once.
    last_cause: String,
}

impl<R: Read> Texts<R> {
    pub fn new(reader: R, name: OsString, size: Option<u64>) -> Self {
        Self {
            layers: Layers::new(reader, size),
            name,
            members: Vec::new(),
            is_regular_file: size.is_some(),
            has_begun: false,
            failures: Failures::default(),
            last_cause: String::new(),
        }
    }

    /// Reads the current text.
    pub fn stream(&mut self) -> &mut Stream<R> {
        &mut self.layers.top
    }

    /// Whether the current text is a regular file as it is.
    pub fn is_plain_file(&self) -> bool {
        self.is_regular_file && self.layers.depth() == 0
    }

    /// As much of the current text as can be had without waiting.
    pub fn at_hand(&self) -> &[u8] {
        self.layers.top.at_hand()
    }

    /// Goes on to the next text. `failure` is what ended the last one, if not its end.
    pub fn next(&mut self, failure: Option<Error>, cutting: &Cutting) -> Result<Option<TextStart>> {
        if let Some(error) = failure {
            self.give_up_text(error)?;
        }
        while !self.has_begun || self.next_member() {
            self.has_begun = true;
            match self.open(cutting) {
                Ok(Some(start)) => return Ok(Some(start)),
                Ok(None) => {}
                Err(error) => self.give_up_text(error)?,
            }
        }
        self.failures.check()?;
        Ok(None)
    }

    /// A member that cannot be read is recorded. Any other error, such as a limit, ends the input.
    fn give_up_text(&mut self, error: Error) -> Result<()> {
        if self.members.is_empty() || !matches!(error, Error::Io(_)) {
            return Err(error);
        }
        self.record_failure(error.in_words());
        Ok(())
    }

    /// Leaves each archive that has no further member, and says whether one was found.
    fn next_member(&mut self) -> bool {
        while self.members.pop().is_some() {
            match self.layers.next_member() {
                Ok(Some(member)) => {
                    self.members.push(member);
                    self.last_cause.clear();
                    return true;
                }
                Ok(None) => {}
                Err(error) => {
                    let cause = Error::from(error).in_words();
                    if cause != self.last_cause {
                        self.record_failure(cause);
                    }
                }
            }
            self.layers.pop();
        }
        false
    }

    /// Puts on the layers that the next bytes call for. `None` if they are an archive, or something to be skipped.
    fn open(&mut self, cutting: &Cutting) -> Result<Option<TextStart>> {
        while let Some(format) = Format::of(self.layers.top.peek_while(Format::is_undecided)?) {
            limits::CONTAINER_DEPTH.check(self.layers.depth() + 1)?;
            let open_archive = match format {
                Format::Compressed(_) => {
                    self.layers.push_decompressor();
                    continue;
                }
                Format::Tar => Archive::tar,
                Format::Zip => Archive::zip,
                Format::Unread(_) if cutting.skips_binary => return Ok(None),
                Format::Unread(advice) => return Err(io::Error::other(advice).into()),
            };
            self.layers.push_archive(open_archive);
            self.members.push(Member::default());
            return Ok(None);
        }
        let Some(mut start) = TextStart::of_stream(&mut self.layers, cutting).map_err(cause_of)? else {
            return Ok(None);
        };
        start.member = self.member_source();
        Ok(Some(start))
    }

    /// The current member as an input of its own.
    fn member_source(&self) -> Option<Arc<Source>> {
        let last_change = self.members.iter().rev().find_map(|member| member.last_change);
        let place = Place::Member { path: self.members.last()?.path.clone(), last_change };
        Some(Arc::new(Source { place, name: self.name_with_members(&self.name), ..Source::nameless() }))
    }

    /// `name{outer member}{inner member}`.
    fn name_with_members(&self, name: &OsStr) -> OsString {
        let mut name = name.to_owned();
        for member in &self.members {
            name.push("{");
            name.push(&member.path);
            name.push("}");
        }
        name
    }

    fn record_failure(&mut self, cause: String) {
        let member = self.name_with_members(OsStr::new(""));
        self.failures.add(&member, &cause);
        self.last_cause = cause;
    }
}
