//! Options as getopt reads them: whatever follows an option that takes a value is its value, `-` and `=` included.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use clap::{Arg, Command};

use crate::error::Result;

/// Like clap's own way out after the help or a faulty call, but help that cannot be written is an error.
pub(super) fn parse(command: Command, args: Vec<OsString>) -> Result<clap::ArgMatches> {
    command.try_get_matches_from(args).or_else(|answer| {
        answer.print()?;
        std::process::exit(answer.exit_code())
    })
}

/// Writes each option that has a value as `--name=VALUE`, the one form that clap takes as it stands.
pub(super) fn attach_values(args: Vec<OsString>, command: &Command) -> Vec<OsString> {
    let mut args = args.into_iter();
    let mut attached = Vec::new();
    while let Some(arg) = args.next() {
        if arg == "--" {
            attached.push(arg);
            break;
        }
        let Some(Valued { flags, name, value }) = Valued::of(&arg, command) else {
            attached.push(arg);
            continue;
        };
        if flags.len() > 1 {
            attached.push(flags.to_owned());
        }
        let value = if value.is_empty() { args.next() } else { Some(without_joining_sign(name, value).to_owned()) };
        let mut option = OsString::from(format!("--{name}"));
        option.extend(value.iter().flat_map(|value| ["=".as_ref(), value.as_os_str()]));
        attached.push(option);
    }
    attached.extend(args);
    attached
}

/// In `-m=3` the sign can only join the two, but in `-e=3` it belongs to the pattern.
fn without_joining_sign<'a>(name: &str, value: &'a OsStr) -> &'a OsStr {
    let is_text = matches!(name, "regexp" | "tape") || (name == "file" && Path::new(value).exists());
    value.as_bytes().strip_prefix(b"=").filter(|_| !is_text).map_or(value, OsStr::from_bytes)
}

/// An argument such as `--regexp`, `-e` or `-inefoo`, whose last option takes a value.
pub(super) struct Valued<'a> {
    /// What stands before that option in a cluster: `-in`.
    flags: &'a OsStr,
    name: &'a str,
    /// Empty if the next argument is the value.
    pub value: &'a OsStr,
}

impl<'a> Valued<'a> {
    pub fn of(arg: &'a OsStr, command: &'a Command) -> Option<Self> {
        let options = || command.get_arguments().filter(|option| needs_value(option));
        let (flags, option, value): (&[u8], _, &[u8]) = match arg.as_bytes() {
            [b'-', b'-', long @ ..] => {
                (&[], options().find(|option| option.get_long().map(str::as_bytes) == Some(long))?, &[])
            }
            cluster @ [b'-', ..] => cluster.iter().enumerate().find_map(|(at, &short)| {
                let option = options().find(|option| option.get_short() == Some(short.into()))?;
                Some((&cluster[..at], option, &cluster[at + 1..]))
            })?,
            _ => return None,
        };
        Some(Self { flags: OsStr::from_bytes(flags), name: option.get_long()?, value: OsStr::from_bytes(value) })
    }
}

fn needs_value(option: &Arg) -> bool {
    option.get_action().takes_values() && !option.is_require_equals_set()
}
