//! A flow as a tree, and in the notation of event patterns.

use super::times::Times;
use super::traces::Event;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::learn) enum Tree {
    Event(Event),
    /// `a b`
    Sequence(Vec<Tree>),
    /// `a | b`
    Choice(Vec<Tree>),
    /// `a & b`
    Race(Vec<Tree>),
    Repeat {
        body: Box<Tree>,
        times: Times,
    },
}

/// How strongly an operator binds, from the weakest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Choice,
    Race,
    Sequence,
    Atom,
}

impl Tree {
    /// The node that `operator` makes of several parts. One part stands for itself, and none gives `None`.
    pub(super) fn join(operator: fn(Vec<Self>) -> Self, mut parts: Vec<Self>) -> Option<Self> {
        if parts.len() > 1 { Some(operator(parts)) } else { parts.pop() }
    }

    pub(super) fn repeat(self, times: Times) -> Self {
        if times == Times::exactly(1) {
            self
        } else if times == Times::OPTIONAL {
            self.optional()
        } else {
            Self::Repeat { body: Box::new(self), times }
        }
    }

    pub(super) fn optional(self) -> Self {
        match self {
            // `(a+)?` is `a*`.
            Self::Repeat { body, times } if times.least <= 1 => {
                Self::Repeat { body, times: Times { least: 0, ..times } }
            }
            tree if tree.may_be_empty() => tree,
            tree => Self::Repeat { body: Box::new(tree), times: Times::OPTIONAL },
        }
    }

    /// The events that it names.
    pub fn events(&self) -> Vec<Event> {
        match self {
            Self::Event(event) => vec![*event],
            Self::Sequence(parts) | Self::Choice(parts) | Self::Race(parts) => {
                parts.iter().flat_map(Self::events).collect()
            }
            Self::Repeat { body, .. } => body.events(),
        }
    }

    /// The pattern, with each event called as `name` says.
    pub fn spell(&self, name: &impl Fn(Event) -> String) -> String {
        let join = |parts: &[Self], operator: &str| {
            let spelt: Vec<String> = parts.iter().map(|part| part.spell_inside(self, name)).collect();
            spelt.join(operator)
        };
        match self {
            Self::Event(event) => name(*event),
            Self::Sequence(parts) => join(parts, " "),
            Self::Choice(parts) => join(parts, " | "),
            Self::Race(parts) => join(parts, " & "),
            Self::Repeat { body, times } => body.spell_inside(self, name) + &times.spell(),
        }
    }

    fn spell_inside(&self, outer: &Self, name: &impl Fn(Event) -> String) -> String {
        let needs_brackets = match (outer, self) {
            (_, Self::Event(_)) => false,
            (Self::Repeat { .. }, _) => true,
            // Few readers know that `&` binds more strongly than `|`.
            (Self::Choice(_), Self::Race(_)) => true,
            _ => self.precedence() < outer.precedence(),
        };
        if needs_brackets { format!("({})", self.spell(name)) } else { self.spell(name) }
    }

    fn precedence(&self) -> Precedence {
        match self {
            Self::Choice(_) => Precedence::Choice,
            Self::Race(_) => Precedence::Race,
            Self::Sequence(_) => Precedence::Sequence,
            Self::Event(_) | Self::Repeat { .. } => Precedence::Atom,
        }
    }

    fn may_be_empty(&self) -> bool {
        match self {
            Self::Event(_) => false,
            Self::Sequence(parts) | Self::Race(parts) => parts.iter().all(Self::may_be_empty),
            Self::Choice(parts) => parts.iter().any(Self::may_be_empty),
            Self::Repeat { body, times } => times.least == 0 || body.may_be_empty(),
        }
    }
}
