//! The search for patterns of events, and for the lines of keys.

use std::sync::Arc;

use super::request::{SequenceSearch, Subject};
use super::session::Session;
use super::{lines, notes};
use crate::error::{Error, Result};
use crate::events::{Classifier, Compiled, Events, Grouping, MatchedKeys, Polarity, Ranking, Rules, Settings};
use crate::grep::{EventCollector, Observe};
use crate::input::{OnQuiet, Source, Splitting, TimeSettings};
use crate::output::{Listing, Results, Screen, SelectionFormat};
use crate::pipeline::{Flow, Pipeline, Sink};

/// One run through the inputs, with all that it needs.
pub(super) struct Run<'a> {
    pub settings: &'a Settings,
    pub compiled: Compiled,
    pub format: SelectionFormat,
    pub ranking: Option<Ranking>,
    pub observe: Option<Observe<'a>>,
    /// Whether the pattern is the empty one, which asks for the keys and not for the lines.
    pub takes_all_lines: bool,
}

pub(super) struct Followed {
    pub has_selected: bool,
    pub sequences: u64,
}

/// Says whether anything was selected.
pub(super) fn run(session: &mut Session, search: &SequenceSearch) -> Result<bool> {
    let compiled = compile(search)?;
    let context = match search.subject {
        Subject::Events => None,
        Subject::Letters(_) => compiled.rules.events.get(1).map(|other_lines| other_lines.letter),
    };
    let figure = search.settings.timing.figure();
    let run = Run {
        settings: &search.settings,
        format: SelectionFormat { context, ..search.format.clone() },
        ranking: search.places.map(|places| Ranking::new(places, figure, &compiled.question)),
        observe: None,
        takes_all_lines: search.patterns == [""],
        compiled,
    };
    Ok(follow(session, run)?.has_selected)
}

pub(super) fn compile(search: &SequenceSearch) -> Result<Compiled> {
    match &search.subject {
        Subject::Events => search.settings.compile(&search.patterns),
        Subject::Letters(letters) => {
            let pattern = letters.units.notation().parse_any(&search.patterns)?;
            search.settings.compile_for_lines(lines::compile_parsed(pattern, letters, false)?)
        }
    }
}

pub(super) fn follow(session: &mut Session, mut run: Run) -> Result<Followed> {
    let pipeline = pipeline(session, run.settings, &run.compiled);
    if gains_from_two_readings(session, &run) {
        run.compiled.rules = rules_for_selected_keys(session, &run, &pipeline)?;
    }
    let Compiled { rules, question } = &run.compiled;
    let sources = session.sources();
    let mut complain = |source: &_, error: &_| session.complaints.add(source, error);
    let results = Results::new(session.style, None, &mut session.screen, &mut complain);
    let mut collector = EventCollector::new(question, &run.format, run.ranking, results);
    // The cast shortens the borrow to that of the collector.
    collector.observe = run.observe.map(|observe| observe as Observe);
    let ran = pipeline.run(sources, || Classifier::new(rules), &mut collector);
    // What was certain before a limit was met still stands.
    collector.flush()?;
    ran?;
    let has_selected = collector.finish()?;
    if session.style.listing != Listing::Nothing {
        notes::on_sequences(&collector.tracker);
        // What never came is known only after all input has been read.
        if collector.has_read_all {
            notes::on_unseen(run.settings, collector.tracker.seen(), run.takes_all_lines);
        }
    }
    Ok(Followed { has_selected, sequences: collector.tracker.sequences })
}

pub(super) fn pipeline(session: &Session, settings: &Settings, compiled: &Compiled) -> Pipeline {
    let Compiled { rules, question } = compiled;
    let walk = &session.inputs.walk;
    let timing = settings.timing;
    let mut pipeline = session.pipeline(&rules.unit, Splitting::Never, rules.counts_lines);
    // Where keys run through several inputs, a glance at their times shows whether they come in the right order.
    let checks_order = question.grouping == Grouping::ByKey && (walk.may_be_several() || walk.may_have_archive());
    if pipeline.time.is_none() && (timing.needs_times() || checks_order) {
        let time = TimeSettings { is_optional: !timing.needs_times(), ..session.inputs.time.clone() };
        pipeline.time = Some(Arc::new(time));
    }
    if rules.needs_time_field() {
        session.offer_times(&mut pipeline);
    }
    if question.keeps_text() {
        pipeline.cutting.prefer_mapping();
    }
    if timing.has_time_out() && walk.has_stream() {
        pipeline.tells_of_silence = true;
        // The record that would avert a time-out must not wait for the next.
        pipeline.cutting.on_quiet = OnQuiet::EndRecord;
    }
    pipeline
}

/// See [`MatchedKeys`].
fn gains_from_two_readings(session: &Session, run: &Run) -> bool {
    // Under --idle a key with a match may still have a sequence with none. Under -l and -L each file stands alone.
    let has_several_sequences = run.settings.timing.idle.is_some() || session.style.listing.needs_only_one();
    let one_match_settles_key = run.settings.matching.polarity == Polarity::Matched || !has_several_sequences;
    run.format.context.is_some() && one_match_settles_key && !session.inputs.walk.has_stream()
}

/// Reads the inputs once for the lines that match, and narrows the rules to the keys that can be selected.
fn rules_for_selected_keys(session: &mut Session, run: &Run, pipeline: &Pipeline) -> Result<Rules> {
    session.expect_two_readings();
    let first_rules = MatchedKeys::first_rules(&run.compiled.rules);
    let pipeline = Pipeline { counts_lines: false, merges: false, tell: |_| {}, ..pipeline.clone() };
    let sources = session.sources();
    let mut reading = FirstReading { keys: MatchedKeys::new(&run.compiled.question), screen: &mut session.screen };
    pipeline.run(sources, || Classifier::new(&first_rules), &mut reading)?;
    let mut rules = run.compiled.rules.clone();
    reading.keys.narrow(&mut rules, &run.settings.units.plan_options())?;
    Ok(rules)
}

struct FirstReading<'a> {
    keys: MatchedKeys,
    screen: &'a mut Screen,
}

/// A failure to read is left to the second reading, which meets it too.
impl Sink<Events> for FirstReading<'_> {
    fn begin(&mut self, _: &Arc<Source>) -> Result<()> {
        Ok(())
    }

    fn take(&mut self, events: Events) -> Result<Flow> {
        self.keys.add(&events)?;
        Ok(Flow::Continue)
    }

    fn advance(&mut self, bytes: u64) {
        self.screen.advance(bytes);
    }

    fn end(&mut self, _: Option<Error>) -> Result<()> {
        Ok(())
    }

    fn lose(&mut self, _: &Source, _: Error) -> Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}
