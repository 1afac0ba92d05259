//! What every mode of the search works with: the inputs, the screen, and the complaints so far.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::request::{InputOrder, Inputs, Messages, Request};
use crate::commands::report::remark;
use crate::error::{Error, Result};
use crate::input::{Cutting, Reread, Source, Splitting, TimeSettings, Unit};
use crate::output::{Screen, Style};
use crate::pipeline::Pipeline;

pub(super) struct Session<'a> {
    pub inputs: &'a Inputs,
    pub style: &'a Style,
    pub screen: Screen,
    pub complaints: Complaints,
    /// Set once it is known that the inputs are read twice.
    reread: Option<Reread>,
}

impl<'a> Session<'a> {
    pub fn new(request: &'a Request) -> Result<Self> {
        let mut screen = Screen::new()?;
        screen.track(|| request.inputs.walk.total_size());
        let complaints = Complaints { messages: request.messages, made: BTreeSet::new(), repeats: true };
        Ok(Self { inputs: &request.inputs, style: &request.style, screen, complaints, reread: None })
    }

    pub fn pipeline(&self, unit: &Unit, splitting: Splitting, counts_lines: bool) -> Pipeline {
        let inputs = self.inputs;
        let merges = inputs.order == InputOrder::ByTime;
        let needs_times = merges || inputs.time.range.is_bounded();
        // A line's time is known only from its start.
        let splitting = if needs_times { Splitting::Never } else { splitting };
        let tell: fn(&str) = match self.complaints.messages {
            Messages::All => |note| remark(note),
            Messages::Few => |_| {},
        };
        Pipeline {
            cutting: Cutting { unit: unit.clone(), splitting, ..inputs.cutting.clone() },
            counts_lines,
            time: needs_times.then(|| Arc::new(inputs.time.clone())),
            merges,
            tells_of_silence: false,
            threads: inputs.cutting.threads,
            tell,
        }
    }

    /// For the field `time`. A line may name that itself, so an input with no timestamps is no error.
    pub fn offer_times(&self, pipeline: &mut Pipeline) {
        if pipeline.time.is_none() {
            pipeline.time = Some(Arc::new(TimeSettings { is_optional: true, ..self.inputs.time.clone() }));
        }
    }

    /// They do not borrow the session, whose screen is written to while they are read.
    pub fn sources(&self) -> Box<dyn Iterator<Item = Source> + Send + 'a> {
        match &self.reread {
            Some(reread) => Box::new(reread.clone().into_sources()),
            None => Box::new(self.inputs.walk.sources()),
        }
    }

    /// Notes how the files are now, and makes room in the progress bar for a second reading.
    pub fn expect_two_readings(&mut self) {
        self.reread = Some(Reread::new(self.inputs.walk.sources()));
        self.screen.track(|| self.inputs.walk.total_size().map(|bytes| 2 * bytes));
    }
}

/// The inputs that could not be searched to their ends.
pub(super) struct Complaints {
    messages: Messages,
    made: BTreeSet<String>,
    /// Whether the same complaint is made again. An input that is read twice fails twice.
    pub repeats: bool,
}

impl Complaints {
    pub fn add(&mut self, source: &Source, error: &Error) {
        let complaint = error.about(&source.name);
        let is_new = self.made.insert(complaint.clone());
        let is_silenced = self.messages == Messages::Few && matches!(error, Error::Io(_));
        if (is_new || self.repeats) && !is_silenced {
            remark(complaint);
        }
    }

    pub fn has_any(&self) -> bool {
        !self.made.is_empty()
    }
}
