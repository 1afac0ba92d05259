//! A condition, compiled and held against lines.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use super::implied;
use super::network::Network;
use super::syntax::{self, Condition, Sign, Test};
use crate::engine::{Engine, Plan, PlanOptions, Scanner};
use crate::error::Result;
use crate::fields::{FieldId, FieldReader, FieldSettings, Fields, Level, Quantity, TimeOfLine, Unit, Unusable};
use crate::pattern::Notation;
use crate::text::{Text, decode, without_ending};

/// Each thread reads this many lines whatever they hold, so that a misspelt field or a missing unit is noticed.
const LINES_READ_UNASKED: usize = 500;

pub(crate) struct FilterSettings<'a> {
    pub fields: &'a FieldSettings,
    pub ignore_case: bool,
    pub options: &'a PlanOptions,
}

#[derive(Debug)]
pub(crate) struct Filter {
    root: Node,
    fields: Arc<Fields>,
    regexes: Vec<Arc<Plan>>,
    /// Every line that passes has a match of this.
    implied: Option<Arc<Plan>>,
}

#[derive(Debug)]
enum Node {
    Any(Vec<Node>),
    All(Vec<Node>),
    Not(Box<Node>),
    /// Here and below, a regex is given by its place in the filter's list.
    Line(usize),
    Field(FieldId, Check),
}

#[derive(Debug)]
enum Check {
    IsThere,
    Quantity {
        sign: Sign,
        wanted: Quantity,
        unit_of_field: Option<Unit>,
    },
    Level(Sign, Level),
    Text(Sign, String),
    /// The text is in small letters.
    TextInAnyCase(Sign, String),
    Regex(Sign, usize),
    In(Network),
}

impl Filter {
    /// All of `texts` must hold.
    pub fn new<'t>(texts: impl IntoIterator<Item = &'t str>, settings: &FilterSettings) -> Result<Self> {
        let condition = Condition::All(texts.into_iter().map(syntax::parse).collect::<Result<_>>()?);
        let mut compiler =
            Compiler { settings, fields: Fields::new(settings.fields, settings.ignore_case)?, regexes: Vec::new() };
        let root = compiler.node(&condition)?;
        // MATCH_WORD alone takes no short cuts, which lets tests hold the two against each other.
        let implied = implied::regex(&condition, &compiler.fields).filter(|_| settings.options.engine == Engine::Auto);
        // Regexes that are sound alone may not be when joined, as when two have a group of one name. All lines are then read.
        let implied = implied.and_then(|regex| compiler.plan(&regex, Engine::Auto).ok());
        Ok(Self { root, fields: Arc::new(compiler.fields), regexes: compiler.regexes, implied })
    }

    pub fn needs_time(&self) -> bool {
        self.fields.needs_time()
    }
}

struct Compiler<'a> {
    settings: &'a FilterSettings<'a>,
    fields: Fields,
    regexes: Vec<Arc<Plan>>,
}

