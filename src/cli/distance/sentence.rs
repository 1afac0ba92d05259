//! The answer in words. "Equal" appears in no answer but a proved one.

use std::io::{self, Write};

use crate::cli::plural::counted;
use crate::distance::{Distance, Metric, Precision, Relation, Witness};

const SIDES: [&str; 2] = ["first", "second"];

pub(super) fn write(out: &mut impl Write, answer: &Distance) -> io::Result<()> {
    writeln!(out, "{}", verdict(answer))?;
    if let Some(unbounded) = &answer.outcome.unbounded {
        let (ours, theirs, letters) = (SIDES[unbounded.side], SIDES[1 - unbounded.side], &unbounded.letters);
        let most =
            if unbounded.most_in_other == 0 { "none".into() } else { format!("at most {}", unbounded.most_in_other) };
        writeln!(
            out,
            "  A word of the {ours} pattern can have any number of {letters}; one of the {theirs} has {most}."
        )?;
    }
    let is_hausdorff = matches!(answer.metric(), Metric::Hausdorff | Metric::HausdorffPaper);
    match answer.witnesses() {
        [far, near] if is_hausdorff => {
            let other = SIDES[usize::from(far.in_first())];
            let is_whole = answer.is_exact() || answer.metric() == Metric::Hausdorff;
            let among = if is_whole { "" } else { " that the stages reached" };
            writeln!(out, "  {}", acceptance(far))?;
            writeln!(out, "  The nearest word of the {other} pattern{among} is {}.", quoted(near.word()))
        }
        witnesses => witnesses.iter().try_for_each(|witness| writeln!(out, "  {}", acceptance(witness))),
    }
}

fn verdict(answer: &Distance) -> String {
    let (outcome, value) = (&answer.outcome, amount(answer));
    let reach = match answer.metric() {
        Metric::HausdorffPaper => counted(answer.depth(), "stage"),
        _ => counted(answer.depth(), "letter"),
    };
    let has_witness = !answer.witnesses().is_empty();
    match (outcome.relation, outcome.precision) {
        (Relation::Equal, _) => "The patterns are equal: the distance is exactly 0.".to_owned(),
        (_, Precision::Exact) if answer.value().is_infinite() && outcome.unbounded.is_none() => {
            "The distance is infinite: one pattern accepts no word at all.".to_owned()
        }
        (_, Precision::Exact) if answer.value().is_infinite() => "The distance is infinite.".to_owned(),
        (Relation::Different, Precision::Exact) if answer.value() == 0.0 => {
            "The distance is exactly 0, but the patterns differ.".to_owned()
        }
        (Relation::Undecided, Precision::Exact) => {
            format!("The distance is exactly {value}; whether the patterns differ is undecided.")
        }
        (_, Precision::Exact) => format!("The distance is exactly {value}."),
        (_, Precision::AtMost) if answer.metric() == Metric::Bodnarchuk => {
            format!("There is no difference up to {reach}: the distance is at most {value}.")
        }
        (_, Precision::AtMost) if !has_witness => format!("No pair of words of up to {reach} was found to measure."),
        (_, Precision::AtMost) => format!("The distance is at most {value}, after all words of up to {reach}."),
        (_, Precision::AtLeast) if !has_witness => {
            format!("There is no difference up to {reach}; longer words may differ.")
        }
        (_, Precision::AtLeast) if answer.witnesses()[0].word().chars().count() > answer.depth() => {
            format!("The distance is at least {value}, after all words of up to {reach} and some longer ones.")
        }
        (_, Precision::AtLeast) => format!("The distance is at least {value}, after all words of up to {reach}."),
        (_, Precision::Estimate) if !has_witness => {
            format!("There is no difference up to {reach} of Algorithm 2, which estimates 0; longer words may differ.")
        }
        (_, Precision::Estimate) => {
            format!("Algorithm 2 estimates the distance as {value} after {reach}; the estimate can err either way.")
        }
    }
}

fn amount(answer: &Distance) -> String {
    match answer.metric() {
        Metric::Bodnarchuk => {
            let power = answer.witnesses().first().map_or(answer.depth() + 1, |word| word.word().chars().count());
            if power <= 10 { format!("{} (2^-{power})", answer.value()) } else { format!("2^-{power}") }
        }
        _ => root(answer.value()),
    }
}

/// The square root of a whole number.
pub(super) fn root(value: f64) -> String {
    let is_plain = value.is_infinite() || value.fract() == 0.0;
    if is_plain { decimal(value) } else { format!("{} (√{})", decimal(value), (value * value).round()) }
}

pub(super) fn decimal(value: f64) -> String {
    if value.is_infinite() { "infinite".to_owned() } else { ((value * 1e6).round() / 1e6).to_string() }
}

/// Control characters and quotes are escaped.
pub(super) fn quoted(word: &str) -> String {
    format!("{word:?}")
}

fn acceptance(witness: &Witness) -> String {
    let word = quoted(witness.word());
    match (witness.in_first(), witness.in_second()) {
        (true, true) => format!("Both patterns accept {word}."),
        (in_first, _) => format!("Only the {} pattern accepts {word}.", SIDES[usize::from(!in_first)]),
    }
}
