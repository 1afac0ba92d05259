//! Inputs that are made to defeat the fast paths, each at three sizes.

use crate::support::data::{self, Random};
use crate::support::{Bench, Fact, Quantity, Result, Row, Section};

const SIZES: [(&str, usize); 3] = [("n", 1), ("2n", 2), ("4n", 4)];

struct WorstCase {
    label: &'static str,
    file: &'static str,
    query: &'static str,
    n: usize,
    /// The text of a size, and the count that the query must print for it.
    text: fn(usize) -> (String, u64),
}

const CASES: &[WorstCase] = &[
    WorstCase {
        label: "-t a '(ab)*' on a^n b^n",
        file: "balanced",
        query: "--count-matches -t a '(ab)*'",
        n: 500_000,
        text: |n| ("a".repeat(n) + &"b".repeat(n), 1),
    },
    WorstCase {
        label: "-t a '(ab)*' on a^n b^(n/2)",
        file: "unbalanced",
        query: "--count-matches -t a '(ab)*'",
        n: 1_000,
        text: |n| ("a".repeat(n) + &"b".repeat(n / 2), 1),
    },
    WorstCase {
        label: "a prefilter that always fires",
        file: "near-misses",
        query: "-c 'id=([0-9][0-9])+;'",
        n: 500_000,
        text: |n| ("id=12345; id=678; id=9012345; id=6;\n".repeat(n), 0),
    },
    WorstCase {
        label: "a DFA cache that thrashes",
        file: "coin-flips",
        query: "-c -x '[ab]*a[ab]{20}'",
        n: 5_000,
        text: coin_flips,
    },
];

fn coin_flips(lines: usize) -> (String, u64) {
    let mut random = Random(4);
    let lines: Vec<_> = (0..lines).map(|_| random.letters("ab", 100)).collect();
    let matches = lines.iter().filter(|line| line.chars().nth_back(20) == Some('a')).count();
    (lines.join("\n"), matches as u64)
}

pub fn measure(bench: &mut Bench) -> Result<()> {
    let text = "On one thread, so that a larger input gains nothing from being cut into chunks. The exponent is e in \
                time ∝ n^e, from the two largest sizes that finished: 1 is linear and 2 is quadratic. \
                On a^n b^(n/2), each of the first n/2 starts reads far before it fails. The prefilter's row \
                seeks `id=([0-9][0-9])+;` in n lines that are full of odd runs of digits. The cache's row is \
                `-x '[ab]*a[ab]{20}'`, whose DFA has 2^21 states, on n lines of 100 random letters.";
    let mut section = Section { may_refuse: true, ..Section::new("Worst cases", Quantity::Time, text) };
    for case in CASES {
        if !bench.wants(&section, case.label) {
            continue;
        }
        let n = if bench.is_quick() { case.n / 10 } else { case.n };
        let (mut jobs, mut counts) = (Vec::new(), Vec::new());
        for (name, factor) in SIZES {
            let (text, count) = (case.text)(n * factor);
            let input = data::fresh(&format!("{}-{name}.txt", case.file), |file| file.write_all(text.as_bytes()))?;
            jobs.push(bench.mtgrep().named(name).words("-j1").words(case.query).on(&input));
            counts.push(count);
        }
        let Some(row) = bench.row(&mut section, case.label, &jobs)? else { continue };
        for (measurement, count) in row.measurements.iter().zip(counts) {
            bench.expect_count(measurement, count);
        }
        row.fact("Value of n", Fact::Count(n as u64));
        row.fact("Exponent", exponent(row).map(Fact::Number));
    }
    bench.add(section);
    Ok(())
}

/// Each size is twice the one before it.
fn exponent(row: &Row) -> Option<f64> {
    (1..SIZES.len()).rev().find_map(|size| row.time_ratio(size, size - 1)).map(f64::log2)
}
