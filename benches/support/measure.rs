//! Several jobs, run in turns so that a busy moment of the machine falls on all of them alike.

use std::time::Duration;

use super::process::{self, Output, Run};
use super::{Job, Result};

#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    pub runs: usize,
    /// A run that takes longer is stopped.
    pub cap: Duration,
    /// A job is repeated only while all its runs fit in this.
    pub budget: Duration,
    pub watch_memory: bool,
}

#[derive(Debug)]
pub struct Measurement {
    pub name: String,
    pub command: String,
    pub input_bytes: Option<u64>,
    pub outcome: Outcome,
    /// Whether its output is not that of the first job of its row, where the two were compared.
    pub differs: bool,
}

#[derive(Debug)]
pub enum Outcome {
    Finished(Runs),
    /// Its first run was stopped after this long.
    Capped(Duration),
    Failed(String),
    /// The program is not installed.
    Missing,
}

#[derive(Debug)]
pub struct Runs {
    /// Never empty.
    pub seconds: Vec<f64>,
    pub output: Output,
    pub peak_memory: Option<u64>,
}

impl Runs {
    pub fn median(&self) -> f64 {
        let sorted = self.sorted();
        f64::midpoint(sorted[(sorted.len() - 1) / 2], sorted[sorted.len() / 2])
    }

    /// Half the range, as a share of the median.
    pub fn spread(&self) -> Option<f64> {
        match self.sorted()[..] {
            [fastest, .., slowest] => Some((slowest - fastest) / 2.0 / self.median()),
            _ => None,
        }
    }

    fn sorted(&self) -> Vec<f64> {
        let mut seconds = self.seconds.clone();
        seconds.sort_by(f64::total_cmp);
        seconds
    }
}

impl Measurement {
    pub fn runs(&self) -> Option<&Runs> {
        match &self.outcome {
            Outcome::Finished(runs) => Some(runs),
            _ => None,
        }
    }

    pub fn seconds(&self) -> Option<f64> {
        self.runs().map(Runs::median)
    }

    pub fn output(&self) -> Option<&Output> {
        self.runs().map(|runs| &runs.output)
    }

    pub fn peak_memory(&self) -> Option<u64> {
        self.runs()?.peak_memory
    }

    fn first(job: &Job, schedule: Schedule) -> Result<Self> {
        let outcome = match process::run(job, schedule.cap, schedule.watch_memory)? {
            Run::Finished { time, output, peak_memory } => {
                Outcome::Finished(Runs { seconds: vec![time.as_secs_f64()], output, peak_memory })
            }
            Run::Capped => Outcome::Capped(schedule.cap),
            Run::Failed(reason) => Outcome::Failed(reason),
            Run::Missing => Outcome::Missing,
        };
        let input_bytes = job.input.as_deref().map(std::fs::metadata).transpose()?.map(|file| file.len());
        Ok(Self { name: job.name.clone(), command: job.shown(), input_bytes, outcome, differs: false })
    }

    /// Runs the job once more, if that is likely to fit in what is left of its time.
    fn repeat(&mut self, job: &Job, schedule: Schedule) -> Result<()> {
        let Outcome::Finished(runs) = &mut self.outcome else { return Ok(()) };
        if runs.seconds.iter().sum::<f64>() + runs.median() > schedule.budget.as_secs_f64() {
            return Ok(());
        }
        match process::run(job, schedule.cap, schedule.watch_memory)? {
            Run::Finished { time, output, peak_memory } if output == runs.output => {
                runs.seconds.push(time.as_secs_f64());
                runs.peak_memory = runs.peak_memory.max(peak_memory);
            }
            Run::Finished { .. } => self.outcome = Outcome::Failed("the output changed between runs".to_owned()),
            Run::Capped => runs.seconds.push(schedule.cap.as_secs_f64()),
            Run::Failed(reason) => self.outcome = Outcome::Failed(reason),
            Run::Missing => self.outcome = Outcome::Missing,
        }
        Ok(())
    }
}

pub(super) fn alternate(jobs: &[Job], schedule: Schedule) -> Result<Vec<Measurement>> {
    let mut measurements = jobs.iter().map(|job| Measurement::first(job, schedule)).collect::<Result<Vec<_>>>()?;
    for _ in 1..schedule.runs {
        for (measurement, job) in measurements.iter_mut().zip(jobs) {
            measurement.repeat(job, schedule)?;
        }
    }
    Ok(measurements)
}
