//! `--kinds`, `--learn` and `--strays`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::Write;

use clap::Args;
use serde_json::json;

use super::{Search, events, learnt_config};
use crate::cli::plural::counted;
use crate::cli::report::remark;
use crate::error::{Error, Result};
use crate::events::{Detail, Explanation, KeyRule, Reason, Selection, Settings};
use crate::input::{Source, Splitting};
use crate::learn::{Cut, Digester, Given, Kind, Rarity, Rule, Summary};
use crate::limits;
use crate::output::{Layout, Listing, Paint};

/// The tally of `--strays` names this many reasons.
const TALLIED: usize = 5;

#[derive(Args, Debug)]
#[command(next_help_heading = "A log that nobody has described", about = None, long_about = None)]
pub(super) struct LearningArgs {
    /// List the kinds of line, the commonest first. No pattern is given
    #[arg(long, groups = ["learning"], conflicts_with_all = ["sequences", "count", "quiet"])]
    kinds: bool,

    /// List the keys whose lines did not go as those of the others did, and why
    ///
    /// The files are read twice: once as for --learn, and once as for --config LEARNT -vx --keys --why.
    #[arg(long, groups = ["learning", "rule", "flows"], conflicts_with = "top")]
    strays: bool,

    /// Print a config file with the key, the events and the usual life of a key
    ///
    /// Whatever --by, --by-field, --event and --record give is used, and the rest is worked out.
    #[arg(long, groups = ["learning", "rule"], conflicts_with_all = ["top", "count", "quiet", "json"])]
    learn: bool,

    /// What --learn and --strays leave out of the rule; with 0, nothing [default: 2%]
    #[arg(long, value_name = "SHARE", requires = "rule", value_parser = Rarity::parse, hide_short_help = true)]
    rare: Option<Rarity>,
}

impl LearningArgs {
    /// Whether the search takes no pattern.
    pub fn is_asked_for(&self) -> bool {
        self.kinds || self.strays || self.learn
    }
}

/// Says whether there was anything to print.
pub(super) fn run(search: &mut Search) -> Result<bool> {
    let (args, mut settings) = (&search.args.learning, events::settings(search)?);
    refuse_what_has_no_meaning(search, &settings)?;
    let mut given = Given { unit: settings.lines.unit.clone(), ..Given::default() };
    if args.kinds || !settings.key.is_empty() {
        let rule = KeyRule::new(&settings.key, settings.takes_every_key, settings.lines.notation.ignore_case)?;
        given.key = (settings.key.clone(), rule).into();
    }
    if !settings.events.is_empty() {
        let plain = Settings { events: settings.events.clone(), lines: settings.lines.clone(), ..Settings::default() };
        given.events = Some(plain.compile(&["."])?.0);
    }
    let (mut pipeline, style) = (search.pipeline(given.unit.clone(), Splitting::Never, false), search.style());
    if args.strays {
        // The second reading has the same notes.
        pipeline.tell = |_| {};
        search.screen.track(|| search.walk.total_size().map(|bytes| 2 * bytes));
    }
    let mut watch = |bytes, failure: Option<(&Source, &Error)>| {
        search.screen.advance(bytes);
        let Some((source, error)) = failure else { return Ok(()) };
        search.screen.clear()?;
        (search.complain)(source, error);
        Ok(())
    };
    let mut summary = Summary::new(&given, &mut watch);
    pipeline.run(search.walk.sources(), || Digester::new(&given), &mut summary)?;
    let uncounted = summary.uncounted_lines();
    let learnt = if args.kinds {
        Err(summary.kinds()?)
    } else {
        Ok(Rule::learn(summary, &settings.events, args.rare.unwrap_or_default()))
    };
    search.screen.clear()?;
    if uncounted > 0 {
        let (lines, limit) = (counted(uncounted as usize, "line"), Error::from(limits::SHAPE_BYTES));
        remark(format!("the kinds are those of the first lines, and {lines} of other forms are left out, {limit}"));
    }
    let rule = match learnt {
        Ok(rule) => rule?,
        Err(kinds) => return write_kinds(search, kinds, &style.layout),
    };
    if rule.sampling > 1 {
        remark(format!("the rule rests on one key in {}, {}", rule.sampling, Error::from(limits::LIFE_BYTES)));
    }
    if args.learn {
        search.screen.write_all(learnt_config::spell(&rule, search.args, args.rare.unwrap_or_default())?.as_bytes())?;
        return Ok(true);
    }
    (settings.events, settings.key) = (rule.events.clone(), rule.key.clone());
    list_strays(search, settings, &rule)
}

