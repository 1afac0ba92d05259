//! The answer in words: a verdict, and under it the reasons and the witnesses.
//!
//! The word "equal" appears only where that is proved, so that a reader or a script which looks for it is never misled.

use std::io::{self, Write};

use super::wording::{quoted, square_root};
use crate::distance::{Distance, Metric, Precision, Relation, Witness};
use crate::text::plural::counted;

/// A Bodnarchuk distance is also written as a decimal down to 2^-10, which is 0.0009765625.
const LAST_POWER_IN_DECIMAL: usize = 10;

pub(super) fn write(out: &mut impl Write, answer: &Distance) -> io::Result<()> {
    writeln!(out, "{}", verdict(answer))?;
    if let Some(reason) = why_infinite(answer) {
        writeln!(out, "  {reason}")?;
    }
    match answer.witnesses() {
        [farthest, nearest] if is_hausdorff(answer.metric()) => {
            writeln!(out, "  {}", acceptance(farthest))?;
            writeln!(out, "  {}", nearest_word(answer, farthest, nearest))?;
        }
        witnesses => {
            for witness in witnesses {
                writeln!(out, "  {}", acceptance(witness))?;
            }
        }
    }
    Ok(())
}

pub(super) fn is_hausdorff(metric: Metric) -> bool {
    matches!(metric, Metric::Hausdorff | Metric::HausdorffPaper)
}

fn verdict(answer: &Distance) -> String {
    if answer.is_equal() {
        return "The patterns are equal: the distance is exactly 0.".to_owned();
    }
    match answer.outcome.precision {
        Precision::Exact => exact_value(answer),
        Precision::AtMost => upper_bound(answer),
        Precision::AtLeast => lower_bound(answer),
        Precision::Estimate => estimate(answer),
    }
}

fn exact_value(answer: &Distance) -> String {
    if answer.value().is_infinite() {
        return match answer.outcome.unbounded {
            // The reason follows on a line of its own.
            Some(_) => "The distance is infinite.".to_owned(),
            None => "The distance is infinite: one pattern accepts no word at all.".to_owned(),
        };
    }
    let value = amount(answer);
    if answer.outcome.relation == Relation::Undecided {
        format!("The distance is exactly {value}; whether the patterns differ is undecided.")
    } else if answer.value() == 0.0 {
        "The distance is exactly 0, but the patterns differ.".to_owned()
    } else {
        format!("The distance is exactly {value}.")
    }
}

fn upper_bound(answer: &Distance) -> String {
    let value = amount(answer);
    let depth = depth(answer);
    if answer.metric() == Metric::Bodnarchuk {
        format!("There is no difference up to {depth}: the distance is at most {value}.")
    } else if answer.witnesses().is_empty() {
        format!("No pair of words of up to {depth} was found to measure.")
    } else {
        format!("The distance is at most {value}, after all words of up to {depth}.")
    }
}

fn lower_bound(answer: &Distance) -> String {
    let value = amount(answer);
    let depth = depth(answer);
    match answer.witnesses().first() {
        None => format!("There is no difference up to {depth}; longer words may differ."),
        Some(farthest) if length(farthest) > answer.depth() => {
            format!("The distance is at least {value}, after all words of up to {depth} and some longer ones.")
        }
        Some(_) => format!("The distance is at least {value}, after all words of up to {depth}."),
    }
}

fn estimate(answer: &Distance) -> String {
    let value = amount(answer);
    let depth = depth(answer);
    if answer.witnesses().is_empty() {
        format!("There is no difference up to {depth} of Algorithm 2, which estimates 0; longer words may differ.")
    } else {
        format!("Algorithm 2 estimates the distance as {value} after {depth}; the estimate can err either way.")
    }
}

/// The depth with its unit.
fn depth(answer: &Distance) -> String {
    let unit = if answer.metric() == Metric::HausdorffPaper { "stage" } else { "letter" };
    counted(answer.depth(), unit)
}

/// The value as its metric writes it.
fn amount(answer: &Distance) -> String {
    if answer.metric() != Metric::Bodnarchuk {
        return square_root(answer.value());
    }
    // The power is a word's length. It is not taken from the value, since an `f64` cannot hold 2^-2000.
    let power = answer.witnesses().first().map_or(answer.depth() + 1, length);
    if power <= LAST_POWER_IN_DECIMAL { format!("{} (2^-{power})", answer.value()) } else { format!("2^-{power}") }
}

/// If the distance is infinite because only one pattern repeats some letters without end, a sentence that says so.
fn why_infinite(answer: &Distance) -> Option<String> {
    let unbounded = answer.outcome.unbounded.as_ref()?;
    let (endless, other) = if unbounded.side == 0 { ("first", "second") } else { ("second", "first") };
    let letters = &unbounded.letters;
    let most = match unbounded.most_in_other {
        0 => "none".to_owned(),
        count => format!("at most {count}"),
    };
    Some(format!("A word of the {endless} pattern can have any number of {letters}; one of the {other} has {most}."))
}

fn acceptance(witness: &Witness) -> String {
    let word = quoted(witness.word());
    match (witness.in_first(), witness.in_second()) {
        (true, true) => format!("Both patterns accept {word}."),
        (true, false) => format!("Only the first pattern accepts {word}."),
        (false, _) => format!("Only the second pattern accepts {word}."),
    }
}

fn nearest_word(answer: &Distance, farthest: &Witness, nearest: &Witness) -> String {
    let other = if farthest.in_first() { "second" } else { "first" };
    // Algorithm 2 cuts both languages short, so there may be a nearer word that it has not seen.
    let is_cut_short = answer.metric() == Metric::HausdorffPaper && !answer.is_exact();
    let caveat = if is_cut_short { " that the stages reached" } else { "" };
    format!("The nearest word of the {other} pattern{caveat} is {}.", quoted(nearest.word()))
}

fn length(witness: &Witness) -> usize {
    witness.word().chars().count()
}
