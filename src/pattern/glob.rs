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
        let mut readings = Vec::new();
        readings.extend(to_regex(&glob, Braces::Letters));
        readings.extend(to_regex(&glob, Braces::Choices));
        let has_slash = glob.contains('/');
        let start = if has_slash { r"(?:\A|/)" } else { r"\A" };
        let whole = format!(r"(?s){start}(?:{})\z", readings.join("|"));
        let refusal =
            |cause: String| Error::invalid(format!("in the glob {glob}: {}", cause.lines().next().unwrap_or_default()));
        let hir = hir(&whole, false).map_err(|cause| refusal(cause.to_string()))?;
        let regex = Regex::builder().build_from_hir(&hir).map_err(|cause| refusal(cause.to_string()))?;
        Ok(Self { regex, has_slash })
    }

    /// Whether it matches the last part of `path` or, if it has a slash, any number of its last parts.
    pub fn names(&self, path: &std::path::Path) -> bool {
        let name =
            if self.has_slash { path.components().as_path().as_os_str() } else { path.file_name().unwrap_or_default() };
        self.regex.is_match(text::decode(name.as_encoded_bytes()).as_ref())
    }
}

/// How `{a,b}` is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Braces {
    Letters,
    Choices,
}

/// `None` if braces are choices and do not pair up.
fn to_regex(glob: &str, braces: Braces) -> Option<String> {
    const ANY_FOLDERS: &str = "**/";
    let has_choices = braces == Braces::Choices;
    let mut regex = String::new();
    let mut rest = glob;
    let mut depth = 0_usize;
    // Whether `rest` is at the start of a part of the path, or of a choice.
    let mut starts_part = true;
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            '*' if starts_part && rest.starts_with(ANY_FOLDERS) => {
                regex.push_str("(?:.*/)?");
                length = ANY_FOLDERS.len();
            }
            '*' => regex.push_str(".*"),
            '?' => regex.push('.'),
            '[' if let Some(bracket) = posix::bracket(rest, Dialect::Glob) => {
                regex.push_str(&bracket.regex);
                length = bracket.length;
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
    if depth == 0 { Some(regex) } else { None }
}
