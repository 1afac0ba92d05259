//! The search in all its modes: from a checked [`Request`] to what is printed.

mod explain;
mod field_notes;
mod inputs_without_fields;
mod learning;
mod lines;
mod notes;
mod request;
mod sequences;
mod session;
mod tables;
mod walk;

pub(crate) use request::{
    InputOrder, Inputs, KindsFormat, LineSearch, Messages, Mode, Request, SequenceSearch, Subject, TableSearch,
};
pub(crate) use walk::{FileGlob, Recursion, Walk, WalkSettings};

use super::Status;
use super::report::remark;
use crate::error::Result;
use crate::output::Listing;
use field_notes::EarlyNotes;
use session::Session;

pub(crate) struct Outcome {
    pub has_selected: bool,
    pub status: Status,
}

pub(crate) fn run(request: &Request) -> Result<Outcome> {
    let mut session = Session::new(request)?;
    let early_notes = EarlyNotes::start(request);
    let has_selected = match &request.mode {
        Mode::Lines(search) => lines::run(&mut session, search)?,
        Mode::Sequences(search) => sequences::run(&mut session, search)?,
        Mode::Table(search) => tables::run(&mut session, search)?,
        Mode::ExplainLines(search) => explain::lines(&mut session, search)?,
        Mode::ExplainSequences(search) => explain::sequences(&mut session, search)?,
        Mode::Kinds { settings, format } => learning::list_kinds(&mut session, settings, *format)?,
        Mode::Learn(settings) => learning::write_config(&mut session, settings)?,
        Mode::Strays { learning, search, format } => learning::list_strays(&mut session, learning, search, format)?,
    };
    drop(early_notes);
    session.screen.clear()?;
    // As in grep, -q asks only whether there is a selection, whatever failed on the way to it.
    let is_quiet = request.style.listing == Listing::Nothing;
    let is_explaining = matches!(request.mode, Mode::ExplainLines(_) | Mode::ExplainSequences(_));
    if !has_selected && !is_explaining && request.messages == Messages::All {
        notes::on_unincluded_archive(&request.inputs.walk);
    }
    if !is_quiet {
        request.fields.observations.notes().into_iter().for_each(remark);
    }
    if !is_quiet && request.messages == Messages::All {
        inputs_without_fields::note(request);
    }
    let status = match (has_selected, session.complaints.has_any()) {
        (true, false) => Status::Yes,
        (true, true) if is_quiet => Status::Yes,
        (_, true) => Status::Trouble,
        (false, false) => Status::No,
    };
    Ok(Outcome { has_selected, status })
}
