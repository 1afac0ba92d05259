//! Globs for file names. They are read in letters, not bytes, and have POSIX's classes, as grep's do.

use regex_automata::meta::Regex;

use super::posix::{self, Dialect};
use super::regex::hir;
use crate::error::{Error, Result};
use crate::text;

#[derive(Clone, Debug)]
pub(crate) struct Glob {
    regex: Regex,
    has_slash: bool,
}

impl Glob {
    pub fn new(glob: &[u8]) -> Result<Self> {
        let glob = text::decode(glob);
        // To grep braces are letters, so a name that holds them as they are written matches too.
        let readings: Vec<String> = [false, true].into_iter().filter_map(|choices| regex(&glob, choices)).collect();
        let has_slash = glob.contains('/');
        let whole = format!(r"(?s){}(?:{})\z", if has_slash { r"(?:\A|/)" } else { r"\A" }, readings.join("|"));
        let refusal =
            |cause: String| Error::invalid(format!("in the glob {glob}: {}", cause.lines().next().unwrap_or_default()));
        let hir = hir(&whole, false).map_err(|cause| refusal(cause.to_string()))?;
        Ok(Self {
            regex: Regex::builder().build_from_hir(&hir).map_err(|cause| refusal(cause.to_string()))?,
            has_slash,
        })
    }

    /// Whether it matches the last part of `path` or, if it has a slash, any number of its last parts.
    pub fn names(&self, path: &std::path::Path) -> bool {
        let name =
            if self.has_slash { path.components().as_path().as_os_str() } else { path.file_name().unwrap_or_default() };
        self.regex.is_match(text::decode(name.as_encoded_bytes()).as_ref())
    }
}

/// With `has_choices`, `{a,b}` is a choice, and braces that do not pair up give `None`.
fn regex(glob: &str, has_choices: bool) -> Option<String> {
    let (mut regex, mut rest, mut depth, mut starts_part) = (String::new(), glob, 0_usize, true);
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            '*' if starts_part && rest.starts_with("**/") => {
                regex.push_str("(?:.*/)?");
                length = 3;
            }
            '*' => regex.push_str(".*"),
            '?' => regex.push('.'),
            '[' if let Some((class, class_length)) = posix::bracket(rest, Dialect::Glob) => {
                regex.push_str(&class);
                length = class_length;
            }
            '\\' if let Some(letter) = rest[1..].chars().next() => {
                posix::push_letter(&mut regex, letter);
                length += letter.len_utf8();
            }
            '{' if has_choices => {
                depth += 1;
                regex.push_str("(?:");
            }
            ',' if depth > 0 => regex.push('|'),
            '}' if has_choices => {
                depth = depth.checked_sub(1)?;
                regex.push(')');
            }
            _ => posix::push_letter(&mut regex, first),
        }
        starts_part = rest[..length].ends_with(['/', '{', ',']);
        rest = &rest[length..];
    }
    (depth == 0).then_some(regex)
}
