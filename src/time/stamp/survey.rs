//! Chooses, from a sample of an input, the spots where its lines have their own stamps.

use super::fields::{Kind, Orders, SECOND};
use super::label::Meaning;
use super::place::Place;
use super::setting::{self, Setting};
use super::sighting::{self, Candidate, Sighting};
use super::spot::{Forms, Spot, has_full_date};
use super::stencil::Stencil;
use super::{Written, known};
use crate::error::{Error, Result};

/// A line with no stamp is tried at every spot, so they are few.
const MOST_SPOTS: usize = 6;
const DAY: i64 = 86_400;

type MonthAndDay = (i8, i8);

/// The spots of `lines`, in the order in which to try them. Each round chooses one among the lines still unexplained.
pub(super) fn spots(forms: &Forms, mut lines: Vec<(usize, &[u8])>) -> Result<Vec<Spot>> {
    let mut chosen: Vec<Candidate> = Vec::new();
    while chosen.len() < MOST_SPOTS {
        let mut candidates = sighting::candidates(forms, &lines);
        let unindented = lines.iter().filter(|(_, line)| !setting::is_indented(line)).count();
        candidates.retain(|candidate| match (forms, &chosen[..]) {
            (Forms::Given(_), []) => true,
            (Forms::Known, []) => candidate.is_credible(unindented),
            _ => candidate.is_credible(unindented) && candidate.goes_with(&chosen),
        });
        let most = candidates.iter().map(|candidate| candidate.sightings.len()).max().unwrap_or(1);
        let Some(best) = candidates.into_iter().min_by_key(|candidate| -candidate.score(most)) else { break };
        lines.retain(|(number, _)| best.sightings.binary_search_by_key(number, |seen| seen.number).is_err());
        chosen.push(best);
    }
    let stamped: usize = chosen.iter().map(|candidate| candidate.sightings.len()).sum();
    chosen.sort_by_key(|candidate| candidate.traits.place != Place::Start);
    chosen.iter().map(|candidate| candidate.spot(forms, stamped)).collect()
}

