//! The paper's Algorithm 1 as it is printed, with no memo, as the baseline for mtgrep's engines.

use crate::automaton::{Automaton, LETTERS};

/// The comments give the paper's line numbers.
fn match_word(automaton: &Automaton, state: usize, word: &mut [&[u8]]) -> bool {
    // 3–7
    if word.iter().all(|tape| tape.is_empty()) {
        return automaton.is_final[state];
    }
    // 8–10
    for &tape in &automaton.tapes_from[state] {
        let unread = word[tape];
        // 11–13
        if let Some((&letter, rest)) = unread.split_first()
            && let Some(next) = automaton.delta[state][usize::from(letter)]
        {
            // 14–15. The paper passes a new tuple; this one is changed and put back.
            word[tape] = rest;
            let found = match_word(automaton, next as usize, word);
            word[tape] = unread;
            // 16–17
            if found {
                return true;
            }
        }
    }
    // 18
    false
}

/// Counts the non-empty maximal words of `text`.
///
/// Algorithm 1 tests one word, and the paper prints no loop around it. This loop tries the stretches at each start from
/// the longest down. To be fair to the algorithm, it leaves out those that are longer than any word of the pattern, or
/// that have more of some letter.
pub fn count_matches(automaton: &Automaton, text: &[u8]) -> u64 {
    let longest = automaton.most(|_| true);
    let mut allowance: [usize; LETTERS] = std::array::from_fn(|letter| automaton.most(|other| other == letter));
    let tape_of = |letter: u8| automaton.tape_of[usize::from(letter)];
    let projection = |tape| text.iter().copied().filter(|&letter| tape_of(letter) == tape).collect();
    let projections: Vec<Vec<u8>> = (0..automaton.tapes).map(projection).collect();

    // The window `start..end` is the longest stretch worth trying; `spans` is where it lies in each projection.
    let (mut start, mut end, mut spans) = (0, 0, vec![0..0; automaton.tapes]);
    let (mut word, mut matches) = (Vec::new(), 0);
    while start < text.len() {
        while let Some(&letter) = text.get(end).filter(|&&letter| allowance[usize::from(letter)] > 0)
            && end - start < longest
        {
            allowance[usize::from(letter)] -= 1;
            spans[tape_of(letter)].end += 1;
            end += 1;
        }
        if start == end {
            let span = &mut spans[tape_of(text[start])];
            *span = span.end + 1..span.end + 1;
            (start, end) = (start + 1, end + 1);
            continue;
        }

        word.clear();
        word.extend(projections.iter().zip(&spans).map(|(projection, span)| &projection[span.clone()]));
        let mut length = end - start;
        while length > 0 && !match_word(automaton, automaton.initial, &mut word) {
            length -= 1;
            word[tape_of(text[start + length])].split_off_last();
        }
        matches += u64::from(length > 0);

        for &letter in &text[start..start + length.max(1)] {
            allowance[usize::from(letter)] += 1;
            spans[tape_of(letter)].start += 1;
        }
        start += length.max(1);
    }
    matches
}
