//! Finding a text's first letter, and the filters that the text needs.
//!
//! The same questions are asked in the same order of a mapped file and of a stream, so that both give the same text:
//! is there a hole of NULs, what is the encoding, is it binary, and do its lines end in CR?

use std::io::{self, BufRead, Read};
use std::sync::Arc;

use encoding_rs::Encoding;

use super::containers::Format;
use super::cutting::Cutting;
use super::encoding::TextEncoding;
use super::filters::Filter;
use super::frames::{StampQueue, Unwrapper};
use super::head;
use super::layers::Layers;
use super::source::Source;

#[derive(Default)]
pub(super) struct TextStart {
    pub member: Option<Arc<Source>>,
    /// The run of NULs that is passed over.
    pub hole_bytes: u64,
    /// The UTF-8 byte-order mark after that.
    mark_bytes: usize,
    /// Set if the text is converted from UTF-16.
    pub utf_16: Option<&'static Encoding>,
    /// Set if its frames are taken off.
    pub frame_stamps: Option<StampQueue>,
}

impl TextStart {
    /// The offset of the first letter.
    pub fn first_letter(&self) -> u64 {
        self.hole_bytes + self.mark_bytes as u64
    }

    /// For a whole file that can be searched in place. `None` if it needs a layer, is to be skipped or has no letter.
    pub fn of_plain_text(bytes: &[u8], cutting: &Cutting) -> Option<Self> {
        let needs_layer = cutting.strips_colors || cutting.unwraps;
        if needs_layer || (cutting.skips_binary && head::looks_binary(bytes)) || Format::of(bytes).is_some() {
            return None;
        }
        let nuls = head::leading_nuls(bytes);
        let hole_bytes = if nuls >= head::least_hole_bytes(cutting) { nuls } else { 0 };
        let Ok(TextEncoding::Utf8 { mark_bytes }) = TextEncoding::of(&bytes[hole_bytes..]) else { return None };
        let text = &bytes[hole_bytes + mark_bytes..];
        if text.is_empty() || head::ends_lines_in_cr(text) {
            return None;
        }
        Some(Self { hole_bytes: hole_bytes as u64, mark_bytes, ..Self::default() })
    }

    /// Reads up to the first letter, and puts on the filters. `None` if the text is binary and is to be skipped.
    pub fn of_stream(layers: &mut Layers<impl Read>, cutting: &Cutting) -> io::Result<Option<Self>> {
        let mut start = Self::default();

        let least_hole = head::least_hole_bytes(cutting);
        let may_become_hole = |bytes: &[u8]| bytes.len() < least_hole && head::leading_nuls(bytes) == bytes.len();
        if head::leading_nuls(layers.top.peek_while(may_become_hole)?) >= least_hole {
            if cutting.skips_binary {
                return Ok(None);
            }
            start.hole_bytes = layers.top.skip_nuls()?;
        }

        match TextEncoding::of(layers.top.peek_while(TextEncoding::is_undecided)?)? {
            TextEncoding::Utf8 { mark_bytes } => {
                layers.top.consume(mark_bytes);
                start.mark_bytes = mark_bytes;
            }
            TextEncoding::Utf16(encoding) => {
                layers.push_filter(Filter::Utf16(encoding.new_decoder_with_bom_removal()));
                start.utf_16 = Some(encoding);
            }
        }

        let first_bytes = layers.top.peek_while(head::may_end_lines_in_cr)?;
        if cutting.skips_binary && head::looks_binary(first_bytes) {
            return Ok(None);
        }
        if head::ends_lines_in_cr(first_bytes) {
            layers.push_filter(Filter::CrEndings { follows_cr: false });
        }
        // Docker writes ESC as `\u001b`, so colours can be stripped only after this.
        if cutting.unwraps {
            let unwrapper = Unwrapper::new(cutting.unit_limit);
            start.frame_stamps = Some(unwrapper.stamps());
            layers.push_unwrapper(unwrapper);
        }
        if cutting.strips_colors {
            layers.push_filter(Filter::StripColors);
        }
        if cutting.unwraps {
            // The form of the stamps is learnt from what is at hand.
            layers.top.peek(1)?;
        }
        Ok(Some(start))
    }
}
