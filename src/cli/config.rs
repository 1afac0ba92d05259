//! `--config FILE` stands for the arguments in FILE.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use clap::{Arg, Command, value_parser};

use super::flags::Valued;
use super::report::warning;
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
            Some(option)
                if !option.contains('=') && (option.starts_with("--") || !ends_in_value(option.as_ref(), command)) =>
            {
                option.into()
            }
            Some(_) => arg.to_string_lossy().trim_start().into(),
            None => arg,
        };
        let awaits_value = Valued::of(&arg, command).is_some_and(|option| option.value.is_empty());
        let values = if arg == "--" { waiting.len() } else { usize::from(awaits_value) };
        for (arg, depth) in [(arg, depth)].into_iter().chain(std::iter::from_fn(|| waiting.pop()).take(values)) {
            if depth > 0 && arg.to_string_lossy().ends_with(char::is_whitespace) {
                warning(format_args!(
                    "the config line '{}' ends in white space, which is part of its value",
                    arg.display()
                ));
            }
            expanded.push(arg);
        }
    }
    Ok(expanded)
}

/// The lines of a pattern file or a config file.
pub(super) fn read_lines(path: &Path) -> Result<Vec<String>> {
    Source::named(path).read_lines().map_err(|cause| Error::conflict(cause.about(path)))
}

fn ends_in_value(arg: &OsStr, command: &Command) -> bool {
    Valued::of(arg, command).is_some_and(|option| !option.value.is_empty())
}
