//! `--config FILE` stands for the arguments in FILE.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use clap::{Arg, Command, value_parser};

use super::flags::Valued;
use crate::commands::report::warning;
use crate::error::Result;
use crate::input::Source;
use crate::limits;

/// The option as the help shows it. It is gone before the arguments are parsed.
pub(super) fn option() -> Arg {
    Arg::new("config")
        .long("config")
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .help_heading("Options")
        .help("Read arguments from FILE, one a line")
        .long_help(
            "Read arguments from FILE, one a line, as if they stood here. Blank lines and lines that start with # are \
             skipped. Nothing is quoted: write --tape=a b, or the option and its value on two lines.",
        )
}

struct Argument {
    text: OsString,
    is_from_file: bool,
}

/// Replaces every `--config FILE` that stands where `command` expects an option.
pub(super) fn expand(args: Vec<OsString>, command: &Command) -> Result<Vec<OsString>> {
    expand_with(args, command, read_lines)
}

pub(super) fn expand_with(
    args: Vec<OsString>,
    command: &Command,
    read_lines: impl Fn(&Path) -> Result<Vec<String>>,
) -> Result<Vec<OsString>> {
    // The next argument is the last.
    let mut waiting: Vec<Argument> =
        args.into_iter().rev().map(|text| Argument { text, is_from_file: false }).collect();
    let mut expanded = Vec::new();
    let mut files = 0;
    while let Some(mut arg) = waiting.pop() {
        if let Some(file) = config_file(&arg.text, &mut waiting) {
            files += 1;
            limits::CONFIG_FILES.check(files)?;
            waiting.extend(arguments_in(&read_lines(Path::new(&file))?).into_iter().rev());
            continue;
        }
        if arg.is_from_file {
            arg.text = without_stray_space(arg.text, command);
        }
        // A value is passed on as it is, even if it looks like `--config`.
        let awaits_value = Valued::of(&arg.text, command).is_some_and(|option| option.value.is_empty());
        let values = if arg.text == "--" { waiting.len() } else { usize::from(awaits_value) };
        expanded.push(checked(arg));
        expanded.extend(std::iter::from_fn(|| waiting.pop()).take(values).map(checked));
    }
    Ok(expanded)
}

/// The file that `arg` names if it is `--config`, taken from `waiting` if need be.
fn config_file(arg: &OsStr, waiting: &mut Vec<Argument>) -> Option<OsString> {
    match arg.as_bytes().strip_prefix(b"--config")? {
        [] => waiting.pop().map(|file| file.text),
        [b'=', file @ ..] => Some(OsStr::from_bytes(file).to_owned()),
        _ => None,
    }
}

fn arguments_in(lines: &[String]) -> Vec<Argument> {
    lines
        .iter()
        // No argument holds a carriage return, so one that stands alone ends a line too.
        .flat_map(|line| line.split('\r'))
        .filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#'))
        .map(|line| Argument { text: line.into(), is_from_file: true })
        .collect()
}

/// White space at the end of a value may be meant, but not before an option or behind a bare one.
fn without_stray_space(line: OsString, command: &Command) -> OsString {
    let Some(text) = line.to_str().filter(|text| text.trim_start().starts_with('-')) else { return line };
    let option = text.trim();
    let has_value = option.contains('=') || (!option.starts_with("--") && ends_in_value(option.as_ref(), command));
    if has_value { text.trim_start().into() } else { option.into() }
}

fn checked(arg: Argument) -> OsString {
    if arg.is_from_file && arg.text.to_string_lossy().ends_with(char::is_whitespace) {
        let line = arg.text.display();
        warning(format_args!("the config line '{line}' ends in white space, which is part of its value"));
    }
    arg.text
}

/// The lines of a pattern file or a config file.
pub(super) fn read_lines(path: &Path) -> Result<Vec<String>> {
    Source::named(path).read_lines().map_err(|cause| cause.within(path.display()))
}

fn ends_in_value(arg: &OsStr, command: &Command) -> bool {
    Valued::of(arg, command).is_some_and(|option| !option.value.is_empty())
}
