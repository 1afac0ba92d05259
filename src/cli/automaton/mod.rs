//! `mtgrep automaton`: builds one of the automata of a pattern, and shows it.

mod explain;
mod subject;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, ValueEnum};

use super::Status;
use super::drawing::{Drawing, Epsilons, Flow, Format, Spelling, Table};
use crate::automata::{self, Nfa, Relation, Smallest, StateId};
use crate::error::{Error, Result};
use crate::interner::Interner;
use crate::limits::{self, Budget};
use crate::pattern::{Alphabet, Expr};
pub(super) use subject::with_search_options;
use subject::{Subject, SubjectArgs};

/// Build an automaton of a pattern, and show it as a table or a picture
#[derive(Parser, Debug)]
#[command(name = "automaton", after_help = EXAMPLES)]
struct Args {
    /// The construction
    #[arg(long, value_enum, default_value_t)]
    kind: Kind,

    /// How to show the automaton
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Add the working: what each state stands for, or the relation # and its blocks
    #[arg(long)]
    explain: bool,

    #[command(flatten)]
    subject: SubjectArgs,
}

const EXAMPLES: &str = "\
Examples:
  mtgrep automaton '(a|b)*abb'
  mtgrep automaton --kind dmfa -t c --format svg '(ab|c)*d' > dmfa.svg
  mtgrep automaton --kind universal --explain 'a*b|b*'
  mtgrep automaton --config orders.conf --kind flow --format svg > orders.svg";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Kind {
    /// Thompson's construction, with ε moves
    Thompson,
    /// Triples written in one scan of the pattern, with the ε triples then removed
    OnePass,
    /// The subset construction; read over tapes, an NMFA-MSM
    Subset,
    /// The smallest deterministic automaton, with no dead state
    #[default]
    Minimal,
    /// The Rabin–Scott form, in which each state reads one tape
    Dmfa,
    /// Conway's universal automaton, COM(L)
    Universal,
    /// The smallest nondeterministic automaton that the search finds
    MinimalNfa,
    /// The pattern itself, with its forks, choices and loops
    Flow,
}

pub(super) const WORDS_NOT_CLASSES: &str = "Minimal for the words as written, not for their commutation classes.";

pub(super) fn command() -> clap::Command {
    Args::command()
}

pub(super) fn run(matches: &ArgMatches) -> Result<Status> {
    let args = Args::from_arg_matches(matches).map_err(Error::conflict)?;
    if args.explain && matches!(args.format, Format::Dot | Format::Svg) {
        return Err(Error::conflict("--explain adds tables, which a picture cannot hold; use --format table or json"));
    }
    let Subject { expr, alphabet, spelling, mut notes } = args.subject.read(matches, args.format)?;
    let request = Request { kind: args.kind, explain: args.explain, expr: &expr, alphabet: &alphabet, spelling };
    let mut drawing = match args.kind {
        Kind::Thompson => request.draw(&request.thompson()?, || Ok(Vec::new())),
        Kind::OnePass => request.one_pass(),
        Kind::Subset => request.subset(),
        Kind::Minimal => request.minimal(),
        Kind::Dmfa => request.dmfa(),
        Kind::Universal => request.universal(),
        Kind::MinimalNfa => request.minimal_nfa(),
        Kind::Flow => {
            notes.extend(args.explain.then(|| "A flow has no working to add.".to_owned()));
            Flow::new(&expr, &alphabet, &request.spelling, notes).print(args.format)?;
            return Ok(Status::Yes);
        }
    }?;
    drawing.notes.append(&mut notes);
    if alphabet.tapes().are_several() && matches!(args.kind, Kind::Minimal | Kind::MinimalNfa) {
        drawing.notes.push(WORDS_NOT_CLASSES.to_owned());
    }
    if args.kind != Kind::Thompson && expr.any(|part| matches!(part, Expr::Assert(_))) {
        let whole = if matches!(request.spelling, Spelling::Events(_)) { "sequence" } else { "line" };
        drawing.notes.push(format!("Assertions are settled as if each word were a whole {whole}."));
    }
    if args.kind == Kind::Thompson && args.explain {
        drawing.notes.push("Thompson's construction has no working to add.".to_owned());
    }
    if drawing.states.is_empty() {
        drawing.notes.push("The pattern accepts no word.".to_owned());
    }
    drawing.print(args.format)?;
    Ok(Status::Yes)
}

