//! The options that say how a pattern is read, which the search and the subcommands share.

use clap::{Args, ValueEnum};

use super::warnings::Warnings;
use crate::automata::{Costs, ErrorMetric, Tolerance};
use crate::error::Result;
use crate::pattern::{Notation, Syntax, Tapes};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Tapes and notation", about = None, long_about = None)]
pub(super) struct PatternArgs {
    /// Put these letters on a tape of their own
    ///
    /// Letters on one tape keep their order; letters on different tapes may pass each other. CLASS is the inside of a
    /// bracket expression, such as ab, 0-9 or \s_-. Undeclared letters share one further tape.
    #[arg(short = 't', long = "tape", value_name = "CLASS")]
    pub tapes: Vec<String>,

    /// Give each undeclared letter a tape of its own
    #[arg(long)]
    pub any_order: bool,

    /// Ignore case, in the tapes too
    #[arg(short, long)]
    pub ignore_case: bool,

    /// The notation of patterns
    #[arg(long, value_enum, value_name = "NAME", default_value_t, hide_short_help = true)]
    syntax: SyntaxName,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum SyntaxName {
    /// Extended regular expressions, as in Rust's regex crate
    #[default]
    Regex,
    /// + or ∪ is union, * or <…> is iteration, with ε and ∅; spaces are ignored
    Paper,
}

impl PatternArgs {
    pub fn notation(&self) -> Notation {
        let syntax = match self.syntax {
            SyntaxName::Regex => Syntax::Regex,
            SyntaxName::Paper => Syntax::Paper,
        };
        Notation { syntax, ignore_case: self.ignore_case, multi_line: false }
    }

    /// Warns of the tapes, and is ready to warn of patterns.
    pub fn warnings(&self) -> Warnings {
        let mut warnings = Warnings::default();
        warnings.check_tapes(&self.tapes);
        warnings
    }

    pub fn tapes(&self) -> Result<Tapes> {
        Tapes::parse(&self.tapes, self.any_order, self.ignore_case)
    }
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Errors allowed", about = None, long_about = None)]
pub(super) struct ToleranceArgs {
    /// Allow up to N letters to be added, missing or replaced
    #[arg(short = 'k', long, value_name = "N")]
    max_errors: Option<u32>,

    /// What a letter too many, a missing letter and a replaced letter cost [default: 1,1,1]
    #[arg(long, value_name = "INS,DEL,SUB", value_parser = parse_costs, requires = "max_errors", hide_short_help = true)]
    error_costs: Option<Costs>,

    /// How errors are counted [default: levenshtein]
    #[arg(long, value_enum, value_name = "NAME", requires = "max_errors", hide_short_help = true)]
    error_metric: Option<MetricName>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MetricName {
    /// Letters may be added, left out or replaced anywhere
    Levenshtein,
    /// Letters may be replaced anywhere, but added or left out only at the end
    PrefixHamming,
}

impl ToleranceArgs {
    pub fn tolerance(&self) -> Option<Tolerance> {
        let metric = match self.error_metric {
            None | Some(MetricName::Levenshtein) => ErrorMetric::Levenshtein,
            Some(MetricName::PrefixHamming) => ErrorMetric::PrefixHamming,
        };
        self.max_errors.map(|radius| Tolerance { radius, costs: self.error_costs.unwrap_or_default(), metric })
    }
}

fn parse_costs(text: &str) -> Result<Costs, &'static str> {
    match text.split(',').map(|cost| cost.trim().parse()).collect::<Vec<_>>()[..] {
        [Ok(insertion), Ok(deletion), Ok(substitution)] => Ok(Costs { insertion, deletion, substitution }),
        _ => Err("write three whole numbers, as in 1,1,2"),
    }
}
