//! An archive of either format, as a reader of its current member.

use std::io::{self, Read};

use super::member::Member;
use super::tar::Tar;
use super::zip::Zip;
use super::zip_links::ZipWithoutLinks;
use crate::input::peeked::Peeked;

pub(in crate::input) enum Archive<R> {
    Tar(Tar<R>),
    Zip(Box<ZipWithoutLinks<R>>),
}

impl<R: Read> Archive<R> {
    pub fn tar(stream: Peeked<R>) -> Self {
        Self::Tar(Tar::new(stream))
    }

    pub fn zip(stream: Peeked<R>) -> Self {
        Self::Zip(Box::new(ZipWithoutLinks::new(Zip::new(stream))))
    }

    /// Passes over what is left of the current member, and goes on to the next.
    pub fn next_member(&mut self) -> io::Result<Option<Member>> {
        match self {
            Self::Tar(archive) => archive.next_member(),
            Self::Zip(archive) => archive.next_member(),
        }
    }

    pub fn into_stream(self) -> Peeked<R> {
        match self {
            Self::Tar(archive) => archive.into_stream(),
            Self::Zip(archive) => archive.into_stream(),
        }
    }
}

impl<R: Read> Read for Archive<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Tar(archive) => archive.read(into),
            Self::Zip(archive) => archive.read(into),
        }
    }
}
