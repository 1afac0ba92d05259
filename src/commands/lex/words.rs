//! The loop over the words of the inputs.

use std::io::Write;
use std::path::PathBuf;

use super::printer::Printer;
use crate::commands::own_output::OwnOutput;
use crate::commands::{Status, report};
use crate::error::Result;
use crate::input::{Chunk, Chunks, Cutting, Source, Stop};
use crate::lex::{self, Action, Lexer};
use crate::limits::{self, Limit};
use crate::output::{Batch, Screen};

/// How a run went.
#[derive(Clone, Copy, Default)]
pub(crate) struct Summary {
    /// Some word fitted a rule, exactly or nearly.
    has_named_word: bool,
    has_unknown_word: bool,
    has_failed_input: bool,
}

impl Summary {
    pub fn status(self) -> Status {
        if self.has_failed_input {
            Status::Trouble
        } else if self.has_unknown_word {
            Status::No
        } else {
            Status::Yes
        }
    }

    /// Whether there were words, and none of them fitted any rule.
    pub fn nothing_matched(self) -> bool {
        self.has_unknown_word && !self.has_named_word
    }
}

/// A failure to read is reported, and ends only its input. A failure to write ends the run.
pub(super) fn name_all(files: &[PathBuf], lexer: Lexer, printer: Printer) -> Result<Summary> {
    let mut screen = Screen::new()?;
    let mut namer = Namer { lexer, printer, summary: Summary::default() };
    let own_output = OwnOutput::find();
    for path in files {
        let source = own_output.guard(Source::named(path));
        if let Err(error) = namer.read_input(&source, &mut screen) {
            // If the error came from writing, this fails with it again.
            screen.clear()?;
            report::remark(error.about(&source.name));
            namer.summary.has_failed_input = true;
        }
    }
    Ok(namer.summary)
}

struct Namer<'a> {
    lexer: Lexer,
    printer: Printer<'a>,
    summary: Summary,
}

impl Namer<'_> {
    fn read_input(&mut self, source: &Source, screen: &mut Screen) -> Result<()> {
        let unit_limit = Limit { hint: "put line breaks between the words", ..limits::UNIT_BYTES };
        let cutting = Cutting { unit_limit, ..Cutting::default() };
        for chunk in Chunks::new(source.open(Stop::default(), cutting.route)?, &cutting)? {
            let chunk = chunk?;
            self.read_chunk(&chunk, screen)?;
            chunk.release();
            // A chunk of a stream ends where the input went quiet, and whoever wrote it may now wait for the answers.
            screen.flush()?;
        }
        Ok(())
    }

    fn read_chunk(&mut self, chunk: &Chunk, screen: &mut Screen) -> Result<()> {
        let mut deliver = |bytes: Vec<u8>| Ok(screen.write_all(&bytes)?);
        let mut batch = Batch::new(&mut deliver);
        batch.depend_on(chunk, None);
        let result = self.name_words(&chunk.text()[chunk.range.clone()], &mut batch);
        // The answers that came before a failure are still printed.
        batch.flush()?;
        result
    }

    fn name_words(&mut self, text: &[u8], out: &mut Batch) -> Result<()> {
        for word in lex::words(text) {
            let action = self.lexer.action(word)?;
            let is_unknown = matches!(action, Action::Unknown);
            self.summary.has_unknown_word |= is_unknown;
            self.summary.has_named_word |= !is_unknown;
            self.printer.write(out, word, action)?;
            out.end_unit()?;
        }
        Ok(())
    }
}
