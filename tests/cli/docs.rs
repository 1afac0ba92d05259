//! Every console example of the manual prints what it says, and every link leads somewhere.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::BINARY;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<(PathBuf, String)> {
    let docs =
        std::fs::read_dir(Path::new(ROOT).join("docs")).expect("docs").map(|entry| entry.expect("an entry").path());
    let paths = docs
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([Path::new(ROOT).join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).expect("a page"))).collect()
}

#[test]
fn console_examples_are_true() {
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().expect("a folder").display(),
        std::env::var("PATH").unwrap_or_default()
    );
    let ran = Command::new("bash")
        .arg("scripts/run-examples.sh")
        .args(pages().into_iter().map(|(page, _)| page))
        .current_dir(ROOT)
        .env("PATH", path)
        .output()
        .expect("bash");
    let report = String::from_utf8_lossy(&ran.stdout);
    assert!(ran.status.success(), "{report}{}", String::from_utf8_lossy(&ran.stderr));
    let passed = report.split(' ').next().and_then(|count| count.parse::<usize>().ok());
    assert!(passed > Some(20), "the examples were not found: {report}");
}

#[test]
fn links_lead_to_files() {
    for (page, text) in pages() {
        let prose = text.split('`').step_by(2).collect::<String>();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let is_there = target.starts_with("https://") || page.with_file_name("").join(target).exists();
            assert!(is_there, "{} links to {target}", page.display());
        }
    }
}
