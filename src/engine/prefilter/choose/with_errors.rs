//! With errors allowed, only what a few edits cannot destroy is checked.

use super::{Chooser, MOST_CHECKS, choices, letters_among};
use crate::engine::prefilter::bytes::{Shape, Spelling};
use crate::engine::prefilter::checks::{Check, LONGEST_WORD, MOST_EDITS, NearWord, WordHashes};
use crate::pattern::{Expr, Lengths, LetterSet, Words};

impl Chooser<'_> {
    /// An edit spoils at most one piece of a word, so one of `edits + 1` pieces is there unchanged.
    pub(super) fn with_errors(&mut self, expr: &Expr, edits: usize) {
        let (spelling, choices) = (self.spelling, choices(expr));
        if let [Expr::Words(words)] = choices[..] {
            return self.list_with_errors(words, edits);
        }
        let tapes = if self.machine.commutes() { self.tapes_by_rarity() } else { vec![(self.readable.clone(), false)] };
        let lead = Lengths { least: 0, most: expr.lengths().most.map(|most| most.saturating_add(edits)) };
        let lead = spelling.span(&self.readable, lead);
        for (own, _) in tapes {
            let others = self.readable.clone().intersection(&own.clone().complement());
            let between =
                if others.is_empty() { Shape::EMPTY } else { spelling.span(&others, Lengths { least: 0, most: None }) };
            let spelt = |piece: Vec<LetterSet>| {
                Shape::row(piece.iter().flat_map(|set| [between.clone(), spelling.letter(set)]).skip(1))
            };
            let pieces: Option<Vec<_>> =
                choices.iter().map(|choice| pieces(choice, &own, edits.saturating_add(1))).collect();
            let Some(pieces) = pieces else { continue };
            let pieces: Vec<Shape> = pieces.into_iter().flatten().map(spelt).collect();
            let pieces =
                if others.is_empty() || pieces.len() > MOST_CHECKS { vec![Shape::Choice(pieces)] } else { pieces };
            let checks: Option<Vec<Check>> =
                pieces.into_iter().map(|piece| self.chain(Shape::row([lead.clone(), piece]))).collect();
            self.sieves.extend(checks);
        }
        if !(spelling.is_wide || spelling.multi_line || self.machine.commutes())
            && edits <= MOST_EDITS
            && choices.len() <= MOST_CHECKS
        {
            let near = |choice: &&Expr| {
                let parts = Shape::new(choice, &|set| spelling.letter(set)).into_parts();
                let start = parts.iter().map_while(|part| if let Shape::Byte(set) = part { Some(*set) } else { None });
                let word: Vec<_> = start.take(LONGEST_WORD).map(|set| self.classes.of(set)).collect();
                (word.len() > edits).then_some(Check::NearWord(NearWord { word, edits }))
            };
            let checks: Option<Vec<Check>> = choices.iter().map(near).collect();
            self.sieves.extend(checks);
        }
    }

    /// The same for a long list, whose pieces are hashed.
    fn list_with_errors(&mut self, words: &Words, edits: usize) {
        let Spelling { is_wide, multi_line, .. } = self.spelling;
        if !(is_wide || multi_line || self.machine.commutes())
            && edits <= MOST_EDITS
            && let Some((pieces, latest)) = words.pieces(edits + 1, WordHashes::LONGEST_LEAD - MOST_EDITS)
        {
            let check = Check::WordHashes(WordHashes::new(&pieces, latest + edits));
            self.sieves.push(vec![check]);
        }
    }
}

/// `count` stretches that do not overlap and that every word of `expr` has in its projection on `own`.
fn pieces(expr: &Expr, own: &LetterSet, count: usize) -> Option<Vec<Vec<LetterSet>>> {
    fn add_runs(expr: &Expr, own: &LetterSet, runs: &mut Vec<Vec<LetterSet>>) {
        match expr {
            Expr::Concat(parts) => parts.iter().for_each(|part| add_runs(part, own, runs)),
            Expr::Letter(set) if letters_among(expr, own).least == 1 => {
                runs.last_mut().into_iter().for_each(|run| run.push(set.clone()))
            }
            _ if letters_among(expr, own).most == Some(0) => {}
            Expr::Repeat { body, least: 1.., .. } => {
                add_runs(body, own, runs);
                runs.push(Vec::new());
            }
            _ => runs.push(Vec::new()),
        }
    }
    let mut runs = vec![Vec::new()];
    add_runs(expr, own, &mut runs);
    // Each further piece goes to the run where that leaves the pieces longest.
    let mut shares = vec![0; runs.len()];
    for _ in 0..count {
        let best = (0..runs.len())
            .filter(|&run| shares[run] < runs[run].len())
            .max_by_key(|&run| runs[run].len() / (shares[run] + 1))?;
        shares[best] += 1;
    }
    let cut = |(run, share): (&Vec<LetterSet>, usize)| -> Vec<Vec<LetterSet>> {
        (0..share).map(|piece| run[piece * run.len() / share..(piece + 1) * run.len() / share].to_vec()).collect()
    };
    Some(runs.iter().zip(shares).flat_map(cut).collect())
}
