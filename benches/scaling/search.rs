//! The search, as threads, input and tapes are added.

use std::path::Path;

use crate::support::data::{self, Random};
use crate::support::{Bench, Fact, Job, Quantity, Result, Section};

/// From one that memory bounds to one that the automaton bounds.
const QUERIES: [&str; 3] = ["-c OutOfMemory", "-c --any-order received", "--count-matches '[a-z]+ [0-9]+'"];

/// No letter occurs twice in it.
const SIXTEEN_LETTERS: &str = "uncopyrightables";

pub fn threads(bench: &mut Bench, log: &Path) -> Result<()> {
    let mut section = Section::new("Threads", Quantity::Throughput, "`-j1` against `-j2`. The outputs must be equal.");
    for query in QUERIES {
        let jobs = [("1 thread", "-j1"), ("2 threads", "-j2")]
            .map(|(name, flag)| bench.mtgrep().named(name).words(flag).words(query).on(log));
        let Some(row) = bench.row(&mut section, query, &jobs)? else { continue };
        row.compare_outputs();
        if row.measurements[1].differs {
            bench.fault(format!("{query}: the output depends on the number of threads"));
        }
        row.fact("Speed-up", row.time_ratio(0, 1).map(Fact::Ratio));
    }
    bench.add(section);
    Ok(())
}

pub fn input_size(bench: &mut Bench, tenth: &Path, log: &Path) -> Result<()> {
    let text = "The first tenth of the log against all of it. Linear growth is 10× or less.";
    let mut section = Section::new("Input size", Quantity::Throughput, text);
    for query in QUERIES {
        let job = bench.mtgrep().words(query);
        let jobs = [job.clone().named("a tenth").on(tenth), job.named("whole log").on(log)];
        if let Some(row) = bench.row(&mut section, query, &jobs)? {
            row.fact("Growth of time", row.time_ratio(1, 0).map(Fact::Ratio));
        }
    }
    bench.add(section);
    Ok(())
}

pub fn tapes(bench: &mut Bench, log: &Path) -> Result<()> {
    let text = format!(
        "`-c {SIXTEEN_LETTERS}`, with its 16 letters dealt in turn onto the tapes. In a tenth of the log it is rare in \
         any order. In the other file every line is a shuffle of it, so with 16 tapes every line matches, and the \
         search meets up to 2^16 sets of letters."
    );
    let mut section = Section::new("Tapes", Quantity::Throughput, text);
    let (mut random, mut letters) = (Random(3), SIXTEEN_LETTERS.chars().collect::<Vec<_>>());
    let shuffles = (0..if bench.is_quick() { 2_000 } else { 30_000 }).map(|_| {
        random.shuffle(&mut letters);
        letters.iter().collect()
    });
    let shuffles = data::lines("shuffles.txt", shuffles)?;

    for (label, input) in [("a log", log), ("shuffles of the word", &shuffles)] {
        let jobs = [1, 2, 4, 8, 16].map(|tapes| {
            let tape = |first| SIXTEEN_LETTERS.chars().skip(first).step_by(tapes).collect::<String>();
            let name = format!("{tapes} tape{}", if tapes == 1 { "" } else { "s" });
            let flags = (1..tapes).flat_map(|first| ["-t".to_owned(), tape(first)]);
            bench.mtgrep().named(name).args(flags).args(["-c", SIXTEEN_LETTERS]).on(input)
        });
        bench.row(&mut section, label, &jobs)?;
    }
    bench.add(section);
    Ok(())
}

pub fn memory(bench: &mut Bench, tenth: &Path, log: &Path) -> Result<()> {
    let text = "The peak of heap and stacks, sampled every millisecond. The pages of a mapped file are not counted. \
                `-n .` prints every line.";
    let mut section = Section::new("Memory", Quantity::Memory, text);
    for query in ["-c error", "-c --any-order received", "-n ."] {
        let job = |name| bench.mtgrep().named(name).words(query);
        let jobs = [job("a tenth").on(tenth), job("whole log").on(log), job("whole, piped").piped_from(log)];
        bench.row(&mut section, query, &jobs)?;
    }
    bench.add(section);
    Ok(())
}

pub fn start_up(bench: &mut Bench, log: &Path) -> Result<()> {
    let text = "A search of 4 KB, which is nearly all the cost of starting and of compiling the pattern.";
    let mut section = Section { repeats: 10, ..Section::new("Start-up", Quantity::Time, text) };
    let small = data::head(log, 4_000)?;
    bench.peer("rg", "-V");
    bench.peer("grep", "-V");
    for query in ["-c error", r"-c -i '\w+ failed \w+'"] {
        let programs =
            [bench.mtgrep(), Job::new("ripgrep", "rg").words("--no-config"), Job::new("GNU grep", "grep").words("-E")];
        bench.row(&mut section, query, &programs.map(|job| job.words(query).on(&small)))?;
    }
    for query in ["-c --any-order received", "-c -k 2 authentication"] {
        bench.row(&mut section, query, &[bench.mtgrep().words(query).on(&small)])?;
    }
    bench.add(section);
    Ok(())
}
