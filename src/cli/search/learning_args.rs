//! The options for a log that nobody has described. Their comments are the help, the man page and the completions.

use clap::Args;

use crate::learn::Rarity;

#[derive(Args, Debug)]
#[command(next_help_heading = "A log that nobody has described", about = None, long_about = None)]
pub(super) struct LearningArgs {
    /// List the kinds of line, the commonest first. No pattern is given
    #[arg(long, groups = ["learning"], conflicts_with_all = ["sequences", "count", "quiet"])]
    pub kinds: bool,

    /// List the keys whose lines did not go as those of the others did, and why
    ///
    /// The files are read twice: once as for --learn, and once as for --config LEARNT -vx --keys --why.
    #[arg(long, groups = ["learning", "rule", "flows"], conflicts_with = "top")]
    pub strays: bool,

    /// Print a config file with the key, the events and the usual life of a key
    ///
    /// Whatever --by, --by-field, --event and --record give is used, and the rest is worked out.
    #[arg(long, groups = ["learning", "rule"], conflicts_with_all = ["top", "count", "quiet", "json"])]
    pub learn: bool,

    /// What --learn and --strays leave out of the rule; with 0, nothing [default: 2%]
    #[arg(long, value_name = "SHARE", requires = "rule", value_parser = Rarity::parse, hide_short_help = true)]
    pub rare: Option<Rarity>,
}
