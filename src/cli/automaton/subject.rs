//! The pattern that is shown: one of letters, or one of events as a search's config file gives it.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::LazyLock;

use clap::builder::Resettable;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, value_parser};

use crate::cli::drawing::{Format, Spelling};
use crate::cli::pattern_args::{PatternArgs, name_and_regex};
use crate::cli::{config, search};
use crate::error::{Error, Result};
use crate::events::{self, Names};
use crate::pattern::{Alphabet, Expr, Syntax};

#[derive(Args, Debug)]
#[command(about = None, long_about = None)]
pub(super) struct SubjectArgs {
    /// The pattern; the automaton accepts the lines, or the sequences of events, that it matches whole
    #[arg(required_unless_present_any = ["patterns", "pattern_files"])]
    pattern: Option<String>,

    /// A pattern, in place of the operand; repeat it for any of several
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<String>,

    /// Read patterns from FILE, one a line
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    pattern_files: Vec<PathBuf>,

    /// Name an event; the pattern and the tapes are then in names
    ///
    /// The other options of a search are then accepted and ignored, so that its config file can be given as it is.
    #[arg(long = "event", value_name = "NAME=REGEX", allow_hyphen_values = true)]
    events: Vec<String>,

    #[command(flatten)]
    reading: PatternArgs,
}

pub(super) struct Subject {
    pub expr: Expr,
    pub alphabet: Alphabet,
    pub spelling: Spelling,
    pub notes: Vec<String>,
}

impl SubjectArgs {
    pub fn read(&self, matches: &ArgMatches, format: Format) -> Result<Subject> {
        let (patterns, reading) = (self.patterns()?, &self.reading);
        let mut ignored = search_options()
            .filter(|option| matches.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine));
        let (expr, tapes, spelling) = if self.events.is_empty() {
            if let Some(option) = ignored.next() {
                return Err(Error::conflict(format!(
                    "{option} is an option of the search, which automaton accepts only beside --event"
                )));
            }
            reading.warnings().check(reading.notation(), &patterns);
            let choices = patterns.iter().map(|pattern| reading.notation().parse(pattern));
            (
                Expr::union(choices.collect::<Result<_>>()?),
                reading.tapes()?,
                format.spelling(reading.tapes.iter().chain(&patterns)),
            )
        } else {
            let names = self.names()?;
            let choices = patterns.iter().map(|pattern| events::parse(pattern, &names));
            (
                Expr::union(choices.collect::<Result<_>>()?),
                names.tapes(&reading.tapes, reading.any_order)?,
                Spelling::Events(names),
            )
        };
        let notes = ignored
            .filter(|option| option.get_short() == Some('k'))
            .map(|_| "The errors that -k allows are not shown.".to_owned());
        Ok(Subject { alphabet: Alphabet::new(&[&expr], &tapes, false)?, expr, spelling, notes: notes.collect() })
    }

    fn patterns(&self) -> Result<Vec<String>> {
        match &self.pattern {
            Some(pattern) if self.patterns.is_empty() && self.pattern_files.is_empty() => Ok(vec![pattern.clone()]),
            Some(operand) => Err(Error::conflict(format!(
                "'{operand}' is one argument too many: -e or -f gives the pattern, and automaton reads no log"
            ))),
            None => {
                let from_files = self.pattern_files.iter().map(|file| config::read_lines(file));
                Ok([self.patterns.clone(), from_files.collect::<Result<Vec<_>>>()?.concat()].concat())
            }
        }
    }

    fn names(&self) -> Result<Names> {
        if self.reading.notation().syntax == Syntax::Paper {
            return Err(Error::conflict(
                "--syntax paper has no meaning with --event, where whole lines are the letters",
            ));
        }
        let mut names = Names::default();
        for definition in &self.events {
            names.add(name_and_regex(definition)?.0.trim())?;
        }
        Ok(names)
    }
}

/// Clap wants the names of options to last as long as the process.
static SEARCH: LazyLock<Command> = LazyLock::new(|| {
    let mut command = search::command();
    command.build();
    command
});

/// The options that only the search has.
fn search_options() -> impl Iterator<Item = &'static Arg> {
    let own = super::command().arg(config::option());
    SEARCH.get_arguments().filter(move |option| {
        let is_own = own.get_arguments().any(|own| {
            own.get_id() == option.get_id() || own.get_long().is_some_and(|long| Some(long) == option.get_long())
        });
        !(is_own || option.is_positional() || matches!(option.get_action(), ArgAction::HelpLong | ArgAction::Version))
    })
}

/// Adds the options that only the search has. They take values as they do there, but none needs or excludes another.
pub(in crate::cli) fn with_search_options(command: Command) -> Command {
    command.args(search_options().map(|option| {
        let copy = Arg::new(option.get_id())
            .long(option.get_long().map_or(Resettable::Reset, |long| Resettable::Value(long.into())))
            .aliases(option.get_all_aliases().unwrap_or_default())
            // Here -h is the help.
            .short(option.get_short().filter(|&short| short != 'h'))
            .hide(true);
        match option.get_num_args().filter(|_| option.get_action().takes_values()) {
            Some(count) => copy
                .num_args(count)
                .value_parser(value_parser!(OsString))
                .require_equals(option.is_require_equals_set())
                .allow_hyphen_values(option.is_allow_hyphen_values_set()),
            None => copy.action(ArgAction::SetTrue),
        }
    }))
}
