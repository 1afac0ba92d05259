//! Handing messages to the sink, and dropping those of an input that it has finished with.

use std::marker::PhantomData;

use super::message::Message;
use super::roles::{Flow, Sink};
use crate::error::{Error, Result};
use crate::input::Stop;

pub(super) struct Delivery<'a, Finding, S> {
    sink: &'a mut S,
    tell: fn(&str),
    /// For the input that is open, or else for the next.
    stop: Stop,
    is_open: bool,
    /// Set when the whole run is over.
    outcome: Option<Result<()>>,
    takes: PhantomData<fn(Finding)>,
}

impl<'a, Finding, S: Sink<Finding>> Delivery<'a, Finding, S> {
    pub fn new(sink: &'a mut S, tell: fn(&str), stop: Stop) -> Self {
        Self { sink, tell, stop, is_open: false, outcome: None, takes: PhantomData }
    }

    /// Says whether more of the same input, or more bundles, are wanted.
    pub fn take(&mut self, message: Message<Finding>) -> bool {
        if let Message::Bundle(messages) = message {
            for message in messages {
                self.take(message);
            }
            return !self.is_over();
        }
        if !self.is_over()
            && let Err(error) = self.deliver(message)
        {
            self.outcome = Some(Err(error));
        }
        self.is_open && !self.is_over()
    }

    fn deliver(&mut self, message: Message<Finding>) -> Result<()> {
        match message {
            Message::Begin(source) => {
                self.is_open = true;
                self.sink.begin(&source)
            }
            _ if !self.is_open => Ok(()),
            Message::Bundle(_) => unreachable!("a bundle is unpacked first"),
            Message::Note(note) => {
                // On a terminal, the note then stands after the lines that came before it.
                self.sink.flush()?;
                (self.tell)(&note);
                Ok(())
            }
            Message::Advance(bytes) => {
                self.sink.advance(bytes);
                Ok(())
            }
            Message::End(failure) => self.end(failure),
            Message::Lost(source, error) => self.sink.lose(&source, error),
            Message::Finding(finding) => self.sink.take(finding).and_then(|flow| self.follow(flow)),
            Message::Silence(length) => self.sink.wait(length).and_then(|flow| self.follow(flow)),
        }
    }

    fn follow(&mut self, flow: Flow) -> Result<()> {
        match flow {
            Flow::Continue => Ok(()),
            Flow::NextInput => self.end(None),
            Flow::Fail(error) => self.end(Some(error)),
            Flow::Stop => {
                self.outcome = Some(Ok(()));
                self.end(None)
            }
        }
    }

    fn end(&mut self, failure: Option<Error>) -> Result<()> {
        self.stop.stop();
        self.stop = self.stop.next();
        self.is_open = false;
        self.sink.end(failure)
    }

    /// Says whether the run goes on.
    pub fn flush(&mut self) -> bool {
        if let Err(error) = self.sink.flush() {
            self.outcome = Some(Err(error));
        }
        !self.is_over()
    }

    pub fn is_over(&self) -> bool {
        self.outcome.is_some()
    }

    pub fn finish(self) -> Result<()> {
        if let Some(Err(error)) = self.outcome {
            return Err(error);
        }
        self.sink.flush()
    }
}
