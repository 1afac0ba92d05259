//! `--kinds`, `--learn` and `--strays`. Each function says whether there was anything to print.

use std::cmp::Reverse;
use std::io::Write;
use std::sync::Arc;

use serde::Serialize;

use super::request::KindsFormat;
use super::sequences::{self, Run};
use super::session::Session;
use crate::commands::report::remark;
use crate::error::{Error, Result};
use crate::events::{Selection, Settings};
use crate::input::{Source, Splitting};
use crate::learn::{Digest, Digester, Kind, LearnSettings, Reading, Rule, StrayTally, Summary};
use crate::limits;
use crate::output::{Listing, Paint, SelectionFormat};
use crate::pipeline::{Flow, Pipeline, Sink};
use crate::text::plural::counted;

/// The tally of `--strays` names this many causes.
const TALLIED: usize = 5;

#[derive(Serialize)]
struct KindJson<'a> {
    name: &'a str,
    count: u64,
    template: &'a str,
    regex: &'a str,
}

pub(super) fn list_kinds(session: &mut Session, settings: &LearnSettings, format: KindsFormat) -> Result<bool> {
    let reading = Reading::for_kinds(settings)?;
    let pipeline = session.pipeline(reading.unit(), Splitting::Never, false);
    let mut kinds = summarise(session, &reading, &pipeline)?.kinds()?;
    // JSON keeps the order in which the regexes are to be tried.
    if format == KindsFormat::Table {
        kinds.sort_by_key(|kind| Reverse(kind.count));
    }
    let out = &mut session.screen;
    for Kind { name, count, template, regex } in &kinds {
        match format {
            KindsFormat::Json => {
                let json = KindJson { name, count: *count, template, regex };
                serde_json::to_writer(&mut *out, &json).map_err(std::io::Error::from)?;
                writeln!(out)?;
            }
            KindsFormat::Table => {
                write!(out, "{count}\t")?;
                session.style.layout.painter.write(out, Paint::Name, name.as_bytes())?;
                writeln!(out, "\t{template}")?;
            }
        }
    }
    Ok(!kinds.is_empty())
}

pub(super) fn write_config(session: &mut Session, settings: &LearnSettings) -> Result<bool> {
    let reading = Reading::for_rule(settings)?;
    let pipeline = session.pipeline(reading.unit(), Splitting::Never, false);
    let config = learn_rule(session, &reading, &pipeline)?.to_config()?;
    session.screen.write_all(config.as_bytes())?;
    Ok(true)
}

pub(super) fn list_strays(
    session: &mut Session,
    learning: &LearnSettings,
    search: &Settings,
    format: &SelectionFormat,
) -> Result<bool> {
    session.expect_two_readings();
    session.complaints.repeats = false;
    let reading = Reading::for_rule(learning)?;
    // The second reading has the same notes on the inputs.
    let pipeline = Pipeline { tell: |_| {}, ..session.pipeline(reading.unit(), Splitting::Never, false) };
    let rule = learn_rule(session, &reading, &pipeline)?;

    let settings = rule.search_for_strays(search);
    let mut tally = StrayTally::default();
    let mut observe = |stray: &Selection| tally.add(&rule, stray);
    let run = Run {
        settings: &settings,
        compiled: settings.compile(&[&rule.pattern])?,
        format: format.clone(),
        ranking: None,
        observe: Some(&mut observe),
        takes_all_lines: false,
    };
    let followed = sequences::follow(session, run)?;
    if session.style.listing != Listing::Nothing {
        let strays = counted(tally.strays(), "stray");
        let keys = counted(followed.sequences as usize, "key");
        let causes = tally.causes();
        let rows: String =
            causes.iter().take(TALLIED).map(|row| format!("\n{:>8}  {}", row.strays, row.cause)).collect();
        remark(format!("{strays} among {keys}, by {}{rows}", settings.key.as_options()));
    }
    Ok(followed.has_selected)
}

fn learn_rule(session: &mut Session, reading: &Reading, pipeline: &Pipeline) -> Result<Rule> {
    let rule = Rule::learn(summarise(session, reading, pipeline)?)?;
    if rule.sampling > 1 {
        remark(format!("the rule rests on one key in {}, {}", rule.sampling, Error::from(limits::LIFE_BYTES)));
    }
    Ok(rule)
}

fn summarise<'r>(session: &mut Session, reading: &'r Reading, pipeline: &Pipeline) -> Result<Summary<'r>> {
    let sources = session.sources();
    let mut sink = SummarySink { summary: Summary::new(reading), session, source: None };
    pipeline.run(sources, || Digester::new(reading), &mut sink)?;
    let summary = sink.summary;
    session.screen.clear()?;
    if summary.uncounted_lines() > 0 {
        let lines = counted(summary.uncounted_lines() as usize, "line");
        let limit = Error::from(limits::SHAPE_BYTES);
        remark(format!("the kinds are those of the first lines, and {lines} of other forms are left out, {limit}"));
    }
    Ok(summary)
}

struct SummarySink<'r, 's, 'a> {
    summary: Summary<'r>,
    session: &'s mut Session<'a>,
    source: Option<Arc<Source>>,
}

impl Sink<Digest> for SummarySink<'_, '_, '_> {
    fn begin(&mut self, source: &Arc<Source>) -> Result<()> {
        self.source = Some(source.clone());
        Ok(())
    }

    fn take(&mut self, digest: Digest) -> Result<Flow> {
        if let Err(cause) = digest.chunk.check() {
            return Ok(Flow::Fail(cause.into()));
        }
        self.summary.add(digest)?;
        Ok(Flow::Continue)
    }

    fn advance(&mut self, bytes: u64) {
        self.session.screen.advance(bytes);
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        match (self.source.take(), failure) {
            (Some(source), Some(error)) => self.lose(&source, error),
            _ => Ok(()),
        }
    }

    fn lose(&mut self, source: &Source, error: Error) -> Result<()> {
        self.session.screen.clear()?;
        self.session.complaints.add(source, &error);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}
