//! What the targets in `fuzz/` call. It is compiled only by `cargo fuzz`.

use std::io::{self, Read};

use crate::automata::{Costs, ErrorMetric, Tolerance};
use crate::engine::PlanOptions;
use crate::events::{self, Names};
use crate::input::{Chunks, Cutting, Input};
use crate::pattern::{Edges, Expr, Glob, Notation, Syntax, Tapes};
use crate::search::agreement;
use crate::text;
use crate::time::{StampFormat, Written};

/// Every parser of the project's own must take any text without a panic, and be able to show its complaint.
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
    let advice = [Notation::default().advice(&written), Tapes::advice(&written)];
    assert!(advice.iter().flat_map(|advice| &advice.warnings).all(|warning| !warning.is_empty()));
    assert!(faults.iter().flatten().all(|fault| !fault.to_string().is_empty()));
}

/// Three bytes of options, a pattern, a line break, and a text. Now and then its first half is repeated until it spans
/// several blocks, so that the second half lies near the edge of one. The parts of the pattern between `;` are also
/// looked for as events are.
pub fn engines(data: &[u8]) {
    let [flags, tapes, errors, rest @ ..] = data else { return };
    let (pattern, sample) = rest.split_at(text::line_end(rest, 0));
    let pattern = text::decode(text::without_ending(pattern));
    let notation = Notation { ignore_case: flags & 1 != 0, multi_line: flags & 2 != 0, ..Notation::default() };
    let edges = [Edges::Anywhere, Edges::Anywhere, Edges::Word, Edges::Line][usize::from(flags >> 2 & 3)];
    let classes: Vec<&str> = ["a", "b", "0-9", "é "]
        .into_iter()
        .enumerate()
        .filter(|(bit, _)| tapes >> bit & 1 == 1)
        .map(|(_, class)| class)
        .collect();
    let (Ok(expr), Ok(tapes)) =
        (notation.parse(&pattern), Tapes::parse(&classes, tapes & 16 != 0, notation.ignore_case))
    else {
        return;
    };
    let tolerance = (errors & 3 != 0).then(|| Tolerance {
        radius: u32::from(errors & 3).min(2),
        costs: Costs {
            insertion: u32::from(errors >> 2 & 3),
            deletion: u32::from(errors >> 4 & 1) + 1,
            substitution: 1,
        },
        metric: if errors & 32 == 0 { ErrorMetric::Levenshtein } else { ErrorMetric::PrefixHamming },
    });
    // Large automata, and loops over several tapes on long texts, would only find time-outs.
    let most_count = if tapes.are_several() || tolerance.is_some() { 4 } else { 9 };
    let is_large =
        expr.any(|part| matches!(part, Expr::Repeat { least, most, .. } if most.unwrap_or(*least) > most_count));
    let (most_pattern, most_text) = match (tapes.are_several(), tolerance.is_some()) {
        (false, false) => (40, usize::MAX),
        (true, true) => (6, 8),
        _ => (14, 20),
    };
    if is_large || pattern.len() > most_pattern || pattern.matches('{').count() > 1 {
        return;
    }
    let (first, second) = sample[..sample.len().min(most_text)].split_at(sample.len().min(most_text) / 2);
    let copies = if *flags >= 0xC0 && most_text == usize::MAX { 8000 / first.len().max(1) } else { 1 };
    let text = [&first.repeat(copies), second, &first.repeat(copies / 8)].concat();
    let options = PlanOptions { tapes, tolerance, multi_line: notation.multi_line, ..PlanOptions::default() };
    agreement::check(&expr.within(edges), &options, &text, &pattern);
    if most_text == usize::MAX && !notation.multi_line {
        let parts = pattern.split(';').filter_map(|part| notation.parse(part).ok());
        agreement::check_first_of(&parts.map(|part| part.within(edges)).collect::<Vec<_>>(), &text, &pattern);
    }
}

/// A first line that may be a `--time-format`, and a log. Whatever is read from it must be a time that exists.
pub fn stamps(data: &[u8]) {
    let (format, log) = data.split_at(text::line_end(data, 0));
    let given = StampFormat::from_strftime(&text::decode(text::without_ending(format))).ok();
    let placed = given.clone().map(|format| format.placed_by(log));
    for format in [given, placed, StampFormat::detect(log).ok().flatten()].into_iter().flatten() {
        assert!(!format.describe().is_empty());
        assert!(text::lines(data, 0..data.len()).filter_map(|line| format.read(&data[line])).all(Written::is_real));
    }
}

/// Gives at most so many bytes at a time.
struct Dribble<'a>(&'a [u8], usize);

impl Read for Dribble<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = into.len().min(self.1);
        self.0.read(&mut into[..count])
    }
}

/// The text of `data`, unless that is damaged or very long.
fn decoded(data: &[u8], step: usize, strips_colors: bool) -> Option<Vec<u8>> {
    let cutting = Cutting { strips_colors, unit_limit: crate::limits::UNIT_BYTES.at(1 << 20), ..Cutting::default() };
    let mut all = Vec::new();
    for chunk in Chunks::new(Input::from_reader(Dribble(data, step)), &cutting).ok()? {
        let chunk = chunk.ok().filter(|_| all.len() < 1 << 20)?;
        all.extend_from_slice(&chunk.text()[chunk.range.clone()]);
    }
    Some(all)
}

/// A byte of options, and a text, which must decode alike however it is delivered.
pub fn texts(data: &[u8]) {
    let [options, data @ ..] = data else { return };
    let [whole, dribbled] =
        [usize::MAX, usize::from(options & 7) + 1].map(|step| decoded(data, step, options & 8 != 0));
    assert!(whole.zip(dribbled).is_none_or(|(whole, dribbled)| whole == dribbled));
}

/// The first byte chooses a signature to put in front, or has the checksums of tar's headers put right.
pub fn containers(data: &[u8]) {
    const STARTS: [&[u8]; 5] =
        [b"PK\x03\x04", b"\x04\x22\x4D\x18", b"\x04\x22\x4D\x18\x40\x40\xC0", b"\x02\x21\x4C\x18", b"\x50\x2A\x4D\x18"];
    let [kind, rest @ ..] = data else { return };
    let start = STARTS.get(usize::from(kind & 7));
    let mut data = [start.copied().unwrap_or_default(), rest].concat();
    if start.is_none() {
        data.resize(data.len().next_multiple_of(512) + 512, 0);
        for block in data.chunks_exact_mut(512).filter(|block| block[0] & 1 == 1) {
            let mut header = tar::Header::from_byte_slice(block).clone();
            // Digits hardly come by chance, so the size is taken from one byte.
            header.set_size(u64::from(block[1]) * 5);
            header.set_cksum();
            block.copy_from_slice(header.as_bytes());
        }
    }
    decoded(&data, usize::MAX, false);
    decoded(&data, usize::from(kind >> 3) + 1, false);
}
