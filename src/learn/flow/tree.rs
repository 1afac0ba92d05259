//! A flow as a tree, and in the notation of event patterns.

use super::Event;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::learn) enum Tree {
    Step(Event),
    Then(Vec<Tree>),
    Either(Vec<Tree>),
    /// `&`.
    AllOf(Vec<Tree>),
    Repeat(Box<Tree>, usize, Option<usize>),
}

impl Tree {
    pub fn repeat(self, least: usize, most: Option<usize>) -> Self {
        match (self, least, most) {
            (once, 1, Some(1)) => once,
            (Self::Repeat(body, 0 | 1, most), 0, Some(1)) => Self::Repeat(body, 0, most),
            (empty_too, 0, Some(1)) if empty_too.may_be_empty() => empty_too,
            (body, ..) => Self::Repeat(Box::new(body), least, most),
        }
    }

    pub fn spell(&self, name: &impl Fn(Event) -> String) -> String {
        let join = |parts: &[Tree], sign: &str| {
            let part = |part: &Tree| {
                if part.binding() < self.binding() || part.is_mixed_with(self) {
                    format!("({})", part.spell(name))
                } else {
                    part.spell(name)
                }
            };
            parts.iter().map(part).collect::<Vec<_>>().join(sign)
        };
        match self {
            Self::Step(event) => name(*event),
            Self::Then(parts) => join(parts, " "),
            Self::Either(parts) => join(parts, " | "),
            Self::AllOf(parts) => join(parts, " & "),
            Self::Repeat(body, least, most) => {
                let times = match (least, most) {
                    (0, Some(1)) => "?".to_owned(),
                    (0, None) => "*".to_owned(),
                    (1, None) => "+".to_owned(),
                    (least, None) => format!("{{{least},}}"),
                    (least, Some(most)) if least == most => format!("{{{least}}}"),
                    (least, Some(most)) => format!("{{{least},{most}}}"),
                };
                if matches!(**body, Self::Step(_)) {
                    body.spell(name) + &times
                } else {
                    format!("({}){times}", body.spell(name))
                }
            }
        }
    }

    /// The events that it names.
    pub fn events(&self) -> Vec<Event> {
        match self {
            Self::Step(event) => vec![*event],
            Self::Then(parts) | Self::Either(parts) | Self::AllOf(parts) => {
                parts.iter().flat_map(Self::events).collect()
            }
            Self::Repeat(body, ..) => body.events(),
        }
    }

    fn may_be_empty(&self) -> bool {
        match self {
            Self::Step(_) => false,
            Self::Then(parts) | Self::AllOf(parts) => parts.iter().all(Self::may_be_empty),
            Self::Either(parts) => parts.iter().any(Self::may_be_empty),
            Self::Repeat(body, least, _) => *least == 0 || body.may_be_empty(),
        }
    }

    fn binding(&self) -> u8 {
        match self {
            Self::Either(_) => 0,
            Self::AllOf(_) => 1,
            Self::Then(_) => 2,
            Self::Step(_) | Self::Repeat(..) => 3,
        }
    }

    /// Few readers know whether `&` or `|` binds more strongly.
    fn is_mixed_with(&self, outer: &Self) -> bool {
        matches!((self, outer), (Self::AllOf(_), Self::Either(_)))
    }
}
