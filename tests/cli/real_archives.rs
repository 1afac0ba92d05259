//! Archives and compressed files that real tools wrote. `scripts/write-archives.sh` makes them, all of the same logs.

use std::path::{Path, PathBuf};

use crate::dirty::assert_prints;
use crate::support::mtgrep;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/archives").join(name)
}

/// The contents of the `count` files in `folder`. Each is named on stdout, which a failing test shows.
fn each_file(folder: &str, count: usize) -> impl Iterator<Item = Vec<u8>> {
    let paths: Vec<PathBuf> = fixture(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(paths.len(), count, "{folder}");
    paths.into_iter().map(|path| {
        println!("{}", path.display());
        std::fs::read(path).unwrap()
    })
}

fn app_log() -> String {
    (1..100).map(|number| format!("INFO request {number}\n")).collect::<String>() + "ERROR disk full\n"
}

#[test]
fn tar_and_zip_give_each_file_once_under_its_own_name() {
    let text = app_log() + "INFO up\nERROR no last newline\nERROR rotated\n";
    let errors = [
        "t{logs/app.log}:100:ERROR disk full\n",
        &format!("t{{logs/{}/café-with-a-long-name.log}}:2:ERROR no last newline\n", "d".repeat(90)),
        "t{logs/old.log.gz}:1:ERROR rotated\n",
    ]
    .concat();
    for archive in each_file("tar", 8).chain(each_file("zip", 15)) {
        assert_prints(&["-h", ""], &archive, &text);
        assert_eq!(mtgrep(&["--label=t", "-n", "ERROR"], &archive).text(), errors);
    }
}

#[test]
fn a_sparse_member_is_read_without_its_holes_and_without_the_list_of_them() {
    let stretches: String = (1..=50).map(|number| format!("{:4095}\n", format!("stretch {number}"))).collect();
    for archive in each_file("sparse", 5) {
        assert_prints(&["-h", ""], &archive, stretches.clone() + &app_log());
        let ran = mtgrep(&["--label=t", "-nbo", "stretch 50|ERROR"], &archive);
        assert_eq!(ran.text(), "t{sparse.log}:50:200704:stretch 50\nt{logs/app.log}:100:1575:ERROR\n");
    }
}

#[test]
fn each_compressor_is_undone() {
    for compressed in each_file("compressed", 8) {
        assert_prints(&[""], compressed, app_log());
    }
}

#[test]
fn damage_to_lzma_in_a_zip_is_named_and_hides_no_other_member() {
    /// An offset inside the data of `logs/app.log` in each of these archives.
    const IN_APP_LOG: usize = 150;
    for name in ["zip/7z-lzma.zip", "zip/7z-lzma-no-end-marker.zip", "zip/python-lzma-piped.zip"] {
        let mut archive = std::fs::read(fixture(name)).unwrap();
        archive[IN_APP_LOG] ^= 0xFF;
        let ran = mtgrep(&["-h", "rotated"], archive);
        ran.assert_refused("{logs/app.log}: damaged");
        assert_eq!(ran.text(), "ERROR rotated\n", "{name}");
    }
}

#[test]
fn what_is_not_read_is_refused_by_name() {
    for (name, cause) in [
        ("logs.7z", "a 7z archive is not read"),
        ("app.log.lzma", "the old .lzma is not read"),
        ("encrypted.zip", "an encrypted member is not read"),
        ("ppmd.zip", "compression method 98 is not read"),
    ] {
        mtgrep(&[""], std::fs::read(fixture("refused").join(name)).unwrap()).assert_refused(cause);
    }
}