struct Request<'a> {
    kind: Kind,
    explain: bool,
    expr: &'a Expr,
    alphabet: &'a Alphabet,
    spelling: Spelling,
}

/// The subset automaton, with the way that led to it.
struct Determinised {
    plain: Nfa,
    /// The state of Thompson's automaton behind each state of `plain`.
    origins: Vec<StateId>,
    dfa: Nfa,
    sets: Interner<StateId>,
}

impl Request<'_> {
    fn subset(&self) -> Result<Drawing> {
        let Determinised { origins, dfa, sets, .. } = self.determinise()?;
        self.draw(&dfa, || explain::subsets(&sets, &origins))
    }

    fn minimal(&self) -> Result<Drawing> {
        let dfa = self.determinise()?.dfa;
        let minimal = automata::minimal(dfa.clone())?;
        self.draw(&minimal, || explain::merged(&dfa, &minimal))
    }

    fn dmfa(&self) -> Result<Drawing> {
        let Determinised { origins, dfa, sets, .. } = self.determinise()?;
        self.draw(&automata::dmfa(&dfa, self.alphabet)?, || explain::subsets(&sets, &origins))
    }

    fn universal(&self) -> Result<Drawing> {
        let relation = Relation::new(automata::minimal(self.determinise()?.dfa)?)?;
        let mut budget = Budget::new(limits::BLOCK_STEPS);
        let blocks = relation.blocks(&mut budget)?;
        let universal = automata::covering_automaton(&relation, &blocks, &mut budget)?;
        self.draw(&universal, || explain::blocks(&relation, &blocks, self.alphabet, &self.spelling))
    }

    fn thompson(&self) -> Result<Nfa> {
        let nfa = automata::thompson(self.expr, self.alphabet)?;
        limits::SHOWN_STATES.check(nfa.state_count())?;
        Ok(nfa)
    }

    fn determinise(&self) -> Result<Determinised> {
        let (plain, origins) = automata::whole_word(&self.thompson()?, self.alphabet)?;
        let (dfa, sets) = automata::subset(&plain, limits::DETERMINISTIC_STATES)?;
        Ok(Determinised { plain, origins, dfa, sets })
    }

    fn one_pass(&self) -> Result<Drawing> {
        let synthesis = automata::one_pass(self.expr, self.alphabet)?;
        let (nfa, origins) = automata::whole_word(&synthesis.nfa, self.alphabet)?;
        let mut drawing = self.draw(&nfa, || explain::scan(&synthesis, &self.spelling))?;
        // Settling an assertion may split a state; primes tell the copies apart.
        let mut copies = vec![0; synthesis.names.len()];
        for (state, origin) in drawing.states.iter_mut().zip(origins) {
            state.name = format!("{}{}", synthesis.names[origin.index()], "'".repeat(copies[origin.index()]));
            copies[origin.index()] += 1;
        }
        drawing.list_triples();
        Ok(drawing)
    }

    fn minimal_nfa(&self) -> Result<Drawing> {
        let Determinised { plain, dfa, .. } = self.determinise()?;
        let relation = Relation::new(automata::minimal(dfa)?)?;
        let known = automata::simplify(plain, self.alphabet)?;
        let Smallest { nfa, blocks, lower_bound } = automata::minimal_nfa(&relation, &known, limits::COVER_STEPS)?;
        let mut drawing = self.draw(&nfa, || explain::blocks(&relation, &blocks, self.alphabet, &self.spelling))?;
        let is_proved = lower_bound == nfa.state_count();
        drawing.fields.extend([("proved_minimal", is_proved.into()), ("lower_bound", lower_bound.into())]);
        drawing.notes.push(if is_proved {
            "Proved minimal: no automaton of these words has fewer states.".to_owned()
        } else {
            format!("Not proved minimal: the search reached its limit. At least {lower_bound} states are needed.")
        });
        Ok(drawing)
    }

    fn draw(&self, nfa: &Nfa, explanation: impl FnOnce() -> Result<Vec<Table>>) -> Result<Drawing> {
        let name = self.kind.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
        let epsilons = if self.kind == Kind::Dmfa { Epsilons::ChooseTapes } else { Epsilons::Plain };
        let mut drawing = Drawing::new(&name, nfa, epsilons, self.alphabet, &self.spelling)?;
        if self.explain && nfa.state_count() > 0 {
            drawing.explanation = explanation()?;
        }
        Ok(drawing)
    }
}
