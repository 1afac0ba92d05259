//! Who won a row, and whether the answers agree.

use crate::support::{Bench, Fact, Job, Measurement, Outcome, Result, Section};

/// What the report calls the speed-ups of one of mtgrep's jobs.
struct SpeedUp {
    column: &'static str,
    mean: &'static str,
    median: &'static str,
}

const SPEED_UPS: [SpeedUp; 2] = [
    SpeedUp { column: "Speed-up", mean: "Mean speed-up of mtgrep on all cores", median: "Median on all cores" },
    SpeedUp { column: "On one core", mean: "Mean speed-up of mtgrep on one core", median: "Median on one core" },
];

/// Whose output mtgrep is held to.
#[derive(Clone, Copy)]
pub enum Referee {
    /// Some peer must print the same. One that does not is out of the race.
    AnyPeer,
    /// This peer must print the same. The others are known to miscount, and race all the same.
    Only(&'static str),
    Nobody,
}

/// The first two jobs are mtgrep's, on all cores and on one.
pub fn race(bench: &mut Bench, section: &mut Section, label: &str, jobs: &[Job], referee: Referee) -> Result<()> {
    let Some(row) = bench.row(section, label, jobs)? else { return Ok(()) };
    row.compare_outputs();
    let [ours, on_one_core, peers @ ..] = &row.measurements[..] else { unreachable!("mtgrep runs in every row") };
    if on_one_core.differs {
        bench.fault(format!("one thread changes the output of {}", ours.command));
    }

    let is_referee = |peer: &&Measurement| match referee {
        Referee::AnyPeer => true,
        Referee::Only(name) => peer.name == name,
        Referee::Nobody => false,
    };
    let agrees = peers.iter().filter(is_referee).filter(|peer| peer.runs().is_some()).map(|peer| !peer.differs).max();
    if agrees == Some(false) {
        bench.fault(format!("no peer confirms the output of {}", ours.command));
    }

    let rivals = peers.iter().filter(|peer| !peer.differs || !matches!(referee, Referee::AnyPeer));
    let speed_ups = [ours, on_one_core].map(|ours| speed_up(ours, rivals.clone()));
    let lines = ours.output().map(|output| output.count().unwrap_or(output.lines));
    row.fact("Found", lines.map(Fact::Count));
    SPEED_UPS.iter().zip(speed_ups).for_each(|(names, speed_up)| row.fact(names.column, speed_up));
    Ok(())
}

fn speed_up<'a>(ours: &Measurement, rivals: impl Iterator<Item = &'a Measurement> + Clone) -> Option<Fact> {
    let fastest = rivals.clone().filter_map(Measurement::seconds).min_by(f64::total_cmp);
    let cap = rivals.into_iter().find_map(|rival| match rival.outcome {
        Outcome::Capped(cap) => Some(cap.as_secs_f64()),
        _ => None,
    });
    match (ours.seconds(), fastest) {
        (Some(ours), Some(theirs)) => Some(Fact::Ratio(theirs / ours)),
        (Some(ours), None) => cap.map(|cap| Fact::RatioAbove(cap / ours)),
        (None, Some(_)) => Some(Fact::Text("lost".to_owned())),
        (None, None) => None,
    }
}

/// Adds the section to the report. It gets a mean only if every row has a ratio, so that no loss drops out of it.
pub fn conclude(bench: &mut Bench, mut section: Section) {
    for names in SPEED_UPS {
        let facts = || section.rows.iter().map(|row| Some(&row.facts.iter().find(|fact| fact.0 == names.column)?.1));
        let ratios = facts().map(|fact| match fact? {
            Fact::Ratio(ratio) | Fact::RatioAbove(ratio) => Some(*ratio),
            _ => None,
        });
        let Some(mut ratios) = ratios.collect::<Option<Vec<f64>>>().filter(|ratios| !ratios.is_empty()) else {
            continue;
        };
        ratios.sort_by(f64::total_cmp);
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        let median = f64::midpoint(ratios[(ratios.len() - 1) / 2], ratios[ratios.len() / 2]);
        let is_bound = facts().any(|fact| matches!(fact, Some(Fact::RatioAbove(_))));
        let fact = if is_bound { Fact::RatioAbove } else { Fact::Ratio };
        section.summary.extend([(names.mean, fact(mean)), (names.median, fact(median))]);
    }
    bench.add(section);
}
