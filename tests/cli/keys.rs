//! Keys: their parts, the lines of a key, and `--top`.

use crate::support::{Folder, Ran, mtgrep};

/// A file is read twice and a pipe once, and the two must agree.
#[track_caller]
fn run(options: &str, log: &str) -> Ran {
    let (mut args, folder) = (shlex::split(options).expect("balanced quotes"), Folder::new());
    let piped = mtgrep(&args, log);
    args.push(folder.file("log", log));
    assert_eq!(mtgrep(&args, ""), piped, "{options}");
    piped
}

#[test]
fn the_lines_of_keys_are_those_of_a_plain_model() {
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..24 {
        let (is_inverted, shown) = (round % 2 == 1, ["-n", "--keys", "-c"][round % 3]);
        let lines: Vec<(u8, bool)> = (0..60).map(|_| (random.u8(..14), random.u8(..6) == 0)).collect();
        let text = |&(key, has_failed): &(u8, bool)| format!("id={key} {}\n", if has_failed { "error" } else { "ok" });
        let mut keys: Vec<u8> = Vec::new();
        for &(key, _) in &lines {
            keys.extend((!keys.contains(&key) && lines.contains(&(key, true)) != is_inverted).then_some(key));
        }
        let group = |key: &u8| -> String {
            let own = (1..).zip(&lines).filter(|(_, line)| line.0 == *key);
            own.map(|(number, line)| format!("{number}{}{}", if line.1 { ':' } else { '-' }, text(line))).collect()
        };
        let expected = match shown {
            "-n" => keys.iter().map(group).collect::<Vec<_>>().join("--\n"),
            "--keys" => keys.iter().map(|key| format!("{key}\n")).collect(),
            _ => format!("{}\n", keys.len()),
        };
        let options = format!("{shown} {} --by-field id error", if is_inverted { "-v" } else { "" });
        assert_eq!(run(&options, &lines.iter().map(text).collect::<String>()).text(), expected, "{options}");
    }
}

#[test]
fn a_file_holds_only_the_selected_keys() {
    let log: String = (0..20_000).map(|key| format!("id={key} {}\n", if key == 7 { "error" } else { "ok" })).collect();
    let (folder, options) = (Folder::new(), ["--max-key-memory=50K", "--by-field=id", "error"]);
    assert_eq!(mtgrep(&[&options[..], &[&folder.file("log", &log)]].concat(), "").text(), "id=7 error\n");
    mtgrep(&options, &log).assert_refused("bytes held for open keys");
    assert_eq!(mtgrep(&[&options[..], &["--idle=10"]].concat(), &log).text(), "id=7 error\n");
}

#[test]
fn a_key_is_found_however_it_is_spelt() {
    let log = "{\"id\":\"\\u0041\"}\n{\"id\":\"A\",\"level\":\"error\"}\n{\"id\":\"B\",\"to\":\"A\"}\nid=A\n";
    assert_eq!(run("-n --by-field id error", log).text().matches('\n').count(), 3);
    assert_eq!(run("--by-field id --top 1 ''", r#"{"id":"a\nb"}"#).text(), "1\ta\\nb\n");
    assert_eq!(run("--record ^S --by 'id=(.*)' --keys ''", "S\r\n id=7\r\n x\r\nS\r\n id=7\r\n").text(), "7\n");
}

#[test]
fn in_colour_only_the_lines_that_matched_stand_out() {
    let ran = run(r"--color=always --by '\d' error", "1 ok\n1 error\n");
    assert_eq!(ran.text().lines().map(|line| line.contains('\x1b')).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn parts_make_one_key_and_stay_apart() {
    let log = "x=\"a b\" y=c\nx=a y=\"b c\"\nx=a\n";
    assert_eq!(run("--by-field x --by-field y --keys ''", log).text(), "a b c\na b c\n");
    assert_eq!(
        run(r"--by 'c\d' --and-by 'to (\w)' --event d=to --keys 'd{2}'", "c1 to A\nc1 to B\nc2 to A\nc2 to A\n").text(),
        "c2 A\n"
    );
}

#[test]
fn every_key_counts_a_line_once_for_each_different_key() {
    assert_eq!(run(r"--by 'b\d' --every-key --top 9 ''", "b1 b2 b1\nb2\n").text(), "2\tb2\n1\tb1\n");
    assert_eq!(
        run(r"--by 'b\d' --and-by '[xy]' --every-key --keys ''", "b1 b2 x y\n").text(),
        "b1 x\nb1 y\nb2 x\nb2 y\n"
    );
    assert_eq!(run("--by-field to --every-key --keys ''", r#"{"to":["a","b"]}"#).text(), "a\nb\n");
}

#[test]
fn top_counts_lines_or_matches_and_breaks_ties_by_bytes() {
    let log = "b x\nB x\na x\na x\na x\nc y\n";
    assert_eq!(run("--by ^. --top 2 x", log).text(), "3\ta\n1\tB\n");
    assert_eq!(run("--by ^. --top 2 -v x", log).text(), "1\tc\n");
    assert_eq!(run("--by ^. --top 5 --event x=x --json 'x x'", log).text(), "{\"key\":\"a\",\"count\":1}\n");
}

#[test]
fn what_a_key_drops_is_said() {
    let says = |options: &str| run(options, "a=1 b=2\nerror\n").stderr;
    assert!(says(r"--by 'a=(\d)' --by 'b=(\d)' b").contains("--and-by"));
    assert!(says(r"--by 'a=(\d) b=(\d)' b").contains("--and-by"));
    assert_eq!(says(r"--by 'a=((\d)+)|c=(\d)' b"), "");
    assert_eq!(says(r"--by 'a=(\d)' 'error|b'"), "mtgrep: passed over 1 matching line with no key\n");
    assert!(says("--by-field .a error").starts_with("mtgrep: no line that matched had a key by --by-field '.a'\n"));
    assert!(says("--by-field A b").contains("some have 'a'"));
}
