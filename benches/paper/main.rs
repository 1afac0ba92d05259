//! Reproduces the paper's tables, and checks every count.

mod algorithm_1;
mod automaton;
mod cases;
#[path = "../support/mod.rs"]
pub mod support;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

use clap::Parser;

use automaton::Automaton;
use cases::{Case, Input, TAPES};
use support::{Bench, Fact, Job, Options, Quantity, Result, Section, data};

/// Runs the benchmark of the paper on multitape matching, and fails on a wrong count
#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    options: Options,

    /// The benchmark calls itself with this, so that Algorithm 1 is timed and capped as a process, like the others.
    #[arg(long, hide = true, num_args = 2, value_names = ["AUTOMATON", "TEXT"])]
    algorithm_1: Vec<PathBuf>,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let [automaton, text] = &arguments.algorithm_1[..] else {
        return support::main("paper", "The paper's benchmark", &arguments.options, run);
    };
    run_algorithm_1(automaton, text).map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run_algorithm_1(automaton: &Path, text: &Path) -> Result<()> {
    let automaton = Automaton::from_json(&fs::read(automaton)?)?;
    Ok(writeln!(io::stdout(), "{}", algorithm_1::count_matches(&automaton, &fs::read(text)?))?)
}

fn run(bench: &mut Bench) -> Result<()> {
    bench.allow(2.5, 0.6);
    bench.note(
        "A row is a case, its tapes and its pattern, in the paper's notation. `default` is mtgrep as it runs with no \
         option, on all cores. `match-word` is `--engine match-word`, the memoized MATCH_WORD alone, also on all \
         cores. `Algorithm 1` is the recursion as the paper prints it, on one core.",
    );
    let all_counts = || cases::PUBLISHED.iter().flat_map(|case| case.matches);
    let published = format!(
        "{} of these {} rows hold no match, and a scan for a letter that the file lacks settles them. The published \
         times are from the authors' program on another machine, so they give only the order of magnitude. The authors \
         count empty matches, and their random letters had no seed, so in cases 8 to 10 their counts are near ours \
         and not equal.",
        all_counts().filter(|&count| count == 0).count(),
        all_counts().count(),
    );
    let large = "The patterns that do match, on the 10 MB file of random letters. The paper has no such rows.";
    for (title, text, cases) in
        [("The published rows", published.as_str(), cases::PUBLISHED), ("The large rows", large, cases::LARGE)]
    {
        let mut section = Section::new(title, Quantity::Throughput, text);
        for case in cases {
            if !bench.is_quick() || case.input == Input::SmallRandom {
                (0..TAPES.len()).try_for_each(|variant| measure(bench, &mut section, case, variant))?;
            }
        }
        bench.add(section);
    }
    Ok(())
}

fn measure(bench: &mut Bench, section: &mut Section, case: &Case, variant: usize) -> Result<()> {
    let label = format!("{}, {} tape{}: {}", case.name, variant + 1, if variant == 0 { "" } else { "s" }, case.pattern);
    if !bench.wants(section, &label) {
        return Ok(());
    }
    let text = case.input.file()?;
    let with_pattern = |job: Job| job.words("--syntax paper").words(TAPES[variant]).args([case.pattern]);
    let count = with_pattern(bench.mtgrep().words("--count-matches"));

    let subset = bench.output_of(&with_pattern(bench.mtgrep().words("automaton --kind subset --format json")))?;
    let subset = data::fresh("subset.json", |file| file.write_all(&subset.head))?;
    let jobs = [
        count.clone().named("default").on(&text),
        count.clone().named("match-word").words("--engine match-word").on(&text),
        Job::new("Algorithm 1", env::current_exe()?).words("--algorithm-1").path(&subset).on(&text),
    ];
    let Some(row) = bench.row(section, &label, &jobs)? else { return Ok(()) };
    row.measurements.iter().for_each(|measurement| bench.expect_count(measurement, case.matches[variant]));
    if let support::Outcome::Failed(reason) = &row.measurements[2].outcome {
        bench.fault(format!("{label}: Algorithm 1 failed: {reason}"));
    }

    // These runs have no tight cap, so the counts are checked even where the timed runs were stopped.
    let expected_with_empty = case.with_empty.unwrap_or(case.matches);
    for (name, flag, expected) in [("Matches", "", case.matches), ("With empty", "--keep-empty", expected_with_empty)] {
        let counted = bench.output_of(&count.clone().words(flag).on(&text))?.count();
        if counted != Some(expected[variant]) {
            bench.fault(format!("{label}: {name} is {counted:?}, not {}", expected[variant]));
        }
        row.fact(name, counted.map(Fact::Count));
    }
    if let Some(published) = &case.published {
        row.fact("Published count", Fact::Count(published.matches[variant]));
        row.fact("Published time (another machine)", Fact::Seconds(published.milliseconds[variant] / 1e3));
    }
    row.fact("File", Fact::Text(support::file_name(&text)));
    Ok(())
}
