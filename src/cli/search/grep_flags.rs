//! What grep's users type and clap cannot be told: `-NUM`, the old `-y` for `-i`, and the flags that are not offered.

use std::ffi::OsString;

use crate::error::{Error, Result};

const NOT_OFFERED: [(Option<char>, &str, &str); 10] = [
    (
        Some('P'),
        "perl-regexp",
        r"leave it out: \d, \w, \b and (?i) work as they are, and --and and --not stand in for look-around",
    ),
    (
        Some('G'),
        "basic-regexp",
        r"leave it out and write the pattern as for grep -E, with ( | ) + ? for \( \| \) \+ \?",
    ),
    (
        Some('z'),
        "null-data",
        r"use -U or --record to match over several lines, or turn NULs into line breaks with tr '\0' '\n'",
    ),
    (Some('d'), "directories", "use -r to search directories, or -s to pass over them in silence"),
    (Some('D'), "devices", "leave it out: a device that is named is read, and -r passes over the others"),
    (Some('T'), "initial-tab", "use column -t -s: on the output"),
    (Some('u'), "unix-byte-offsets", "leave it out: -b counts the bytes of the input as they are"),
    (None, "binary-files", "every file is searched as text; use -I to skip binary ones"),
    (None, "binary", "leave it out: bytes are printed as they were"),
    (None, "exclude-from", "use --config, with one --exclude=GLOB on each line"),
];

/// The values in `args` are already attached to long options.
pub(super) fn translate(args: Vec<OsString>) -> Result<Vec<OsString>> {
    let (mut args, mut translated) = (args.into_iter().peekable(), Vec::new());
    while let Some(mut arg) = args.next_if(|arg| arg != "--") {
        let option = arg.to_string_lossy().into_owned();
        if let Some(long) = option.strip_prefix("--") {
            if long.split('=').next() == Some("follow") {
                return Err(Error::conflict(
                    "--follow is not offered; use tail -F FILE | mtgrep …, or -R to follow links",
                ));
            }
            refuse(&option, |_, name| long.split('=').next() == Some(name))?;
            if ["color", "colour"].contains(&long)
                && let Some(when) = args.next_if(|next| ["auto", "always", "never"].iter().any(|when| next == when))
            {
                arg.extend(["=".as_ref(), when.as_os_str()]);
            }
        } else if option.starts_with('-') {
            option.chars().try_for_each(|flag| refuse(&format!("-{flag}"), |short, _| short == Some(flag)))?;
            // In `-1n2` the digits are two numbers, and the last one counts.
            if let Some(number) = option.split(|flag: char| !flag.is_ascii_digit()).rfind(|digits| !digits.is_empty()) {
                translated.push(format!("--context={number}").into());
            }
            let letters = option.replace(|flag: char| flag.is_ascii_digit(), "").replace('y', "i");
            if letters == "-" && option != "-" {
                continue;
            }
            arg = letters.into();
        }
        translated.push(arg);
    }
    translated.extend(args);
    Ok(translated)
}

fn refuse(option: &str, is_it: impl Fn(Option<char>, &str) -> bool) -> Result<()> {
    match NOT_OFFERED.iter().find(|(short, long, _)| is_it(*short, long)) {
        Some((.., advice)) => Err(Error::conflict(format!("grep's {option} is not offered; {advice}"))),
        None => Ok(()),
    }
}
