//! Reading one line of Docker's `json-file` log, or of the log of a CRI runtime such as containerd.

use std::borrow::Cow;
use std::sync::LazyLock;

use memchr::memmem::Finder;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::text::without_ending;
use crate::time::{StampFormat, Written};

/// As in `2026-03-21T10:00:00.123456789+01:00`.
const LONGEST_STAMP_BYTES: usize = 35;

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Channel {
    Stdout,
    Stderr,
}

pub(super) struct Frame<'a> {
    /// What the program wrote. If it has no line ending, the line goes on in the next frame of the same channel.
    pub text: Cow<'a, [u8]>,
    pub channel: Channel,
    pub stamp: Written,
}

/// An object with further members is no frame, since to unwrap it would lose them.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DockerLine<'a> {
    #[serde(borrow)]
    log: Cow<'a, [u8]>,
    stream: Channel,
    time: &'a str,
    /// The container's labels, the same on every line.
    #[serde(rename = "attrs")]
    _attrs: Option<IgnoredAny>,
}

impl<'a> Frame<'a> {
    /// `line` has its ending, unless it is the last.
    pub fn of(line: &'a [u8]) -> Option<Self> {
        match line.first()? {
            b'{' => Self::of_docker(line),
            b'0'..=b'9' => Self::of_cri(line),
            _ => None,
        }
    }

    /// Whether `line` is a frame whose text goes on in another. Most frames are turned away without being read.
    pub fn is_part(line: &[u8]) -> bool {
        static DOCKER_LINE_END: LazyLock<Finder> = LazyLock::new(|| Finder::new(br#"\n","stream":"#));
        let is_plainly_whole = match line {
            // In `\\n` the backslash may itself be escaped.
            [b'{', ..] => DOCKER_LINE_END.find(line).is_some_and(|at| !line[..at].ends_with(b"\\")),
            _ => line.split(|&byte| byte == b' ').nth(2) == Some(b"F"),
        };
        !is_plainly_whole && Frame::of(line).is_some_and(|frame| !frame.text.ends_with(b"\n"))
    }

    fn of_docker(line: &'a [u8]) -> Option<Self> {
        let DockerLine { log, stream, time, .. } = serde_json::from_slice(line).ok()?;
        Some(Self { text: log, channel: stream, stamp: read_stamp(time)? })
    }

    /// `STAMP CHANNEL TAGS TEXT`. The first tag is `P` for a part, or `F` for what finishes a line.
    fn of_cri(line: &'a [u8]) -> Option<Self> {
        let content = without_ending(line);
        let mut words = content.splitn(4, |&byte| byte == b' ');
        let stamp = words.next().filter(|stamp| stamp.len() <= LONGEST_STAMP_BYTES)?;
        let channel = match words.next()? {
            b"stdout" => Channel::Stdout,
            b"stderr" => Channel::Stderr,
            _ => return None,
        };
        let tags = words.next()?;
        let text = words.next().unwrap_or_default();
        let text = match tags {
            [b'P'] | [b'P', b':', ..] => Cow::Borrowed(text),
            [b'F'] | [b'F', b':', ..] if line.ends_with(b"\n") => Cow::Borrowed(&line[content.len() - text.len()..]),
            [b'F'] | [b'F', b':', ..] => Cow::Owned([text, b"\n"].concat()),
            _ => return None,
        };
        Some(Self { text, channel, stamp: read_stamp(str::from_utf8(stamp).ok()?)? })
    }
}

fn read_stamp(text: &str) -> Option<Written> {
    StampFormat::rfc_3339().read_whole(text).filter(|stamp| stamp.has_year())
}
