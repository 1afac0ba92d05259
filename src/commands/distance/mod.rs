//! `mtgrep distance`: measures how far apart two patterns are, and prints the answer.
//!
//! The answer is a [`sentence`], to which [`explain`] may add tables; or it is all [`json`].

mod explain;
mod json;
mod progress;
mod sentence;
mod wording;

use std::io::{self, BufWriter, ErrorKind, Write};

use super::{Status, report};
use crate::distance::{self, Allowance, Distance, Metric, Pair};
use crate::error::Result;
use crate::pattern::{Notation, Tapes};
use progress::LazyBar;

pub(crate) struct Request {
    pub first: String,
    pub second: String,
    pub notation: Notation,
    pub tapes: Tapes,
    pub metric: Metric,
    pub allowance: Allowance,
    /// Whether to take the witnesses apart, and give the bound at each depth.
    pub explains: bool,
    pub is_json: bool,
}

pub(crate) fn run(request: &Request) -> Result<Status> {
    let pair = Pair::new([&request.first, &request.second], request.notation, &request.tapes)?;
    let answer = measure(request, &pair)?;
    if let Some(limit) = &answer.outcome.cut_short {
        report::remark(format_args!("stopped after depth {}, {limit}", answer.depth()));
    }

    // Elsewhere a closed pipe ends a command with status 0, but here that would say that the patterns are equal.
    if let Err(error) = print(request, &answer, &pair)
        && error.kind() != ErrorKind::BrokenPipe
    {
        return Err(error.into());
    }
    Ok(if answer.is_equal() { Status::Yes } else { Status::No })
}

/// The progress bar is gone by the time this returns.
fn measure(request: &Request, pair: &Pair) -> Result<Distance> {
    let mut bar = LazyBar::new();
    distance::measure(pair, request.metric, request.allowance, &mut |progress| bar.update(progress))
}

fn print(request: &Request, answer: &Distance, pair: &Pair) -> io::Result<()> {
    let breakdown = request.explains.then(|| distance::breakdown(answer.witnesses(), pair));
    let mut out = BufWriter::new(io::stdout().lock());
    if request.is_json {
        json::write(&mut out, answer, breakdown.as_deref())?;
    } else {
        sentence::write(&mut out, answer)?;
        if let Some(tapes) = &breakdown {
            explain::write(&mut out, answer, tapes)?;
        }
    }
    out.flush()
}
