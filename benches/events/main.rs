//! Event patterns: their speed against awk, and their time and memory as the log grows.

mod blocks;
mod rules;
#[path = "../support/mod.rs"]
pub mod support;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use rules::Rules;
use support::{Bench, Fact, Job, Options, Quantity, Result, Section, data, escaped, file_name};

const STRAYS: &str = "-vx --keys";
const IDLE: &str = "--idle 20000";

/// Measures event patterns against a mawk script, on a log and on ten times that log
#[derive(Parser)]
struct Arguments {
    /// A log whose keys end in digits [default: a generated one]
    #[arg(requires = "config")]
    log: Option<PathBuf>,

    /// Its config file, with --by=REGEX, --event=NAME=REGEX and the pattern
    config: Option<PathBuf>,

    #[command(flatten)]
    options: Options,
}

struct Workload {
    rules: Rules,
    /// mtgrep with the config file, listing the keys that stray from the pattern.
    strays: Job,
    log: PathBuf,
    tenfold: PathBuf,
    /// The keys in `log`.
    keys: u64,
}

fn main() -> ExitCode {
    let Arguments { log, config, options } = Arguments::parse();
    support::main("events", "Event patterns", &options, |bench| {
        let workload = prepare(bench, log.zip(config))?;
        bench.allow(20.0, 8.0);
        against_awk(bench, &workload)?;
        bench.allow(10.0, 2.5);
        growth(bench, &workload)?;
        memory(bench, &workload)
    })
}

fn prepare(bench: &mut Bench, given: Option<(PathBuf, PathBuf)>) -> Result<Workload> {
    let blocks = if bench.is_quick() { 1_000 } else { 20_000 };
    let (log, config, known_strays) = match given {
        Some((log, config)) => {
            bench.name_after(&log);
            (log, config, None)
        }
        None => (blocks::log(blocks)?, blocks::config()?, Some(blocks / blocks::FAULTY_EVERY)),
    };
    let (bytes, rules) = (data::size(&log)?, Rules::read(&config)?);
    let tenfold = rules.tenfold(&log)?;
    let strays = bench.mtgrep().words("--config").path(&config).words(STRAYS);

    let all_keys = bench.mtgrep().args(rules.arguments()).words("--keys .");
    let lines = |job: &Job, log: &PathBuf| bench.output_of(&job.clone().on(log)).map(|output| output.lines);
    let (keys, stray_keys) = (lines(&all_keys, &log)?, lines(&strays, &log)?);
    if keys == 0 || lines(&all_keys, &tenfold)? != 10 * keys {
        return Err("the log needs keys that stay keys when a digit is added to their end".into());
    }
    if lines(&strays, &tenfold)? != 10 * stray_keys || known_strays.is_some_and(|known| known != stray_keys) {
        bench.fault(format!("{STRAYS} lists a wrong number of keys"));
    }
    bench.note(format!(
        "The log is {} ({}{}), and the pattern is in {}. It has {} keys, of which {} stray from the pattern. The \
         tenfold log is ten copies of it with distinct keys.",
        escaped(&file_name(&log)),
        Fact::Bytes(bytes as f64),
        if known_strays.is_some() { ", generated from a fixed seed" } else { "" },
        escaped(&file_name(&config)),
        Fact::Count(keys),
        Fact::Count(stray_keys),
    ));
    Ok(Workload { rules, strays, log, tenfold, keys })
}

fn against_awk(bench: &mut Bench, workload: &Workload) -> Result<()> {
    let text = "On the tenfold log. mtgrep checks each key's sequence against the pattern, on all cores. The mawk \
                script does less, on one core: it classifies the same lines and tallies them by key. The two must \
                agree on the number of events.";
    let mut section = Section::new("Against awk", Quantity::Throughput, text);
    bench.peer("mawk", "-Wversion");
    let mawk = Job::new("mawk", "mawk").words("-f").path(&workload.rules.awk_script()?);
    let jobs = [workload.strays.clone(), mawk].map(|job| job.on(&workload.tenfold));
    if let Some(row) = bench.row(&mut section, STRAYS, &jobs)? {
        let count = bench.mtgrep().args(workload.rules.arguments()).words("-c .").on(&workload.tenfold);
        let events = bench.output_of(&count)?.count().ok_or("-c printed no number")?;
        bench.expect_count(&row.measurements[1], events);
        row.fact("Events", Fact::Count(events));
        row.fact("Speed-up", row.time_ratio(1, 0).map(Fact::Ratio));
    }
    bench.add(section);
    Ok(())
}

fn at_both_sizes(workload: &Workload, flags: &str, read: fn(Job, &std::path::Path) -> Job) -> [Job; 2] {
    [("the log", &workload.log), ("tenfold", &workload.tenfold)]
        .map(|(name, log)| read(workload.strays.clone().named(name).words(flags), log))
}

fn growth(bench: &mut Bench, workload: &Workload) -> Result<()> {
    let mut section = Section::new("Input size", Quantity::Throughput, "Linear growth is 10× or less.");
    if let Some(row) = bench.row(&mut section, STRAYS, &at_both_sizes(workload, "", Job::on))? {
        row.fact("Growth of time", row.time_ratio(1, 0).map(Fact::Ratio));
    }
    bench.add(section);
    Ok(())
}

fn memory(bench: &mut Bench, workload: &Workload) -> Result<()> {
    let text = "The peak of heap and stacks, sampled every millisecond, with the log on a pipe. Without `--idle` every \
                key stays open to the end. The cost of a key is the growth of the peak over the growth in keys.";
    let mut section = Section::new("Memory", Quantity::Memory, text);
    for flags in ["", IDLE] {
        let (label, jobs) = (format!("{STRAYS} {flags}"), at_both_sizes(workload, flags, Job::piped_from));
        let Some(row) = bench.row(&mut section, label.trim(), &jobs)? else { continue };
        if let (Some(small), Some(large)) = (row.measurements[0].peak_memory(), row.measurements[1].peak_memory()) {
            row.fact("Growth of memory", Fact::Ratio(large as f64 / small as f64));
            row.fact("For each key", Fact::Bytes((large as f64 - small as f64) / (9 * workload.keys) as f64));
        }
    }
    bench.add(section);
    Ok(())
}
