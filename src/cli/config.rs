//! `--config FILE` stands for the arguments in FILE.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use clap::{Arg, Command, value_parser};

use crate::error::{Error, Result};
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

/// Replaces every `--config FILE` that stands where `command` expects an option.
pub(super) fn expand(args: Vec<OsString>, command: &Command) -> Result<Vec<OsString>> {
    let mut waiting: Vec<(OsString, usize)> = args.into_iter().rev().map(|arg| (arg, 0)).collect();
    let (mut expanded, mut files) = (Vec::new(), 0);
    while let Some((arg, depth)) = waiting.pop() {
        let file = match arg.as_bytes().strip_prefix(b"--config") {
            Some([]) => waiting.pop().map(|(file, _)| file),
            Some([b'=', file @ ..]) => Some(OsStr::from_bytes(file).to_owned()),
            _ => None,
        };
        if let Some(file) = file {
            files += 1;
            limits::CONFIG_FILES.check(files)?;
            let lines = read_lines(Path::new(&file))?;
            // No argument holds a carriage return, so one that stands alone ends a line too.
            let arguments = lines
                .iter()
                .flat_map(|line| line.split('\r'))
                .filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#'));
            waiting.extend(arguments.rev().map(|line| (line.into(), depth + 1)));
            continue;
        }
        // White space at the end of a value may be meant, but not around a bare option.
        let bare = arg.to_str().map(str::trim).filter(|line| depth > 0 && line.starts_with('-'));
        let arg = match bare {
            Some(option) if !option.contains('=') && (option.starts_with("--") || !ends_in_value(option, command)) => {
                option.into()
            }
            Some(_) => arg.to_string_lossy().trim_start().into(),
            None => arg,
        };
        let values =
            if arg == "--" { waiting.len() } else { usize::from(awaits_value(&arg.to_string_lossy(), command)) };
        expanded.push(arg);
        expanded.extend(std::iter::from_fn(|| waiting.pop()).take(values).map(|(value, _)| value));
    }
    Ok(expanded)
}

/// The lines of a pattern file or a config file.
pub(super) fn read_lines(path: &Path) -> Result<Vec<String>> {
    Source::named(path).read_lines().map_err(|cause| Error::conflict(cause.about(path)))
}

/// Whether the argument after `arg` is its value.
pub(super) fn awaits_value(arg: &str, command: &Command) -> bool {
    match arg.strip_prefix("--") {
        Some(long) => command.get_arguments().any(|option| option.get_long() == Some(long) && needs_value(option)),
        None => attached_value(arg, command) == Some(""),
    }
}

fn ends_in_value(arg: &str, command: &Command) -> bool {
    attached_value(arg, command).is_some_and(|value| !value.is_empty())
}

/// What follows the first option that takes a value in a cluster such as `-inefoo`.
pub(super) fn attached_value<'a>(arg: &'a str, command: &Command) -> Option<&'a str> {
    let takes_value =
        |short| command.get_arguments().any(|option| option.get_short() == Some(short) && needs_value(option));
    arg.strip_prefix('-')?.split_once(takes_value).map(|(_, value)| value)
}

fn needs_value(option: &Arg) -> bool {
    option.get_action().takes_values() && !option.is_require_equals_set()
}
