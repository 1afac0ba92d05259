//! One run of a benchmark, from its options to its report.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use super::job::{installed, quoted};
use super::measure::{self, Schedule};
use super::process::{self, Output, Run};
use super::report::Report;
use super::{
    Job, Measurement, Options, Outcome, Quantity, Result, Row, Section, chart, file_name, json, markdown, overview,
    system,
};

/// For the runs that prepare or check a row and are not timed.
const UNTIMED_CAP: Duration = Duration::from_secs(60);

pub struct Bench {
    options: Options,
    binary: PathBuf,
    cap: Duration,
    budget: Duration,
    report: Report,
    cached_inputs: HashSet<PathBuf>,
}

/// Runs `body` and writes the reports. The status is 1 if an answer was wrong, and 2 if nothing could be reported.
pub fn main(name: &str, title: &str, options: &Options, body: impl FnOnce(&mut Bench) -> Result<()>) -> ExitCode {
    if !options.bench {
        return ExitCode::SUCCESS;
    }
    let faults = Bench::new(name, title, options).and_then(|mut bench| {
        body(&mut bench)?;
        bench.finish()
    });
    match faults {
        Ok(faults) if faults.is_empty() => ExitCode::SUCCESS,
        Ok(faults) => {
            faults.iter().for_each(|fault| eprintln!("fault: {fault}"));
            ExitCode::FAILURE
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

impl Bench {
    fn new(name: &str, title: &str, options: &Options) -> Result<Self> {
        if options.publish && cfg!(debug_assertions) {
            return Err("--publish needs an optimised build; leave out --profile dev".into());
        }
        let binary = options.binary.clone().unwrap_or_else(|| env!("CARGO_BIN_EXE_mtgrep").into());
        let version = system::version(&binary, "--version").ok_or(format!("{} does not run", binary.display()))?;
        let report = Report {
            name: name.to_owned(),
            title: title.to_owned(),
            command: command_line(name),
            machine: system::machine(),
            programs: vec![version],
            ..Report::default()
        };
        Ok(Self {
            options: options.clone(),
            binary,
            cap: UNTIMED_CAP,
            budget: UNTIMED_CAP,
            report,
            cached_inputs: HashSet::new(),
        })
    }

    pub fn is_quick(&self) -> bool {
        self.options.quick
    }

    /// Sets the seconds for one run, and for all the runs of a job, in the rows that follow. `--cap` overrides both.
    pub fn allow(&mut self, cap: f64, budget: f64) {
        (self.cap, self.budget) = (Duration::from_secs_f64(cap), Duration::from_secs_f64(budget));
    }

    /// Keeps the reports on a user's file apart from those on the generated input.
    pub fn name_after(&mut self, input: &Path) {
        self.report.name += &format!("-{}", input.file_stem().unwrap_or_default().to_string_lossy());
    }

    /// Asks for a second picture, with only the ratios in the summaries of the sections.
    pub fn draw_overview(&mut self) {
        self.report.has_overview = true;
    }

    pub fn mtgrep(&self) -> Job {
        Job::new("mtgrep", &self.binary)
    }

    /// Records a peer's version, or that it is missing.
    pub fn peer(&mut self, program: impl AsRef<Path>, version_flag: &str) {
        let (name, version) =
            (file_name(program.as_ref()), system::version(&installed(program.as_ref().to_owned()), version_flag));
        if version.is_none() {
            eprintln!("{name} is not installed; scripts/install-peers.sh installs it");
        }
        self.report.programs.push(version.unwrap_or_else(|| format!("{name}: not installed")));
    }

    /// Adds a paragraph, in Markdown, to the head of the report.
    pub fn note(&mut self, text: impl Into<String>) {
        self.report.notes.push(text.into());
    }

    /// Records a wrong answer. The other rows still run, and the benchmark then fails.
    pub fn fault(&mut self, text: String) {
        self.report.faults.push(text);
    }

    pub fn output_of(&self, job: &Job) -> Result<Output> {
        let reason = match process::run(job, UNTIMED_CAP, false)? {
            Run::Finished { output, .. } => return Ok(output),
            Run::Failed(reason) => reason,
            Run::Capped => format!("no answer in {UNTIMED_CAP:?}"),
            Run::Missing => "not installed".to_owned(),
        };
        Err(format!("{}: {reason}", job.shown()).into())
    }

    pub fn wants(&self, section: &Section, label: &str) -> bool {
        let filters = &self.options.filter;
        filters.is_empty() || filters.iter().any(|text| label.contains(text) || section.title.contains(text))
    }

    /// Measures the jobs as a new row of `section`, unless the filter leaves it out.
    pub fn row<'a>(&mut self, section: &'a mut Section, label: &str, jobs: &[Job]) -> Result<Option<&'a mut Row>> {
        if !self.wants(section, label) {
            return Ok(None);
        }
        eprintln!("{}: {label}", section.title);
        for input in jobs.iter().filter_map(|job| job.input.as_ref()) {
            if self.cached_inputs.insert(input.clone()) {
                // Otherwise the first job alone would pay for the disk.
                io::copy(&mut File::open(input)?, &mut io::sink())?;
            }
        }
        let schedule = Schedule {
            runs: usize::from(self.options.runs) * section.repeats,
            cap: self.options.cap.unwrap_or(self.cap),
            budget: self.options.cap.unwrap_or(self.budget),
            watch_memory: section.quantity == Quantity::Memory,
        };
        let measurements = measure::alternate(jobs, schedule)?;
        for (job, measurement) in jobs.iter().zip(&measurements) {
            if let Outcome::Failed(reason) = &measurement.outcome
                && job.program == self.binary
                && !section.may_refuse
            {
                self.fault(format!("{}: {reason}", measurement.command));
            }
        }
        section.rows.push(Row { label: label.to_owned(), measurements, facts: Vec::new() });
        Ok(section.rows.last_mut())
    }

    /// The job must have printed this number, if it finished.
    pub fn expect_count(&mut self, measurement: &Measurement, expected: u64) {
        if let Some(output) = measurement.output().filter(|output| output.count() != Some(expected)) {
            let printed = String::from_utf8_lossy(&output.head[..output.head.len().min(40)]);
            self.fault(format!("{} printed {:?}, not {expected}", measurement.command, printed.trim()));
        }
    }

    pub fn add(&mut self, section: Section) {
        if !section.rows.is_empty() {
            self.report.sections.push(section);
        }
    }

    /// Writes the reports, and returns the faults.
    fn finish(self) -> Result<Vec<String>> {
        let Self { report, options, .. } = self;
        if report.sections.is_empty() {
            eprintln!("{}: no row passes the filter", report.name);
            return Ok(report.faults);
        }
        // Figures for wrong answers are never published.
        let folder = if options.publish && report.faults.is_empty() {
            Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/benchmarks")
        } else {
            Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("benchmarks")
        };
        fs::create_dir_all(&folder)?;
        let page = markdown::render(&report)?;
        for (extension, text) in [("md", &page), ("json", &json::render(&report)?), ("svg", &chart::render(&report)?)] {
            fs::write(folder.join(format!("{}.{extension}", report.name)), text)?;
        }
        if let Some(picture) = overview::render(&report)?.filter(|_| report.has_overview) {
            fs::write(folder.join(format!("{}-overview.svg", report.name)), picture)?;
        }
        write!(io::stdout(), "\n{page}")?;
        eprintln!("\nwrote {}.md, .json and .svg", folder.join(&report.name).display());
        Ok(report.faults)
    }
}

fn command_line(name: &str) -> String {
    let profile = if cfg!(debug_assertions) { " --profile dev" } else { "" };
    let words = std::env::args_os().skip(1).filter(|word| word != "--bench").map(|word| {
        let word = word.to_string_lossy();
        let (flag, value) = word.split_at(word.find('=').filter(|_| word.starts_with("--")).map_or(0, |at| at + 1));
        let shown = if Path::new(value).is_file() { file_name(Path::new(value)) } else { value.to_owned() };
        format!(" {flag}{}", quoted(&shown))
    });
    let words: String = words.collect();
    format!("cargo bench{profile} --bench {name}{}{words}", if words.is_empty() { "" } else { " --" })
}
