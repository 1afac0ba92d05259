//! The target for config files.

use crate::cli::parse_config;
use crate::text;

/// Any text is read without a panic, and comments and blank lines between its lines change nothing.
pub fn configs(data: &[u8]) {
    let lines: Vec<String> = text::decode(data).lines().map(str::to_owned).collect();
    let commented: Vec<String> = lines.iter().flat_map(|line| ["# why", "", line].map(str::to_owned)).collect();
    assert_eq!(parse_config(&lines), parse_config(&commented));
}
