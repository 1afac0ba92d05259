use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::Value as Json;

use super::*;

fn found(name: &str, line: &str) -> Vec<String> {
    let mut set = FieldSet::default();
    set.add(name);
    let mut found = Vec::new();
    set.read(line.as_bytes(), Arrays::EachElement, |_, value| {
        if value.kind.is_scalar() {
            found.push(String::from_utf8(value.text().into_owned()).unwrap());
        }
    });
    found
}

#[test]
fn fields_are_read_by_the_rules_of_their_format() {
    let rows: &[(&str, &str, &[&str])] = &[
        ("id", r#"{"msg":"\"id\":1 id=2","in":{"id":3},"list":[{"id":4}],"id":5}"#, &["5"]),
        ("id", r#"{ "\u0069d" : "caf\u00e9 \ud83d\ude00 \"x\"\\" }"#, &["café 😀 \"x\"\\"]),
        ("a.b", r#"{"a":{"c":{"b":0},"b":-1.5e3},"a.b":true,"ab":2}"#, &["-1.5e3", "true"]),
        ("a.b.c", r#"{"a":{"b.c":1,"b":{"c":2}},"a.b":{"c":3}} a.b.c=4"#, &["1", "2", "3", "4"]),
        ("id", r#"{"id":[1,"two",[3],null,{}]}"#, &["1", "two"]),
        ("id", r#"{"id":null,"id":{"x":1}}"#, &[]),
        ("id", r#"10:00 web-1 | {"id":"7"} id=8"#, &["7", "8"]),
        (
            "id",
            r#"xid=1 msg="a id=2 \" id=3" ctx={"a": " id=4"} "id=5 id=6" id="b \"c\"" id= id=9"#,
            &["b \"c\"", "", "9"],
        ),
        ("id", r#"{"id":"7","msg":"cut o"#, &["7"]),
        ("id", "id=1, [id=2] f(id=g(3)); (id=[4]), id='5 6' id='7 x=8", &["1", "2", "g(3)", "[4]", "5 6", "'7"]),
        ("id", r#"a.log:{"id":1} @cee:{"id":2}"#, &["1", "2"]),
        ("log.id", r#"{"log":"{\"id\":\"a\\\"b\"}\n"} log={"id":2}"#, &["a\"b", "2"]),
        ("id", r#"{"id":12"#, &[]),
        ("id", r#"msg="cut id=7"#, &[]),
        ("id", r#"{"a":}"id":1,{{ = == "\"#, &[]),
    ];
    for (name, line, expected) in rows {
        assert_eq!(found(name, line), *expected, "{line}");
    }
}

#[test]
fn deep_nesting_does_not_use_up_the_stack() {
    let line = format!("{}1{} id=7", r#"{"a":"#.repeat(100_000), "}".repeat(100_000));
    let mut names = Vec::new();
    each_field(line.as_bytes(), |name, _| names.push(name.to_vec()));
    assert_eq!(names, [b"id"]);
}

/// Writes random JSON with every spelling that the format allows.
struct Writer {
    random: Rng,
    text: String,
}

impl Writer {
    fn space(&mut self) {
        self.text += self.random.choice(["", "", "", " ", "\t", "  "]).unwrap();
    }

    fn string(&mut self, content: &str) {
        self.text.push('"');
        for letter in content.chars() {
            let must_escape = matches!(letter, '"' | '\\' | '\n');
            if self.random.u8(..8) == 0 || (must_escape && self.random.bool()) {
                for unit in letter.encode_utf16(&mut [0; 2]) {
                    self.text += &format!("\\u{unit:04x}");
                }
            } else if must_escape {
                self.text.extend(letter.escape_default());
            } else {
                self.text.push(letter);
            }
        }
        self.text.push('"');
    }

    fn object(&mut self, depth: usize) {
        let mut names = ["a", "b", "id", "é", "x y", "q\""];
        self.random.shuffle(&mut names);
        let count = self.random.usize(usize::from(depth == 0)..=names.len());
        self.text.push('{');
        for (place, name) in names[..count].iter().enumerate() {
            if place > 0 {
                self.text.push(',');
            }
            self.space();
            self.string(name);
            self.space();
            self.text.push(':');
            self.value(depth + 1);
        }
        self.text.push('}');
    }

    fn value(&mut self, depth: usize) {
        const PIECES: [&str; 12] = ["a", "id=1", " ", "\"", "\\", "\n", "é", "😀", "}", "]", ",", ":"];
        self.space();
        match self.random.u8(..if depth < 3 { 6 } else { 4 }) {
            0 | 1 => {
                let length = self.random.usize(..40);
                let content: String = (0..length).map(|_| self.random.choice(PIECES).unwrap()).collect();
                self.string(&content);
            }
            2 => self.text += self.random.choice(["0", "-12", "1.5", "true", "false", "null"]).unwrap(),
            3 => self.text += &self.random.u64(..).to_string(),
            4 => self.object(depth),
            _ => {
                self.text.push('[');
                for place in 0..self.random.usize(..3) {
                    if place > 0 {
                        self.text.push(',');
                    }
                    self.value(depth + 1);
                }
                self.text.push(']');
            }
        }
        self.space();
    }
}

fn flatten(name: &str, json: &Json, fields: &mut BTreeMap<String, String>) {
    match json {
        Json::Null | Json::Array(_) => {}
        Json::Object(members) => {
            for (member, value) in members {
                flatten(format!("{name}.{member}").trim_start_matches('.'), value, fields);
            }
        }
        Json::String(text) => {
            fields.insert(name.to_owned(), text.clone());
        }
        Json::Bool(_) | Json::Number(_) => {
            fields.insert(name.to_owned(), json.to_string());
        }
    }
}

#[test]
fn random_documents_have_the_fields_that_serde_json_finds() {
    const WANTED: [&str; 6] = ["a", "id", "a.b", "é.id", "x y", "b.a.q\""];
    let mut set = FieldSet::default();
    for name in WANTED {
        set.add(name);
    }
    let as_string = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
    let mut compared = 0;
    for seed in 0..2000 {
        let mut writer = Writer { random: Rng::with_seed(seed), text: String::new() };
        writer.object(0);
        let mut expected = BTreeMap::new();
        flatten("", &serde_json::from_str(&writer.text).unwrap(), &mut expected);
        let line = format!("{}{}", ["", "10:00 web-1 | "][seed as usize % 2], writer.text);

        let mut all = BTreeMap::new();
        each_field(line.as_bytes(), |name, value| {
            if value.kind.is_scalar() {
                all.insert(as_string(name), as_string(&value.text()));
            }
        });
        assert_eq!(all, expected, "{line}");

        let mut wanted = BTreeMap::new();
        set.read(line.as_bytes(), Arrays::Whole, |field, value| {
            if value.kind.is_scalar() {
                wanted.insert(WANTED[field.index()].to_owned(), as_string(&value.text()));
            }
        });
        expected.retain(|name, _| WANTED.contains(&name.as_str()));
        assert_eq!(wanted, expected, "{line}");
        compared += wanted.len();
    }
    assert!(compared > 1000, "{compared}");
}

#[test]
fn each_field_of_the_walk_is_found_from_its_value_and_from_its_name() {
    let mut compared = 0;
    for seed in 0..2000 {
        let mut writer = Writer { random: Rng::with_seed(seed), text: String::new() };
        writer.object(0);
        let line = format!("level=info took=\"1 s\" {}", writer.text).into_bytes();
        each_field(&line, |path, value| {
            if !value.kind.is_scalar() {
                return;
            }
            let name = path.rsplit(|&byte| byte == b'.').next().unwrap();
            let found =
                around::name_before(&line, value.span().start).filter(|found| line[found.range.clone()] == *name);
            let Some(found) = found else {
                // From a value, only a plain name can be read backwards.
                let is_plain = name.iter().all(|&byte| around::is_name_byte(byte));
                assert!(!is_plain || line[..value.span().start].contains(&b'\\'), "{}", line.escape_ascii());
                return;
            };
            assert_eq!(
                around::value_after(&line, found.range.end),
                Some(value.span().start),
                "{}",
                line.escape_ascii()
            );
            let depth = if found.is_quoted { path.split(|&byte| byte == b'.').count() } else { 0 };
            let nesting = around::Nesting::after(&line[..found.range.start]);
            assert_eq!(nesting, around::Nesting { braces: depth, is_in_string: false }, "{}", line.escape_ascii());
            compared += 1;
        });
    }
    assert!(compared > 5000, "{compared}");
}