impl Candidate<'_> {
    /// The microseconds from each stamp to the next, among a hundred or so that are spread over the sample.
    fn steps(&self) -> impl Iterator<Item = i64> {
        let spread = self.sightings.iter().step_by(self.sightings.len().div_ceil(100));
        spread.clone().zip(spread.skip(1)).filter_map(|(earlier, later)| earlier.micros_until(later))
    }

    fn moves(&self) -> bool {
        self.steps().any(|step| step != 0)
    }

    fn mostly_advances(&self) -> bool {
        self.steps().filter(|&step| step > 0).count() > 2 * self.steps().filter(|&step| step < 0).count()
    }

    /// Whether these could be stamps at all, among `lines` lines, and not ids, durations or quoted dates.
    fn is_credible(&self, lines: usize) -> bool {
        let (traits, first, count) = (self.traits, &self.sightings[0], self.sightings.len());
        let is_usual = 2 * count >= lines;
        let is_a_series = count >= 3 && self.mostly_advances();
        let is_named = matches!(traits.meaning, Some(Meaning::LineTime | Meaning::SomeTime));
        let is_at_start = traits.place == Place::Start;
        let is_in_header = traits.setting == Setting::Header;
        let follows_word = |seen: &Sighting| seen.word_before().is_some();
        match traits.kind {
            _ if traits.place == Place::Anywhere && !is_a_series => false,
            _ if traits.meaning == Some(Meaning::LineTime) && is_in_header => true,
            Kind::Dated => is_in_header || is_usual || is_a_series || traits.meaning == Some(Meaning::LineTime),
            Kind::Clock if traits.meaning.is_some() => is_named && is_usual,
            Kind::Clock if is_at_start => is_in_header || is_usual,
            Kind::Clock if is_in_header && !self.sightings.iter().all(follows_word) => is_usual || is_a_series,
            Kind::Clock => is_usual && is_a_series,
            Kind::Number if traits.meaning.is_some() => is_named && is_usual,
            // Ids are scattered over the decades.
            Kind::Number if self.steps().any(|step| step.abs() > 3650 * DAY * SECOND) => false,
            Kind::Number if is_at_start && !is_in_header => is_usual,
            Kind::Number if is_at_start => is_usual || is_a_series || !first.is_whole_number() || first.at > 0,
            Kind::Number if !first.is_whole_number() => {
                is_usual && (is_a_series || is_in_header && !follows_word(first))
            }
            Kind::Number => {
                let is_introduced =
                    follows_word(first) && self.sightings.iter().all(|seen| seen.word_before() == first.word_before());
                let is_counter = self.steps().all(|step| Some(step) == self.steps().next());
                count >= 5
                    && 10 * count >= 9 * lines
                    && traits.place != Place::Anywhere
                    && !is_introduced
                    && !is_counter
            }
        }
    }

    /// Whether these are the stamps of lines in another format, beside the `chosen` ones. Most are only quoted.
    fn goes_with(&self, chosen: &[Candidate]) -> bool {
        let (traits, first, main) = (self.traits, &self.sightings[0], &chosen[0]);
        let is_within = |seconds: i64| {
            let is_close = |seen: &&Sighting| {
                let next = main.sightings.partition_point(|other| other.number < seen.number);
                let gaps =
                    [next.checked_sub(1), Some(next)].map(|index| main.sightings.get(index?)?.micros_until(seen));
                matches!(gaps, [Some(0..), Some(..=0)])
                    || gaps.iter().flatten().any(|gap| gap.abs() <= seconds * SECOND)
            };
            5 * self.sightings.iter().filter(is_close).count() >= 4 * self.sightings.len()
        };
        let is_at_same_place = traits.place == main.traits.place && traits.place != Place::Anywhere;
        let is_far_commoner = self.sightings.len() >= 10 * main.sightings.len() && self.mostly_advances();
        match traits.setting {
            Setting::Header if traits.place == Place::Start => match traits.kind {
                Kind::Dated => true,
                Kind::Clock => {
                    first.stamp.has_fraction && !self.sightings.iter().all(Sighting::is_like_duration) || is_within(600)
                }
                Kind::Number => !first.is_whole_number() || is_within(DAY),
            },
            _ if is_far_commoner => true,
            Setting::Header if setting::is_access_log(first.before()) => true,
            Setting::Header
                if traits.kind == Kind::Dated && self.sightings.iter().all(Sighting::follows_only_codes) =>
            {
                true
            }
            Setting::Header => {
                let is_unworded =
                    traits.meaning.is_none_or(|meaning| meaning == Meaning::LineTime) && first.word_before().is_none();
                is_unworded && is_within(if traits.kind == Kind::Clock { 600 } else { DAY })
            }
            Setting::Sentence => is_at_same_place && self.moves() && is_within(10),
            Setting::Indented | Setting::Quoted => false,
        }
    }

    /// How likely these are to be the lines' own stamps, where the commonest candidate is in `most` lines.
    fn score(&self, most: usize) -> i64 {
        let (traits, first, count) = (self.traits, &self.sightings[0], self.sightings.len());
        let is_nested =
            matches!(traits.place, Place::Value { nesting, .. } if nesting.braces > 1 || nesting.is_in_string);
        let is_glued = matches!(first.before(), [.., b'.' | b'-' | b'_' | b'/'] | [.., b'0'..=b'9' | b'a'..=b'l']);
        let is_unlikely =
            matches!(first.stamp.written, Written::Unix { micros } if !known::PLAUSIBLE_MICROS.contains(&micros));
        let is_bare_number = first.is_whole_number() && traits.meaning.is_none();
        let should_move = count >= 8 && traits.meaning != Some(Meaning::LineTime);
        let points = [
            (traits.place == Place::Start, 60),
            (traits.meaning == Some(Meaning::LineTime), 50),
            (traits.meaning == Some(Meaning::SomeTime), 5),
            (traits.meaning == Some(Meaning::Unknown), -10),
            (traits.setting != Setting::Header && !is_bare_number, -110),
            (traits.place == Place::Anywhere, -15),
            (is_nested, -20),
            (is_glued, -40),
            (is_unlikely, -80),
            (should_move && !self.moves(), -25),
            (should_move && !self.mostly_advances(), -15),
            (traits.kind == Kind::Clock, -15),
            (has_full_date(&first.stamp) || first.stamp.unordered.is_some(), 8),
            (is_bare_number, -6),
            (first.stamp.has_fraction, 3),
        ];
        let earned: i64 = points.iter().filter(|(holds, _)| *holds).map(|(_, points)| points).sum();
        (100 * count / most) as i64 - 12 * first.rank.min(3) as i64 + earned
    }

    /// Refuses dates whose order is open, unless they are strays among the `stamped` lines.
    fn spot(&self, forms: &Forms, stamped: usize) -> Result<Spot> {
        let dates: Vec<_> = self.sightings.iter().filter_map(|seen| seen.stamp.unordered).collect();
        let orders = Orders::of(&dates);
        let is_open = |seen: &&Sighting| seen.stamp.unordered.is_some_and(|date| orders.left_for(date).count() != 1);
        if let Some(open) = self.sightings.iter().find(is_open)
            && 10 * self.sightings.iter().filter(is_open).count() > stamped
        {
            return Err(refusal(open, &orders));
        }
        let first = &self.sightings[0];
        let (form, stencil) = match forms {
            Forms::Known => {
                let form = known::spell(&first.line[first.at..], &orders).unwrap_or_default();
                let stencil = Stencil::of_known(&form).filter(|_| !is_open(&first));
                (form, stencil)
            }
            Forms::Given(given) => (given.format.clone(), Stencil::of_given(&given.format)),
        };
        let (place, kind, setting) =
            (self.traits.place.kept(first.introduced_at), self.traits.kind, self.traits.setting);
        Ok(Spot { place, kind, setting, orders, form, stencil })
    }
}

