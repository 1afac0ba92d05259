//! What a search for events yields.

use std::sync::Arc;

use super::inputs::Inputs;
use super::sequence::Place;
use super::{Names, Reason};
use crate::error::Result;
use crate::input::{Chunk, Source};
use crate::time::Micros;

/// Is given each selection as soon as it is certain.
pub(crate) type Receiver<'r> = &'r mut dyn FnMut(&Selection) -> Result<()>;

/// One match, or one whole sequence.
pub(crate) struct Selection<'a> {
    /// To be shown through [`printed_key`](super::printed_key).
    pub key: Option<&'a [u8]>,
    pub cost: Option<u32>,
    /// If times are kept: that of its first event, and from there to its last.
    pub start: Option<Micros>,
    pub duration: Option<Micros>,
    pub reason: Option<Reason>,
    /// The place among its events of the one that the reason blames.
    pub fault: Option<usize>,
    pub(super) places: &'a [Place],
    /// It starts with the text of the first of `places` that had to be copied.
    pub(super) copies: &'a [u8],
    pub(super) names: &'a Names,
    pub(super) inputs: &'a Inputs,
}

pub(crate) struct SelectedEvent<'a> {
    pub letter: char,
    pub name: &'a str,
    pub source: &'a Arc<Source>,
    /// The place of that among the inputs that are merged.
    pub input: usize,
    pub line: u64,
    pub offset: u64,
    /// With its ending. It is empty unless lines were asked for.
    pub text: &'a [u8],
    /// The mapped input that `text` lies in, which must be checked before the text is believed.
    pub mapped: Option<&'a Chunk>,
}

impl<'a> Selection<'a> {
    /// There are none unless lines or reasons were asked for.
    pub fn events(&self) -> impl Iterator<Item = SelectedEvent<'a>> + use<'a> {
        let (names, inputs, mut copies) = (self.names, self.inputs, self.copies);
        self.places.iter().map(move |place| {
            let (origin, Place { letter, line, offset, length, .. }) = (inputs.of(place), *place);
            let text = match &origin.mapped {
                Some(chunk) => &chunk.backing_text().bytes()[(offset - chunk.base) as usize..][..length],
                None => copies.split_off(..length).unwrap_or_default(),
            };
            let (name, source, mapped) = (names.name(letter), &origin.source, origin.mapped.as_ref());
            SelectedEvent { letter, name, source, input: origin.place, line, offset, text, mapped }
        })
    }
}
