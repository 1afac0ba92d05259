//! How labels look to a reader: their colours, and how long they may be.

pub(super) const INK: &str = "#222222";
/// For notes, and for what is on no single tape.
pub(super) const GREY: &str = "#666666";
/// These stay apart for colour-blind readers (after Okabe and Ito).
const TAPE_COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#007f5f", "#b0508a", "#9a6b00", "#5b4bc4", "#222222"];

/// A set such as `[\p{Greek}&&\p{Ll}]` has no name, and as ranges it would be wider than the rest of its picture.
const LONGEST_SET: usize = 48;

/// The colour of the tape with this number, counted from 1. After the seventh tape the colours repeat.
pub(super) fn tape_colour(number: usize) -> &'static str {
    TAPE_COLOURS[(number - 1) % TAPE_COLOURS.len()]
}

/// `text`, cut short if it is a long set in brackets. JSON has it whole.
pub(super) fn shortened(text: &str) -> String {
    const ENDING: &str = "…]";
    let is_long_set = text.starts_with('[') && text.chars().nth(LONGEST_SET).is_some();
    if !is_long_set {
        return text.to_owned();
    }
    let kept: String = text.chars().take(LONGEST_SET - ENDING.chars().count()).collect();
    kept + ENDING
}
