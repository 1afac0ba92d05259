//! The path through a simple regex that a backtracking search would try first.
//!
//! Most keys are a few literals and runs, as in `req=(\w+)`. If taking each run as far as it goes leads to the end of
//! the regex, that is the match, groups and all. If not, nothing is known, and the caller searches in earnest. A search by
//! such a key takes about half the time of one by the same key with a `|` in it, which has no first path.

use std::ops::RangeInclusive;

use regex_automata::util::look::{Look, LookMatcher};
use regex_automata::util::primitives::NonMaxUsize;
use regex_syntax::hir::{Class, Hir, HirKind};

/// Where a group starts or ends, if it took part in a match. Each group has two, and the whole match is the first group.
pub(super) type Slot = Option<NonMaxUsize>;

#[derive(Clone, Debug)]
pub(super) struct FirstPath {
    program: Vec<Instruction>,
    looks: LookMatcher,
}

#[derive(Clone, Debug)]
enum Instruction {
    Literal(Box<[u8]>),
    Run { members: Box<[bool; 256]>, least: usize, most: usize },
    Look(Look),
    Slot(usize),
}

/// Whether a byte is the same letter before and after the line is decoded.
pub(super) fn is_plain(byte: u8) -> bool {
    byte.is_ascii() && byte != b'\r' && byte != b'\n'
}

impl FirstPath {
    pub fn new(hir: &Hir) -> Option<Self> {
        let mut program = vec![Instruction::Slot(0)];
        compile(hir, &mut program)?;
        program.push(Instruction::Slot(1));
        Some(Self { program, looks: LookMatcher::new() })
    }

    /// Fills all of `slots` if the path leads to a match from `at`. It gives up where the text would need decoding.
    #[inline]
    pub fn leads_to_match(&self, text: &[u8], mut at: usize, slots: &mut [Slot]) -> bool {
        let is_plain_at = |at: usize| text.get(at).is_none_or(|&byte| is_plain(byte));
        for instruction in &self.program {
            let holds = match instruction {
                Instruction::Literal(bytes) => {
                    let found = text.get(at..at + bytes.len());
                    at += bytes.len();
                    // Literals are short, so a call to compare memory would cost more than this loop.
                    found.is_some_and(|found| found.iter().eq(bytes.iter()))
                }
                Instruction::Run { members, least, most } => {
                    let length = text[at..].iter().take(*most).take_while(|&&byte| members[usize::from(byte)]).count();
                    at += length;
                    length >= *least && (length == *most || is_plain_at(at))
                }
                Instruction::Look(look) => {
                    is_plain_at(at.wrapping_sub(1)) && is_plain_at(at) && self.looks.matches(*look, text, at)
                }
                Instruction::Slot(slot) => {
                    slots[*slot] = NonMaxUsize::new(at);
                    true
                }
            };
            if !holds {
                return false;
            }
        }
        true
    }
}

/// `None` if `hir` has a choice, or repeats more than one letter.
fn compile(hir: &Hir, program: &mut Vec<Instruction>) -> Option<()> {
    match hir.kind() {
        HirKind::Empty => {}
        HirKind::Literal(literal) if literal.0.iter().copied().all(is_plain) => {
            program.push(Instruction::Literal(literal.0.clone()))
        }
        HirKind::Class(_) => program.push(Instruction::Run { members: plain_members(hir)?, least: 1, most: 1 }),
        HirKind::Repetition(repeat) if repeat.greedy => {
            let (least, most) = (repeat.min as usize, repeat.max.map_or(usize::MAX, |most| most as usize));
            program.push(Instruction::Run { members: plain_members(&repeat.sub)?, least, most });
        }
        HirKind::Look(look) => program.push(Instruction::Look(Look::from_repr(look.as_repr())?)),
        HirKind::Capture(group) => {
            program.push(Instruction::Slot(2 * group.index as usize));
            compile(&group.sub, program)?;
            program.push(Instruction::Slot(2 * group.index as usize + 1));
        }
        HirKind::Concat(parts) => parts.iter().try_for_each(|part| compile(part, program))?,
        HirKind::Literal(_) | HirKind::Repetition(_) | HirKind::Alternation(_) => return None,
    }
    Some(())
}

/// `None` unless `hir` is one letter or a class.
fn plain_members(hir: &Hir) -> Option<Box<[bool; 256]>> {
    let ranges: Vec<RangeInclusive<char>> = match hir.kind() {
        HirKind::Literal(literal) if literal.0.len() == 1 => vec![literal.0[0].into()..=literal.0[0].into()],
        HirKind::Class(Class::Unicode(class)) => class.iter().map(|range| range.start()..=range.end()).collect(),
        HirKind::Class(Class::Bytes(class)) => class.iter().map(|it| it.start().into()..=it.end().into()).collect(),
        _ => return None,
    };
    let holds = |byte: u8| is_plain(byte) && ranges.iter().any(|range| range.contains(&byte.into()));
    Some(Box::new(std::array::from_fn(|byte| holds(byte as u8))))
}
