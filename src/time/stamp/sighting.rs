//! The stamps in a sample that might be their lines' own, gathered by place.

use super::fields::{Kind, Orders, Stamp};
use super::label::{Label, Meaning};
use super::place::Place;
use super::setting::{self, Setting};
use super::spot::{Forms, MOST_STAMPS_IN_LINE};

#[derive(Clone, Copy)]
pub(super) struct Sighting<'a> {
    /// The line's index in the sample.
    pub number: usize,
    pub line: &'a [u8],
    pub at: usize,
    /// Where the name of its field begins, or else `at`.
    pub introduced_at: usize,
    /// How many likely stamps come before it in its line.
    pub rank: usize,
    pub stamp: Stamp,
}

impl<'a> Sighting<'a> {
    pub fn before(&self) -> &'a [u8] {
        &self.line[..self.at]
    }

    /// The plain word right before it.
    pub fn word_before(&self) -> Option<&'a [u8]> {
        setting::fields_backwards(self.before()).next().filter(|field| setting::is_plain(field))
    }

    /// Whether only codes in capitals come before it, such as `1:M` or `=INFO REPORT====`.
    pub fn follows_only_codes(&self) -> bool {
        let before = self.before();
        before.iter().any(u8::is_ascii_uppercase)
            && !before.iter().any(u8::is_ascii_lowercase)
            && !before.ends_with(b": ")
    }

    /// Whether it is a number and no more, as ids are too.
    pub fn is_whole_number(&self) -> bool {
        self.stamp.kind == Kind::Number && !self.stamp.has_fraction
    }
}

/// What the stamps of one candidate have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Traits<'a> {
    pub place: Place<&'a [u8]>,
    pub kind: Kind,
    pub setting: Setting,
    pub meaning: Option<Meaning>,
}

/// Stamps that stand alike, one a line at most, and never none.
pub(super) struct Candidate<'a> {
    pub traits: Traits<'a>,
    pub sightings: Vec<Sighting<'a>>,
}

/// The candidates among numbered `lines`, in the order in which they are first seen.
pub(super) fn candidates<'a>(forms: &Forms, lines: &[(usize, &'a [u8])]) -> Vec<Candidate<'a>> {
    let mut candidates: Vec<Candidate> = Vec::new();
    let mut add =
        |traits: Traits<'a>, sighting: Sighting<'a>| match candidates.iter_mut().find(|known| known.traits == traits) {
            Some(known) if known.sightings.last().is_some_and(|last| last.number == sighting.number) => {}
            Some(known) => known.sightings.push(sighting),
            None => candidates.push(Candidate { traits, sightings: vec![sighting] }),
        };
    for &(number, line) in lines {
        let sighting = |at, stamp| Sighting { number, line, at, introduced_at: at, rank: 0, stamp };
        // What follows a stamp that begins a line is the message.
        if let Some((at, stamp, setting)) = leading(forms, line) {
            add(Traits { place: Place::Start, kind: stamp.kind, setting, meaning: None }, sighting(at, stamp));
            continue;
        }
        let (mut rank, mut has_header_stamp) = (0, false);
        for (at, stamp) in forms.all_in(line).take(MOST_STAMPS_IN_LINE) {
            let label = Label::before(line, at);
            let meaning = label.as_ref().map(|label| label.meaning);
            let introduced_at = label.as_ref().map_or(at, |label| label.name.start);
            let is_in_object = line.starts_with(b"{") && label.as_ref().is_some_and(|label| label.is_quoted);
            let setting = if is_in_object { Setting::Header } else { Setting::of(line, introduced_at) };
            let is_in_message =
                label.is_some() && (has_header_stamp || matches!(line[..introduced_at], [.., b'?' | b'&']));
            if setting == Setting::Quoted || meaning == Some(Meaning::OtherTime) || is_in_message {
                continue;
            }
            has_header_stamp |= label.is_none() && setting == Setting::Header && stamp.kind == Kind::Dated;
            let sighting = Sighting { introduced_at, rank, ..sighting(at, stamp) };
            // A column of bare numbers is judged as a whole, whatever words are beside it.
            let is_column = label.is_none() && setting == Setting::Header && sighting.is_whole_number();
            let setting = if is_column { Setting::Sentence } else { setting };
            for place in Place::all_of(line, at, label.as_ref()) {
                add(Traits { place, kind: stamp.kind, setting, meaning }, sighting);
            }
            rank += usize::from(stamp.kind == Kind::Dated);
        }
    }
    candidates
}

fn leading(forms: &Forms, line: &[u8]) -> Option<(usize, Stamp, Setting)> {
    let indent = line.iter().take_while(|&&byte| setting::is_blank(byte)).count();
    let ((at, stamp), setting) = match forms.at_start(line) {
        Some(found) => (found, Setting::Header),
        None if indent > 0 => {
            (forms.at_start(&line[indent..]).map(|(at, stamp)| (indent + at, stamp))?, Setting::Indented)
        }
        None => return None,
    };
    // A number right before a date is the number of the record.
    let is_id = stamp.kind == Kind::Number && !stamp.has_fraction && {
        let next = line.get(at + stamp.length + 1..).and_then(|rest| forms.at_start(rest));
        next.is_some_and(|(_, next)| next.kind == Kind::Dated && next.settled(&Orders::UNKNOWN).is_some())
    };
    (!is_id).then_some((at, stamp, setting))
}
