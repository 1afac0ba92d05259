//! Which operands are the pattern, and which are files.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::args::{SearchArgs, SelectionArgs};
use super::job::{Job, first_given};
use crate::cli::config;
use crate::commands::report::warning;
use crate::error::{Error, Result};
use crate::text;

pub(super) struct Operands<'a> {
    pub patterns: Vec<String>,
    pub files: &'a [OsString],
}

impl<'a> Operands<'a> {
    pub fn read(args: &'a SearchArgs, job: Job) -> Result<Self> {
        let selection = &args.selection;
        if !selection.has_patterns() && job.can_take_all_lines(args) {
            if let Some(option) = option_for_a_pattern(args) {
                return Err(Error::usage(format!(
                    "{option} applies to a pattern, and there is none; give one with -e"
                )));
            }
            let is_missing = |first: &&OsString| *first != "-" && Path::new(first).symlink_metadata().is_err();
            // `--kinds` names a missing file in its turn, and goes on with the others.
            if let Some(first) = args.operands.first().filter(is_missing).filter(|_| job != Job::Kinds) {
                let first = first.display();
                return Err(Error::usage(format!(
                    "{first}: No such file or directory; if it is a pattern, give it with -e"
                )));
            }
            return Ok(Self { patterns: vec![String::new()], files: &args.operands });
        }
        if selection.has_patterns() || job.is_learning() {
            let mut patterns: Vec<String> = selection.patterns.iter().map(decode).collect();
            for file in &selection.pattern_files {
                patterns.append(&mut read_pattern_file(file, selection)?);
            }
            return Ok(Self { patterns, files: &args.operands });
        }
        if job == Job::TableOfSelections {
            return Err(Error::usage("with a table every operand is a file, so give the pattern of events with -e"));
        }
        if !args.fields.conditions.is_empty() {
            return Err(Error::usage("with --where every operand is a file, so give the pattern of events with -e"));
        }
        match args.operands.split_first() {
            Some((pattern, files)) => Ok(Self { patterns: vec![decode(pattern)], files }),
            None => Err(Error::usage(
                "no pattern is given\nusage: mtgrep [OPTIONS] PATTERN [FILE]...; mtgrep -h tells more",
            )),
        }
    }
}

fn option_for_a_pattern(args: &SearchArgs) -> Option<&'static str> {
    first_given([
        (args.output.only_matching, "-o"),
        (args.output.count_matches, "--count-matches"),
        (args.selection.line_regexp, "-x"),
        (args.selection.word_regexp, "-w"),
    ])
}

/// A pattern's bytes are read as letters just as the text's are.
pub(super) fn decode(pattern: &OsString) -> String {
    text::decode(pattern.as_bytes()).into_owned()
}

fn read_pattern_file(file: &Path, selection: &SelectionArgs) -> Result<Vec<String>> {
    let lines = config::read_lines(file)?;
    if let Some(blank) = lines.iter().position(|line| line.trim().is_empty()) {
        let matches_anywhere = lines[blank].is_empty() && !selection.line_regexp && !selection.word_regexp;
        let effect = if matches_anywhere { "so it matches every line" } else { "and is a pattern all the same" };
        warning(format_args!("{}: line {} is blank, {effect}", file.display(), blank + 1));
    }
    Ok(lines)
}
