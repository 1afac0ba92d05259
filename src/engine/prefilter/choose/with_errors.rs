//! With errors allowed, only what a few edits cannot destroy is checked.
//!
//! An edit spoils at most one piece of a word. So if the word is cut into one more piece than there are edits, some
//! piece is there unchanged: whatever is one edit from `connection` holds `conne` or `ction`. Where each letter is one
//! byte, the edit distance itself is then worked out for the starts that are left.

use super::{Chooser, MOST_CHECKS, choices, letters_among};
use crate::engine::prefilter::bytes::Shape;
use crate::engine::prefilter::checks::{Check, LONGEST_WORD, MOST_EDITS, NearWord, WordHashes};
use crate::pattern::{Expr, Lengths, LetterSet, Words};

/// Letters that follow each other in every word of a pattern.
type Run = Vec<LetterSet>;

impl Chooser<'_> {
    pub(super) fn with_errors(&mut self, expr: &Expr, edits: usize) {
        let choices = choices(expr);
        let is_bytewise = self.spelling.has_one_byte_per_letter() && !self.machine.commutes() && edits <= MOST_EDITS;
        if let [Expr::Words(words)] = choices[..] {
            if is_bytewise {
                self.require_hashed_piece(words, edits);
            }
            return;
        }

        // A piece may lie anywhere in a match, so any letters may lead up to it.
        let longest_match = expr.lengths().most.map(|most| most.saturating_add(edits));
        let lead = self.spelling.span(&self.readable, Lengths { least: 0, most: longest_match });
        let tapes = if self.machine.commutes() {
            self.tapes_by_rarity().into_iter().map(|tape| tape.letters).collect()
        } else {
            vec![self.readable.clone()]
        };
        for own in &tapes {
            self.require_piece(&choices, own, &lead, edits);
        }

        if is_bytewise && choices.len() <= MOST_CHECKS {
            let sieve: Option<Vec<Check>> = choices.iter().map(|choice| self.near_word(choice, edits)).collect();
            self.sieves.extend(sieve);
        }
    }

    /// Adds the sieve that, after `lead`, a match has a piece of one of `choices` on the tape with the letters `own`.
    fn require_piece(&mut self, choices: &[&Expr], own: &LetterSet, lead: &Shape, edits: usize) {
        let others = self.letters_besides(own);
        let between = if others.is_empty() {
            Shape::EMPTY
        } else {
            self.spelling.span(&others, Lengths { least: 0, most: None })
        };
        let mut shapes = Vec::new();
        for choice in choices {
            let Some(pieces) = pieces(choice, own, edits.saturating_add(1)) else { return };
            shapes.extend(pieces.iter().map(|piece| self.spell_apart(piece, &between)));
        }
        // Pieces with nothing between their letters can share one probe.
        if others.is_empty() || shapes.len() > MOST_CHECKS {
            shapes = vec![Shape::Choice(shapes)];
        }
        self.require_one_of(shapes.into_iter().map(|piece| Shape::row([lead.clone(), piece])));
    }

    /// The letters of `piece`, with `between` from each to the next.
    fn spell_apart(&self, piece: &[LetterSet], between: &Shape) -> Shape {
        let mut parts = Vec::new();
        for set in piece {
            if !parts.is_empty() {
                parts.push(between.clone());
            }
            parts.push(self.spelling.letter(set));
        }
        Shape::row(parts)
    }

    /// The same sieve for a long list of words, whose pieces are hashed.
    fn require_hashed_piece(&mut self, words: &Words, edits: usize) {
        if let Some((pieces, latest_start)) = words.pieces(edits + 1, WordHashes::LONGEST_LEAD - MOST_EDITS) {
            let check = Check::WordHashes(WordHashes::new(&pieces, latest_start + edits));
            self.sieves.push(vec![check]);
        }
    }

    /// The check that a match starts near the plain word with which `expr` begins. `None` if the edits could delete all
    /// of that word.
    fn near_word(&mut self, expr: &Expr, edits: usize) -> Option<Check> {
        let mut word = Vec::new();
        for part in self.spelling.shape(expr).into_parts().into_iter().take(LONGEST_WORD) {
            let Shape::Byte(set) = part else { break };
            word.push(self.classes.of(set));
        }
        (word.len() > edits).then_some(Check::NearWord(NearWord { word, edits }))
    }
}

/// `count` runs that do not overlap, and that every word of `expr` has among its letters of `own`. `None` if it has too
/// few such letters.
fn pieces(expr: &Expr, own: &LetterSet, count: usize) -> Option<Vec<Run>> {
    let mut runs = vec![Run::new()];
    add_runs(expr, own, &mut runs);
    // How many pieces each run is cut into. Each further piece goes to the run where that leaves the pieces longest.
    let mut shares = vec![0; runs.len()];
    for _ in 0..count {
        let with_room = (0..runs.len()).filter(|&run| shares[run] < runs[run].len());
        let best = with_room.max_by_key(|&run| runs[run].len() / (shares[run] + 1))?;
        shares[best] += 1;
    }
    let mut pieces = Vec::new();
    for (run, share) in runs.iter().zip(shares) {
        for piece in 0..share {
            let start = piece * run.len() / share;
            let end = (piece + 1) * run.len() / share;
            pieces.push(run[start..end].to_vec());
        }
    }
    Some(pieces)
}

/// Appends the letters of `own` in `expr` to the last of `runs`, and begins a new run wherever its words may differ.
fn add_runs(expr: &Expr, own: &LetterSet, runs: &mut Vec<Run>) {
    match expr {
        Expr::Concat(parts) => {
            for part in parts {
                add_runs(part, own, runs);
            }
        }
        Expr::Letter(set) if letters_among(expr, own).least == 1 => {
            if let Some(run) = runs.last_mut() {
                run.push(set.clone());
            }
        }
        // What lies wholly on other tapes does not break a run.
        _ if letters_among(expr, own).most == Some(0) => {}
        Expr::Repeat { body, least: 1.., .. } => {
            add_runs(body, own, runs);
            runs.push(Run::new());
        }
        _ => runs.push(Run::new()),
    }
}
