//! Conditions and tables, against DuckDB and jq on JSON and against mawk on other logs.

mod requests;
#[path = "../support/mod.rs"]
pub mod support;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use requests::{Format, RARE_ADDRESS};
use support::{Bench, Fact, Job, Options, Quantity, Result, Row, Section};

/// Measures conditions on fields, and tables, against DuckDB, jq and mawk
#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    options: Options,
}

/// How much of a peer's answer must be mtgrep's.
#[derive(Clone, Copy)]
enum Agreement {
    EveryByte,
    NumberOfRows,
}

fn main() -> ExitCode {
    let Arguments { options } = Arguments::parse();
    support::main("fields", "Conditions and tables", &options, |bench| {
        let requests = if bench.is_quick() { 20_000 } else { 1_000_000 };
        bench.note(format!("Each log has the same {} requests, from a fixed seed.", Fact::Count(requests as u64)));
        bench.peer("duckdb", "--version");
        bench.peer("jq", "--version");
        bench.peer("mawk", "-Wversion");
        bench.allow(20.0, 8.0);
        let json = requests::log(Format::Json, requests)?;
        conditions(bench, &json)?;
        tables(bench, &json)?;
        other_formats(bench, requests)
    })
}

fn conditions(bench: &mut Bench, log: &Path) -> Result<()> {
    let text = "Each program counts the lines that meet the condition. The speed-up is against the faster peer.";
    let mut section = Section::new("Conditions on JSON", Quantity::Throughput, text);
    let rows = [
        ["status>=500", "status >= 500", ".status >= 500"],
        [
            "took_ms>2s and path~parcels",
            "took_ms > 2000 and contains(path, 'parcels')",
            r#".took_ms > 2000 and (.path | contains("parcels"))"#,
        ],
        [
            &format!("peer.ip={RARE_ADDRESS}"),
            &format!("peer.ip = '{RARE_ADDRESS}'"),
            &format!(r#".peer.ip == "{RARE_ADDRESS}""#),
        ],
        ["level>=warn", "level in ('warn', 'error')", r#".level == "warn" or .level == "error""#],
    ];
    for [condition, sql, filter] in rows {
        let jobs = [
            bench.mtgrep().args(["-c", "--where", condition]).on(log),
            duckdb(&format!("select count(*) from log where {sql}"), log),
            Job::new("jq", "jq")
                .args(["-n", &format!("reduce (inputs | select({filter})) as $line (0; . + 1)")])
                .on(log),
        ];
        race(bench, &mut section, condition, &jobs, Agreement::EveryByte)?;
    }
    bench.add(section);
    Ok(())
}

fn tables(bench: &mut Bench, log: &Path) -> Result<()> {
    let text = "DuckDB's percentiles are exact and mtgrep's within 1%, so there only the numbers of rows are compared.";
    let mut section = Section::new("Tables of JSON", Quantity::Throughput, text);
    let rows = [
        (
            "--summary took_ms --by-field path",
            "select count(*), min(took_ms), quantile_disc(took_ms, [0.5, 0.95, 0.99]), max(took_ms), round(avg(took_ms), 2), \
             path from log group by path order by path",
            Agreement::NumberOfRows,
        ),
        (
            "--per 1m",
            "select strftime(minute, '%Y-%m-%dT%H:%M:%S'), count(*) \
             from (select date_trunc('minute', \"time\"::timestamp) as minute from log) group by minute order by minute",
            Agreement::EveryByte,
        ),
        (
            "--by-field peer.ip --top 10 -e ''",
            "select count(*), peer.ip from log group by 2 order by 1 desc, 2 limit 10",
            Agreement::EveryByte,
        ),
        ("--distinct peer.ip", "select count(distinct peer.ip) from log", Agreement::EveryByte),
    ];
    for (options, sql, agreement) in rows {
        let jobs = [bench.mtgrep().words(options).on(log), duckdb(sql, log)];
        race(bench, &mut section, options, &jobs, agreement)?;
    }
    bench.add(section);
    Ok(())
}

fn other_formats(bench: &mut Bench, requests: usize) -> Result<()> {
    let text = "Each program counts the lines with `status>=500`. mawk is told the column of the status.";
    let mut section = Section::new("Logfmt and access logs", Quantity::Throughput, text);
    for (label, format, status) in
        [("logfmt", Format::Logfmt, "substr($6, 8) + 0"), ("access log", Format::Access, "$9")]
    {
        let log = requests::log(format, requests)?;
        let jobs = [
            bench.mtgrep().args(["-c", "--where", "status>=500"]).on(&log),
            Job::new("mawk", "mawk").args([format!("{status} >= 500 {{ count++ }} END {{ print count }}")]).on(&log),
        ];
        race(bench, &mut section, label, &jobs, Agreement::EveryByte)?;
    }
    bench.add(section);
    Ok(())
}

/// `sql` reads the table `log`. Its rows are printed as mtgrep's are, with tabs and no header.
fn duckdb(sql: &str, log: &Path) -> Job {
    let job = Job::new("DuckDB", "duckdb").args(["-list", "-separator", "\t", "-noheader", "-c"]);
    job.naming(log, |path| format!("with log as (from read_ndjson('{}')) {sql}", path.replace('\'', "''")))
}

/// The first job is mtgrep.
fn race(bench: &mut Bench, section: &mut Section, label: &str, jobs: &[Job], agreement: Agreement) -> Result<()> {
    let Some(row) = bench.row(section, label, jobs)? else { return Ok(()) };
    check_answers(bench, row, agreement);
    let speed_up = (1..jobs.len()).filter_map(|peer| row.time_ratio(peer, 0)).min_by(f64::total_cmp);
    row.fact("Speed-up", speed_up.map(Fact::Ratio));
    Ok(())
}

fn check_answers(bench: &mut Bench, row: &Row, agreement: Agreement) {
    let [own, peers @ ..] = &row.measurements[..] else { return };
    for peer in peers {
        let (Some(ours), Some(theirs)) = (own.output(), peer.output()) else { continue };
        let agrees = match agreement {
            Agreement::EveryByte => ours == theirs,
            Agreement::NumberOfRows => ours.lines == theirs.lines,
        };
        if !agrees {
            bench.fault(format!("{} and {} give different answers", own.command, peer.name));
        }
    }
}
