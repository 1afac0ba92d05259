//! The library against the command line, and the traits that its users rely on.

use std::io::{self, Read};
use std::panic::UnwindSafe;

use mtgrep::{Error, EventOptions, EventPattern, Line, Lines, Pattern, PatternOptions, Selection, Selections};
use serde_json::{Value, json};

use crate::support::mtgrep;

const _: () = {
    const fn moves<T: Send>() {}
    const fn is_plain_data<T: Send + Sync + Clone + UnwindSafe>() {}
    moves::<Lines<'static>>();
    moves::<Selections<'static, io::Empty>>();
    moves::<&EventPattern>();
    is_plain_data::<Line>();
    is_plain_data::<Pattern>();
    is_plain_data::<Selection>();
};

fn options() -> EventOptions {
    EventOptions::new().by(r"\d").event("a", "^a").event("b", "^b").event("c", "^c").tape("c")
}

fn as_json(selection: &Selection) -> Value {
    let events = selection.events().iter().map(|event| {
        json!({"name": event.name(), "line_number": event.line_number(), "text": String::from_utf8_lossy(event.as_bytes())})
    });
    let mut object = json!({"key": selection.key(), "events": events.collect::<Vec<_>>()});
    if let Some(reason) = selection.reason() {
        object["why"] = json!(reason.to_string());
        if let mtgrep::Reason::Stray { expected, .. } = reason {
            object["expected"] = json!(expected);
        }
    }
    object
}

#[test]
fn readers_and_feeds_select_what_the_command_line_does() {
    let mut random = fastrand::Rng::with_seed(12);
    let mut selected = 0;
    for round in 0..24 {
        let line = |_| format!("{}{}\n", random.choice(["a", "b", "c", "x"]).unwrap(), random.u8(0..4));
        let log: String = (0..30).map(line).collect();
        let (flags, options) = match round % 3 {
            0 => ("", options()),
            1 => ("-vx --why", options().strays(true)),
            _ => ("-v --idle 3", options().invert(true).idle_lines(3)),
        };
        let call = format!(r"--json --by \d --event a=^a --event b=^b --event c=^c -t c {flags}");
        let expected = mtgrep(&call.split_whitespace().chain(["a+ b c?"]).collect::<Vec<_>>(), &log).json_lines();

        let pattern = options.build("a+ b c?").unwrap();
        let read: Vec<Selection> = pattern.search(log.as_bytes()).collect::<Result<_, _>>().unwrap();
        assert_eq!(read.iter().map(as_json).collect::<Vec<_>>(), expected, "{flags} on {log:?}");
        let mut feed = pattern.feed();
        let mut fed: Vec<Selection> = log.lines().flat_map(|line| feed.push(line).unwrap()).collect();
        fed.extend(feed.finish().unwrap());
        assert_eq!(fed, read);
        selected += read.len();
    }
    assert!(selected > 50);
}

#[test]
fn what_was_certain_comes_before_a_failed_read() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("unplugged"))
        }
    }
    let pattern = options().build("a b").unwrap();
    let results: Vec<_> = pattern.search(b"a1\nb1\na2\n".chain(Broken)).collect();
    assert!(matches!(&results[..], [Ok(first), Err(Error::Io(_))] if first.key() == Some("1")), "{results:?}");
}

#[test]
fn whole_lines_go_before_whole_words() {
    let pattern = PatternOptions::new().whole_words(true).whole_lines(true).build_any(&["ab", "c+"]).unwrap();
    let numbers: Vec<u64> = pattern.search(&b"ab c\ncc\nab\n"[..]).map(|line| line.unwrap().number()).collect();
    assert_eq!(numbers, [2, 3]);
}
