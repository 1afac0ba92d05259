//! What grep's users type and clap cannot be told: `-NUM`, the old `-y` for `-i`, and the flags that are not offered.

use std::ffi::OsString;

use crate::error::{Error, Result};

struct NotOffered {
    short: Option<char>,
    long: &'static str,
    advice: &'static str,
}

const NOT_OFFERED: [NotOffered; 10] = [
    NotOffered {
        short: Some('P'),
        long: "perl-regexp",
        advice: r"leave it out: \d, \w, \b and (?i) work as they are, and --and and --not stand in for look-around",
    },
    NotOffered {
        short: Some('G'),
        long: "basic-regexp",
        advice: r"leave it out and write the pattern as for grep -E, with ( | ) + ? for \( \| \) \+ \?",
    },
    NotOffered {
        short: Some('z'),
        long: "null-data",
        advice: r"use -U or --record to match over several lines, or turn NULs into line breaks with tr '\0' '\n'",
    },
    NotOffered {
        short: Some('d'),
        long: "directories",
        advice: "use -r to search directories, or -s to pass over them in silence",
    },
    NotOffered {
        short: Some('D'),
        long: "devices",
        advice: "leave it out: a device that is named is read, and -r passes over the others",
    },
    NotOffered { short: Some('T'), long: "initial-tab", advice: "use column -t -s: on the output" },
    NotOffered {
        short: Some('u'),
        long: "unix-byte-offsets",
        advice: "leave it out: -b counts the bytes of the input as they are",
    },
    NotOffered {
        short: None,
        long: "binary-files",
        advice: "every file is searched as text; use -I to skip binary ones",
    },
    NotOffered { short: None, long: "binary", advice: "leave it out: bytes are printed as they were" },
    NotOffered { short: None, long: "exclude-from", advice: "use --config, with one --exclude=GLOB on each line" },
];

/// The values in `args` are already attached to long options.
pub(super) fn translate(args: Vec<OsString>) -> Result<Vec<OsString>> {
    let mut args = args.into_iter().peekable();
    let mut translated = Vec::new();
    while let Some(mut arg) = args.next_if(|arg| arg != "--") {
        let option = arg.to_string_lossy().into_owned();
        if let Some(long) = option.strip_prefix("--") {
            check_long(long)?;
            // ripgrep's users write `--color always`.
            if ["color", "colour"].contains(&long)
                && let Some(when) = args.next_if(|next| ["auto", "always", "never"].iter().any(|when| next == when))
            {
                arg.extend(["=".as_ref(), when.as_os_str()]);
            }
            translated.push(arg);
        } else if let Some(flags) = option.strip_prefix('-').filter(|flags| !flags.is_empty()) {
            translated.extend(translate_cluster(flags)?);
        } else {
            translated.push(arg);
        }
    }
    translated.extend(args);
    Ok(translated)
}

fn check_long(long: &str) -> Result<()> {
    let name = long.split('=').next().unwrap_or(long);
    if name == "follow" {
        return Err(Error::usage("--follow is not offered; use tail -F FILE | mtgrep …, or -R to follow links"));
    }
    match NOT_OFFERED.iter().find(|option| option.long == name) {
        Some(option) => Err(Error::usage(format!("grep's --{long} is not offered; {}", option.advice))),
        None => Ok(()),
    }
}

/// `flags` stood behind one dash, as in `-3in`.
fn translate_cluster(flags: &str) -> Result<Vec<OsString>> {
    for flag in flags.chars() {
        if let Some(option) = NOT_OFFERED.iter().find(|option| option.short == Some(flag)) {
            return Err(Error::usage(format!("grep's -{flag} is not offered; {}", option.advice)));
        }
    }
    let mut translated = Vec::new();
    // In `-1n2` the digits are two numbers, and the last one counts.
    if let Some(number) = flags.split(|flag: char| !flag.is_ascii_digit()).rfind(|digits| !digits.is_empty()) {
        translated.push(format!("--context={number}").into());
    }
    let letters = flags.replace(|flag: char| flag.is_ascii_digit(), "").replace('y', "i");
    if !letters.is_empty() {
        translated.push(format!("-{letters}").into());
    }
    Ok(translated)
}
