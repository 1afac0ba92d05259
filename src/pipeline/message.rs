//! What the threads that run jobs tell the thread that has the sink.

use std::sync::Arc;
use std::time::Duration;

use crate::error::Error;
use crate::input::Source;

pub(super) enum Message<Finding> {
    Begin(Arc<Source>),
    Finding(Finding),
    Note(String),
    /// This many more bytes of the input are done.
    Advance(u64),
    /// One of the merged inputs has failed. The others go on.
    Lost(Arc<Source>, Error),
    /// With the reason, if the input could not be read to its end.
    End(Option<Error>),
    /// Nothing has come for this long.
    Silence(Duration),
    /// The messages of any number of inputs.
    Bundle(Vec<Message<Finding>>),
}