fn refusal(seen: &Sighting, orders: &Orders) -> Error {
    let text = &seen.line[seen.at..];
    let stamp = String::from_utf8_lossy(&text[..seen.stamp.length]);
    let left: Vec<_> = seen.stamp.unordered.iter().flat_map(|&date| orders.left_for(date)).collect();
    let spell = |&order| Some(format!("'{}'", known::spell(text, &Orders::only(order))?));
    let formats: Vec<String> = left.iter().filter_map(spell).collect();
    Error::timestamps(match &formats[..] {
        [] => format!("no one order of day, month and year fits {stamp:?} and the other stamps; give --time-format"),
        _ => format!(
            "the date in {stamp:?} could be read in more than one order; give --time-format {}",
            formats.join(" or ")
        ),
    })
}

impl Sighting<'_> {
    /// The time from this stamp to `later`, as they are written, in so far as both have a year and a date.
    fn micros_until(&self, later: &Self) -> Option<i64> {
        let ((year, date, micros), (later_year, later_date, later_micros)) = (self.fields()?, later.fields()?);
        let days = match date.zip(later_date) {
            Some(dates) if dates.0 != dates.1 || year != later_year => {
                let day =
                    |year: Option<i16>, (month, day)| jiff::civil::Date::new(year.unwrap_or(2000), month, day).ok();
                day(year.or(later_year), dates.0)?.duration_until(day(later_year.or(year), dates.1)?).as_secs() / DAY
            }
            _ => 0,
        };
        Some(days * DAY * SECOND + later_micros - micros)
    }

    /// The year, the date and the time of day. Of a date whose order is open, only the time of day is used.
    fn fields(&self) -> Option<(Option<i16>, Option<MonthAndDay>, i64)> {
        match self.stamp.settled(&Orders::UNKNOWN).unwrap_or(self.stamp.written) {
            Written::Civil { year, date, micros_of_day, .. } => Some((year, date, micros_of_day)),
            Written::Unix { micros } => {
                let utc = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::from_microsecond(micros).ok()?);
                Some((Some(utc.year()), Some((utc.month(), utc.day())), micros.rem_euclid(DAY * SECOND)))
            }
        }
    }

    fn is_like_duration(&self) -> bool {
        self.fields().is_some_and(|(.., micros)| micros < 3600 * SECOND)
    }
}
