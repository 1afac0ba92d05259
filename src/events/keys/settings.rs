//! Where the user says that the key is.

/// With no parts, every line has the empty key.
#[derive(Clone, Debug, Default)]
pub(crate) struct KeySettings {
    pub parts: Vec<KeyPart>,
    pub of_line: KeysOfLine,
}

impl KeySettings {
    /// The first key of each line, by one part.
    pub fn of_one(part: KeyPart) -> Self {
        Self { parts: vec![part], of_line: KeysOfLine::First }
    }

    /// As it would be typed in a shell.
    pub fn as_options(&self) -> String {
        self.parts.iter().map(KeyPart::as_option).collect::<Vec<_>>().join(" ")
    }
}

/// Which keys count, if a line holds several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum KeysOfLine {
    #[default]
    First,
    Every,
}

/// Where one part of a key is found.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum KeyPart {
    Field(String),
    /// In the first group that takes part in a match, or else in all of the match.
    Regex(String),
}

impl KeyPart {
    /// As it would be typed in a shell.
    pub fn as_option(&self) -> String {
        let (option, value) = match self {
            Self::Regex(regex) => ("--by", regex),
            Self::Field(name) => ("--by-field", name),
        };
        format!("{option} '{}'", value.replace('\'', r"'\''"))
    }
}
