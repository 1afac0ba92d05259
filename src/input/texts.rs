//! The texts of a stream, one after another: itself, or the members of an archive, each behind the layers it calls for.

use std::ffi::OsString;
use std::io::{self, BufRead, Read};
use std::os::unix::ffi::OsStringExt;
use std::sync::Arc;

use encoding_rs::Encoding;

use super::containers::{Archive, Decompressor, Format};
use super::encoding::Marked;
use super::filters::Filter;
use super::stream::{Layer, Peeked};
use super::{Cutting, Mapping, Place, Source, head};
use crate::error::{Error, Result};
use crate::limits;

const MOST_NAMED_FAILURES: usize = 20;

/// How a text begins.
#[derive(Default)]
pub(super) struct Opening {
    pub member: Option<Arc<Source>>,
    /// What is before the first letter and counts in offsets: a run of NULs, and a UTF-8 byte-order mark.
    pub hole: u64,
    pub mark: usize,
    pub utf_16: Option<&'static Encoding>,
}

impl Opening {
    /// Moves the mapping on to the first letter. `None` if its bytes cannot be searched as they are.
    pub fn of_mapping(mapping: &mut Mapping, cutting: &Cutting) -> Option<Self> {
        let bytes = mapping.bytes();
        if cutting.strips_colors || (cutting.skips_binary && head::looks_binary(bytes)) || Format::of(bytes).is_some() {
            return None;
        }
        let hole = Some(head::leading_nuls(bytes)).filter(|&run| run >= head::least_hole_bytes(cutting)).unwrap_or(0);
        let Ok(Marked::Utf8 { mark }) = Marked::of(&bytes[hole..]) else { return None };
        if hole + mark == bytes.len() || head::ends_lines_in_cr(&bytes[hole + mark..]) {
            return None;
        }
        mapping.skip(hole + mark);
        Some(Self { hole: hole as u64, mark, ..Self::default() })
    }
}

pub(super) struct Texts<R> {
    /// Reads the current text.
    pub stream: Peeked<R>,
    name: OsString,
    /// The current member of each archive that is open, from the outermost in.
    members: Vec<OsString>,
    has_begun: bool,
    /// A member that cannot be read does not hide those after it. It is named at the end.
    failures: Vec<String>,
    unnamed_failures: usize,
    last_cause: String,
}

impl<R: Read> Texts<R> {
    pub fn new(reader: R, name: OsString, size: Option<u64>) -> Self {
        let (members, has_begun, failures, unnamed_failures, last_cause) = Default::default();
        let stream = Peeked::sized(Layer::Raw(reader), size);
        Self { stream, name, members, has_begun, failures, unnamed_failures, last_cause }
    }

    /// Goes on to the next text. `failure` is what ended the last one, if not its end.
    pub fn next(&mut self, mut failure: Option<Error>, cutting: &Cutting) -> Result<Option<Opening>> {
        loop {
            match failure.take() {
                Some(error @ Error::Io(_)) if !self.members.is_empty() => self.record(error.in_words()),
                Some(error) => return Err(error),
                None => {}
            }
            if std::mem::replace(&mut self.has_begun, true) && !self.next_member() {
                return self.outcome().map(|()| None);
            }
            match self.open(cutting) {
                Ok(None) => {}
                Err(error) => failure = Some(error),
                opened => return opened,
            }
        }
    }

    fn next_member(&mut self) -> bool {
        while self.members.pop().is_some() {
            match self.stream.next_member().map_err(|cause| Error::from(cause).in_words()) {
                Ok(Some(path)) => {
                    self.members.push(OsString::from_vec(path));
                    self.last_cause.clear();
                    return true;
                }
                // Damage that ended a member is met again by each archive around it.
                Err(cause) if cause != self.last_cause => self.record(cause),
                _ => {}
            }
            self.stream.pop();
        }
        false
    }

    /// `None` if there is no text here, but an archive or something to be skipped.
    fn open(&mut self, cutting: &Cutting) -> Result<Option<Opening>> {
        while let Some(format) = Format::of(self.stream.peek_while(Format::is_undecided)?) {
            limits::CONTAINER_DEPTH.check(self.stream.depth() + 1)?;
            let archive = match format {
                Format::Compressed(_) => {
                    self.stream.push(|stream| Layer::Decompressed(Box::new(Decompressor::new(stream))));
                    continue;
                }
                Format::Tar => Archive::tar,
                Format::Zip => Archive::zip,
                Format::Unread(_) if cutting.skips_binary => return Ok(None),
                Format::Unread(advice) => return Err(io::Error::other(advice).into()),
            };
            self.stream.push(|stream| Layer::Archive(Box::new(archive(stream))));
            self.members.push(OsString::new());
            return Ok(None);
        }
        self.open_text(cutting)
    }

    fn open_text(&mut self, cutting: &Cutting) -> Result<Option<Opening>> {
        let mut opening = Opening { member: self.member(), ..Opening::default() };
        let (stream, least_hole) = (&mut self.stream, head::least_hole_bytes(cutting));
        let start = stream.peek_while(|start| start.len() < least_hole && head::leading_nuls(start) == start.len())?;
        if head::leading_nuls(start) >= least_hole {
            if cutting.skips_binary {
                return Ok(None);
            }
            opening.hole = stream.skip_nuls()?;
        }
        match Marked::of(stream.peek_while(Marked::is_undecided)?)? {
            Marked::Utf8 { mark } => opening.mark = mark,
            Marked::Utf16(encoding) => {
                Filter::Utf16(encoding.new_decoder_with_bom_removal()).put_on(stream);
                opening.utf_16 = Some(encoding);
            }
        }
        stream.consume(opening.mark);
        let start = stream.peek_while(head::may_end_lines_in_cr)?;
        if cutting.skips_binary && head::looks_binary(start) {
            return Ok(None);
        }
        if head::ends_lines_in_cr(start) {
            Filter::CrEndings { follows_cr: false }.put_on(stream);
        }
        if cutting.strips_colors {
            Filter::StripColors.put_on(stream);
        }
        Ok(Some(opening))
    }

    /// `name{outer member}{inner member}`.
    fn with_members(&self, mut name: OsString) -> OsString {
        self.members.iter().for_each(|path| name.extend(["{".as_ref(), path.as_os_str(), "}".as_ref()]));
        name
    }

    fn member(&self) -> Option<Arc<Source>> {
        let place = Place::Member(self.members.last()?.into());
        Some(Arc::new(Source { place, name: self.with_members(self.name.clone()), size: None }))
    }

    fn record(&mut self, cause: String) {
        match self.with_members(OsString::new()) {
            _ if self.failures.len() == MOST_NAMED_FAILURES => self.unnamed_failures += 1,
            members if members.is_empty() => self.failures.push(cause.clone()),
            members => self.failures.push(format!("{}: {cause}", members.to_string_lossy().replace('\n', "\\n"))),
        }
        self.last_cause = cause;
    }

    fn outcome(&mut self) -> Result<()> {
        self.failures.extend((self.unnamed_failures > 0).then(|| format!("and {} more", self.unnamed_failures)));
        if self.failures.is_empty() { Ok(()) } else { Err(io::Error::other(self.failures.join("\n  ")).into()) }
    }
}
