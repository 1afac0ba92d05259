//! How grave a line is, whatever its logger calls that.
//!
//! ```text
//! {"severity":"WARNING"}   {"level":40}   10:00:00 WARN slow   [core:warn]   [W]   W0313 10:00:00.123
//! ```
//!
//! All of these are warnings. In `10:00:00 INFO no error found`, only the first word of that sort counts.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Trace,
    Debug,
    Info,
    Notice,
    Warn,
    Error,
    Fatal,
}

/// The fields that hold a line's level, the likeliest first. `level` itself comes before them all.
pub(super) const FIELD_NAMES: [&str; 18] = [
    "lvl",
    "severity",
    "log.level",
    "loglevel",
    "log_level",
    "logLevel",
    "LogLevel",
    "levelname",
    "level_name",
    "Level",
    "LEVEL",
    "@l",
    "@level",
    "severity_text",
    "severityText",
    "SeverityText",
    "Severity",
    "PRIORITY",
];

/// The header is over after this many words with letters. Syslog's month, host and program are among them.
const HEADER_WORDS: usize = 8;
const LONGEST_NAME: usize = "informational".len();

impl Level {
    /// From a word, a letter, or a number as pino, syslog or Monolog has it.
    pub fn of(value: &[u8]) -> Option<Self> {
        Some(match value {
            b"10" => Self::Trace,
            b"20" | b"7" | b"100" => Self::Debug,
            b"30" | b"6" | b"200" => Self::Info,
            b"5" | b"250" => Self::Notice,
            b"40" | b"4" | b"300" => Self::Warn,
            b"50" | b"3" | b"400" => Self::Error,
            b"60" | b"0" | b"1" | b"2" | b"500" | b"550" | b"600" => Self::Fatal,
            [letter] => return Self::of_letter(letter.to_ascii_uppercase()),
            // Go's slog writes the levels between its own as `ERROR+2`.
            [word @ .., b'+', b'1'..=b'9'] | word => return Self::of_word(word),
        })
    }

    fn of_letter(letter: u8) -> Option<Self> {
        Some(match letter {
            b'T' | b'V' => Self::Trace,
            b'D' => Self::Debug,
            b'I' => Self::Info,
            b'N' => Self::Notice,
            b'W' => Self::Warn,
            b'E' => Self::Error,
            b'F' | b'C' => Self::Fatal,
            _ => return None,
        })
    }

    fn of_word(word: &[u8]) -> Option<Self> {
        let mut buffer = [0; LONGEST_NAME];
        let lower = buffer.get_mut(..word.len())?;
        lower.copy_from_slice(word);
        lower.make_ascii_lowercase();
        Some(match &*lower {
            b"trace" | b"trc" | b"trce" | b"verbose" | b"vrb" | b"finer" | b"finest" | b"silly" => Self::Trace,
            b"debug" | b"dbg" | b"dbug" | b"debu" | b"fine" => Self::Debug,
            b"info" | b"inf" | b"information" | b"informational" | b"log" => Self::Info,
            b"notice" | b"note" => Self::Notice,
            b"warn" | b"warning" | b"wrn" => Self::Warn,
            b"error" | b"err" | b"erro" | b"eror" | b"severe" | b"fail" => Self::Error,
            b"fatal" | b"ftl" | b"fata" | b"panic" | b"dpanic" => Self::Fatal,
            b"crit" | b"critical" | b"alert" | b"emerg" | b"emergency" => Self::Fatal,
            _ => return None,
        })
    }
}

/// The word in the header of `line` that gives its level.
pub(super) fn word_in_header(line: &[u8]) -> Option<Range<usize>> {
    let header = &line[..memchr::memchr3(b'{', b'"', b'\n', line).unwrap_or(line.len())];
    let mut at = 0;
    let mut place = 0;
    while place < HEADER_WORDS {
        let start = at + header[at..].iter().position(u8::is_ascii_alphabetic)?;
        at = start + header[start..].iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let word =
            Word { text: &header[start..at], before: &header[..start], after: &header[at..], is_first: place == 0 };
        if Level::of(word.text).is_some() && word.stands_as_level() {
            return Some(start..at);
        }
        // A logger's name such as `shop.orders.db` is one word, and so is `user=ada,db=shop`.
        if !matches!(word.after.first(), Some(b'.' | b'=' | b',')) {
            place += 1;
        }
    }
    None
}

struct Word<'a> {
    text: &'a [u8],
    before: &'a [u8],
    after: &'a [u8],
    is_first: bool,
}

impl Word<'_> {
    fn stands_as_level(&self) -> bool {
        let is_joined = |byte: &u8| byte.is_ascii_digit() || b"_./-=".contains(byte);
        let is_in_brackets = matches!(self.before.trim_ascii_end().last(), Some(b'[' | b'<' | b':' | b'|'))
            && matches!(self.after.trim_ascii_start().first(), Some(b']' | b'>' | b'|'));
        let is_capitals = self.text.iter().all(u8::is_ascii_uppercase);
        if self.text.len() == 1 {
            // glog writes `E0313` at the start, and logcat ` E ` or `E/Tag` behind its numbers.
            let is_glog =
                self.before.is_empty() && self.after.iter().take_while(|byte| byte.is_ascii_digit()).count() >= 4;
            let is_logcat =
                self.is_first && self.before.ends_with(b" ") && matches!(self.after.first(), Some(b' ' | b'/'));
            return is_capitals && (is_in_brackets || is_glog || is_logcat);
        }
        // Monolog writes `app.ERROR:`, and syslog `daemon.err`.
        let follows_channel = self.before.ends_with(b".") && (is_capitals || self.before.ends_with(b"daemon."));
        if (self.before.last().is_some_and(is_joined) && !follows_channel) || self.after.first().is_some_and(is_joined)
        {
            return false;
        }
        // A small word may be part of a sentence, unless it is set off or nothing but a stamp comes before it.
        let follows_only_stamp = !self.before.iter().any(|byte| byte.is_ascii_alphabetic() && !b"TZ".contains(byte));
        is_capitals || is_in_brackets || follows_channel || self.after.starts_with(b":") || follows_only_stamp
    }
}