fn refuse_what_has_no_meaning(search: &Search, settings: &Settings) -> Result<()> {
    let (args, selection, output) = (search.args, &search.args.selection, &search.args.output);
    // These would change what the regexes that are learnt mean.
    let changes_regexes =
        selection.fixed_strings || selection.word_regexp || !(selection.and.is_empty() && selection.not.is_empty());
    let given = [
        (changes_regexes, "-F, -w, --and and --not have"),
        (args.pattern.ignore_case && settings.events.is_empty(), "-i without --event has"),
        (output.only_matching || selection.multiline, "-o and -U have"),
        (output.files_with_matches || output.files_without_match, "-l and -L have"),
        (output.context.or(output.before_context).or(output.after_context).is_some(), "context has"),
        (args.running.explain, "--explain has"),
    ];
    if let Some((_, options)) = given.iter().find(|(is_given, _)| *is_given) {
        return Err(Error::conflict(format!("{options} no meaning with --kinds, --learn or --strays")));
    }
    if args.learning.strays && search.walk.has_stream() {
        return Err(Error::conflict(
            "--strays reads its files twice, so it takes no stream; save the log first, or use --learn and then --config",
        ));
    }
    if !(search.patterns.is_empty() && settings.tapes.is_empty()) {
        remark("the pattern and the tapes that were given are not used, since the pattern is learnt");
    }
    Ok(())
}

fn write_kinds(search: &mut Search, mut kinds: Vec<Kind>, layout: &Layout) -> Result<bool> {
    let (out, is_json) = (&mut search.screen, search.args.output.json);
    if !is_json {
        kinds.sort_by_key(|kind| Reverse(kind.count));
    }
    for Kind { name, count, template, regex } in &kinds {
        if is_json {
            writeln!(
                out,
                r#"{{"name":{},"count":{count},"template":{},"regex":{}}}"#,
                json!(name),
                json!(template),
                json!(regex)
            )?;
        } else {
            write!(out, "{count}\t")?;
            layout.painter.write(out, Paint::Name, name.as_bytes())?;
            writeln!(out, "\t{template}")?;
        }
    }
    Ok(!kinds.is_empty())
}

fn list_strays(search: &mut Search, mut settings: Settings, rule: &Rule) -> Result<bool> {
    let (listing, least) = (
        search.args.output.listing(),
        if search.args.output.json { Explanation::Expected } else { Explanation::Reason },
    );
    (settings.tapes, settings.any_order) = (Vec::new(), false);
    (settings.is_inverted, settings.matches_whole, settings.selects_keys) = (true, true, true);
    settings.explanation = settings.explanation.max(Some(least));
    settings.detail = if listing == Listing::Nothing { Detail::Existence } else { Detail::Verdict };
    let (rules, question) = settings.compile(&[&rule.pattern])?;

    let (mut reasons, mut strays) = (BTreeMap::<String, usize>::new(), 0);
    let mut observe = |selection: &Selection| {
        let cut = selection.key.and_then(|key| rule.cut(key)).map(|cut| match cut {
            Cut::ByStart => "possibly cut by the start of the log",
            Cut::ByEnd => "possibly cut by the end of the log",
        });
        let reason = cut.map(String::from).or(selection.reason.as_ref().map(|reason| match reason {
            Reason::Stray { event, .. } => format!("{event} cannot come there"),
            Reason::Late { event, .. } => format!("{event} came too late"),
            Reason::Missing { events, .. } => {
                format!("ended early, before {}", events.first().map_or("", String::as_str))
            }
        }));
        *reasons.entry(reason.unwrap_or_default()).or_default() += 1;
        strays += 1;
        cut
    };
    let (is_selected, sequences) = events::follow(search, &settings, rules, &question, Some(&mut observe))?;
    if listing != Listing::Nothing {
        let mut reasons: Vec<_> = reasons.into_iter().collect();
        reasons.sort_by_key(|&(_, count)| Reverse(count));
        let rows: String =
            reasons.iter().take(TALLIED).map(|(reason, count)| format!("\n{count:>8}  {reason}")).collect();
        let key = rule.key.iter().map(|part| part.as_option()).collect::<Vec<_>>().join(" ");
        remark(format!("{} among {}, by {key}{rows}", counted(strays, "stray"), counted(sequences as usize, "key")));
    }
    Ok(is_selected)
}
