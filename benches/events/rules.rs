//! The rules of a config file that classify and key lines, and what the benchmark derives from them.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use regex_automata::meta::Regex;

use crate::support::{Result, data, file_name};

pub struct Rules {
    key: String,
    /// Pairs of a name and a regex.
    events: Vec<(String, String)>,
}

impl Rules {
    pub fn read(config: &Path) -> Result<Self> {
        let text = fs::read_to_string(config).map_err(|error| format!("{}: {error}", config.display()))?;
        let values = |flag: &'static str| text.lines().filter_map(move |line| line.strip_prefix(flag));
        let events = values("--event=").filter_map(|rule| rule.split_once('='));
        let events: Vec<_> = events.map(|(name, regex)| (name.to_owned(), regex.to_owned())).collect();
        match values("--by=").next_back() {
            Some(key) if key.contains('(') => Err("mawk has no capture groups; write --by without brackets".into()),
            Some(key) if !events.is_empty() => Ok(Self { key: key.to_owned(), events }),
            _ => Err(format!("{}: needs a --by=REGEX line and --event=NAME=REGEX lines", config.display()).into()),
        }
    }

    /// The rules alone, without the pattern and its tapes.
    pub fn arguments(&self) -> impl Iterator<Item = String> {
        let events = self.events.iter().map(|(name, regex)| format!("--event={name}={regex}"));
        events.chain([format!("--by={}", self.key)])
    }

    /// A script that gives each line its first event, tallies the events by key, and prints how many it tallied.
    pub fn awk_script(&self) -> Result<PathBuf> {
        let awk = |regex: &str| regex.replace(r"\d", "[0-9]").replace(r"\w", "[A-Za-z0-9_]").replace('/', r"\/");
        let tally = format!(
            "function tally(event) {{ if (match($0, /{}/)) count[substr($0, RSTART, RLENGTH), event]++ }}",
            awk(&self.key)
        );
        let events = self.events.iter().map(|(name, regex)| format!("/{}/ {{ tally({name:?}); next }}", awk(regex)));
        let end = r#"END { for (pair in count) total += count[pair]; printf "%d\n", total }"#.to_owned();
        data::lines("tally.awk", [tally].into_iter().chain(events).chain([end]))
    }

    /// `log` ten times over. Each copy has its own digit at the end of every key, so that no two share one.
    pub fn tenfold(&self, log: &Path) -> Result<PathBuf> {
        let key = Regex::new(&self.key)?;
        let (mut text, mut digits) = (Vec::new(), Vec::new());
        for line in BufReader::new(File::open(log)?).split(b'\n') {
            let mut line = line?;
            if let Some(found) = key.find(&line) {
                digits.push(text.len() + found.end());
                line.insert(found.end(), b'0');
            }
            text.extend(line);
            text.push(b'\n');
        }
        data::fresh(&format!("tenfold-{}", file_name(log)), |file| {
            (b'0'..=b'9').try_for_each(|digit| {
                digits.iter().for_each(|&at| text[at] = digit);
                file.write_all(&text)
            })
        })
    }
}
