//! Small files share a job, and a compressed one is decoded ahead of its turn. Neither may change an answer or its order.

use crate::dirty::COMPRESSORS;
use crate::support::{Folder, mtgrep};

#[test]
fn files_of_all_sizes_answer_as_each_does_alone() {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(1));
    let mut files = Vec::new();
    for number in 0..200 {
        let lines = if number % 45 == 7 { 30_000 } else { rng.usize(..40) };
        let line = |_| format!("{} {}\n", if rng.u8(..30) == 0 { "hit" } else { "miss" }, rng.u64(..));
        let text: String = (0..lines).map(line).collect();
        let bytes =
            if number % 2 == 0 && lines > 30 { COMPRESSORS[0](text.as_bytes()) } else { text.clone().into_bytes() };
        files.push((folder.file(&format!("{number:03}.log"), bytes), text));
    }
    let expected = |of_file: &dyn Fn(&str, Vec<String>) -> Vec<String>, word: &str| -> String {
        let lines = |text: &str| {
            let selected = text.lines().zip(1..).filter(|(line, _)| line.starts_with(word));
            selected.map(|(line, number)| format!("{number}:{line}")).collect()
        };
        files.iter().flat_map(|(name, text)| of_file(name, lines(text))).map(|line| line + "\n").collect()
    };
    let named = |name: &str, lines: Vec<String>| lines.iter().map(|line| format!("{name}:{line}")).collect::<Vec<_>>();
    let bare = |_: &str, lines: Vec<String>| {
        lines.iter().filter_map(|line| Some(line.split_once(':')?.1.to_owned())).collect()
    };
    for (flags, output) in [
        ("-rn", expected(&named, "hit")),
        ("-rvn", expected(&named, "miss")),
        ("-rvh", expected(&bare, "miss")),
        ("-rnm1", expected(&|name, lines| named(name, lines).into_iter().take(1).collect(), "hit")),
        ("-rc", expected(&|name, lines| vec![format!("{name}:{}", lines.len())], "hit")),
        ("-rl", expected(&|name, lines| Vec::from_iter(lines.first().map(|_| name.to_owned())), "hit")),
        ("-rq", String::new()),
    ] {
        for threads in ["-j1", "-j3"] {
            let ran = mtgrep(&[flags, threads, "hit", folder.path().to_str().expect("UTF-8")], "");
            assert!(ran.text() == output && ran.status == 0, "{flags} {threads}: {}", ran.stderr);
        }
    }
}

#[test]
fn a_damaged_file_hides_none_of_its_neighbours() {
    let folder = Folder::new();
    let packed = COMPRESSORS[0](b"hit\n");
    let files =
        [("a", &b"hit\n"[..]), ("b", &packed[..11]), ("c", b"hit\n")].map(|(name, bytes)| folder.file(name, bytes));
    let ran = mtgrep(&["-j2", "-h", "hit", &files[0], &files[1], &files[2]], "");
    ran.assert_refused(&files[1]);
    assert_eq!(ran.text(), "hit\nhit\n");
}