impl Compiler<'_> {
    fn node(&mut self, condition: &Condition) -> Result<Node> {
        Ok(match condition {
            Condition::Any(parts) => Node::Any(parts.iter().map(|part| self.node(part)).collect::<Result<_>>()?),
            Condition::All(parts) => Node::All(parts.iter().map(|part| self.node(part)).collect::<Result<_>>()?),
            Condition::Not(inner) => Node::Not(Box::new(self.node(inner)?)),
            Condition::Line(regex) => Node::Line(self.add_regex(regex)?),
            Condition::Field { name, test } => Node::Field(self.fields.add(name), self.check(name, test)?),
        })
    }

    fn check(&mut self, name: &str, test: &Test) -> Result<Check> {
        Ok(match test {
            Test::IsThere => Check::IsThere,
            &Test::Quantity(sign, wanted) => {
                let unit_of_field = Unit::of_field(name).filter(|_| wanted.dimension.is_some());
                Check::Quantity { sign, wanted, unit_of_field }
            }
            &Test::Level(sign, level) => Check::Level(sign, level),
            Test::Text(sign, text) if self.settings.ignore_case => Check::TextInAnyCase(*sign, text.to_lowercase()),
            Test::Text(sign, text) => Check::Text(*sign, text.clone()),
            Test::Regex(sign, regex) => Check::Regex(*sign, self.add_regex(regex)?),
            &Test::In(network) => Check::In(network),
        })
    }

    /// A value is too short for the prefilter to pay.
    fn add_regex(&mut self, regex: &str) -> Result<usize> {
        self.regexes.push(self.plan(regex, Engine::Unfiltered)?);
        Ok(self.regexes.len() - 1)
    }

    fn plan(&self, regex: &str, engine: Engine) -> Result<Arc<Plan>> {
        let PlanOptions { multi_line, vectors, .. } = *self.settings.options;
        let notation = Notation { ignore_case: self.settings.ignore_case, multi_line, ..Notation::default() };
        let options = PlanOptions { multi_line, vectors, engine, ..PlanOptions::default() };
        Ok(Arc::new(Plan::new(&notation.parse(regex)?, &options)?))
    }
}

/// One thread's means of applying a [`Filter`].
#[derive(Debug)]
pub(crate) struct Tester {
    filter: Arc<Filter>,
    evaluation: Evaluation,
    implied: Option<Scanner>,
}

#[derive(Debug)]
struct Evaluation {
    reader: FieldReader,
    scanners: Vec<Scanner>,
    /// False while a line is looked at again for its colours.
    counts_unusable: bool,
}

impl Tester {
    pub fn new(filter: Arc<Filter>) -> Self {
        let reader = FieldReader::new(filter.fields.clone());
        let scanners = filter.regexes.iter().cloned().map(Scanner::new).collect();
        let evaluation = Evaluation { reader, scanners, counts_unusable: true };
        Self { evaluation, implied: filter.implied.clone().map(Scanner::new), filter }
    }

    /// A position in the first unit of `units` that may pass.
    #[inline]
    pub fn first_candidate(&mut self, text: Text, units: Range<usize>) -> Result<Option<usize>> {
        match &mut self.implied {
            Some(scanner) if self.evaluation.reader.lines() >= LINES_READ_UNASKED && !scanner.is_multi_line() => {
                scanner.scan(text).find_matching_line(units.clone(), units.start)
            }
            _ => Ok(Some(units.start)),
        }
    }

    #[inline]
    pub fn passes(&mut self, unit: &[u8], time: TimeOfLine) -> Result<bool> {
        let line = without_ending(unit);
        self.evaluation.reader.read(line, time);
        self.evaluation.holds(&self.filter.root, line)
    }

    /// Where the values stand that made `unit` pass, in any order. The time of a line has no place, so it is not asked for.
    pub fn deciding_values(&mut self, unit: &[u8]) -> Result<Vec<Range<usize>>> {
        self.evaluation.counts_unusable = false;
        let line = without_ending(unit);
        self.evaluation.reader.read(line, &mut || None);
        let mut spans = Vec::new();
        self.evaluation.add_deciding(&self.filter.root, true, line, &mut spans)?;
        self.evaluation.counts_unusable = true;
        Ok(spans)
    }
}

impl Evaluation {
    fn holds(&mut self, node: &Node, line: &[u8]) -> Result<bool> {
        match node {
            Node::Any(parts) | Node::All(parts) => {
                let deciding = matches!(node, Node::Any(_));
                for part in parts {
                    if self.holds(part, line)? == deciding {
                        return Ok(deciding);
                    }
                }
                Ok(!deciding)
            }
            Node::Not(inner) => Ok(!self.holds(inner, line)?),
            Node::Line(regex) => has_match(&mut self.scanners[*regex], line),
            Node::Field(id, check) => self.check(*id, check, line),
        }
    }

