//! Targets for the parsers of patterns, and for the engines.

use super::{has_bit, split_first_line};
use crate::automata::{Costs, ErrorMetric, Tolerance};
use crate::engine::PlanOptions;
use crate::events::{self, Names};
use crate::pattern::{Edges, Expr, Glob, Notation, Syntax, Tapes};
use crate::search::agreement;
use crate::text;

/// The length to which a short text is repeated: nearly two blocks of the prefilter.
const STRETCHED_BYTES: usize = 8000;

/// Every parser of patterns must take any text without a panic, and be able to show its complaint.
pub fn parsers(data: &[u8]) {
    let written = text::decode(data);
    let mut names = Names::default();
    for name in ["a", "b", "c-d", "é"] {
        names.add(name).expect("a good name");
    }
    let faults = [
        Notation { syntax: Syntax::Paper, ..Notation::default() }.parse(&written).err(),
        Notation::default().parse(&written).err(),
        Tapes::parse(&[&written], false, false).err(),
        Glob::new(data).err(),
        events::parse(&written, &names).err(),
        names.tapes(&[written.to_string()], false).err(),
    ];
    for fault in faults.iter().flatten() {
        assert!(!fault.to_string().is_empty());
    }
    for advice in [Notation::default().advice(&written), Tapes::advice(&written)] {
        assert!(advice.warnings.iter().all(|warning| !warning.is_empty()));
    }
}

/// All engines must find the same matches. `data` is three bytes of options, a pattern, a line break and a text.
/// The parts of the pattern between `;` are also looked for in one pass, as events are.
pub fn engines(data: &[u8]) {
    let &[flags, tape_flags, error_flags, ref rest @ ..] = data else { return };
    let (pattern, sample) = split_first_line(rest);
    let notation = Notation { ignore_case: has_bit(flags, 0), multi_line: has_bit(flags, 1), ..Notation::default() };
    let edges = match (has_bit(flags, 3), has_bit(flags, 2)) {
        (false, _) => Edges::Anywhere,
        (true, false) => Edges::Word,
        (true, true) => Edges::Line,
    };
    let Ok(expr) = notation.parse(&pattern) else { return };
    let Some(tapes) = tapes_from(tape_flags, notation) else { return };
    let tolerance = tolerance_from(error_flags);
    let is_plain = !tapes.are_several() && tolerance.is_none();
    let options = PlanOptions { tapes, tolerance, multi_line: notation.multi_line, ..PlanOptions::default() };

    let bounds = Bounds::of(&options);
    if !bounds.allow(&pattern, &expr) {
        return;
    }
    let sample = &sample[..sample.len().min(bounds.text_bytes)];
    let stretches = is_plain && has_bit(flags, 6) && has_bit(flags, 7);
    let text = if stretches { stretched(sample) } else { sample.to_vec() };

    agreement::check(&expr.within(edges), &options, &text, &pattern);
    if is_plain && !notation.multi_line {
        let parts = pattern.split(';').filter_map(|part| notation.parse(part).ok());
        let parts: Vec<Expr> = parts.map(|part| part.within(edges)).collect();
        agreement::check_first_of(&parts, &text, &pattern);
    }
}

/// Each of the low four bits gives a class a tape of its own, and the fifth gives every letter one.
fn tapes_from(flags: u8, notation: Notation) -> Option<Tapes> {
    let mut classes = Vec::new();
    for (bit, class) in ["a", "b", "0-9", "é "].into_iter().enumerate() {
        if has_bit(flags, bit) {
            classes.push(class);
        }
    }
    Tapes::parse(&classes, has_bit(flags, 4), notation.ignore_case).ok()
}

/// From the lowest bit up: two for the radius, two for the cost of an insertion, one for that of a deletion, and one
/// for the metric.
fn tolerance_from(flags: u8) -> Option<Tolerance> {
    let radius = u32::from(flags & 0b11).min(2);
    if radius == 0 {
        return None;
    }
    let insertion = u32::from((flags >> 2) & 0b11);
    let deletion = if has_bit(flags, 4) { 2 } else { 1 };
    let metric = if has_bit(flags, 5) { ErrorMetric::PrefixHamming } else { ErrorMetric::Levenshtein };
    Some(Tolerance { radius, costs: Costs { insertion, deletion, substitution: 1 }, metric })
}

/// How large a case may be. Large automata, and loops over several tapes on long texts, would only find time-outs.
struct Bounds {
    pattern_bytes: usize,
    text_bytes: usize,
    /// The `n` of `a{n}`.
    repeat_count: u32,
}

impl Bounds {
    fn of(options: &PlanOptions) -> Self {
        match (options.tapes.are_several(), options.tolerance.is_some()) {
            (false, false) => Self { pattern_bytes: 40, text_bytes: usize::MAX, repeat_count: 9 },
            (true, false) | (false, true) => Self { pattern_bytes: 14, text_bytes: 20, repeat_count: 4 },
            (true, true) => Self { pattern_bytes: 6, text_bytes: 8, repeat_count: 4 },
        }
    }

    fn allow(&self, pattern: &str, expr: &Expr) -> bool {
        let has_large_count = expr.any(|part| match part {
            Expr::Repeat { least, most, .. } => most.unwrap_or(*least) > self.repeat_count,
            _ => false,
        });
        // Counts inside counts multiply.
        let has_several_counts = pattern.matches('{').count() > 1;
        pattern.len() <= self.pattern_bytes && !has_large_count && !has_several_counts
    }
}

/// Repeats the first half of `sample` on both sides of the second, which then lies near the edge of a block.
fn stretched(sample: &[u8]) -> Vec<u8> {
    let (filler, middle) = sample.split_at(sample.len() / 2);
    let copies = STRETCHED_BYTES / filler.len().max(1);
    [&filler.repeat(copies), middle, &filler.repeat(copies / 8)].concat()
}