    #[inline]
    fn check(&mut self, id: FieldId, check: &Check, line: &[u8]) -> Result<bool> {
        let Some(value) = self.reader.text(line, id) else { return Ok(false) };
        let sign_holds = |sign: &Sign, is_same: bool| is_same == (*sign == Sign::Equal);
        let verdict = match check {
            Check::IsThere => Ok(true),
            Check::Quantity { sign, wanted, unit_of_field } => {
                order(value, wanted, *unit_of_field).map(|order| sign.holds(order))
            }
            Check::Level(sign, wanted) => {
                Level::of(value).map(|level| sign.holds(level.cmp(wanted))).ok_or(Unusable::NoLevel)
            }
            Check::Text(sign, text) => {
                let is_same = value == text.as_bytes();
                if let Some(why) = near_miss(value, text.as_bytes()).filter(|_| self.counts_unusable && !is_same) {
                    self.reader.note_unusable(line, id, why);
                }
                Ok(sign_holds(sign, is_same))
            }
            Check::TextInAnyCase(sign, text) => Ok(sign_holds(sign, decode(value).to_lowercase() == *text)),
            Check::Regex(sign, regex) => Ok(sign_holds(sign, has_match(&mut self.scanners[*regex], value)?)),
            Check::In(network) => network.contains(value).ok_or(Unusable::NoAddress),
        };
        Ok(verdict.unwrap_or_else(|why| {
            if self.counts_unusable {
                self.reader.note_unusable(line, id, why);
            }
            false
        }))
    }

    /// `node` has this `outcome`, and so have those of its parts that decided it.
    fn add_deciding(&mut self, node: &Node, outcome: bool, line: &[u8], spans: &mut Vec<Range<usize>>) -> Result<()> {
        match node {
            Node::Any(parts) | Node::All(parts) => {
                let all_parts_agree = matches!(node, Node::All(_)) == outcome;
                for part in parts {
                    if all_parts_agree || self.holds(part, line)? == outcome {
                        self.add_deciding(part, outcome, line, spans)?;
                    }
                }
            }
            Node::Not(inner) => self.add_deciding(inner, !outcome, line, spans)?,
            Node::Line(_) => {}
            Node::Field(id, _) => spans.extend(self.reader.span(*id)),
        }
        Ok(())
    }
}

/// Why `value` may be what the user meant by `wanted`, though it is another text.
#[inline]
fn near_miss(value: &[u8], wanted: &[u8]) -> Option<Unusable> {
    let holds_more = match value {
        // An address of mail, and an array.
        [b'<', inside @ .., b'>'] => inside == wanted,
        [b'[', .., b']'] => !wanted.is_empty() && memchr::memmem::find(value, wanted).is_some(),
        // Pairs with no space between them, as in `user=ada,db=shop`.
        _ => value.get(wanted.len()) == Some(&b',') && value.starts_with(wanted) && value.contains(&b'='),
    };
    if holds_more {
        return Some(Unusable::HoldsMore);
    }
    let is_class = matches!(wanted, [b'1'..=b'5', b'x' | b'X', b'x' | b'X']);
    (is_class && value.iter().all(u8::is_ascii_digit)).then_some(Unusable::NoClass)
}

#[inline]
fn order(value: &[u8], wanted: &Quantity, unit_of_field: Option<Unit>) -> Result<Ordering, Unusable> {
    let found = Quantity::parse(value).ok_or(Unusable::NoNumber)?.or_in(unit_of_field);
    match (found.dimension == wanted.dimension, wanted.dimension) {
        (true, _) => Ok(found.number.compare(wanted.number)),
        (false, Some(_)) => Err(Unusable::NoUnit),
        (false, None) => Err(Unusable::NoNumber),
    }
}

fn has_match(scanner: &mut Scanner, text: &[u8]) -> Result<bool> {
    Ok(scanner.scan(Text::new(text)).find_matching_line(0..text.len(), 0)?.is_some())
}
